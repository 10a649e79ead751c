#include "server/jobs/attempt.h"

#include "server/pages/metrics.h"
#include "server/work/pool.h"
#include "server/work/work.h"

#include <math.h>

static const config *settings_of(const job_attempt *a) {
    return a->runner->all->server->config;
}

static bool take(void *user, size_t bytes) {
    job_attempt *a = user;
    if (!account_take(&a->share, bytes))
        return false;
    bool is_granted = account_take(&a->own, bytes);
    if (!is_granted)
        account_give(&a->share, bytes);
    return is_granted;
}

static void give(void *user, size_t bytes) {
    job_attempt *a = user;
    account_give(&a->share, bytes);
    account_give(&a->own, bytes);
}

static void set_timeout(void *user, double seconds) {
    job_attempt *a = user;
    a->timeout = fmin(seconds, settings_of(a)->job_timeout);
}

static api_problem reason_to_stop(const job_attempt *a) {
    double now = api_now();
    if (atomic_load(&a->runner->is_revoked))
        return api_problem_new(API_CLIENT_GONE, "The job was cancelled, or another runner has it.");
    if (now >= atomic_load(&a->runner->all->gives_back_at))
        return api_problem_new(API_DRAINING, "The server is shutting down.");
    if (a->least_seconds > a->timeout)
        return work_hopeless(a->least_seconds, a->timeout, "--job-timeout");
    if (now >= a->began + a->timeout)
        return work_overdue(a->timeout, "--job-timeout", settings_of(a)->job_timeout);
    return (api_problem){0};
}

static bool proceed(void *user, const eig_event *event) {
    job_attempt *a = user;
    if (event->fraction > atomic_load(&a->runner->fraction))
        atomic_store(&a->runner->fraction, fmin(event->fraction, 1));
    if (event->kind == EIG_EVENT_PLAN) {
        a->least_seconds = work_least_seconds(settings_of(a), event->flops);
        if (!account_reserve(&a->share, event->bytes) || !account_reserve(&a->own, event->bytes))
            return false;
    }
    return reason_to_stop(a).code == API_OK;
}

static api_problem explain(void *user) {
    job_attempt *a = user;
    api_problem problem = reason_to_stop(a), of_share = account_explain(&a->share);
    if (problem.code != API_OK)
        return problem;
    if (of_share.code == API_MEMORY_LIMIT)
        return api_problem_new(API_MEMORY_LIMIT,
                               "This job needs at least %zu bytes, and jobs may have %zu, which is three quarters of "
                               "--max-memory. Ask for fewer vectors, a shorter trace or the format npz.",
                               atomic_load(&a->share.refused), a->share.ledger->limit);
    return of_share.code != API_OK ? of_share : account_explain(&a->own);
}

/* A job's Accept is never a stream's. */
static bool stream(void *user, const char *event, size_t size) {
    (void)user;
    (void)event;
    (void)size;
    return false;
}

/* The workers that have nothing to do, shared out among the jobs. */
static int spare_workers(void *user) {
    jobs *j = ((job_attempt *)user)->runner->all;
    int workers = j->server->config->workers, running = 0;
    pthread_mutex_lock(&j->lock);
    for (int k = 0; k < workers; k++)
        running += j->runners[k].has_claim;
    pthread_mutex_unlock(&j->lock);
    int spare = workers - pool_measure(j->server->pool).busy - running;
    return spare > 0 && running > 0 ? spare / running : 0;
}

static api_problem load_body(job_attempt *a, body *out) {
    jobs *j = a->runner->all;
    const job_claim *claim = &a->runner->claim;
    if (!account_take(&a->share, claim->body_size))
        return explain(a);
    database *db = connections_lend(&j->shared, false);
    bool is_whole = store_read(db, claim->id, JOB_BODY, claim->body_size, out, &a->own);
    api_problem problem = connections_return(&j->shared, db);
    if (is_whole || problem.code != API_OK)
        return problem;
    problem = explain(a);
    return problem.code != API_OK ? problem : api_problem_new(API_FAILED, "The job's body is missing from the store.");
}

static api_reply run_in_child(job_attempt *a, api_request request) {
    server *s = a->runner->all->server;
    body loaded = {0};
    api_reply reply = {.problem = load_body(a, &loaded)};
    if (reply.problem.code == API_OK) {
        request.body = (api_span){loaded.data ? loaded.data : "", loaded.size};
        request.limits = &s->config->limits;
        request.host = (api_host){a,      {take, give, .user = a},           set_timeout, proceed, explain,
                                  stream, .help.threads = s->config->workers};
        metrics_child_begins(s->metrics);
        metrics_child_ends(s->metrics, child_handle(&request, (child_settings){s->config, spare_workers, a}, &reply));
    }
    body_drop(&loaded, &a->own);
    atomic_store(&a->share.held, reply.body.size);
    account_settle(&a->share);
    account_settle(&a->own);
    return reply;
}

static void open_accounts(job_attempt *a) {
    jobs *j = a->runner->all;
    a->own = (account){.ledger = &j->server->memory};
    a->share = (account){.ledger = &j->share};
}

/* What does not fit this machine goes to the many, if there are any and they take it. */
api_reply attempt_run(job_attempt *a, api_request request) {
    a->began = api_now();
    a->timeout = settings_of(a)->job_timeout;
    open_accounts(a);
    api_reply reply = run_in_child(a, request);
    if (reply.problem.code != API_MEMORY_LIMIT || !*settings_of(a)->mpi.command || request.route != API_EIGEN)
        return reply;
    open_accounts(a);
    request.prefers_engine = true;
    api_reply second = run_in_child(a, request);
    return second.problem.code == API_UNSUPPORTED ? reply : second;
}

void attempt_close(job_attempt *a, const api_reply *reply) {
    eig_arena_destroy(reply->arena);
    account_close(&a->own);
    account_close(&a->share);
}
