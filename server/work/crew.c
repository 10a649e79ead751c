#include "server/work/crew.h"

#include <sched.h>
#include <time.h>

/* Longer than most gaps between the offers of one solve, and a few times what it takes to wake a thread. */
static const double LINGER_SECONDS = 3e-4;

/* How often a helper that is not allowed to work looks again. */
static const struct timespec BENCHED = {.tv_nsec = 5000000};

void crew_init(crew *c, int size) {
    pthread_mutex_init(&c->lock, NULL);
    pthread_cond_init(&c->bell, NULL);
    atomic_init(&c->sleepers, 0);
    atomic_init(&c->offers, 0);
    c->size = size;
    for (crew_board *b = c->boards; b < c->boards + size; b++) {
        b->crew = c;
        atomic_init(&b->unclaimed, 0);
        sem_init(&b->finished, 0, 0);
    }
}

void crew_destroy(crew *c) {
    for (crew_board *b = c->boards; b < c->boards + c->size; b++)
        sem_destroy(&b->finished);
    pthread_cond_destroy(&c->bell);
    pthread_mutex_destroy(&c->lock);
}

void crew_ring(crew *c, int count) {
    pthread_mutex_lock(&c->lock);
    for (int k = 0; k < count; k++)
        pthread_cond_signal(&c->bell);
    pthread_mutex_unlock(&c->lock);
}

/* Returns false if all were claimed. */
static bool run_one_piece(crew_board *b) {
    size_t left = atomic_load(&b->unclaimed);
    while (left > 0 && !atomic_compare_exchange_weak(&b->unclaimed, &left, left - 1))
        continue;
    if (left > 0)
        b->task(b->argument, b->count - left);
    return left > 0;
}

static void await_helper(crew_board *b) {
    for (double end = api_now() + LINGER_SECONDS; api_now() < end; sched_yield())
        if (sem_trywait(&b->finished) == 0)
            return;
    while (sem_wait(&b->finished) != 0)
        continue;
}

void crew_spread(void *board, void (*task)(void *argument, size_t index), void *argument, size_t count) {
    crew_board *b = board;
    if (count == 0)
        return;
    b->task = task;
    b->argument = argument;
    b->count = count;
    size_t others = count - 1, sleepers = (size_t)atomic_load(&b->crew->sleepers);
    atomic_store(&b->unclaimed, others);
    if (others > 0 && sleepers > 0) {
        atomic_fetch_add(&b->crew->offers, 1);
        crew_ring(b->crew, (int)(others < sleepers ? others : sleepers));
    }
    task(argument, 0);
    while (run_one_piece(b))
        others--;
    for (; others > 0; others--)
        await_helper(b);
}

static bool help_anyone(crew *c) {
    for (crew_board *b = c->boards; b < c->boards + c->size; b++)
        if (run_one_piece(b)) {
            sem_post(&b->finished);
            return true;
        }
    return false;
}

/* An offer that comes just as it falls asleep is missed, which costs only its help with that one. */
static void sleep_until_rung(crew *c, bool (*is_called_away)(void *user), void *user) {
    pthread_mutex_lock(&c->lock);
    atomic_fetch_add(&c->sleepers, 1);
    if (!is_called_away(user))
        pthread_cond_wait(&c->bell, &c->lock);
    atomic_fetch_sub(&c->sleepers, 1);
    pthread_mutex_unlock(&c->lock);
}

void crew_help(crew *c, bool (*is_called_away)(void *user), void *user) {
    for (double lingers_until = 0; !is_called_away(user);) {
        if (help_anyone(c)) {
            lingers_until = api_now() + LINGER_SECONDS;
        } else if (api_now() < lingers_until) {
            sched_yield();
        } else {
            unsigned offers = atomic_load(&c->offers);
            sleep_until_rung(c, is_called_away, user);
            lingers_until = atomic_load(&c->offers) != offers ? api_now() + LINGER_SECONDS : 0;
        }
    }
}

/* ---- The crew of a process ---- */

static struct {
    crew crew;
    const atomic_int *allowed;
    int unstarted;
    atomic_int numbered;
} own;

static bool is_benched(void *number) {
    return *(const int *)number >= atomic_load(own.allowed);
}

static void *stand_in(void *unused) {
    for (int number = atomic_fetch_add(&own.numbered, 1); own.allowed; nanosleep(&BENCHED, NULL))
        crew_help(&own.crew, is_benched, &number);
    return unused;
}

/* A thread that cannot be started is only missed. */
static void spread_in_process(void *board, void (*task)(void *argument, size_t index), void *argument, size_t count) {
    for (pthread_t thread; own.unstarted > 0; own.unstarted--)
        if (pthread_create(&thread, NULL, stand_in, NULL) == 0)
            pthread_detach(thread);
    crew_spread(board, task, argument, count);
}

eig_help crew_of_the_process(int threads, const atomic_int *allowed) {
    crew_init(&own.crew, 1);
    own.allowed = allowed;
    own.unstarted = threads - 1;
    return (eig_help){spread_in_process, own.crew.boards, threads};
}
