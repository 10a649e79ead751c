/* Jobs: requests that are stored, and answered later. Desks serve the clients, runners do the work, and a keeper renews
 * the runners' leases. No event thread and no worker ever waits for the database. */
#ifndef SERVER_JOBS_JOBS_H
#define SERVER_JOBS_JOBS_H

#include "server/http/exchange.h"
#include "server/jobs/store.h"

/* It ends the program if the threads cannot be started. */
jobs *jobs_start(server *s);

/* Takes no further job, and gives back those that do not end in a moment. */
void jobs_drain(jobs *j);
/* Ends the threads. Returns false if some are still busy after so many seconds. */
bool jobs_stop(jobs *j, double seconds);
void jobs_free(jobs *j);

/* Takes a request that is to become a job, or that asks about one, and sees to its answer. */
void jobs_take(jobs *j, exchange *x);

typedef struct {
    job_census census; /* of all replicas, as of the last second */
    bool is_reachable;
    unsigned long long outcomes[JOB_CANCELLED + 1]; /* of this replica's attempts */
} jobs_load;

jobs_load jobs_measure(jobs *j);

#endif
