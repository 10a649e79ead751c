/* One run of a job, in a child process. */
#ifndef SERVER_JOBS_ATTEMPT_H
#define SERVER_JOBS_ATTEMPT_H

#include "server/jobs/state.h"

typedef struct {
    runner *runner;
    account own, share; /* the same bytes, in the server's ledger and in that of the jobs */
    double began, timeout;
    double least_seconds; /* that the latest plan takes */
} job_attempt;

/* The reply stays charged to the attempt. Its problem may be one that says nothing of the job itself: API_MEMORY_BUSY,
 * one of the store's, API_DRAINING, or API_CLIENT_GONE if the claim has ended. */
api_reply attempt_run(job_attempt *a, api_request request);

void attempt_close(job_attempt *a, const api_reply *reply);

#endif
