#include "api/problem.h"

#include "api/utf8.h"

#include <jansson.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *code;
    int status;
    const char *title;
} PROBLEMS[] = {{"ok", 200, "OK"},
#define ROW(name, code, status, title) {code, status, title},
                API_PROBLEMS(ROW)};

api_problem api_problem_new(api_code code, const char *format, ...) {
    api_problem problem = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem.detail, sizeof problem.detail, format, arguments);
    va_end(arguments);
    return problem;
}

int api_problem_status(api_code code) {
    return PROBLEMS[code].status;
}

const char *api_problem_code(api_code code) {
    return PROBLEMS[code].code;
}

size_t api_problem_json(const api_problem *problem, bool as_event, char out[API_PROBLEM_SIZE]) {
    api_problem clean = *problem; /* it may quote any bytes, or a character cut in two */
    api_make_utf8(clean.detail, strlen(clean.detail));
    api_make_utf8(clean.pointer, strlen(clean.pointer));
    const char *code = PROBLEMS[clean.code].code;
    int status = PROBLEMS[clean.code].status;
    json_t *object = json_pack(
        "{s:s*, s:s+, s:s, s:i, s:s, s:s, s:s*, s:o*, s:o*}", "event", as_event ? "error" : NULL, "type",
        "urn:eigenserve:problem:", code, "title", PROBLEMS[clean.code].title, "status", status, "code", code, "detail",
        clean.detail, "pointer", *clean.pointer ? clean.pointer : NULL, "line",
        clean.line ? json_integer(clean.line) : NULL, "column", clean.column ? json_integer(clean.column) : NULL);
    size_t length = object ? json_dumpb(object, out, API_PROBLEM_SIZE, JSON_COMPACT) : 0;
    json_decref(object);
    if (length == 0) /* no memory even for this */
        length = (size_t)snprintf(out, API_PROBLEM_SIZE, "{%s\"status\":%d,\"code\":\"%s\"}",
                                  as_event ? "\"event\":\"error\"," : "", status, code);
    return length;
}
