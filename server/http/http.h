/* The event threads: they check a request, gather its body, hand it over and send the answer. */
#ifndef SERVER_HTTP_HTTP_H
#define SERVER_HTTP_HTTP_H

#include "server/http/exchange.h"

/* Takes over the listening socket. Returns NULL on failure. */
struct MHD_Daemon *http_start(server *s, int listener);

#endif
