#include "server/work.h"

#include "server/pool.h"
#include "server/stream.h"

/* An attempt in place is bounded by counted work, not by the clock, so a busy machine does not send it to the queue. */
enum { IN_PLACE_REPORTS = 50, IN_PLACE_MEMORY = 2 << 20 };
static const double IN_PLACE_FLOPS = 1e7;
/* More than any core delivers, so that only the hopeless is refused up front. */
static const double FLOPS_A_SECOND = 1e11;

static bool take(void *user, size_t bytes) {
    exchange *x = user;
    if (x->in_place && bytes + atomic_load(&x->account.held) > IN_PLACE_MEMORY) {
        x->outgrown = true;
        return false;
    }
    return account_take(&x->account, bytes);
}

static void give(void *user, size_t bytes) {
    account_give(&((exchange *)user)->account, bytes);
}

static void set_timeout(void *user, double seconds) {
    exchange_set_timeout(user, seconds);
}

static bool admit(exchange *x, const eig_event *plan) {
    double seconds = plan->flops / FLOPS_A_SECOND / x->server->config->blas_threads;
    if (!account_reserve(&x->account, plan->bytes))
        return false;
    if (seconds > 0.1 && api_now() + seconds > exchange_deadline(x))
        exchange_refuse(
            x, api_problem_new(API_HOPELESS,
                               "This takes at least %.3g seconds, and the deadline is %g (timeout, up to "
                               "--timeout). Ask for fewer eigenvalues with count, or leave the method to auto.",
                               seconds, atomic_load(&x->timeout)));
    return true;
}

static bool proceed(void *user, const eig_event *event) {
    exchange *x = user;
    if (x->in_place) {
        x->outgrown |=
            ++x->reports > IN_PLACE_REPORTS || event->flops > IN_PLACE_FLOPS || event->bytes > IN_PLACE_MEMORY;
        return !x->outgrown;
    }
    if (event->fraction > atomic_load(&x->fraction))
        atomic_store(&x->fraction, event->fraction);
    return (event->kind != EIG_EVENT_PLAN || admit(x, event)) && !atomic_load(&x->answered);
}

static api_problem explain(void *user) {
    exchange *x = user;
    return atomic_load(&x->answered) ? api_problem_new(API_CLIENT_GONE, "The request has been answered already.")
                                     : account_explain(&x->account);
}

static bool stream(void *user, const char *event, size_t size) {
    return stream_step(user, event, size);
}

static void spread(void *user, void (*task)(void *argument, size_t index), void *argument, size_t count) {
    pool_spread(((exchange *)user)->server->pool, task, argument, count);
}

static api_reply run(exchange *x) {
    api_request request = x->request;
    api_reply reply;
    request.host = (api_host){x, {take, give, x}, set_timeout, proceed, explain, stream, x->in_place ? NULL : spread};
    api_handle(&request, &reply);
    return reply;
}

bool work_in_place(exchange *x) {
    if (x->body_size > SMALL_BODY || x->stream_format)
        return false;
    x->in_place = true;
    api_reply reply = run(x);
    x->in_place = false;
    if (x->outgrown)
        eig_arena_destroy(reply.arena);
    else
        exchange_answer(x, &reply);
    return !x->outgrown;
}

api_reply work_on_worker(exchange *x) {
    atomic_store(&x->waited, api_now() - x->admitted);
    api_reply reply = atomic_load(&x->answered) ? (api_reply){0} : run(x);
    exchange_drop_body(x);
    return reply;
}
