/* The workers, and the bounded queue that feeds them. */
#ifndef SERVER_WORK_POOL_H
#define SERVER_WORK_POOL_H

#include "server/http/exchange.h"

/* The BLAS takes a few megabytes of stack in a threaded factorization. */
enum { THREAD_STACK = 8 << 20 };

pool *pool_start(int workers, int queue_limit);
/* Ends the workers. Returns false if some are still busy after so many seconds. */
bool pool_stop(pool *p, double seconds);
void pool_free(pool *p);

/* Takes a reference to the exchange, unless the queue is full. */
bool pool_submit(pool *p, exchange *x);
/* Takes it out of the queue, if no worker has it yet. */
void pool_withdraw(pool *p, exchange *x);

typedef struct {
    int queued, busy;
    bool full;
} pool_load;

pool_load pool_measure(pool *p);

#endif
