#include "server/pages/metrics.h"

#include "server/http/routes.h"
#include "server/jobs/jobs.h"
#include "server/memory/heap.h"
#include "server/work/pool.h"
#include "server/work/watchdog.h"

#include <stdlib.h>
#include <string.h>

static const double BUCKETS[] = {0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60};
enum { BUCKET_COUNT = sizeof BUCKETS / sizeof *BUCKETS, MAX_METHODS = 16 };

struct metrics {
    struct {
        atomic_ullong outcomes[API_CODE_COUNT], buckets[BUCKET_COUNT + 1], microseconds;
    } routes[MAX_ROUTES];
    atomic_ullong solves[MAX_METHODS][2];
    atomic_ullong children[CHILD_FATE_COUNT];
    atomic_int running_children;
};

metrics *metrics_new(void) {
    return calloc(1, sizeof(metrics));
}

static void add(atomic_ullong *counter, unsigned long long amount) {
    atomic_fetch_add_explicit(counter, amount, memory_order_relaxed);
}

void metrics_count(metrics *m, const exchange *x, double seconds) {
    size_t r = route_index(x->route), bucket = 0;
    while (bucket < BUCKET_COUNT && seconds > BUCKETS[bucket])
        bucket++;
    add(&m->routes[r].outcomes[x->sent_code], 1);
    add(&m->routes[r].buckets[bucket], 1);
    add(&m->routes[r].microseconds, (unsigned long long)(seconds * 1e6));
    for (int i = 0; x->reply.method && i < MAX_METHODS && eig_method_at(i); i++)
        if (strcmp(x->reply.method, eig_method_at(i)->name) == 0)
            add(&m->solves[i][x->reply.converged], 1);
}

void metrics_child_begins(metrics *m) {
    atomic_fetch_add(&m->running_children, 1);
}

void metrics_child_ends(metrics *m, child_fate fate) {
    atomic_fetch_sub(&m->running_children, 1);
    add(&m->children[fate], 1);
}

static void describe(FILE *out, const char *name, const char *type, const char *help) {
    fprintf(out, "# HELP eigenserve_%s %s\n# TYPE eigenserve_%s %s\n", name, help, name, type);
}

static void gauge(FILE *out, const char *name, const char *help, double value) {
    describe(out, name, "gauge", help);
    fprintf(out, "eigenserve_%s %.0f\n", name, value);
}

static void write_requests(FILE *out, metrics *m) {
    describe(out, "requests_total", "counter", "Requests that have ended, by route, status and problem code.");
    for (size_t r = 0; r < MAX_ROUTES; r++)
        for (api_code code = API_OK; code < API_CODE_COUNT; code++) {
            unsigned long long count = atomic_load(&m->routes[r].outcomes[code]);
            if (count > 0 || (r == 0 && code == API_OK))
                fprintf(out, "eigenserve_requests_total{route=\"%s\",status=\"%d\",code=\"%s\"} %llu\n",
                        route_at(r) ? route_at(r)->path : "other", api_problem_status(code), api_problem_code(code),
                        count);
        }
    describe(out, "request_duration_seconds", "histogram", "From the head of a request to the last byte of its reply.");
    for (size_t r = 0; route_at(r) && route_at(r)->kind != ROUTE_PAGE; r++) {
        const char *name = "eigenserve_request_duration_seconds", *path = route_at(r)->path;
        unsigned long long total = 0;
        for (size_t bucket = 0; bucket < BUCKET_COUNT; bucket++)
            fprintf(out, "%s_bucket{route=\"%s\",le=\"%g\"} %llu\n", name, path, BUCKETS[bucket],
                    total += atomic_load(&m->routes[r].buckets[bucket]));
        total += atomic_load(&m->routes[r].buckets[BUCKET_COUNT]);
        fprintf(out, "%s_bucket{route=\"%s\",le=\"+Inf\"} %llu\n%s_count{route=\"%s\"} %llu\n", name, path, total, name,
                path, total);
        fprintf(out, "%s_sum{route=\"%s\"} %.6f\n", name, path, 1e-6 * (double)atomic_load(&m->routes[r].microseconds));
    }
}

