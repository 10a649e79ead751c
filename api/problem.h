/* Refusals, as RFC 9457 problem details. This one list gives each code its status and title. */
#ifndef API_PROBLEM_H
#define API_PROBLEM_H

#include <stdbool.h>
#include <stddef.h>

#define API_PROBLEMS(X)                                                                      \
    X(MALFORMED, "malformed_body", 400, "The body cannot be read")                           \
    X(BAD_FRAMING, "bad_framing", 400, "The length of the body is unclear")                  \
    X(BAD_HOST, "bad_host", 400, "The request does not name one host")                       \
    X(UNAUTHORIZED, "unauthorized", 401, "A valid API key is needed")                        \
    X(NOT_FOUND, "not_found", 404, "There is no such route")                                 \
    X(NO_SUCH_JOB, "no_such_job", 404, "There is no such job")                               \
    X(WRONG_VERB, "method_not_allowed", 405, "The route does not take this HTTP method")     \
    X(NOT_ACCEPTABLE, "not_acceptable", 406, "The reply cannot be given in this format")     \
    X(JOB_UNFINISHED, "job_unfinished", 409, "The job has not ended")                        \
    X(JOB_CANCELLED, "job_cancelled", 410, "The job was cancelled")                          \
    X(BODY_LIMIT, "body_too_large", 413, "The body is too large")                            \
    X(ORDER_LIMIT, "order_too_large", 413, "The matrix is too large")                        \
    X(EXACT_LIMIT, "too_large_for_exact", 413, "The matrix is too large for exact work")     \
    X(TRACE_LIMIT, "trace_too_large", 413, "The trace is too large")                         \
    X(MEMORY_LIMIT, "memory_limit", 413, "The request needs too much memory")                \
    X(MEDIA_TYPE, "unsupported_media_type", 415, "The body is in a format that is not read") \
    X(INVALID_MATRIX, "invalid_matrix", 422, "The matrix is not valid")                      \
    X(NOT_FINITE, "not_finite", 422, "An entry is not finite")                               \
    X(AMBIGUOUS, "ambiguous_number", 422, "A number can be read in two ways")                \
    X(UNKNOWN_FIELD, "unknown_field", 422, "A field is not known")                           \
    X(INVALID_OPTION, "invalid_option", 422, "An option is not valid")                       \
    X(UNSUPPORTED, "unsupported_by_method", 422, "The method cannot do this")                \
    X(OUT_OF_RANGE, "out_of_range", 422, "The answer does not fit a double")                 \
    X(KEY_REUSED, "idempotency_key_reused", 422, "The key belongs to another request")       \
    X(QUEUE_FULL, "queue_full", 429, "The queue is full")                                    \
    X(MEMORY_BUSY, "memory_busy", 429, "Other requests hold the memory")                     \
    X(JOBS_FULL, "jobs_full", 429, "The job store is full")                                  \
    X(CLIENT_GONE, "client_gone", 499, "The client hung up or stopped reading")              \
    X(FAILED, "solver_failed", 500, "The solver failed")                                     \
    X(JOBS_OFF, "jobs_off", 501, "The server keeps no jobs")                                 \
    X(JOBS_UNAVAILABLE, "jobs_unavailable", 503, "The job store cannot be used")             \
    X(DRAINING, "draining", 503, "The server is shutting down")                              \
    X(DEADLINE, "deadline_exceeded", 504, "The deadline passed")                             \
    X(HOPELESS, "cannot_finish", 504, "The work cannot finish before the deadline")

typedef enum {
    API_OK,
#define API_ENUMERATOR(name, code, status, title) API_##name,
    API_PROBLEMS(API_ENUMERATOR)
#undef API_ENUMERATOR
        API_CODE_COUNT
} api_code;

typedef struct {
    api_code code;
    char detail[560];
    char pointer[120]; /* a JSON pointer, or empty */
    long line, column; /* from 1, or 0 */
} api_problem;

/* Room for any problem's JSON. */
enum { API_PROBLEM_SIZE = 5000 };

api_problem api_problem_new(api_code code, const char *format, ...) __attribute__((format(printf, 2, 3)));
int api_problem_status(api_code code);
const char *api_problem_code(api_code code);

/* Writes the JSON object, without a final NUL, and returns its length. As an event it starts with "event": "error". */
size_t api_problem_json(const api_problem *problem, bool as_event, char out[API_PROBLEM_SIZE]);

#endif
