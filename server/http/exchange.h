/* One request and its reply. The connection and, while it has the work, the pool each hold a reference: after a
 * deadline the reply may be gone before the worker has noticed. */
#ifndef SERVER_HTTP_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_H

#include "server/memory/body.h"
#include "server/server.h"

#include <microhttpd.h>
#include <pthread.h>

typedef struct route route;
typedef struct errand errand;
typedef enum { UPLOADING, WORKING, REPLYING } stage;

/* Events that wait for the client to read them. */
typedef struct {
    char *data; /* NULL until the first */
    size_t size;
    size_t tail_sent;       /* of the last event, which is the reply's body */
    double last_progress;   /* when one was added */
    double blocked_seconds; /* that the worker has waited for room */
} outbox;

/* A request begins anew at each of these that it moves to. It goes the same way each time, since nothing in it is left
 * to chance, so the steps that a stream has had already can be skipped. */
typedef enum { IN_PLACE, ON_WORKER, IN_CHILD } place;

/* It lasts as long as the exchange, since the reply's arena pays through it. */
typedef struct {
    struct exchange *x;
    place place;
    const struct work_help *help;
    atomic_bool outgrown; /* it belongs at the next place */
    int reports;
    double processor_time; /* at the first report that was timed */
    size_t steps, steps_sent;
} attempt;

typedef struct exchange {
    server *server;
    struct MHD_Connection *connection;
    int socket;
    atomic_int references;
    account account;

    /* The event thread's own, and constant once the work has begun. */
    const route *route; /* NULL if there is none */
    char id[68], verb[12], path[80];
    double started, admitted;
    size_t declared;
    api_problem refusal; /* to be sent when the upload has been drained */
    body body;
    char *copies; /* of the headers and the query, which go when the connection does */
    api_request request;
    api_format stream_format; /* API_NO_FORMAT unless a stream was asked for */
    int status;               /* that was sent, or 0 */
    api_code sent_code;
    errand *errand; /* if the request is for the jobs; the desks have it until the answer */

    attempt attempt; /* of whichever thread has the work */

    /* Shared without the lock. */
    _Atomic(stage) stage;
    atomic_size_t transferred; /* bytes received; or, when replying, bytes to send */
    _Atomic(double) stage_began, timeout, fraction, waited;
    atomic_bool answered; /* written under the lock; it also tells the worker to stop */

    pthread_mutex_t lock;
    pthread_cond_t has_room;
    bool suspended;
    api_reply reply;
    outbox outbox;

    struct exchange *previous_watched, *next_watched, *next_queued;
} exchange;

exchange *exchange_new(server *s, struct MHD_Connection *connection);
void exchange_release(exchange *x);
void exchange_enter(exchange *x, stage next, size_t bytes);

void exchange_drop_body(exchange *x);

/* The first answer stands, and wakes the connection; a later one is discarded. */
void exchange_answer(exchange *x, const api_reply *reply);
void exchange_refuse(exchange *x, api_problem problem);

/* With the lock held. Only the event thread may suspend. */
void exchange_suspend(exchange *x);
void exchange_wake(exchange *x);

static inline const char *request_header(const exchange *x, const char *name) {
    return MHD_lookup_connection_value(x->connection, MHD_HEADER_KIND, name);
}

/* The request's own timeout, within the server's. */
static inline void exchange_set_timeout(exchange *x, double seconds) {
    if (seconds > 0)
        atomic_store(&x->timeout, seconds < x->server->config->timeout ? seconds : x->server->config->timeout);
}

static inline double exchange_deadline(exchange *x) {
    return x->admitted + atomic_load(&x->timeout);
}

#endif