static void write_children(FILE *out, metrics *m) {
    static const char *const FATES[CHILD_FATE_COUNT] = {"finished", "stopped", "crashed"};
    describe(out, "children_total", "counter", "Child processes that have ended, by how they did.");
    for (int fate = 0; fate < CHILD_FATE_COUNT; fate++)
        fprintf(out, "eigenserve_children_total{fate=\"%s\"} %llu\n", FATES[fate], atomic_load(&m->children[fate]));
    gauge(out, "children_running", "Requests that have a process of their own.", atomic_load(&m->running_children));
}

static void write_jobs(FILE *out, jobs *j) {
    static const char *const OUTCOMES[] = {
        [JOB_QUEUED] = "requeued", [JOB_DONE] = "done", [JOB_FAILED] = "failed", [JOB_CANCELLED] = "revoked"};
    jobs_load load = jobs_measure(j);
    gauge(out, "jobs_store_up", "1 if the job store could be read in the last second.", load.is_reachable);
    gauge(out, "jobs_queued", "Jobs that wait, in the whole store.", (double)load.census.queued);
    gauge(out, "jobs_running", "Jobs that hold a lease, in the whole store.", (double)load.census.running);
    gauge(out, "jobs_oldest_queued_seconds", "The age of the oldest job that waits.", load.census.oldest_seconds);
    gauge(out, "jobs_stored_bytes", "What counts against --max-jobs-size.", (double)load.census.bytes);
    describe(out, "job_attempts_total", "counter", "This replica's attempts at jobs, by how they ended.");
    for (job_status status = JOB_QUEUED; status <= JOB_CANCELLED; status++)
        if (OUTCOMES[status])
            fprintf(out, "eigenserve_job_attempts_total{outcome=\"%s\"} %llu\n", OUTCOMES[status],
                    load.outcomes[status]);
}

char *metrics_text(server *s, size_t *size) {
    char *text = NULL;
    FILE *out = open_memstream(&text, size);
    if (!out)
        return NULL;
    write_requests(out, s->metrics);
    describe(out, "solves_total", "counter", "Answers from /v1/eigen, by method and by whether they converged.");
    for (int i = 0; i < MAX_METHODS && eig_method_at(i); i++)
        for (int converged = 0; converged < 2; converged++)
            fprintf(out, "eigenserve_solves_total{method=\"%s\",converged=\"%s\"} %llu\n", eig_method_at(i)->name,
                    converged ? "true" : "false", atomic_load(&s->metrics->solves[i][converged]));
    write_children(out, s->metrics);
    if (s->jobs)
        write_jobs(out, s->jobs);
    pool_load load = pool_measure(s->pool);
    gauge(out, "requests_open", "Requests that are uploading, waiting, solving or replying.",
          (double)watchdog_count(s->watchdog));
    gauge(out, "queue_length", "Requests that wait for a worker.", load.queued);
    gauge(out, "queue_limit", "The value of --queue.", s->config->queue);
    gauge(out, "workers_busy", "Workers that have a request.", load.busy);
    gauge(out, "workers", "The value of --workers.", s->config->workers);
    gauge(out, "memory_used_bytes", "Of the budget, by all requests.", (double)atomic_load(&s->memory.used));
    gauge(out, "memory_limit_bytes", "The value of --max-memory.", (double)s->memory.limit);
    gauge(out, "heap_used_bytes", "Allocated by the server's own process, within the budget or not.",
          (double)heap_used());
    gauge(out, "draining", "1 after SIGTERM.", atomic_load(&s->draining));
    describe(out, "build_info", "gauge", "The version and the kernels in use.");
    fprintf(out, "eigenserve_build_info{version=\"%s\",simd=\"%s\",blas=\"%s\"} 1\n", EIG_VERSION,
            eig_simd_name(eig_simd_resolve(s->config->limits.simd)), eig_blas().kernels);
    fclose(out);
    return text;
}
