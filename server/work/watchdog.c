#include "server/work/watchdog.h"

#include "server/http/stream.h"
#include "server/memory/heap.h"
#include "server/work/pool.h"
#include "server/work/work.h"

#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>

enum { TICK_NANOSECONDS = 20000000, IDLE_TICKS_BEFORE_TRIM = 100 };
/* An upload or a reply gets a grace, and then has to keep up this rate on average. */
static const double GRACE_SECONDS = 10, LEAST_BYTES_A_SECOND = 64 << 10;

struct watchdog {
    pthread_mutex_t lock;
    pthread_t thread;
    exchange *first;
    size_t count;
    long idle_ticks;
    bool cancelling, stopping;
};

static void end_work(exchange *x, api_problem problem) {
    exchange_refuse(x, problem);
    pool_withdraw(x->server->pool, x);
}

/* A client that has only closed its sending side looks the same as one that has gone; a proxy passes an abort on so. */
static bool has_hung_up(const exchange *x) {
    struct pollfd watched = {.fd = x->socket, .events = POLLRDHUP};
    return poll(&watched, 1, 0) > 0;
}

static void watch_work(const watchdog *w, exchange *x, double now) {
    if (now >= exchange_deadline(x))
        end_work(x, work_overdue(atomic_load(&x->timeout), "--timeout", x->server->config->timeout));
    else if (w->cancelling)
        end_work(x, api_problem_new(API_DRAINING,
                                    "The server shut down before this could finish (--drain). Send it again."));
    else if (has_hung_up(x))
        end_work(x, api_problem_new(API_CLIENT_GONE, "The client closed its connection, so the work was stopped."));
    else if (x->stream_format)
        stream_progress(x, now);
}

static void watch(const watchdog *w, exchange *x, double now) {
    stage current = atomic_load(&x->stage);
    double allowed = fmin(GRACE_SECONDS + (double)atomic_load(&x->transferred) / LEAST_BYTES_A_SECOND,
                          fmax(x->server->config->timeout, GRACE_SECONDS / 2));
    if (current == WORKING)
        watch_work(w, x, now);
    else if (now - atomic_load(&x->stage_began) > allowed || (w->cancelling && current == UPLOADING))
        shutdown(x->socket, SHUT_RDWR);
}

static void *keep_watch(void *argument) {
    watchdog *w = argument;
    for (bool stopping = false; !stopping;) {
        nanosleep(&(struct timespec){.tv_nsec = TICK_NANOSECONDS}, NULL);
        pthread_mutex_lock(&w->lock);
        double now = api_now();
        for (exchange *x = w->first; x; x = x->next_watched) {
            watch(w, x, now);
            w->idle_ticks = atomic_load(&x->stage) == WORKING ? 0 : w->idle_ticks;
        }
        bool trim = ++w->idle_ticks % IDLE_TICKS_BEFORE_TRIM == 0;
        stopping = w->stopping;
        pthread_mutex_unlock(&w->lock);
        if (trim)
            heap_trim();
    }
    return NULL;
}

watchdog *watchdog_start(void) {
    watchdog *w = calloc(1, sizeof *w);
    if (w && pthread_mutex_init(&w->lock, NULL) == 0 && pthread_create(&w->thread, NULL, keep_watch, w) == 0)
        return w;
    free(w);
    return NULL;
}

void watchdog_stop(watchdog *w) {
    pthread_mutex_lock(&w->lock);
    w->stopping = true;
    pthread_mutex_unlock(&w->lock);
    pthread_join(w->thread, NULL);
    pthread_mutex_destroy(&w->lock);
    free(w);
}

void watchdog_add(watchdog *w, exchange *x) {
    pthread_mutex_lock(&w->lock);
    x->next_watched = w->first;
    if (w->first)
        w->first->previous_watched = x;
    w->first = x;
    w->count++;
    pthread_mutex_unlock(&w->lock);
}

void watchdog_remove(watchdog *w, exchange *x) {
    pthread_mutex_lock(&w->lock);
    *(x->previous_watched ? &x->previous_watched->next_watched : &w->first) = x->next_watched;
    if (x->next_watched)
        x->next_watched->previous_watched = x->previous_watched;
    w->count--;
    pthread_mutex_unlock(&w->lock);
}

size_t watchdog_count(watchdog *w) {
    pthread_mutex_lock(&w->lock);
    size_t count = w->count;
    pthread_mutex_unlock(&w->lock);
    return count;
}

void watchdog_cancel_all(watchdog *w) {
    pthread_mutex_lock(&w->lock);
    w->cancelling = true;
    pthread_mutex_unlock(&w->lock);
}
