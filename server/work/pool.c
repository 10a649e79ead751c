#include "server/work/pool.h"

#include "server/work/crew.h"
#include "server/work/work.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

struct pool {
    crew crew;
    pthread_mutex_t lock;
    exchange *first, **last;
    int queue_limit, busy, workers;
    atomic_int queued; /* helpers read it without the lock */
    atomic_int started;
    atomic_bool stopping;
    pthread_t threads[MAX_WORKERS];
};

/* The idle workers, shared out among the busy ones. */
static int spare_workers(void *user) {
    pool *p = user;
    pool_load load = pool_measure(p);
    return load.queued > 0 ? 0 : (p->workers - load.busy) / load.busy;
}

static void unlink_at(pool *p, exchange **link) {
    *link = (*link)->next_queued;
    if (!*link)
        p->last = link;
    p->queued--;
}

static void run_request(pool *p, crew_board *board) {
    exchange *x = p->first;
    unlink_at(p, &p->first);
    p->busy++;
    pthread_mutex_unlock(&p->lock);
    api_reply reply = work_on_worker(x, &(work_help){{crew_spread, board, p->workers}, p, spare_workers});
    /* The worker counts as free before the client hears, so that the client's next request finds it so. */
    pthread_mutex_lock(&p->lock);
    p->busy--;
    pthread_mutex_unlock(&p->lock);
    exchange_answer(x, &reply);
    exchange_release(x);
    pthread_mutex_lock(&p->lock);
}

static bool is_needed(void *user) {
    pool *p = user;
    return p->queued > 0 || p->stopping;
}

static void *work(void *argument) {
    pool *p = argument;
    crew_board *board = &p->crew.boards[p->started++];
    for (bool done = false; !done;) {
        crew_help(&p->crew, is_needed, p);
        pthread_mutex_lock(&p->lock);
        while (p->first)
            run_request(p, board);
        done = p->stopping;
        pthread_mutex_unlock(&p->lock);
    }
    return NULL;
}

pool *pool_start(int workers, int queue_limit) {
    pool *p = aligned_alloc(_Alignof(pool), sizeof *p);
    if (!p)
        return NULL;
    memset(p, 0, sizeof *p);
    pthread_mutex_init(&p->lock, NULL);
    crew_init(&p->crew, workers);
    p->last = &p->first;
    p->queue_limit = queue_limit;
    p->workers = workers;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK);
    for (int i = 0; i < workers; i++)
        if (pthread_create(&p->threads[i], &attributes, work, p) != 0)
            die(EXIT_FAILURE, "cannot start %d workers; lower --workers", workers);
    pthread_attr_destroy(&attributes);
    return p;
}

bool pool_stop(pool *p, double seconds) {
    p->stopping = true;
    crew_ring(&p->crew, p->workers);
    for (double end = api_now() + seconds; pool_measure(p).busy > 0;) {
        if (api_now() > end)
            return false;
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    }
    for (int i = 0; i < p->workers; i++)
        pthread_join(p->threads[i], NULL);
    return true;
}

void pool_free(pool *p) {
    pthread_mutex_destroy(&p->lock);
    crew_destroy(&p->crew);
    free(p);
}

static bool is_full(const pool *p) {
    return p->queued + p->busy >= p->queue_limit + p->workers;
}

bool pool_submit(pool *p, exchange *x) {
    pthread_mutex_lock(&p->lock);
    bool accepted = !is_full(p);
    if (accepted) {
        atomic_fetch_add(&x->references, 1);
        *p->last = x;
        p->last = &x->next_queued;
        p->queued++;
    }
    pthread_mutex_unlock(&p->lock);
    if (accepted)
        crew_ring(&p->crew, 1);
    return accepted;
}

void pool_withdraw(pool *p, exchange *x) {
    pthread_mutex_lock(&p->lock);
    exchange **link = &p->first;
    while (*link && *link != x)
        link = &(*link)->next_queued;
    bool found = *link != NULL;
    if (found)
        unlink_at(p, link);
    pthread_mutex_unlock(&p->lock);
    if (found)
        exchange_release(x);
}

pool_load pool_measure(pool *p) {
    pthread_mutex_lock(&p->lock);
    pool_load load = {p->queued, p->busy, is_full(p)};
    pthread_mutex_unlock(&p->lock);
    return load;
}
