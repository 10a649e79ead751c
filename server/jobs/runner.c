/* The threads that claim jobs, and store what came of each attempt. */
#include "server/jobs/attempt.h"
#include "server/jobs/record.h"
#include "server/log.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

/* A child inherits it, and then has a tenth of a core that a plain request wants too. */
enum { NICENESS = 10 };

static const double LONGEST_DELAY = 60;

typedef struct {
    job_status next; /* JOB_CANCELLED where the job is no longer ours */
    bool is_a_loss;
    double delay;
} decision;

static decision decide(const job_claim *claim, api_code code) {
    if (code == API_CLIENT_GONE)
        return (decision){.next = JOB_CANCELLED};
    if (code == API_DRAINING)
        return (decision){.next = JOB_QUEUED};
    if (code == API_MEMORY_BUSY || code == API_JOBS_FULL || code == API_JOBS_UNAVAILABLE)
        return (decision){.next = JOB_QUEUED, .delay = fmin(claim->attempt, LONGEST_DELAY)};
    if (code == API_FAILED && claim->losses + 1 < JOB_MOST_LOSSES)
        return (decision){.next = JOB_QUEUED, .is_a_loss = true};
    return (decision){.next = code == API_OK ? JOB_DONE : JOB_FAILED};
}

static bool is_wanted(const runner *r) {
    return !atomic_load(&r->is_revoked) && api_now() < atomic_load(&r->all->gives_back_at);
}

static void pause_briefly(void) {
    nanosleep(&(struct timespec){.tv_nsec = 250000000}, NULL);
}

static api_problem record(runner *r, decision d, const api_reply *reply) {
    jobs *j = r->all;
    database *db = connections_lend(&j->shared, false);
    if (d.next == JOB_QUEUED)
        store_requeue(db, &r->claim, d.is_a_loss, d.delay);
    else
        store_finish(db, &r->claim, reply, j->server->config->job_retention);
    return connections_return(&j->shared, db);
}

/* A result may be an hour's work, so it is kept until the store is back. One that a full disk has no room for within
 * the job's time gives way to a problem, which is small. */
static job_status insist(runner *r, decision d, const api_reply *reply) {
    jobs *j = r->all;
    api_reply no_room = {.problem =
                             api_problem_new(API_FAILED, "The disk of the job store had no room for the result.")};
    double patience = api_now() + j->server->config->job_timeout;
    while (d.next != JOB_CANCELLED) {
        api_code code = record(r, d, reply).code;
        if (code == API_OK)
            return d.next;
        if (!is_wanted(r))
            break;
        if (code == API_JOBS_FULL && d.next == JOB_DONE && api_now() >= patience) {
            reply = &no_room;
            d.next = JOB_FAILED;
        }
        pause_briefly();
    }
    return JOB_CANCELLED;
}

static void hold_back_others(jobs *j, double until) {
    pthread_mutex_lock(&j->lock);
    j->claims_from = fmax(j->claims_from, until);
    pthread_mutex_unlock(&j->lock);
}

/* A job that finds the memory taken keeps its place. Meanwhile the replica starts no other, or smaller ones would pass
 * it for ever. It waits as long as the try took, so that tries fill no core. */
static api_reply run_when_it_fits(job_attempt *a, const api_request *request) {
    static const double MARGIN = 1;
    runner *r = a->runner;
    for (double patience = api_now() + r->all->server->config->job_timeout;; *a = (job_attempt){.runner = r}) {
        api_reply reply = attempt_run(a, *request);
        double now = api_now(), lasted = now - a->began;
        if (reply.problem.code != API_MEMORY_BUSY || !is_wanted(r) || now >= patience)
            return reply;
        attempt_close(a, &reply);
        hold_back_others(r->all, now + 2 * lasted + MARGIN);
        do
            pause_briefly();
        while (api_now() < now + lasted && is_wanted(r));
    }
}

static job_status run(runner *r, const api_request *request) {
    job_attempt a = {.runner = r};
    if (r->claim.losses >= JOB_MOST_LOSSES) {
        api_problem lost =
            api_problem_new(API_FAILED, "The job's runner was lost %d times, so it is not run again.", JOB_MOST_LOSSES);
        return insist(r, (decision){.next = JOB_FAILED}, &(api_reply){.problem = lost});
    }
    api_reply reply = run_when_it_fits(&a, request);
    if (reply.problem.code == API_FAILED)
        log_notice(r->all->server->config->log, "warning", "an attempt at a job has crashed or failed");
    job_status outcome = insist(r, decide(&r->claim, reply.problem.code), &reply);
    attempt_close(&a, &reply);
    return outcome;
}

static void hold(runner *r, const job_claim *claim) {
    pthread_mutex_lock(&r->all->lock);
    r->has_claim = true;
    r->claim = *claim;
    atomic_store(&r->is_revoked, false);
    atomic_store(&r->fraction, 0);
    pthread_mutex_unlock(&r->all->lock);
}

static void let_go(runner *r, job_status outcome) {
    pthread_mutex_lock(&r->all->lock);
    r->has_claim = false;
    r->all->load.outcomes[outcome]++;
    pthread_mutex_unlock(&r->all->lock);
    jobs_wake_waiting(r->all, r->claim.id);
}

/* Returns false if there was none. Where there was one there may be more, so another runner is woken. */
static bool run_next(runner *r) {
    jobs *j = r->all;
    job_claim claim;
    api_span head;
    api_request request;
    database *db = connections_lend(&j->shared, false);
    bool is_claimed = store_claim(db, &claim, &head);
    void *parsed = is_claimed ? record_parse(head, &request) : NULL;
    connections_return(&j->shared, db);
    if (!is_claimed)
        return false;
    hold(r, &claim);
    jobs_offer_work(j);
    api_reply damaged = {.problem = api_problem_new(API_FAILED, "The job's head cannot be read from the store.")};
    let_go(r, parsed ? run(r, &request) : insist(r, decide(&claim, API_FAILED), &damaged));
    free(parsed);
    return true;
}

static bool may_claim(jobs *j) {
    pthread_mutex_lock(&j->lock);
    bool is_held_back = api_now() < j->claims_from;
    pthread_mutex_unlock(&j->lock);
    return !is_held_back && isinf(atomic_load(&j->gives_back_at));
}

/* Returns false when it is time to end. */
static bool await_offer(jobs *j, unsigned long long *seen) {
    pthread_mutex_lock(&j->lock);
    while (j->offers == *seen && !j->stopping)
        jobs_wait_until(j, &j->for_runners, INFINITY);
    *seen = j->offers;
    bool goes_on = !j->stopping;
    pthread_mutex_unlock(&j->lock);
    return goes_on;
}

void *runner_thread(void *one) {
    runner *r = one;
    id_t self = (id_t)gettid();
    setpriority(PRIO_PROCESS, self, getpriority(PRIO_PROCESS, self) + NICENESS);
    for (unsigned long long seen = 0; await_offer(r->all, &seen);)
        while (may_claim(r->all) && run_next(r))
            continue;
    return NULL;
}
