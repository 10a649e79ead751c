#include "server/http/head.h"

#include "server/http/routes.h"
#include "server/jobs/errand.h"
#include "server/work/pool.h"
#include "server/work/work.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *head_path(const char *target) {
    if (strncasecmp(target, "http://", strlen("http://")) != 0 &&
        strncasecmp(target, "https://", strlen("https://")) != 0)
        return target;
    const char *path = strchr(strstr(target, "//") + 2, '/');
    return path ? path : "/";
}

/* What the headers say that may come on several lines. */
typedef struct {
    int framings, hosts, gzips, other_codings;
} survey;

static bool is_word(const char *text, size_t length, const char *word) {
    return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

static void survey_codings(survey *found, const char *list) {
    for (size_t length; list += strspn(list, ", \t"), (length = strcspn(list, ", \t")) > 0; list += length) {
        bool gzip = is_word(list, length, "gzip") || is_word(list, length, "x-gzip");
        found->gzips += gzip;
        found->other_codings += !gzip && !is_word(list, length, "identity");
    }
}

static enum MHD_Result survey_header(void *user, enum MHD_ValueKind kind, const char *name, const char *value) {
    survey *found = user;
    (void)kind;
    value = value ? value : "";
    if (strcasecmp(name, "Host") == 0)
        found->hosts++;
    else if (strcasecmp(name, "Content-Length") == 0)
        found->framings++;
    else if (strcasecmp(name, "Transfer-Encoding") == 0)
        found->framings += strcasecmp(value, "chunked") == 0 ? 1 : 2;
    else if (strcasecmp(name, "Content-Encoding") == 0)
        survey_codings(found, value);
    return MHD_YES;
}

api_problem body_too_large(const exchange *x) {
    return api_problem_new(
        API_BODY_LIMIT,
        "The body is larger than the limit of %zu bytes (--max-body). A .npy or a sparse form is smaller.",
        x->server->config->limits.max_body);
}

api_problem queue_full(const exchange *x) {
    return api_problem_new(API_QUEUE_FULL,
                           "All workers are busy and %d requests are waiting (--queue). Try again soon.",
                           x->server->config->queue);
}

static api_problem check_work(exchange *x, const survey *found) {
    server *s = x->server;
    if (atomic_load(&s->draining))
        return api_problem_new(API_DRAINING, "The server is shutting down. Send this again, to reach another replica.");
    if (found->other_codings > 0 || found->gzips > 1)
        return api_problem_new(API_MEDIA_TYPE, "Of content encodings only gzip is undone, and only once.");
    if (x->declared > s->config->limits.max_body)
        return body_too_large(x);
    if (x->declared > s->memory.limit)
        return api_problem_new(API_MEMORY_LIMIT, "The body alone is larger than the limit of %zu bytes (--max-memory).",
                               s->memory.limit);
    return x->declared > SMALL_BODY && !x->errand && pool_measure(s->pool).full ? queue_full(x) : (api_problem){0};
}

api_problem head_check(exchange *x, const char *path, const char *version) {
    survey found = {0};
    MHD_get_connection_values(x->connection, MHD_HEADER_KIND, survey_header, &found);
    if (found.framings > 1)
        return api_problem_new(API_BAD_FRAMING,
                               "Send one Content-Length or Transfer-Encoding: chunked, and nothing else.");
    if (found.hosts > 1 || (found.hosts == 0 && strcmp(version, MHD_HTTP_VERSION_1_0) != 0))
        return api_problem_new(API_BAD_HOST, "A request in HTTP/1.1 must have one Host header.");
    if (!x->route)
        return api_problem_new(API_NOT_FOUND,
                               "There is nothing at %s. Post a matrix to /v1/eigen; /docs lists the rest.", x->path);
    if (strcmp(x->verb, "OPTIONS") == 0)
        return (api_problem){0};
    if (!route_takes(x->route, x->verb))
        return api_problem_new(API_WRONG_VERB, "%s takes %s, not %s.", x->path,
                               x->route->kind == ROUTE_WORK  ? "POST"
                               : x->route->kind == ROUTE_JOB ? "GET or DELETE"
                                                             : "GET",
                               x->verb);
    if (x->route->needs_key && !keyring_admits(&x->server->keys, request_header(x, "Authorization")))
        return api_problem_new(API_UNAUTHORIZED, "Send a key that this server knows, as Authorization: Bearer KEY.");
    api_problem problem = errand_read(x, path);
    return problem.code == API_OK && x->route->kind == ROUTE_WORK ? check_work(x, &found) : problem;
}

typedef struct {
    api_parameter *parameters; /* NULL while only measuring */
    size_t count, size;
    char *text;
    const char *accept;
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

/* Several lines of one name are one list. */
static enum MHD_Result copy_accept(void *user, enum MHD_ValueKind kind, const char *name, const char *value) {
    copier *c = user;
    (void)kind;
    if (strcasecmp(name, "Accept") != 0 || !value || !*value)
        return MHD_YES;
    const char *copy = copy_text(c, value, strlen(value)).data;
    if (copy && c->accept)
        c->text[copy - c->text - 1] = ',';
    c->accept = c->accept ? c->accept : copy;
    return MHD_YES;
}

static void copy_request(exchange *x, copier *c) {
    const char *type = request_header(x, "Content-Type");
    MHD_get_connection_values_n(x->connection, MHD_GET_ARGUMENT_KIND, copy_parameter, c);
    x->request = (api_request){.route = x->route->work,
                               .body = {x->body.data ? x->body.data : "", x->body.size},
                               .parameters = c->parameters,
                               .parameter_count = c->count,
                               .limits = &x->server->config->limits};
    x->request.content_type = copy_text(c, type, type ? strlen(type) : 0).data;
    MHD_get_connection_values(x->connection, MHD_HEADER_KIND, copy_accept, c);
    x->request.accept = c->accept;
}

bool head_copy(exchange *x) {
    copier needed = {0};
    copy_request(x, &needed);
    x->copies = malloc(needed.count * sizeof(api_parameter) + needed.size);
    if (!x->copies)
        return false;
    copy_request(x, &(copier){(api_parameter *)x->copies, .text = x->copies + needed.count * sizeof(api_parameter)});
    return true;
}
