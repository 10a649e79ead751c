#include "server/jobs/answers.h"

#include "api/numbers.h"

#include <jansson.h>
#include <stdlib.h>
#include <time.h>

static void answer(exchange *x, int status, const char *content_type) {
    x->errand->status = status;
    snprintf(x->errand->content_type, sizeof x->errand->content_type, "%s", content_type);
    exchange_answer(x, &(api_reply){.body = {x->body.data, x->body.size}});
}

static void answer_with_text(exchange *x, int status, const char *content_type, const char *text) {
    body_drop(&x->body, &x->account);
    if (body_append(&x->body, &x->account, 0, text, strlen(text)))
        answer(x, status, content_type);
    else
        exchange_refuse(x,
                        api_problem_new(API_MEMORY_BUSY, "Other requests hold all of --max-memory. Try again soon."));
}

static const char *spell_time(int64_t milliseconds, char out[40]) {
    time_t seconds = (time_t)(milliseconds / 1000);
    size_t length = strftime(out, 32, "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &(struct tm){0}));
    snprintf(out + length, 8, ".%03dZ", (int)(milliseconds % 1000));
    return out;
}

void answer_with_job(exchange *x, const job *found, int status) {
    char text[sizeof found->error + 400], created[40], expires[40], fraction[API_DOUBLE_ROOM];
    int64_t kept_until =
        found->expires ? found->expires : found->created + (int64_t)(1e3 * x->server->config->job_retention);
    *api_write_double(found->fraction, fraction) = '\0';
    snprintf(text, sizeof text,
             "%s{%s\"id\":\"%s\",\"status\":\"%s\",\"fraction\":%s,\"attempts\":%d,\"created\":\"%s\",\"expires\":\"%"
             "s\"%s%s}\n%s",
             x->stream_format == API_SSE ? "data: " : "", x->stream_format ? "\"event\":\"result\"," : "", found->id,
             job_status_name(found->status), fraction, found->attempts, spell_time(found->created, created),
             spell_time(kept_until, expires), *found->error ? ",\"error\":" : "", found->error,
             x->stream_format == API_SSE ? "\n" : "");
    answer_with_text(x, status, api_content_type(x->stream_format ? x->stream_format : API_JSON), text);
}

static void answer_with_error(exchange *x, const job *found) {
    char text[sizeof found->error + 1];
    json_t *problem = json_loads(found->error, JSON_ALLOW_NUL, NULL);
    int status = (int)json_integer_value(json_object_get(problem, "status"));
    json_decref(problem);
    snprintf(text, sizeof text, "%s\n", found->error);
    answer_with_text(x, status ? status : MHD_HTTP_INTERNAL_SERVER_ERROR, found->reply_type, text);
}

void answer_with_result(exchange *x, const job *found) {
    if (found->status == JOB_DONE)
        answer(x, MHD_HTTP_OK, found->reply_type);
    else if (found->status == JOB_FAILED)
        answer_with_error(x, found);
    else if (found->status == JOB_CANCELLED)
        exchange_refuse(x, api_problem_new(API_JOB_CANCELLED, "The job was cancelled, so it has no result."));
    else
        exchange_refuse(
            x, api_problem_new(API_JOB_UNFINISHED, "The job is %s. Ask again soon.", job_status_name(found->status)));
}

void answer_with_nothing(exchange *x) {
    body_drop(&x->body, &x->account);
    answer(x, MHD_HTTP_NO_CONTENT, "");
}
