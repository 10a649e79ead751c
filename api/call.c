#include "api/call.h"

#include "api/numbers.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

enum { BYTES_BETWEEN_REPORTS = 1 << 18 };

/* The slowest of the libraries, jansson, takes as long for a byte as a matrix product does for so many operations. */
static const double STRETCH_A_BYTE = 150;

double api_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool api_try(api_call *call, void (*body)(api_call *call, void *argument), void *argument) {
    jmp_buf here, *outer = call->escape;
    call->escape = &here;
    call->problem.code = API_OK;
    if (!setjmp(here))
        body(call, argument);
    call->escape = outer;
    return call->problem.code == API_OK;
}

void api_raise(api_call *call, const api_problem *problem) {
    if (problem != &call->problem)
        call->problem = *problem;
    longjmp(*call->escape, 1);
}

static void describe(api_call *call, api_problem *problem, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
static void describe(api_call *call, api_problem *problem, const char *format, va_list arguments) {
    size_t used = strlen(problem->detail);
    vsnprintf(problem->detail + used, sizeof problem->detail - used, format, arguments);
    snprintf(problem->pointer, sizeof problem->pointer, "%s", call->pointer);
}

void api_fail(api_call *call, api_code code, const char *format, ...) {
    api_problem problem = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    describe(call, &problem, format, arguments);
    va_end(arguments);
    api_raise(call, &problem);
}

static bool ends_line(api_span text, const char *c) {
    return *c == '\n' || (*c == '\r' && (c + 1 == api_end(text) || c[1] != '\n'));
}

api_place api_locate(api_call *call, api_span text, api_place known, const char *at) {
    api_place place = known.text == text.data && known.at <= at ? known : (api_place){text.data, text.data, 1, 1};
    while (place.at < at) {
        const char *from = place.at, *to = from + API_MIN(at - from, BYTES_BETWEEN_REPORTS), *line = to;
        while (line > from && !ends_line(text, line - 1))
            line--;
        for (const char *c = from; c < line; c++)
            place.line += ends_line(text, c);
        place.column = line > from ? 1 : place.column;
        for (const char *c = line; c < to; c++)
            place.column += (*c & 0xC0) != 0x80;
        place.at = to;
        api_tick(call, (size_t)(to - from));
    }
    return place;
}

static long cell_of(api_span sheet, const char *at) {
    long cell = 1;
    for (; at > sheet.data && at[-1] != '\n'; at--)
        cell += at[-1] == '\t';
    return cell;
}

void api_fail_at(api_call *call, api_code code, const char *at, const char *format, ...) {
    api_place place = api_locate(call, call->text, call->known, at);
    if (call->known.text == call->text.data)
        call->known = place;
    bool in_sheet = call->text.data == call->sheet;
    api_problem problem = {
        .code = code, .line = place.line, .column = in_sheet ? cell_of(call->text, at) : place.column};
    snprintf(problem.detail, sizeof problem.detail, "%s %ld, column %ld: ", in_sheet ? "Row" : "Line", problem.line,
             problem.column);
    va_list arguments;
    va_start(arguments, format);
    describe(call, &problem, format, arguments);
    va_end(arguments);
    api_raise(call, &problem);
}

static _Noreturn void raise_hosts_reason(api_call *call, api_code otherwise) {
    const api_host *host = &call->request->host;
    api_problem problem = host->explain ? host->explain(host->user) : (api_problem){0};
    if (problem.code == API_OK)
        problem = api_problem_new(otherwise, otherwise == API_MEMORY_LIMIT ? "The machine has no memory left for this."
                                                                           : "The request was cancelled.");
    api_raise(call, &problem);
}

void api_check(api_call *call, eig_status status, const eig_error *error) {
    static const api_code CODES[] = {[EIG_INVALID_MATRIX] = API_INVALID_MATRIX,
                                     [EIG_INVALID_OPTION] = API_INVALID_OPTION,
                                     [EIG_UNSUPPORTED] = API_UNSUPPORTED,
                                     [EIG_OUT_OF_RANGE] = API_OUT_OF_RANGE,
                                     [EIG_ORDER_LIMIT] = API_ORDER_LIMIT,
                                     [EIG_EXACT_LIMIT] = API_EXACT_LIMIT,
                                     [EIG_NO_MEMORY] = API_MEMORY_LIMIT,
                                     [EIG_CANCELLED] = API_CLIENT_GONE,
                                     [EIG_FAILED] = API_FAILED};
    if (status == EIG_OK)
        return;
    if (status == EIG_NO_MEMORY || status == EIG_CANCELLED)
        raise_hosts_reason(call, CODES[status]);
    bool within_batch = call->request->route == API_BATCH && error->field && strcmp(error->field, "matrix") == 0;
    if (!within_batch)
        api_point_at(call, error->field);
    api_fail(call, CODES[status], "%s%s", error->message,
             status == EIG_ORDER_LIMIT ? " The limit is --max-order." : "");
}

void api_point_at(api_call *call, const char *field) {
    call->pointer[0] = '\0';
    if (field)
        api_descend(call, api_span_of(field));
}

size_t api_descend(api_call *call, api_span name) {
    size_t before = strlen(call->pointer), used = before;
    if (used + 2 < sizeof call->pointer)
        call->pointer[used++] = '/';
    for (size_t i = 0; i < name.size && used + 3 < sizeof call->pointer; i++) {
        char c = name.data[i];
        if (c == '~' || c == '/') {
            call->pointer[used++] = '~';
            c = c == '~' ? '0' : '1';
        }
        call->pointer[used++] = c;
    }
    call->pointer[used] = '\0';
    return before;
}

size_t api_descend_index(api_call *call, size_t index) {
    char digits[API_INTEGER_ROOM];
    return api_descend(call, api_between(digits, api_write_integer((long)index, digits)));
}

void api_tick(api_call *call, size_t bytes) {
    const api_host *host = &call->request->host;
    call->unreported_bytes += bytes;
    if (call->unreported_bytes < BYTES_BETWEEN_REPORTS)
        return;
    call->unreported_bytes = 0;
    if (host->proceed && !host->proceed(host->user, &(eig_event){.kind = EIG_EVENT_PROGRESS}))
        raise_hosts_reason(call, API_CLIENT_GONE);
}

void api_plan_stretch(api_call *call, size_t bytes) {
    const api_host *host = &call->request->host;
    eig_event plan = {.kind = EIG_EVENT_PLAN, .stretch = STRETCH_A_BYTE * (double)bytes};
    if (bytes >= BYTES_BETWEEN_REPORTS && host->proceed && !host->proceed(host->user, &plan))
        raise_hosts_reason(call, API_CLIENT_GONE);
    api_tick(call, bytes);
}

void *api_charge(api_call *call, size_t bytes) {
    void *token = eig_arena_charge(call->arena, bytes);
    if (!token)
        raise_hosts_reason(call, API_MEMORY_LIMIT);
    return token;
}

void *api_alloc_in(api_call *call, eig_arena *arena, size_t count, size_t size) {
    void *memory = arena ? eig_arena_alloc(arena, count, size) : NULL;
    if (!memory)
        raise_hosts_reason(call, API_MEMORY_LIMIT);
    return memory;
}

void *api_grow(api_call *call, eig_arena *arena, void *items, size_t *capacity, size_t needed, size_t size) {
    if (items && needed <= *capacity)
        return items;
    size_t larger = API_MAX(API_MAX(needed, 2 * *capacity), 16);
    void *grown = api_alloc_in(call, arena, larger, size);
    if (items)
        memcpy(grown, items, *capacity * size);
    eig_arena_free(arena, items);
    *capacity = larger;
    return grown;
}

char *api_copy(api_call *call, api_span text) {
    char *copy = API_NEW(call, char, text.size + 1);
    memcpy(copy, text.data, text.size);
    copy[text.size] = '\0';
    return copy;
}

void *api_zeros(api_call *call, size_t count, size_t size) {
    return memset(api_alloc_in(call, call->arena, count, size), 0, count * size);
}

char *api_format_text(api_call *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = API_NEW(call, char, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}
