#include "server/http/http.h"

#include "server/http/head.h"
#include "server/http/respond.h"
#include "server/jobs/jobs.h"
#include "server/log.h"
#include "server/pages/metrics.h"
#include "server/work/pool.h"
#include "server/work/watchdog.h"
#include "server/work/work.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum {
    MOST_EVENT_THREADS = 16,
    MOST_CONNECTIONS = 8192,
    CONNECTION_MEMORY = 32 << 10, /* it is zeroed for each request, which a small one feels */
    IDLE_SECONDS = 15,
    /* A client that sends everything before it reads would see a broken pipe instead of an early refusal, so a
     * refused body is read and discarded, up to this size. */
    MOST_DISCARDED = 64 << 20
};

/* Whatever the client sent, the copy is safe in a log line and in JSON. */
static void copy_printable(char *to, size_t size, const char *from) {
    size_t length = strnlen(from, size - 1);
    for (size_t i = 0; i < length; i++)
        to[i] = (char)(isgraph((unsigned char)from[i]) && from[i] != '"' && from[i] != '\\' ? from[i] : '?');
    to[length] = '\0';
}

static void assign_id(exchange *x) {
    static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._:-";
    const char *given = request_header(x, "X-Request-Id");
    if (given && *given && strlen(given) < sizeof x->id && !given[strspn(given, PLAIN)]) {
        memcpy(x->id, given, strlen(given) + 1);
        return;
    }
    unsigned long long number = atomic_fetch_add(&x->server->next_id, 1);
    for (int k = 0; k < 16; k++)
        x->id[k] = "0123456789abcdef"[number >> (60 - 4 * k) & 15];
}

/* A response on the first call closes the connection, so it is kept for refusals that spare a large upload. */
static enum MHD_Result begin(exchange *x, const char *target, const char *verb, const char *version) {
    const char *path = head_path(target);
    const char *length = request_header(x, "Content-Length");
    watchdog_add(x->server->watchdog, x);
    assign_id(x);
    copy_printable(x->verb, sizeof x->verb, verb);
    x->route = route_find(path);
    copy_printable(x->path, sizeof x->path, x->route ? x->route->path : path); /* a job's id stays out of the log */
    x->declared = length ? strtoull(length, NULL, 10) : 0;
    x->refusal = head_check(x, path, version);
    bool at_once = x->refusal.code == API_BAD_FRAMING || x->declared > MOST_DISCARDED || request_header(x, "Expect");
    return x->refusal.code != API_OK && at_once ? respond_with_problem(x, &x->refusal) : MHD_YES;
}

static api_problem take_bytes(exchange *x, const char *data, size_t size, size_t total) {
    if (total > x->server->config->limits.max_body)
        return body_too_large(x);
    if (body_append(&x->body, &x->account, x->declared, data, size))
        return (api_problem){0};
    api_problem problem = account_explain(&x->account);
    return problem.code != API_OK ? problem
                                  : api_problem_new(API_MEMORY_BUSY, "The machine has no memory left for this body.");
}

/* A refusal waits for the end of the upload, which keeps the connection. A chunked upload may have no end, so past the
 * limit it gets its refusal at once. */
static enum MHD_Result receive(exchange *x, const char *data, size_t size) {
    size_t total = atomic_fetch_add(&x->transferred, size) + size, limit = x->server->config->limits.max_body;
    if (x->refusal.code == API_OK && strcmp(x->verb, "POST") == 0) {
        x->refusal = take_bytes(x, data, size, total);
        if (x->refusal.code != API_OK)
            exchange_drop_body(x);
    }
    if (x->refusal.code != API_OK && total > limit && x->declared == 0 && x->status == 0)
        respond_during_upload(x, &x->refusal);
    return total > limit + MOST_DISCARDED ? MHD_NO : MHD_YES;
}

