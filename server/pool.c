#include "server/pool.h"

#include "server/work.h"

#include <stdlib.h>
#include <time.h>

/* Pieces of one request, on the stack of the worker that has it. */
typedef struct spread {
    void (*task)(void *argument, size_t index);
    void *argument;
    size_t count, begun, finished;
    struct spread *next;
} spread;

struct pool {
    pthread_mutex_t lock;
    pthread_cond_t has_work, piece_finished;
    exchange *first, **last;
    spread *spreads; /* those with pieces that are not yet begun */
    int queued, queue_limit, busy, workers;
    bool stopping;
    pthread_t threads[MAX_WORKERS];
};

/* With the lock held, which it lets go of meanwhile. */
static void run_piece(pool *p, spread *s) {
    size_t index = s->begun++;
    for (spread **link = &p->spreads; s->begun == s->count; link = &(*link)->next)
        if (*link == s) {
            *link = s->next;
            break;
        }
    pthread_mutex_unlock(&p->lock);
    s->task(s->argument, index);
    pthread_mutex_lock(&p->lock);
    if (++s->finished == s->count)
        pthread_cond_broadcast(&p->piece_finished);
}

/* For a worker: runs all pieces, with the help of any worker that has no request to take. */
static void spread_pieces(void *user, void (*task)(void *argument, size_t index), void *argument, size_t count) {
    pool *p = user;
    if (count == 0)
        return;
    pthread_mutex_lock(&p->lock);
    spread s = {task, argument, count, 0, 0, p->spreads};
    p->spreads = &s;
    pthread_cond_broadcast(&p->has_work);
    while (s.begun < count)
        run_piece(p, &s);
    while (s.finished < count)
        pthread_cond_wait(&p->piece_finished, &p->lock);
    pthread_mutex_unlock(&p->lock);
}

static int idle_workers(void *user) {
    pool *p = user;
    return p->workers - pool_measure(p).busy;
}

static void unlink_at(pool *p, exchange **link) {
    *link = (*link)->next_queued;
    if (!*link)
        p->last = link;
    p->queued--;
}

static void run_request(pool *p) {
    exchange *x = p->first;
    unlink_at(p, &p->first);
    p->busy++;
    pthread_mutex_unlock(&p->lock);
    api_reply reply = work_on_worker(x, &(work_help){p, spread_pieces, idle_workers});
    /* The worker counts as free before the client hears, so that the client's next request finds it so. */
    pthread_mutex_lock(&p->lock);
    p->busy--;
    pthread_mutex_unlock(&p->lock);
    exchange_answer(x, &reply);
    exchange_release(x);
    pthread_mutex_lock(&p->lock);
}

static void *work(void *argument) {
    pool *p = argument;
    pthread_mutex_lock(&p->lock);
    while (p->first || !p->stopping) {
        if (p->first)
            run_request(p);
        else if (p->spreads)
            run_piece(p, p->spreads);
        else
            pthread_cond_wait(&p->has_work, &p->lock);
    }
    pthread_mutex_unlock(&p->lock);
    return NULL;
}

pool *pool_start(int workers, int queue_limit) {
    pool *p = calloc(1, sizeof *p);
    if (!p)
        return NULL;
    pthread_mutex_init(&p->lock, NULL);
    pthread_cond_init(&p->has_work, NULL);
    pthread_cond_init(&p->piece_finished, NULL);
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
    pthread_mutex_lock(&p->lock);
    p->stopping = true;
    pthread_cond_broadcast(&p->has_work);
    pthread_mutex_unlock(&p->lock);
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
    pthread_cond_destroy(&p->has_work);
    pthread_cond_destroy(&p->piece_finished);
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
        pthread_cond_signal(&p->has_work);
    }
    pthread_mutex_unlock(&p->lock);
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
