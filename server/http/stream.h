/* Events from a worker to a client, through a buffer of fixed size. The reply's status is sent with the first. */
#ifndef SERVER_HTTP_STREAM_H
#define SERVER_HTTP_STREAM_H

#include "server/http/exchange.h"

/* For the worker. It waits for room, which slows the solve to the client's pace; but a client that has kept it
 * waiting for ten seconds in all is dropped. Returns false when the request is over. */
bool stream_step(exchange *x, const char *event, size_t size);

/* For the watchdog: adds a progress event if one is due and fits. */
void stream_progress(exchange *x, double now);

/* libmicrohttpd's content reader. */
ssize_t stream_read(void *user, uint64_t position, char *out, size_t room);

#endif
