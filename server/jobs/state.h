/* What the threads of jobs.h share. */
#ifndef SERVER_JOBS_STATE_H
#define SERVER_JOBS_STATE_H

#include "server/jobs/connections.h"
#include "server/jobs/jobs.h"

enum { DESKS = MOST_CONNECTIONS_TO_THE_STORE };

typedef struct {
    jobs *all;
    bool has_claim; /* this and the claim are written under the lock */
    job_claim claim;
    atomic_bool is_revoked;
    _Atomic(double) fraction;
} runner;

struct jobs {
    server *server;
    connections shared, keepers; /* a lease must not wait for a large upload's connection */
    ledger share;                /* of the memory, which all jobs together may have */

    pthread_mutex_t lock; /* over all that follows */
    pthread_cond_t for_desks, for_runners, for_keeper;
    exchange *first_waiting;
    int unseen;                /* of those, the ones that no desk has had yet */
    unsigned long long offers; /* counts the times that there may have been new work */
    double claims_from;        /* until then, a job that waits for memory holds the others back */
    jobs_load load;
    runner runners[MAX_WORKERS];
    bool stopping;
    _Atomic(double) gives_back_at; /* infinite until the drain */

    int thread_count;
    pthread_t threads[DESKS + MAX_WORKERS + 1];
};

/* With the lock held. The time is api_now's, and may be infinite. */
void jobs_wait_until(jobs *j, pthread_cond_t *condition, double time);

void jobs_offer_work(jobs *j);
/* Ends this replica's attempt at a job, if it has one; or only the attempt with that number, unless it is 0. */
void jobs_revoke(jobs *j, const char *id, int number);
/* Brings forward the requests that wait for a job, or for any if `id` is NULL. */
void jobs_wake_waiting(jobs *j, const char *id);

void *desk_thread(void *all);
void *runner_thread(void *one);

#endif
