#include "server/jobs/errand.h"

#include "server/http/routes.h"
#include "server/jobs/record.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

typedef struct {
    bool is_async;
    double wait; /* negative until it is given; only the first counts */
} preferences;

static bool is_named(const char *item, const char *name) {
    return strncasecmp(item, name, strlen(name)) == 0 && strchr(" \t=;,", item[strlen(name)]);
}

/* A comma within quotes belongs to a value. */
static const char *next_item(const char *at) {
    for (bool quoted = false; *at && (quoted || *at != ','); at++) {
        if (quoted && *at == '\\' && at[1])
            at++;
        else
            quoted ^= *at == '"';
    }
    return at + (*at == ',');
}

static enum MHD_Result read_preferences(void *user, enum MHD_ValueKind kind, const char *name, const char *value) {
    preferences *p = user;
    (void)kind;
    for (const char *at = value; at && *at && strcasecmp(name, "Prefer") == 0; at = next_item(at)) {
        at += strspn(at, " \t");
        p->is_async = p->is_async || is_named(at, "respond-async");
        if (is_named(at, "wait") && p->wait < 0)
            p->wait = fmax(strtod(at + strlen("wait") + strspn(at + strlen("wait"), " \t=\""), NULL), 0);
    }
    return MHD_YES;
}

/* With or without the quotes of a structured field. */
static api_problem read_key(const char *header, char *key) {
    size_t length = header ? strlen(header) : 0, quotes = length > 1 && *header == '"' && header[length - 1] == '"';
    bool is_valid = !header || (length > 2 * quotes && length - 2 * quotes <= LONGEST_IDEMPOTENCY_KEY);
    for (size_t k = 0; is_valid && k + 2 * quotes < length; k++)
        is_valid = (key[k] = header[k + quotes]) >= ' ' && key[k] <= '~';
    return is_valid ? (api_problem){0}
                    : api_problem_new(API_INVALID_OPTION,
                                      "Idempotency-Key must have from 1 to %d printable ASCII characters.",
                                      LONGEST_IDEMPOTENCY_KEY);
}

api_problem errand_too_large(size_t limit) {
    return api_problem_new(API_BODY_LIMIT,
                           "The request is larger than the job store's limit of %zu bytes (--max-jobs-size).", limit);
}

static api_problem read_submission(exchange *x, double wait) {
    const config *c = x->server->config;
    x->errand->wait = fmin(fmax(wait, 0), c->timeout);
    if (x->declared >= c->max_jobs_size)
        return errand_too_large(c->max_jobs_size);
    return read_key(request_header(x, "Idempotency-Key"), x->errand->idempotency_key);
}

api_problem errand_read(exchange *x, const char *path) {
    preferences p = {.wait = -1};
    if (x->route->kind == ROUTE_WORK)
        MHD_get_connection_values(x->connection, MHD_HEADER_KIND, read_preferences, &p);
    if (x->route->kind == ROUTE_PAGE || (x->route->kind == ROUTE_WORK && !p.is_async))
        return (api_problem){0};
    if (!x->server->jobs)
        return api_problem_new(API_JOBS_OFF, "This server keeps no jobs: give it a file or a database with --jobs. "
                                             "Requests without Prefer work.");
    errand *e = x->errand = calloc(1, sizeof *e);
    if (!e)
        return api_problem_new(API_MEMORY_BUSY, "The machine has no memory left.");
    if (x->server->keys.count > 0)
        record_hash(bearer_token(request_header(x, "Authorization")), e->owner);
    if (x->route->kind == ROUTE_WORK)
        return read_submission(x, p.wait);

    const char *id = path + strlen(JOBS_PATH);
    size_t length = strcspn(id, "/");
    if (length == JOB_ID_SIZE - 1 && strspn(id, "0123456789abcdef") == length)
        memcpy(e->id, id, length);
    e->kind = x->route->kind == ROUTE_RESULT   ? ERRAND_FETCH
              : strcmp(x->verb, "DELETE") == 0 ? ERRAND_DELETE
                                               : ERRAND_SHOW;
    return (api_problem){0};
}
