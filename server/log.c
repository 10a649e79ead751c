#include "server/log.h"

#include <string.h>
#include <time.h>

static const char *timestamp(char out[40]) {
    struct timespec now;
    struct tm parts;
    clock_gettime(CLOCK_REALTIME, &now);
    size_t length = strftime(out, 32, "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &parts));
    snprintf(out + length, 8, ".%03dZ", (int)(now.tv_nsec / 1000000 % 1000));
    return out;
}

void log_request(log_style style, exchange *x, double seconds) {
    if (style == LOG_OFF)
        return;
    const api_reply *reply = &x->reply;
    char when[40], outcome[160] = "";
    bool json = style == LOG_JSON;
    if (x->sent_code != API_OK)
        snprintf(outcome, sizeof outcome, json ? ",\"code\":\"%s\"" : " %s", api_problem_code(x->sent_code));
    else if (reply->method)
        snprintf(outcome, sizeof outcome,
                 json ? ",\"solver\":\"%s\",\"order\":%d,\"converged\":%s" : " solver=%s order=%d converged=%s",
                 reply->method, reply->order, reply->converged ? "true" : "false");
    if (json)
        fprintf(stderr,
                "{\"time\":\"%s\",\"level\":\"info\",\"request_id\":\"%s\",\"method\":\"%s\",\"path\":\"%s\","
                "\"status\":%d,\"duration_ms\":%.3f%s}\n",
                timestamp(when), x->id, x->verb, x->path, x->status, 1e3 * seconds, outcome);
    else
        fprintf(stderr, "%s %s %s %s %d %.3f ms%s\n", timestamp(when), x->id, x->verb, x->path, x->status,
                1e3 * seconds, outcome);
}

void log_failure(log_style style, const exchange *x, const api_problem *problem) {
    char when[40];
    if (style == LOG_JSON)
        fprintf(stderr, "{\"time\":\"%s\",\"level\":\"error\",\"request_id\":\"%s\",\"message\":\"%s\"}\n",
                timestamp(when), x->id, problem->detail);
    else
        fprintf(stderr, "%s %s error: %s\n", timestamp(when), x->id, problem->detail);
}

void log_notice(log_style style, const char *level, const char *message) {
    char when[40];
    bool warning = strcmp(level, "warning") == 0;
    if (style == LOG_JSON)
        fprintf(stderr, "{\"time\":\"%s\",\"level\":\"%s\",\"message\":\"%s\"}\n", timestamp(when), level, message);
    else if (style == LOG_TEXT || warning)
        fprintf(stderr, "%s%s\n", warning ? "warning: " : "", message);
}
