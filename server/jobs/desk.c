/* The threads that serve errands. One that has to wait for its job goes back in line, and holds no thread meanwhile. */
#include "server/http/routes.h"
#include "server/jobs/answers.h"
#include "server/jobs/record.h"
#include "server/jobs/state.h"

#include <math.h>
#include <stdlib.h>

/* In seconds. The end of a job on this replica is heard of at once, and on another only by looking. */
static const double LOOKS_EVERY = 0.25;

/* What an errand has found out, while it had a connection. */
typedef struct {
    api_problem problem;
    bool exists, is_removed, has_reply;
    job job;
} finding;

static api_problem no_such_job(void) {
    return api_problem_new(API_NO_SUCH_JOB,
                           "There is no such job. It may have expired (--job-retention), been removed, or "
                           "been made with another key.");
}

static api_problem problem_of(job_admission admission, const job_request *request, const job *found, size_t most) {
    if (admission == JOB_HAS_NO_ROOM && store_bytes_of(request) > most)
        return errand_too_large(most);
    if (admission == JOB_HAS_NO_ROOM)
        return api_problem_new(API_JOBS_FULL,
                               "The jobs take up the limit of %zu bytes (--max-jobs-size). Delete some, or wait until "
                               "they expire.",
                               most);
    if (admission == JOB_REPEATED && request->digest && strcmp(found->digest, request->digest) != 0)
        return api_problem_new(
            API_KEY_REUSED, "This Idempotency-Key belongs to a job with another body, query, Content-Type or Accept.");
    return (api_problem){0};
}

/* A stream cannot be stored, so its job answers in JSON. */
static void submit(database *db, exchange *x, finding *f) {
    errand *e = x->errand;
    api_request request = x->request;
    char digest[JOB_HASH_SIZE];
    if (api_is_stream(api_negotiate(request.route, request.accept)))
        request.accept = NULL;
    job_request r = {e->id, e->owner, .head = record_head(x->route->path, &request), .body = request.body};
    if (*e->idempotency_key) {
        record_digest(x->route->path, &request, digest);
        r.idempotency_key = e->idempotency_key;
        r.digest = digest;
    }
    size_t most = x->server->config->max_jobs_size;
    f->problem = r.head.data && record_new_id(e->id)
                     ? problem_of(store_add(db, &r, most, &f->job), &r, &f->job, most)
                     : api_problem_new(API_MEMORY_BUSY, "The machine has no memory left.");
    f->exists = f->problem.code == API_OK;
    free((char *)r.head.data);
    exchange_drop_body(x);
}

static void look_up(database *db, exchange *x, finding *f) {
    const errand *e = x->errand;
    f->exists = store_find(db, e->id, e->owner, &f->job);
    if (f->exists && e->kind == ERRAND_DELETE)
        f->is_removed = !store_cancel_or_remove(db, e->id, x->server->config->job_retention) ||
                        !store_find(db, e->id, e->owner, &f->job);
    if (f->exists && f->job.status == JOB_DONE && (e->kind == ERRAND_FETCH || e->kind == ERRAND_WAIT)) {
        f->exists = f->has_reply = store_read(db, e->id, JOB_REPLY, f->job.reply_size, &x->body, &x->account);
        f->problem = account_explain(&x->account);
    }
    if (!f->exists && f->problem.code == API_OK)
        f->problem = no_such_job();
}

static void consult(jobs *j, exchange *x, finding *f) {
    bool submits = x->errand->kind == ERRAND_SUBMIT;
    database *db = connections_lend(&j->shared, submits);
    (submits ? submit : look_up)(db, x, f);
    api_problem fault = connections_return(&j->shared, db);
    f->problem = fault.code != API_OK ? fault : f->problem;
}

/* The job is stored, so whatever goes wrong from here on, the client is told where it is. Returns whether to go on. */
static bool wait_for_result(exchange *x, const finding *f) {
    errand *e = x->errand;
    bool is_known = f->problem.code == API_OK;
    if (is_known && (f->has_reply || f->job.status > JOB_DONE) && e->wait > 0) {
        answer_with_result(x, &f->job);
        return false;
    }
    if (is_known)
        e->last_seen = f->job;
    if (is_known && api_now() < x->admitted + e->wait && !atomic_load(&x->server->draining))
        return true;
    answer_with_job(x, &e->last_seen, MHD_HTTP_ACCEPTED);
    return false;
}

