#include "server/http/stream.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CAPACITY = 256 << 10 }; /* the largest step, a complex matrix of order 32, takes a quarter */
/* A solve can make steps faster than any client reads them, so waiting counts only against one that is slow too. */
static const double MOST_BLOCKED_SECONDS = 10, FAIR_BYTES_A_SECOND = 1 << 20, PROGRESS_EVERY = 0.25;

static bool open_outbox(exchange *x) {
    if (!x->outbox.data && account_take(&x->account, CAPACITY))
        x->outbox.data = malloc(CAPACITY);
    return x->outbox.data != NULL;
}

static void append(exchange *x, const char *event, size_t size) {
    memcpy(x->outbox.data + x->outbox.size, event, size);
    x->outbox.size += size;
    exchange_wake(x);
}

static void wait_for_room(exchange *x) {
    struct timespec until;
    double began = api_now();
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec++;
    pthread_cond_timedwait(&x->has_room, &x->lock, &until);
    x->outbox.blocked_seconds += api_now() - began;
}

bool stream_step(exchange *x, const char *event, size_t size) {
    outbox *box = &x->outbox;
    pthread_mutex_lock(&x->lock);
    bool open = !atomic_load(&x->answered) && open_outbox(x), stalled = false;
    while (open && box->size + size + API_EVENT_SIZE > CAPACITY) { /* progress events keep their room */
        wait_for_room(x);
        stalled = box->blocked_seconds > MOST_BLOCKED_SECONDS;
        open = !stalled && !atomic_load(&x->answered);
    }
    if (open)
        append(x, event, size);
    pthread_mutex_unlock(&x->lock);
    if (stalled)
        exchange_refuse(x, api_problem_new(API_CLIENT_GONE,
                                           "The stream was read too slowly: the solve waited %.0f seconds.",
                                           MOST_BLOCKED_SECONDS));
    return open;
}

void stream_progress(exchange *x, double now) {
    outbox *box = &x->outbox;
    pthread_mutex_lock(&x->lock);
    bool due = now - x->admitted >= PROGRESS_EVERY && now - box->last_progress >= PROGRESS_EVERY;
    if (due && !atomic_load(&x->answered) && open_outbox(x)) {
        char event[API_EVENT_SIZE];
        size_t size = api_progress_event(x->stream_format, atomic_load(&x->fraction), now - x->admitted, event);
        if (box->size + size <= CAPACITY)
            append(x, event, size);
        box->last_progress = now;
    }
    pthread_mutex_unlock(&x->lock);
}

static ssize_t read_tail(exchange *x, char *out, size_t room) {
    char error[API_EVENT_SIZE];
    api_span tail = x->reply.body;
    if (x->reply.problem.code != API_OK)
        tail = (api_span){error, api_error_event(x->stream_format, &x->reply.problem, error)};
    size_t size = tail.size - x->outbox.tail_sent < room ? tail.size - x->outbox.tail_sent : room;
    memcpy(out, tail.data + x->outbox.tail_sent, size);
    x->outbox.tail_sent += size;
    return size > 0 ? (ssize_t)size : MHD_CONTENT_READER_END_OF_STREAM;
}

ssize_t stream_read(void *user, uint64_t position, char *out, size_t room) {
    exchange *x = user;
    outbox *box = &x->outbox;
    (void)position;
    pthread_mutex_lock(&x->lock);
    ssize_t size = (ssize_t)(box->size < room ? box->size : room);
    if (size > 0) {
        memcpy(out, box->data, (size_t)size);
        memmove(box->data, box->data + size, box->size -= (size_t)size);
        box->blocked_seconds = fmax(box->blocked_seconds - (double)size / FAIR_BYTES_A_SECOND, 0);
        pthread_cond_signal(&x->has_room);
    } else if (atomic_load(&x->answered)) {
        size = read_tail(x, out, room);
    } else {
        exchange_suspend(x); /* a reader that only returns 0 is spun on */
    }
    pthread_mutex_unlock(&x->lock);
    return size;
}
