/* Bytes to a problem, and its result to bytes. The server and the command line both enter here. */
#ifndef API_API_H
#define API_API_H

#include "api/problem.h"
#include "core/eigenserve.h"

typedef enum { API_EIGEN, API_BATCH, API_ANALYZE, API_REDUCE } api_route;
typedef enum { API_NO_FORMAT, API_JSON, API_TEXT, API_CSV, API_NPZ, API_LATEX, API_NDJSON, API_SSE } api_format;

/* Bytes that belong to someone else. They need not end in a NUL. */
typedef struct {
    const char *data;
    size_t size;
} api_span;

typedef struct {
    api_span name, value;
} api_parameter;

enum { API_MAX_TRACE_STEPS = 100000, API_MAX_NESTING = 16 };

typedef struct {
    size_t max_body; /* also for all that is unpacked from one request */
    int max_order, max_sparse_order;
    eig_simd simd;
} api_limits;

/* What a request needs from whoever runs it. Any function may be NULL. While others help, the budget, `proceed` and
 * `explain` are called from several threads. */
typedef struct {
    void *user;
    eig_budget budget;
    /* The request has a `timeout` option. */
    void (*set_timeout)(void *user, double seconds);
    /* Sees each plan and progress event. Returns false to stop the request. */
    bool (*proceed)(void *user, const eig_event *event);
    /* Says why the host stopped the request or refused it memory. */
    api_problem (*explain)(void *user);
    /* Takes the next event of a stream. It may block. Returns false to stop the request. */
    bool (*stream)(void *user, const char *event, size_t size);
    eig_help help;
    eig_engine engine; /* for the option of that name */
} api_host;

typedef struct {
    api_route route;
    api_span body;
    const char *content_type, *accept; /* may be NULL */
    const api_parameter *parameters;
    size_t parameter_count;
    const api_limits *limits;
    api_host host;
    bool prefers_engine; /* where the request names none */
} api_request;

typedef struct {
    api_problem problem; /* if its code is not API_OK, there is no body */
    api_format format;   /* of a stream, the body is the last event */
    api_span body;
    eig_arena *arena; /* holds the body; the caller destroys it */
    double parse_seconds, solve_seconds, encode_seconds;
    /* For logs, metrics and exit codes. */
    const char *method;
    int order;
    bool converged;
} api_reply;

void api_handle(const api_request *request, api_reply *reply);

bool api_offers(api_route route, api_format format);
/* The route's format that an Accept header (or NULL) prefers, or API_NO_FORMAT if it allows none. */
api_format api_negotiate(api_route route, const char *accept);
const char *api_content_type(api_format format);

static inline bool api_is_stream(api_format format) {
    return format == API_NDJSON || format == API_SSE;
}

/* Events that the host adds to a stream. Each returns the length. */
enum { API_EVENT_SIZE = API_PROBLEM_SIZE + 32 };
size_t api_progress_event(api_format format, double fraction, double elapsed, char out[API_EVENT_SIZE]);
size_t api_error_event(api_format format, const api_problem *problem, char out[API_EVENT_SIZE]);

/* The `timeout` option, if a glance at the query and the two ends of the body finds it; else 0. It serves until the
 * request has been read properly. */
double api_peek_timeout(const api_request *request);

/* The options of a route, for help texts: the name at `index` or NULL, and whether it can stand without a value. */
const char *api_option_name(api_route route, int index, bool *is_switch);

/* A monotonic clock, in seconds. */
double api_now(void);

#endif
