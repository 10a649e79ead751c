#include "server/work/work.h"

#include "server/child/supervise.h"
#include "server/http/stream.h"
#include "server/log.h"
#include "server/memory/heap.h"
#include "server/mpi/engine.h"
#include "server/pages/metrics.h"

#include <time.h>

/* An attempt in place is bounded by counted work and by the thread's own processor time, not by the clock, so a busy
 * machine does not send it to the queue. The smallest requests end before that time is first read. */
enum { IN_PLACE_REPORTS = 50, IN_PLACE_UNTIMED_REPORTS = 3, IN_PLACE_MEMORY = 2 << 20 };
static const double IN_PLACE_FLOPS = 1e7, IN_PLACE_SECONDS = 0.01;

/* Work moves to a child if it takes about a second or much memory, or has a stretch of a tenth of a second that cannot
 * be interrupted. So does a body whose first pass would be such a stretch. Starting the child costs some 10 ms. */
static const double HEAVY_FLOPS = 2e10, HEAVY_BYTES = 256 << 20, HEAVY_STRETCH = 2e9;
enum { HEAVY_BODY = 64 << 20 };

/* More than any core delivers, so that only the hopeless is refused up front. */
static const double FLOPS_A_SECOND = 1e11;

static bool take(void *user, size_t bytes) {
    attempt *a = user;
    if (a->place == IN_PLACE && bytes + atomic_load(&a->x->account.held) > IN_PLACE_MEMORY) {
        atomic_store(&a->outgrown, true);
        return false;
    }
    return account_take(&a->x->account, bytes);
}

static void give(void *user, size_t bytes) {
    account_give(&((attempt *)user)->x->account, bytes);
}

static void set_timeout(void *user, double seconds) {
    exchange_set_timeout(((attempt *)user)->x, seconds);
}

double work_least_seconds(const config *c, double flops) {
    return flops / FLOPS_A_SECOND / (c->workers > c->blas_threads ? c->workers : c->blas_threads);
}

api_problem work_hopeless(double least_seconds, double timeout, const char *flag) {
    return api_problem_new(API_HOPELESS,
                           "This takes at least %.3g seconds, and the deadline is %g (timeout, up to %s). "
                           "Ask for fewer eigenvalues with count, or leave the method to auto.",
                           least_seconds, timeout, flag);
}

api_problem work_overdue(double timeout, const char *flag, double longest) {
    return api_problem_new(API_DEADLINE,
                           "The deadline of %g seconds passed. Raise timeout, up to the server's %s of %g, "
                           "or ask for less.",
                           timeout, flag, longest);
}

static bool admit(exchange *x, const eig_event *plan) {
    double seconds = work_least_seconds(x->server->config, plan->flops);
    if (!account_reserve(&x->account, plan->bytes))
        return false;
    if (seconds > 0.1 && api_now() + seconds > exchange_deadline(x))
        exchange_refuse(x, work_hopeless(seconds, atomic_load(&x->timeout), "--timeout"));
    return true;
}

static bool has_had_its_time(attempt *a) {
    if (++a->reports <= IN_PLACE_UNTIMED_REPORTS)
        return false;
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    double now = (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
    if (a->reports == IN_PLACE_UNTIMED_REPORTS + 1)
        a->processor_time = now;
    return a->reports > IN_PLACE_REPORTS || now - a->processor_time > IN_PLACE_SECONDS;
}

static bool outgrows(attempt *a, const eig_event *event) {
    if (a->place == ON_WORKER)
        return event->flops > HEAVY_FLOPS || event->bytes > HEAVY_BYTES || event->stretch > HEAVY_STRETCH;
    return a->place == IN_PLACE && (has_had_its_time(a) || event->bytes > IN_PLACE_MEMORY ||
                                    event->flops > IN_PLACE_FLOPS || event->stretch > IN_PLACE_FLOPS);
}

static bool proceed(void *user, const eig_event *event) {
    attempt *a = user;
    exchange *x = a->x;
    if (a->place != IN_PLACE) {
        if (event->fraction > atomic_load(&x->fraction))
            atomic_store(&x->fraction, event->fraction);
        if ((event->kind == EIG_EVENT_PLAN && !admit(x, event)) || atomic_load(&x->answered))
            return false;
    }
    if (outgrows(a, event))
        atomic_store(&a->outgrown, true);
    return !atomic_load(&a->outgrown);
}

static api_problem explain(void *user) {
    attempt *a = user;
    if (atomic_load(&a->x->answered) || atomic_load(&a->outgrown))
        return api_problem_new(API_CLIENT_GONE, "The request has been answered already, or will be elsewhere.");
    return account_explain(&a->x->account);
}

static bool stream(void *user, const char *event, size_t size) {
    attempt *a = user;
    if (++a->steps <= a->steps_sent)
        return true;
    a->steps_sent++;
    return stream_step(a->x, event, size);
}

static api_request request_at(attempt *a, place where) {
    a->place = where;
    a->steps = 0;
    atomic_store(&a->outgrown, false);
    api_request request = a->x->request;
    eig_budget budget = {take, give, a, heap_allocate, heap_release};
    request.host = (api_host){a,
                              budget,
                              set_timeout,
                              proceed,
                              explain,
                              stream,
                              .help = where == IN_PLACE ? (eig_help){0} : a->help->pieces,
                              mpi_engine(&a->x->server->config->mpi)};
    return request;
}

/* Returns false if the request has outgrown the place. */
static bool run_in_this_process(attempt *a, place where, api_reply *reply) {
    api_request request = request_at(a, where);
    api_handle(&request, reply);
    if (!atomic_load(&a->outgrown))
        return true;
    eig_arena_destroy(reply->arena);
    account_settle(&a->x->account);
    return false;
}

static api_reply run_in_child(attempt *a) {
    server *s = a->x->server;
    api_request request = request_at(a, IN_CHILD);
    child_settings settings = {s->config, a->help->spare_workers, a->help->user};
    api_reply reply;
    metrics_child_begins(s->metrics);
    child_fate fate = child_handle(&request, settings, &reply);
    metrics_child_ends(s->metrics, fate);
    if (fate == CHILD_CRASHED)
        log_failure(s->config->log, a->x, &reply.problem);
    return reply;
}

bool work_in_place(exchange *x) {
    api_reply reply;
    if (x->body.size > SMALL_BODY || x->stream_format || !run_in_this_process(&x->attempt, IN_PLACE, &reply))
        return false;
    exchange_answer(x, &reply);
    return true;
}

api_reply work_on_worker(exchange *x, const work_help *help) {
    attempt *a = &x->attempt;
    a->help = help;
    api_reply reply = {0};
    atomic_store(&x->waited, api_now() - x->admitted);
    bool is_done =
        atomic_load(&x->answered) || (x->body.size < HEAVY_BODY && run_in_this_process(a, ON_WORKER, &reply));
    if (!is_done)
        reply = run_in_child(a);
    exchange_drop_body(x);
    return reply;
}