/* Returns whether to go on. */
static bool show(exchange *x, const job *found) {
    if (!x->stream_format || found->expires) {
        answer_with_job(x, found, MHD_HTTP_OK);
        return false;
    }
    atomic_store(&x->fraction, found->fraction);
    if (atomic_load(&x->server->draining))
        exchange_refuse(x,
                        api_problem_new(API_DRAINING, "This server is shutting down, but the job is kept. Ask again."));
    return true;
}

/* Returns whether it is to be served again. */
static bool serve(jobs *j, exchange *x) {
    errand *e = x->errand;
    finding f = {0};
    consult(j, x, &f);
    if (e->kind == ERRAND_SUBMIT && f.problem.code == API_OK) {
        memcpy(e->id, f.job.id, sizeof e->id);
        e->kind = ERRAND_WAIT;
        jobs_offer_work(j);
    }
    if (e->kind == ERRAND_WAIT)
        return wait_for_result(x, &f);
    if (e->kind == ERRAND_DELETE && f.problem.code == API_OK) {
        jobs_revoke(j, e->id, 0);
        jobs_wake_waiting(j, e->id);
    }
    if (f.problem.code != API_OK)
        exchange_refuse(x, f.problem);
    else if (e->kind == ERRAND_FETCH)
        answer_with_result(x, &f.job);
    else if (f.is_removed)
        answer_with_nothing(x);
    else
        return show(x, &f.job);
    return false;
}

/* With the lock held. */
static void put_in_line(jobs *j, exchange *x) {
    exchange **link = &j->first_waiting;
    while (*link)
        link = &(*link)->next_queued;
    x->next_queued = NULL;
    *link = x;
}

/* With the lock held. */
static api_problem reason_to_turn_away(const jobs *j) {
    if (j->stopping)
        return api_problem_new(API_DRAINING, "The server is shutting down. Send this again, to reach another replica.");
    if (j->unseen >= j->server->config->queue + DESKS)
        return api_problem_new(API_QUEUE_FULL, "Too many requests wait for the job store (--queue). Try again soon.");
    return (api_problem){0};
}

void jobs_take(jobs *j, exchange *x) {
    atomic_store(&x->timeout, INFINITY); /* the database's calls have limits of their own, and a stream has none */
    exchange_enter(x, WORKING, 0);
    pthread_mutex_lock(&j->lock);
    api_problem refusal = reason_to_turn_away(j);
    if (refusal.code == API_OK) {
        atomic_fetch_add(&x->references, 1);
        put_in_line(j, x);
        j->unseen++;
        pthread_cond_signal(&j->for_desks);
    }
    pthread_mutex_unlock(&j->lock);
    if (refusal.code != API_OK)
        exchange_refuse(x, refusal);
}

/* With the lock held. NULL once all is over. */
static exchange *next_in_line(jobs *j) {
    while (j->first_waiting || !j->stopping) {
        double now = api_now(), earliest = INFINITY;
        for (exchange **link = &j->first_waiting, *x; (x = *link); link = &x->next_queued) {
            earliest = fmin(earliest, x->errand->due);
            if (x->errand->due > now)
                continue;
            *link = x->next_queued;
            j->unseen -= !x->errand->is_seen;
            x->errand->is_seen = true;
            return x;
        }
        jobs_wait_until(j, &j->for_desks, earliest);
    }
    return NULL;
}

/* Quick jobs are looked for sooner, in case their end came between two looks. */
static double next_look(const exchange *x) {
    double now = api_now();
    return now + fmin(LOOKS_EVERY, fmax((now - x->admitted) / 2, LOOKS_EVERY / 16));
}

void *desk_thread(void *all) {
    jobs *j = all;
    pthread_mutex_lock(&j->lock);
    for (exchange *x; (x = next_in_line(j));) {
        pthread_mutex_unlock(&j->lock);
        bool again = !atomic_load(&x->answered) && serve(j, x);
        if (!again)
            exchange_release(x);
        pthread_mutex_lock(&j->lock);
        if (again) {
            x->errand->due = next_look(x);
            put_in_line(j, x);
        }
    }
    pthread_mutex_unlock(&j->lock);
    return NULL;
}
