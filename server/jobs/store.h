/* What is done to the jobs in the store. Each function is one transaction or needs none, and what it returns holds only
 * if the database has not failed. */
#ifndef SERVER_JOBS_STORE_H
#define SERVER_JOBS_STORE_H

#include "server/jobs/database.h"
#include "server/memory/body.h"

enum { JOB_ID_SIZE = 33, JOB_HASH_SIZE = 65, JOB_TYPE_SIZE = 80 };

/* A job whose runner is lost so often has failed. */
enum { JOB_MOST_LOSSES = 3 };

typedef enum { JOB_QUEUED, JOB_RUNNING, JOB_DONE, JOB_FAILED, JOB_CANCELLED } job_status;
const char *job_status_name(job_status status);

typedef struct {
    char id[JOB_ID_SIZE], digest[JOB_HASH_SIZE];
    job_status status;
    int attempts;
    double fraction;
    int64_t created, expires; /* the second is 0 until it has ended */
    char reply_type[JOB_TYPE_SIZE];
    size_t reply_size;
    char error[API_PROBLEM_SIZE + 1]; /* of one that has failed, as JSON */
} job;

typedef struct {
    const char *id, *owner;
    const char *idempotency_key, *digest; /* or NULL */
    api_span head, body;
} job_request;

/* What it counts for against the limit. */
size_t store_bytes_of(const job_request *request);

typedef enum { JOB_ADDED, JOB_REPEATED, JOB_HAS_NO_ROOM } job_admission;

/* `found` becomes the new job, or the one that has its key. */
job_admission store_add(database *db, const job_request *request, size_t most_bytes, job *found);
bool store_find(database *db, const char *id, const char *owner, job *found);

/* Cancels a job that has not ended, and removes one that has. Returns whether it is still there. */
bool store_cancel_or_remove(database *db, const char *id, double retention);

typedef enum { JOB_BODY, JOB_REPLY } job_part;

/* Appends a part to `out`, a piece at a time. Returns false if the payer refuses, or if the part has gone. */
bool store_read(database *db, const char *id, job_part part, size_t size, body *out, account *payer);

/* The right to run a job. It ends when the job is cancelled, or when its lease has run out and another has claimed it.
 */
typedef struct {
    char id[JOB_ID_SIZE];
    int attempt, losses;
    size_t body_size;
} job_claim;

/* The oldest that waits or whose lease has run out. `head` lasts until the next statement. */
bool store_claim(database *db, job_claim *claim, api_span *head);
/* Extends the lease. Returns whether the claim still holds. */
bool store_renew(database *db, const job_claim *claim, double fraction);
/* These two do nothing if it does not, so that a job gets one result. */
void store_requeue(database *db, const job_claim *claim, bool is_a_loss, double delay);
void store_finish(database *db, const job_claim *claim, const api_reply *reply, double retention);

typedef struct {
    int64_t queued, running, bytes;
    double oldest_seconds; /* of those that are queued */
    bool has_work, has_expired;
} job_census;

job_census store_census(database *db);
/* Removes some of the jobs that have expired. */
void store_sweep(database *db);

#endif
