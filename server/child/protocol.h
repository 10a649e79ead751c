/* What a worker and its child say to each other. Both are the same binary, so structures go as they are.
 *
 * The child gets three descriptors: a socket of packets, a memory file with the request, and an empty one for the
 * reply's body. Over the socket it makes the calls of api_host, which the worker makes in turn on the real host. */
#ifndef SERVER_CHILD_PROTOCOL_H
#define SERVER_CHILD_PROTOCOL_H

#include "server/config.h"

#include <stdatomic.h>
#include <stdint.h>

#define CHILD_COMMAND "run-request"

enum { CHILD_SOCKET = 3, CHILD_REQUEST, CHILD_REPLY, CHILD_DESCRIPTORS_END };

/* The request's file begins with this. Then come the content type, Accept, the name and the value of each parameter,
 * and last the body: each as its length in a size_t (CHILD_ABSENT for none), its bytes, and a NUL. */
typedef struct {
    api_route route;
    api_limits limits;
    size_t parameter_count;
    int blas_threads, threads;
    bool prefers_engine;
    mpi_settings mpi;
    atomic_int helpers; /* the worker keeps it up to date */
} child_request;

#define CHILD_ABSENT SIZE_MAX

typedef enum {
    CHILD_CLAIMS,   /* it needs `bytes` in all; answered */
    CHILD_PLANS,    /* `event`; answered */
    CHILD_HOLDS,    /* it needs only `bytes` now */
    CHILD_ADVANCES, /* `event` */
    CHILD_TIMEOUT,  /* `seconds` */
    CHILD_STEP,     /* an event of a stream follows in the packet */
    CHILD_DONE      /* a child_outcome follows in the packet, and the reply's file is complete */
} child_call;

typedef struct {
    child_call call;
    size_t bytes;
    double seconds;
    eig_event event;
} child_message;

/* An answered call gets an api_problem back, whose code is API_OK to go on. */

typedef struct {
    api_reply reply; /* without its pointers */
    char method[32];
} child_outcome;

/* The largest step, a complex matrix of order 32, takes half of this. */
enum { CHILD_PACKET_SIZE = 128 << 10 };

/* Appends bytes to a memory file. With `discard`, their own pages go back to the system meanwhile, so that they are
 * never resident twice. A host, unless it is NULL, is asked every few milliseconds whether to go on. */
bool child_write(int file, api_span bytes, bool discard, const api_host *host);

#endif
