#include "server/jobs/state.h"

#include "server/jobs/errand.h"
#include "server/work/pool.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

/* In seconds. A job that is given back loses nothing but time, so a drain does not wait for a long one. */
static const double KEEPERS_ROUND = 1, GRACE_OF_A_DRAIN = 1;

/* A job may hold its memory for an hour, so plain requests keep a part for themselves. */
static const double SHARE_OF_MEMORY = 0.75;

static struct timespec moment_of(double seconds) {
    return (struct timespec){(time_t)seconds, (long)(1e9 * fmod(seconds, 1))};
}

void jobs_wait_until(jobs *j, pthread_cond_t *condition, double time) {
    struct timespec until = moment_of(isinf(time) ? 0 : time);
    if (isinf(time))
        pthread_cond_wait(condition, &j->lock);
    else
        pthread_cond_timedwait(condition, &j->lock, &until);
}

void jobs_offer_work(jobs *j) {
    pthread_mutex_lock(&j->lock);
    j->offers++;
    pthread_cond_signal(&j->for_runners);
    pthread_mutex_unlock(&j->lock);
}

void jobs_revoke(jobs *j, const char *id, int number) {
    pthread_mutex_lock(&j->lock);
    for (runner *r = j->runners; r < j->runners + j->server->config->workers; r++)
        if (r->has_claim && strcmp(r->claim.id, id) == 0 && (number == 0 || number == r->claim.attempt))
            atomic_store(&r->is_revoked, true);
    pthread_mutex_unlock(&j->lock);
}

void jobs_wake_waiting(jobs *j, const char *id) {
    pthread_mutex_lock(&j->lock);
    for (exchange *x = j->first_waiting; x; x = x->next_queued)
        if (!id || strcmp(x->errand->id, id) == 0)
            x->errand->due = 0;
    pthread_cond_broadcast(&j->for_desks);
    pthread_mutex_unlock(&j->lock);
}

static void renew_lease(jobs *j, database *db, runner *r) {
    pthread_mutex_lock(&j->lock);
    bool has_claim = r->has_claim;
    job_claim claim = r->claim;
    pthread_mutex_unlock(&j->lock);
    if (has_claim && !store_renew(db, &claim, atomic_load(&r->fraction)) && db->state == DB_WORKS)
        jobs_revoke(j, claim.id, claim.attempt);
}

/* The census comes first, so that it is known when a full disk fails all that writes. */
static void keep_house(jobs *j) {
    database *db = connections_lend(&j->keepers, false);
    job_census census = store_census(db);
    bool is_reachable = db->state <= DB_ABSENT;
    for (int k = 0; k < j->server->config->workers; k++)
        renew_lease(j, db, &j->runners[k]);
    if (census.has_expired)
        store_sweep(db);
    connections_return(&j->keepers, db);
    pthread_mutex_lock(&j->lock);
    j->load.census = is_reachable ? census : j->load.census;
    j->load.is_reachable = is_reachable;
    pthread_mutex_unlock(&j->lock);
    if (census.has_work)
        jobs_offer_work(j);
}

static void *keeper_thread(void *all) {
    jobs *j = all;
    for (bool stopping = false; !stopping;) {
        double next = api_now() + KEEPERS_ROUND;
        keep_house(j);
        pthread_mutex_lock(&j->lock);
        while (!j->stopping && api_now() < next)
            jobs_wait_until(j, &j->for_keeper, next);
        stopping = j->stopping;
        pthread_mutex_unlock(&j->lock);
    }
    return NULL;
}

static void start_thread(jobs *j, void *(*function)(void *), void *argument) {
    if (pthread_create(&j->threads[j->thread_count++], NULL, function, argument) != 0)
        die(EXIT_FAILURE, "cannot start the threads for jobs; lower --workers, or set --jobs off");
}

jobs *jobs_start(server *s) {
    jobs *j = calloc(1, sizeof *j);
    if (!j)
        die(EXIT_FAILURE, "no memory for jobs");
    j->server = s;
    j->share.limit = (size_t)(SHARE_OF_MEMORY * (double)s->memory.limit);
    atomic_init(&j->gives_back_at, INFINITY);
    connections_init(&j->shared, s->config, MOST_CONNECTIONS_TO_THE_STORE);
    connections_init(&j->keepers, s->config, 1);
    pthread_mutex_init(&j->lock, NULL);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&j->for_desks, &monotonic);
    pthread_cond_init(&j->for_runners, &monotonic);
    pthread_cond_init(&j->for_keeper, &monotonic);
    pthread_condattr_destroy(&monotonic);
    for (int k = 0; k < s->config->workers; k++) {
        j->runners[k].all = j;
        start_thread(j, runner_thread, &j->runners[k]);
    }
    for (int k = 0; k < DESKS; k++)
        start_thread(j, desk_thread, j);
    start_thread(j, keeper_thread, j);
    return j;
}

void jobs_drain(jobs *j) {
    atomic_store(&j->gives_back_at, api_now() + fmin(GRACE_OF_A_DRAIN, j->server->config->drain));
    jobs_wake_waiting(j, NULL);
}

bool jobs_stop(jobs *j, double seconds) {
    pthread_mutex_lock(&j->lock);
    j->stopping = true;
    pthread_cond_broadcast(&j->for_desks);
    pthread_cond_broadcast(&j->for_runners);
    pthread_cond_broadcast(&j->for_keeper);
    pthread_mutex_unlock(&j->lock);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    struct timespec until = moment_of((double)now.tv_sec + 1e-9 * (double)now.tv_nsec + seconds);
    for (int k = 0; k < j->thread_count; k++)
        if (pthread_timedjoin_np(j->threads[k], NULL, &until) != 0)
            return false;
    return true;
}

void jobs_free(jobs *j) {
    connections_destroy(&j->shared);
    connections_destroy(&j->keepers);
    pthread_cond_destroy(&j->for_desks);
    pthread_cond_destroy(&j->for_runners);
    pthread_cond_destroy(&j->for_keeper);
    pthread_mutex_destroy(&j->lock);
    free(j);
}

jobs_load jobs_measure(jobs *j) {
    pthread_mutex_lock(&j->lock);
    jobs_load load = j->load;
    pthread_mutex_unlock(&j->lock);
    return load;
}
