/* Threads that help each other with the pieces of one request: the pool's idle workers, or in a process that has one
 * request only, threads that stand for them.
 *
 * A reduction offers pieces thousands of times a second. So they are claimed without a lock, and a helper lingers for a
 * moment before it sleeps. */
#ifndef SERVER_WORK_CREW_H
#define SERVER_WORK_CREW_H

#include "server/config.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

typedef struct crew crew;

/* Where one member offers its pieces. All but the last two are constant while any piece is unfinished. */
typedef struct {
    _Alignas(64) crew *crew;
    void (*task)(void *argument, size_t index);
    void *argument;
    size_t count;
    atomic_size_t unclaimed;
    sem_t finished; /* by helpers */
} crew_board;

struct crew {
    pthread_mutex_t lock;
    pthread_cond_t bell;
    atomic_int sleepers;
    atomic_uint offers; /* that have rung the bell: a helper that comes too late for one waits for the next */
    int size;
    crew_board boards[MAX_WORKERS];
};

void crew_init(crew *c, int size);
void crew_destroy(crew *c);

/* An eig_spreader, whose `user` is the caller's own board. */
void crew_spread(void *board, void (*task)(void *argument, size_t index), void *argument, size_t count);

/* Takes pieces, and sleeps when there are none, until it is called away. */
void crew_help(crew *c, bool (*is_called_away)(void *user), void *user);
/* Wakes so many helpers, to see that they are. */
void crew_ring(crew *c, int count);

/* Help from threads that begin at the first need and last as long as the process. As many work as *allowed says, which
 * may change at any time. Call it once. */
eig_help crew_of_the_process(int threads, const atomic_int *allowed);

#endif
