/* What a request wants of the jobs, from its path and its headers (RFC 7240, and the draft on Idempotency-Key). */
#ifndef SERVER_JOBS_ERRAND_H
#define SERVER_JOBS_ERRAND_H

#include "server/http/exchange.h"
#include "server/jobs/store.h"

enum { LONGEST_IDEMPOTENCY_KEY = 255 };

typedef enum { ERRAND_SUBMIT, ERRAND_WAIT, ERRAND_SHOW, ERRAND_FETCH, ERRAND_DELETE } errand_kind;

struct errand {
    errand_kind kind; /* a submission goes on as a wait, once it is stored */
    char id[JOB_ID_SIZE], owner[JOB_HASH_SIZE];
    char idempotency_key[LONGEST_IDEMPOTENCY_KEY + 1];
    double wait;  /* seconds */
    double due;   /* when a desk is to look again; 0 for at once */
    bool is_seen; /* by a desk */
    job last_seen;

    /* Of an answer that is no problem of our own. */
    int status;
    char content_type[JOB_TYPE_SIZE];
};

/* Sets x->errand if the request is for the jobs. `path` is the request's own, with the job's id. */
api_problem errand_read(exchange *x, const char *path);

api_problem errand_too_large(size_t limit);

#endif
