#include "server/respond.h"

#include "api/numbers.h"
#include "server/stream.h"

#include <stdlib.h>
#include <string.h>

static const char PAGE_POLICY[] = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                                  "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

static const char *verbs_of(const route *r) {
    return r->get ? "GET, HEAD, OPTIONS" : "POST, OPTIONS";
}

static const char *origin_of(const exchange *x) {
    return allowed_origin(x->server->config->cors_origins, request_header(x, "Origin"));
}

static enum MHD_Result queue(exchange *x, int status, const char *content_type, struct MHD_Response *response) {
    if (!response)
        return MHD_NO;
    if (content_type)
        MHD_add_response_header(response, "Content-Type", content_type);
    MHD_add_response_header(response, "X-Request-Id", x->id);
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    if (*x->server->config->cors_origins) {
        MHD_add_response_header(response, "Vary", "Origin");
        if (origin_of(x)) {
            MHD_add_response_header(response, "Access-Control-Allow-Origin", origin_of(x));
            MHD_add_response_header(response, "Access-Control-Expose-Headers",
                                    "Server-Timing, X-Request-Id, Retry-After");
        }
    }
    if (atomic_load(&x->server->draining))
        MHD_add_response_header(response, "Connection", "close");
    if (atomic_load(&x->stage) == UPLOADING)
        exchange_enter(x, REPLYING, 0);
    x->status = status;
    enum MHD_Result queued = MHD_queue_response(x->connection, (unsigned)status, response);
    MHD_destroy_response(response);
    return queued;
}

enum MHD_Result respond_with_problem(exchange *x, const api_problem *problem) {
    char body[API_PROBLEM_SIZE + 1];
    size_t size = api_problem_json(problem, false, body);
    body[size++] = '\n';
    int status = api_problem_status(problem->code);
    struct MHD_Response *response = MHD_create_response_from_buffer(size, body, MHD_RESPMEM_MUST_COPY);
    if (response && (status == 429 || status == 503))
        MHD_add_response_header(response, "Retry-After", "1");
    if (response && status == 401)
        MHD_add_response_header(response, "WWW-Authenticate", "Bearer");
    if (response && status == 405)
        MHD_add_response_header(response, "Allow", verbs_of(x->route));
    if (response && problem->code == API_BAD_FRAMING)
        MHD_add_response_header(response, "Connection", "close");
    x->sent_code = problem->code;
    return queue(x, status, api_content_type(API_NO_FORMAT), response);
}

enum MHD_Result respond_with_page(exchange *x) {
    page p = x->route->get(x->server, x->route);
    if (p.problem.code != API_OK)
        return respond_with_problem(x, &p.problem);
    struct MHD_Response *response = MHD_create_response_from_buffer(
        p.body.size, (void *)p.body.data, p.allocated ? MHD_RESPMEM_MUST_FREE : MHD_RESPMEM_PERSISTENT);
    if (response && x->route->begin)
        MHD_add_response_header(response, "Content-Security-Policy", PAGE_POLICY);
    if (response)
        MHD_add_response_header(response, "Cache-Control", "no-cache");
    return queue(x, MHD_HTTP_OK, x->route->content_type, response);
}

enum MHD_Result respond_to_options(exchange *x) {
    struct MHD_Response *response = MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT);
    if (response)
        MHD_add_response_header(response, "Allow", verbs_of(x->route));
    if (response && origin_of(x)) {
        MHD_add_response_header(response, "Access-Control-Allow-Methods", verbs_of(x->route));
        MHD_add_response_header(response, "Access-Control-Allow-Headers",
                                "Authorization, Content-Type, Content-Encoding, Accept, X-Request-Id");
        MHD_add_response_header(response, "Access-Control-Max-Age", "7200");
    }
    return queue(x, MHD_HTTP_NO_CONTENT, NULL, response);
}

/* In whole microseconds, since printf would show in the time of a small request. */
static void add_timing(struct MHD_Response *response, exchange *x) {
    const double seconds[] = {atomic_load(&x->waited), x->reply.parse_seconds, x->reply.solve_seconds,
                              x->reply.encode_seconds};
    static const char *const NAMES[] = {"queue", ", parse", ", solve", ", encode"};
    char value[160], *at = value;
    for (int k = 0; k < 4; k++) {
        long microseconds = (long)(seconds[k] * 1e6);
        char *point = api_write_integer(microseconds / 1000, stpcpy(stpcpy(at, NAMES[k]), ";dur="));
        at = api_write_integer(1000 + microseconds % 1000, point);
        *point = '.'; /* in place of the 1 that kept the leading zeros */
    }
    *at = '\0';
    MHD_add_response_header(response, "Server-Timing", value);
}

enum MHD_Result respond_with_answer(exchange *x, bool streaming) {
    if (streaming) {
        struct MHD_Response *response =
            MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, 32 << 10, stream_read, x, NULL);
        if (response) {
            MHD_add_response_header(response, "Cache-Control", "no-cache");
            MHD_add_response_header(response, "X-Accel-Buffering", "no");
        }
        return queue(x, MHD_HTTP_OK, api_content_type(x->stream_format), response);
    }
    const api_reply *reply = &x->reply;
    if (reply->problem.code != API_OK)
        return respond_with_problem(x, &reply->problem);
    /* The exchange, which owns the body, is released only after the last byte has gone. */
    struct MHD_Response *response =
        MHD_create_response_from_buffer(reply->body.size, (void *)reply->body.data, MHD_RESPMEM_PERSISTENT);
    if (response)
        add_timing(response, x);
    return queue(x, MHD_HTTP_OK, api_content_type(reply->format), response);
}
