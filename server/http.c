#include "server/http.h"

#include "server/log.h"
#include "server/metrics.h"
#include "server/pool.h"
#include "server/respond.h"
#include "server/watchdog.h"
#include "server/work.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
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

static enum MHD_Result count_framing(void *count, enum MHD_ValueKind kind, const char *name, const char *value) {
    (void)kind;
    if (strcasecmp(name, "Content-Length") == 0)
        *(int *)count += 1;
    if (strcasecmp(name, "Transfer-Encoding") == 0)
        *(int *)count += value && strcasecmp(value, "chunked") == 0 ? 1 : 2;
    return MHD_YES;
}

static api_problem body_too_large(const exchange *x) {
    return api_problem_new(
        API_BODY_LIMIT,
        "The body is larger than the limit of %zu bytes (--max-body). A .npy or a sparse form is smaller.",
        x->server->config->limits.max_body);
}

static api_problem queue_full(const exchange *x) {
    return api_problem_new(API_QUEUE_FULL,
                           "All workers are busy and %d requests are waiting (--queue). Try again soon.",
                           x->server->config->queue);
}

static api_problem check_work(exchange *x) {
    server *s = x->server;
    const char *encoding = request_header(x, "Content-Encoding");
    if (atomic_load(&s->draining))
        return api_problem_new(API_DRAINING, "The server is shutting down. Send this again, to reach another replica.");
    if (encoding && !strcasestr(encoding, "gzip") && strcasecmp(encoding, "identity") != 0)
        return api_problem_new(API_MEDIA_TYPE, "Of content encodings only gzip is read.");
    if (x->declared > s->config->limits.max_body)
        return body_too_large(x);
    if (x->declared > s->memory.limit)
        return api_problem_new(API_MEMORY_LIMIT, "The body alone is larger than the limit of %zu bytes (--max-memory).",
                               s->memory.limit);
    return x->declared > SMALL_BODY && pool_measure(s->pool).full ? queue_full(x) : (api_problem){0};
}

/* All that can be told from the head of a request. */
static api_problem check(exchange *x) {
    int framings = 0;
    MHD_get_connection_values(x->connection, MHD_HEADER_KIND, count_framing, &framings);
    if (framings > 1)
        return api_problem_new(API_BAD_FRAMING,
                               "Send one Content-Length or Transfer-Encoding: chunked, and nothing else.");
    if (!x->route)
        return api_problem_new(API_NOT_FOUND,
                               "There is nothing at %s. Post a matrix to /v1/eigen; /docs lists the rest.", x->path);
    if (strcmp(x->verb, "OPTIONS") == 0)
        return (api_problem){0};
    if (x->route->get ? strcmp(x->verb, "GET") != 0 && strcmp(x->verb, "HEAD") != 0 : strcmp(x->verb, "POST") != 0)
        return api_problem_new(API_WRONG_VERB, "%s takes %s, not %s.", x->path, x->route->get ? "GET" : "POST",
                               x->verb);
    if (x->route->needs_key && !keyring_admits(&x->server->keys, request_header(x, "Authorization")))
        return api_problem_new(API_UNAUTHORIZED, "Send a key that this server knows, as Authorization: Bearer KEY.");
    return x->route->get ? (api_problem){0} : check_work(x);
}

/* A response on the first call closes the connection, so it is kept for refusals that spare a large upload. */
static enum MHD_Result begin(exchange *x, const char *path, const char *verb) {
    const char *length = request_header(x, "Content-Length");
    watchdog_add(x->server->watchdog, x);
    assign_id(x);
    copy_printable(x->verb, sizeof x->verb, verb);
    copy_printable(x->path, sizeof x->path, path);
    x->route = route_find(path);
    x->declared = length ? strtoull(length, NULL, 10) : 0;
    x->refusal = check(x);
    bool at_once = x->refusal.code == API_BAD_FRAMING || x->declared > MOST_DISCARDED || request_header(x, "Expect");
    return x->refusal.code != API_OK && at_once ? respond_with_problem(x, &x->refusal) : MHD_YES;
}

static enum MHD_Result receive(exchange *x, const char *data, size_t size) {
    size_t total = atomic_fetch_add(&x->transferred, size) + size, limit = x->server->config->limits.max_body;
    if (x->refusal.code != API_OK || strcmp(x->verb, "POST") != 0)
        return total > limit + MOST_DISCARDED ? MHD_NO : MHD_YES;
    if (total > limit) {
        x->refusal = body_too_large(x);
    } else if (!exchange_append(x, data, size)) {
        x->refusal = account_explain(&x->account);
        if (x->refusal.code == API_OK)
            x->refusal = api_problem_new(API_MEMORY_BUSY, "The machine has no memory left for this body.");
    }
    if (x->refusal.code != API_OK)
        exchange_drop_body(x);
    return MHD_YES;
}

typedef struct {
    api_parameter *parameters; /* NULL while only measuring */
    size_t count, size;
    char *text;
} copier;

static api_span copy_text(copier *c, const char *text, size_t size) {
    char *copy = c->text && text ? c->text + c->size : NULL;
    if (copy) {
        memcpy(copy, text, size);
        copy[size] = '\0';
    }
    c->size += size + 1;
    return (api_span){copy, size};
}

static enum MHD_Result copy_parameter(void *user, enum MHD_ValueKind kind, const char *name, size_t name_size,
                                      const char *value, size_t value_size) {
    copier *c = user;
    (void)kind;
    if (name_size == 0)
        return MHD_YES;
    api_parameter parameter = {copy_text(c, name, name_size), copy_text(c, value ? value : "", value_size)};
    if (c->parameters)
        c->parameters[c->count] = parameter;
    c->count++;
    return MHD_YES;
}

static void copy_request(exchange *x, copier *c) {
    const char *type = request_header(x, "Content-Type"), *accept = request_header(x, "Accept");
    MHD_get_connection_values_n(x->connection, MHD_GET_ARGUMENT_KIND, copy_parameter, c);
    x->request = (api_request){.route = x->route->work,
                               .body = {x->body ? x->body : "", x->body_size},
                               .parameters = c->parameters,
                               .parameter_count = c->count,
                               .limits = &x->server->config->limits};
    x->request.content_type = copy_text(c, type, type ? strlen(type) : 0).data;
    x->request.accept = copy_text(c, accept, accept ? strlen(accept) : 0).data;
}

/* Returns false if there is no memory. */
static bool start_work(exchange *x) {
    copier needed = {0};
    copy_request(x, &needed);
    x->copies = malloc(needed.count * sizeof(api_parameter) + needed.size);
    if (!x->copies)
        return false;
    copy_request(x, &(copier){(api_parameter *)x->copies, .text = x->copies + needed.count * sizeof(api_parameter)});
    api_format accepted = api_negotiate(x->request.accept);
    x->stream_format = api_is_stream(accepted) ? accepted : API_NO_FORMAT;
    x->admitted = api_now();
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
        return respond_with_problem(x, &x->refusal);
    if (strcmp(x->verb, "POST") != 0)
        return strcmp(x->verb, "OPTIONS") == 0 ? respond_to_options(x) : respond_with_page(x);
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
    (void)version;
    if (!*state)
        return (*state = exchange_new(user, connection)) ? begin(*state, path, verb) : MHD_NO;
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
