#include "server/http/respond.h"

#include "api/numbers.h"
#include "server/http/stream.h"
#include "server/jobs/errand.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

static const char PAGE_POLICY[] = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                                  "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

static const char *origin_of(const exchange *x) {
    return allowed_origin(x->server->config->cors_origins, request_header(x, "Origin"));
}

static void add_shared_headers(const exchange *x, const char *content_type, struct MHD_Response *response) {
    if (content_type)
        MHD_add_response_header(response, "Content-Type", content_type);
    MHD_add_response_header(response, "X-Request-Id", x->id);
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    if (*x->server->config->cors_origins) {
        MHD_add_response_header(response, "Vary", "Origin");
        if (origin_of(x)) {
            MHD_add_response_header(response, "Access-Control-Allow-Origin", origin_of(x));
            MHD_add_response_header(
                response, "Access-Control-Expose-Headers",
                "Server-Timing, X-Request-Id, Retry-After, Location, Content-Location, Preference-Applied");
        }
    }
    if (atomic_load(&x->server->draining))
        MHD_add_response_header(response, "Connection", "close");
}

static enum MHD_Result queue(exchange *x, int status, const char *content_type, struct MHD_Response *response) {
    if (!response)
        return MHD_NO;
    add_shared_headers(x, content_type, response);
    if (atomic_load(&x->stage) == UPLOADING)
        exchange_enter(x, REPLYING, 0);
    x->status = status;
    enum MHD_Result queued = MHD_queue_response(x->connection, (unsigned)status, response);
    MHD_destroy_response(response);
    return queued;
}

typedef struct {
    char text[API_PROBLEM_SIZE + 1];
    size_t size;
} document;

static struct MHD_Response *problem_response(exchange *x, const api_problem *problem, document *content) {
    content->size = api_problem_json(problem, false, content->text);
    content->text[content->size++] = '\n';
    x->sent_code = problem->code;
    int status = api_problem_status(problem->code);
    struct MHD_Response *response =
        MHD_create_response_from_buffer(content->size, content->text, MHD_RESPMEM_MUST_COPY);
    if (!response)
        return NULL;
    if (status == 409 || status == 429 || status == 503)
        MHD_add_response_header(response, "Retry-After", "1");
    if (status == 401)
        MHD_add_response_header(response, "WWW-Authenticate", "Bearer");
    if (status == 405)
        MHD_add_response_header(response, "Allow", route_verbs(x->route));
    if (status == 415 && x->refusal.code == API_MEDIA_TYPE) /* refused by its head, so for its coding */
        MHD_add_response_header(response, "Accept-Encoding", "gzip");
    if (problem->code == API_BAD_FRAMING)
        MHD_add_response_header(response, "Connection", "close");
    return response;
}

enum MHD_Result respond_with_problem(exchange *x, const api_problem *problem) {
    document content;
    struct MHD_Response *response = problem_response(x, problem, &content);
    return queue(x, api_problem_status(problem->code), api_content_type(API_NO_FORMAT), response);
}

static enum MHD_Result print_header(void *out, enum MHD_ValueKind kind, const char *name, const char *value) {
    (void)kind;
    if (strcmp(name, "Connection") != 0)
        fprintf(out, "%s: %s\r\n", name, value);
    return MHD_YES;
}

/* Nothing else is on its way out, so the socket's buffer has room for all of it. */
void respond_during_upload(exchange *x, const api_problem *problem) {
    document content;
    struct MHD_Response *response = problem_response(x, problem, &content);
    char *text = NULL;
    size_t size;
    FILE *out = response ? open_memstream(&text, &size) : NULL;
    if (out) {
        x->status = api_problem_status(problem->code);
        add_shared_headers(x, api_content_type(API_NO_FORMAT), response);
        fprintf(out, "HTTP/1.1 %d %s\r\n", x->status, MHD_get_reason_phrase_for((unsigned)x->status));
        MHD_get_response_headers(response, print_header, out);
        fprintf(out, "Connection: close\r\nContent-Length: %zu\r\n\r\n%.*s", content.size, (int)content.size,
                content.text);
        if (fclose(out) == 0)
            send(x->socket, text, size, MSG_NOSIGNAL | MSG_DONTWAIT);
        free(text);
    }
    if (response)
        MHD_destroy_response(response);
}

/* If-None-Match compares weakly, so a proxy's W/ before the tag does not matter. */
static bool client_has(const exchange *x, const char *tag) {
    const char *tags = request_header(x, "If-None-Match");
    return tags && (strstr(tags, tag) || strcmp(tags, "*") == 0);
}

enum MHD_Result respond_with_page(exchange *x) {
    page p = x->route->get(x->server, x->route);
    if (p.problem.code != API_OK)
        return respond_with_problem(x, &p.problem);
    struct MHD_Response *response = MHD_create_response_from_buffer(
        p.body.size, (void *)p.body.data, p.allocated ? MHD_RESPMEM_MUST_FREE : MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    if (x->route->begin)
        MHD_add_response_header(response, "Content-Security-Policy", PAGE_POLICY);
    MHD_add_response_header(response, "Cache-Control", "no-cache");
    if (!p.constant)
        return queue(x, MHD_HTTP_OK, x->route->content_type, response);
    char tag[40];
    snprintf(tag, sizeof tag, "\"%zx-%08x\"", p.body.size, libdeflate_crc32(0, p.body.data, p.body.size));
    MHD_add_response_header(response, "ETag", tag);
    return queue(x, client_has(x, tag) ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK, x->route->content_type, response);
}

/* A page that may call at all may send any header, such as those that tracing libraries add. We act only on our own. */
static void allow_headers(const exchange *x, struct MHD_Response *response) {
    static const char NAMES[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_., ";
    const char *asked = request_header(x, "Access-Control-Request-Headers");
    char list[2048];
    bool echoed = asked && *asked && !asked[strspn(asked, NAMES)] && strlen(asked) < sizeof list / 2;
    snprintf(list, sizeof list,
             "Authorization, Content-Type, Content-Encoding, Accept, X-Request-Id, Prefer, Idempotency-Key, "
             "traceparent, tracestate, baggage%s%s",
             echoed ? ", " : "", echoed ? asked : "");
    MHD_add_response_header(response, "Access-Control-Allow-Headers", list);
}

enum MHD_Result respond_to_options(exchange *x) {
    struct MHD_Response *response = MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT);
    if (response)
        MHD_add_response_header(response, "Allow", route_verbs(x->route));
    if (response && origin_of(x)) {
        MHD_add_response_header(response, "Access-Control-Allow-Methods", route_verbs(x->route));
        allow_headers(x, response);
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

static enum MHD_Result respond_to_errand(exchange *x, struct MHD_Response *response) {
    const errand *e = x->errand;
    char location[sizeof JOBS_PATH + JOB_ID_SIZE + sizeof "/result"];
    bool is_accepted = e->status == MHD_HTTP_ACCEPTED;
    snprintf(location, sizeof location, JOBS_PATH "%s%s", e->id, is_accepted ? "" : "/result");
    if (response && e->kind == ERRAND_WAIT)
        MHD_add_response_header(response, is_accepted ? "Location" : "Content-Location", location);
    if (response && is_accepted)
        MHD_add_response_header(response, "Preference-Applied", "respond-async");
    if (response)
        MHD_add_response_header(response, "Cache-Control", "no-store");
    return queue(x, e->status, *e->content_type ? e->content_type : NULL, response);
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
    if (x->errand)
        return respond_to_errand(x, response);
    if (response)
        add_timing(response, x);
    return queue(x, MHD_HTTP_OK, api_content_type(reply->format), response);
}