/* Returns false if there is no memory. */
static bool start_work(exchange *x) {
    if (!head_copy(x))
        return false;
    api_format accepted = api_negotiate(x->request.route, x->request.accept);
    bool may_stream = x->errand ? x->route->kind == ROUTE_JOB && strcmp(x->verb, "GET") == 0 : true;
    x->stream_format = api_is_stream(accepted) && may_stream ? accepted : API_NO_FORMAT;
    x->admitted = api_now();
    if (x->errand) {
        jobs_take(x->server->jobs, x);
        return true;
    }
    if (work_in_place(x))
        return true;
    exchange_set_timeout(x, api_peek_timeout(&x->request));
    exchange_enter(x, WORKING, 0);
    if (!pool_submit(x->server->pool, x))
        exchange_refuse(x, queue_full(x));
    return true;
}

/* Called when the body is complete, and again each time that the connection is woken before it has a response. */
static enum MHD_Result finish(exchange *x) {
    if (x->refusal.code != API_OK)
        return x->status ? MHD_NO : respond_with_problem(x, &x->refusal);
    if (strcmp(x->verb, "OPTIONS") == 0)
        return respond_to_options(x);
    if (x->route->kind == ROUTE_PAGE)
        return respond_with_page(x);
    if (!x->copies && !start_work(x))
        return MHD_NO;
    pthread_mutex_lock(&x->lock);
    bool streaming = x->outbox.size > 0, ready = streaming || atomic_load(&x->answered);
    if (!ready)
        exchange_suspend(x);
    pthread_mutex_unlock(&x->lock);
    return ready ? respond_with_answer(x, streaming) : MHD_YES;
}

static enum MHD_Result on_request(void *user, struct MHD_Connection *connection, const char *path, const char *verb,
                                  const char *version, const char *data, size_t *size, void **state) {
    if (!*state)
        return (*state = exchange_new(user, connection)) ? begin(*state, path, verb, version) : MHD_NO;
    size_t received = *size;
    *size = 0;
    return received ? receive(*state, data, received) : finish(*state);
}

static void on_completed(void *user, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode how) {
    server *s = user;
    exchange *x = *state;
    (void)connection;
    if (!x)
        return;
    *state = NULL;
    watchdog_remove(s->watchdog, x);
    if (how != MHD_REQUEST_TERMINATED_COMPLETED_OK) {
        exchange_refuse(x, api_problem_new(API_CLIENT_GONE, "The connection closed."));
        pool_withdraw(s->pool, x);
    }
    if (x->sent_code == API_OK) /* a stream's status is 200 however it ends */
        x->sent_code = x->reply.problem.code;
    if (x->status == 0 || x->status == MHD_HTTP_OK)
        x->status = api_problem_status(x->sent_code);
    double seconds = api_now() - x->started;
    metrics_count(s->metrics, x, seconds);
    log_request(s->config->log, x, seconds);
    exchange_release(x);
}

/* Connections that wait for a worker count too, so the limit stays well above the queue's. */
static unsigned connection_limit(const config *c) {
    rlim_t wanted = MOST_CONNECTIONS + (rlim_t)c->queue, spare = 64;
    struct rlimit files = {1024, 1024};
    getrlimit(RLIMIT_NOFILE, &files);
    if (files.rlim_cur < wanted + spare) {
        files.rlim_cur = files.rlim_max < wanted + spare ? files.rlim_max : wanted + spare;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    return (unsigned)(files.rlim_cur >= wanted + spare ? wanted
                      : files.rlim_cur > 2 * spare     ? files.rlim_cur - spare
                                                       : spare);
}

struct MHD_Daemon *http_start(server *s, int listener) {
    int threads = s->config->workers < MOST_EVENT_THREADS ? s->config->workers : MOST_EVENT_THREADS;
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
        {MHD_OPTION_THREAD_POOL_SIZE, threads > 1 ? threads : 0, NULL},
        {MHD_OPTION_THREAD_STACK_SIZE, THREAD_STACK, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, connection_limit(s->config), NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_MEMORY, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    return MHD_start_daemon(MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request, s,
                            MHD_OPTION_ARRAY, options, MHD_OPTION_NOTIFY_COMPLETED, on_completed, s, MHD_OPTION_END);
}
