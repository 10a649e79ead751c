#include "server/http/routes.h"

#include "server/http/files.h"
#include "server/pages/metrics.h"

#include <string.h>

#define JSON "application/json"

#define EMBED(symbol, file, path, type)                                                                           \
    __asm__(".pushsection .rodata\nfile_" #symbol ":\n.incbin \"" file "\"\nfile_" #symbol "_end:\n.popsection"); \
    extern const char file_##symbol[] __attribute__((visibility("hidden"))),                                      \
        file_##symbol##_end[] __attribute__((visibility("hidden")));
FILES(EMBED)

static page text_page(const char *text, bool constant) {
    return (page){.body = {text, strlen(text)}, .constant = constant};
}

static page get_file(server *s, const route *self) {
    (void)s;
    return (page){.body = {self->begin, (size_t)(self->end - self->begin)}, .constant = true};
}

static page get_info(server *s, const route *self) {
    (void)self;
    return text_page(s->info, true);
}

static page get_contract(server *s, const route *self) {
    (void)self;
    return text_page(s->contract, true);
}

static page get_health(server *s, const route *self) {
    if (strcmp(self->path, "/readyz") == 0 && atomic_load(&s->draining))
        return (page){.problem = api_problem_new(API_DRAINING, "The server is finishing its work and takes no more.")};
    return text_page("{\"status\":\"ok\"}\n", false);
}

static page get_metrics(server *s, const route *self) {
    (void)self;
    page p = {.allocated = true};
    p.body.data = metrics_text(s, &p.body.size);
    if (!p.body.data)
        p.problem = api_problem_new(API_MEMORY_BUSY, "The machine has no memory left.");
    return p;
}

#define FILE_ROW(symbol, file, route_path, type) \
    {.path = (route_path), .get = get_file, .content_type = (type), .begin = file_##symbol, .end = file_##symbol##_end},

static const route ROUTES[] = {{.path = "/v1/eigen", ROUTE_WORK, .needs_key = true, .work = API_EIGEN},
                               {.path = "/v1/eigen/batch", ROUTE_WORK, .needs_key = true, .work = API_BATCH},
                               {.path = "/v1/analyze", ROUTE_WORK, .needs_key = true, .work = API_ANALYZE},
                               {.path = "/v1/reduce", ROUTE_WORK, .needs_key = true, .work = API_REDUCE},
                               {.path = JOBS_PATH "{id}", ROUTE_JOB, .needs_key = true},
                               {.path = JOBS_PATH "{id}/result", ROUTE_RESULT, .needs_key = true},
                               {.path = "/v1/info", .needs_key = true, .get = get_info, .content_type = JSON},
                               {.path = "/openapi.json", .get = get_contract, .content_type = JSON},
                               {.path = "/healthz", .get = get_health, .content_type = JSON},
                               {.path = "/readyz", .get = get_health, .content_type = JSON},
                               {.path = "/metrics",
                                .needs_key = true,
                                .get = get_metrics,
                                .content_type = "text/plain; version=0.0.4; charset=utf-8"},
                               FILES(FILE_ROW)};

enum { ROUTE_COUNT = sizeof ROUTES / sizeof *ROUTES };
_Static_assert((int)ROUTE_COUNT < MAX_ROUTES, "the metrics need a place for each route, and one for none");

static bool matches(const char *pattern, const char *path) {
    for (; *pattern == *path && *pattern != '{'; pattern++, path++)
        if (!*path)
            return true;
    size_t segment = strcspn(path, "/");
    return *pattern == '{' && segment > 0 && strcmp(pattern + strlen("{id}"), path + segment) == 0;
}

const route *route_find(const char *path) {
    for (const route *r = ROUTES; r < ROUTES + ROUTE_COUNT; r++)
        if (matches(r->path, path))
            return r;
    return NULL;
}

const char *route_verbs(const route *r) {
    return r->kind == ROUTE_WORK  ? "POST, OPTIONS"
           : r->kind == ROUTE_JOB ? "GET, HEAD, DELETE, OPTIONS"
                                  : "GET, HEAD, OPTIONS";
}

bool route_takes(const route *r, const char *verb) {
    if (r->kind == ROUTE_WORK)
        return strcmp(verb, "POST") == 0;
    return strcmp(verb, "GET") == 0 || strcmp(verb, "HEAD") == 0 ||
           (r->kind == ROUTE_JOB && strcmp(verb, "DELETE") == 0);
}

const route *route_at(size_t index) {
    return index < ROUTE_COUNT ? &ROUTES[index] : NULL;
}

size_t route_index(const route *r) {
    return r ? (size_t)(r - ROUTES) : ROUTE_COUNT;
}
