/* One request on its way through the api. As in the core, all memory belongs to arenas and a refusal leaves by
 * longjmp, so readers and writers check no return values. */
#ifndef API_CALL_H
#define API_CALL_H

#include "api/api.h"

#include <complex.h>
#include <math.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifndef CMPLX /* glibc defines it for GCC alone */
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif
#define API_MIN(a, b) ((a) < (b) ? (a) : (b))
#define API_MAX(a, b) ((a) > (b) ? (a) : (b))
#define API_COUNT(array) (sizeof(array) / sizeof *(array))

typedef enum { API_DECIMAL_UNKNOWN, API_DECIMAL_POINT, API_DECIMAL_COMMA } api_decimal;

/* A place in a text, with its line and its column in characters, both from 1. */
typedef struct {
    const char *text, *at;
    long line, column;
} api_place;

typedef struct {
    const api_request *request;
    eig_arena *arena; /* for the problem and its solution */
    eig_arena *kept;  /* for the trace and the reply, which grow while the core frees its own memory */

    /* How matrices are read. */
    bool keep_literals;
    api_decimal decimal;
    /* What the readers found beside the numbers. */
    const char **labels;
    int label_count;
    eig_warning skipped; /* its code is NULL if nothing was */

    /* Where the reader is, for a refusal to point at. */
    char pointer[80];
    api_span text;
    api_place known; /* lines are counted from here, if it lies in that text and before the fault */

    atomic_size_t *unpacked; /* bytes that gzip has given for the whole request */
    size_t unreported_bytes;
    api_problem problem;
    jmp_buf *escape;
} api_call;

/* Runs `body`, and returns false if it fails; the reason is then in call->problem. Calls may nest. */
bool api_try(api_call *call, void (*body)(api_call *call, void *argument), void *argument);

_Noreturn void api_raise(api_call *call, const api_problem *problem);
/* The problem points at call->pointer. The second adds the line and column of `at` within call->text. */
_Noreturn void api_fail(api_call *call, api_code code, const char *format, ...) __attribute__((format(printf, 3, 4)));
_Noreturn void api_fail_at(api_call *call, api_code code, const char *at, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* Raises what a call into the core returned, unless that is EIG_OK. */
void api_check(api_call *call, eig_status status, const eig_error *error);

/* Where `at` is in a text. It counts on from `known`, if that is an earlier place in the same text. */
api_place api_locate(api_call *call, api_span text, api_place known, const char *at);

/* Sets call->pointer; api_descend appends to it, and returns the length to cut it back to. */
void api_point_at(api_call *call, const char *field);
size_t api_descend(api_call *call, api_span name);
size_t api_descend_index(api_call *call, size_t index);

/* Counts bytes read or written, and now and then lets the host stop the request. */
void api_tick(api_call *call, size_t bytes);

/* Announces that a library will take so many bytes through in one call, which cannot be stopped. */
void api_plan_stretch(api_call *call, size_t bytes);

/* Charges memory that a library allocates by itself. Free the token as an allocation of call->arena. */
void *api_charge(api_call *call, size_t bytes);
void *api_alloc_in(api_call *call, eig_arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
#define API_NEW(call, type, count) ((type *)api_alloc_in(call, (call)->arena, (size_t)(count), sizeof(type)))
/* Makes room for `needed` items, at least doubling, and returns the array. The first `*capacity` items are kept. */
void *api_grow(api_call *call, eig_arena *arena, void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));
/* A copy that ends in a NUL. */
char *api_copy(api_call *call, api_span text);

static inline api_span api_span_of(const char *text) {
    return (api_span){text, strlen(text)};
}

static inline api_span api_between(const char *begin, const char *end) {
    return (api_span){begin, (size_t)(end - begin)};
}

static inline const char *api_end(api_span span) {
    return span.data + span.size;
}

static inline bool api_is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool api_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool api_is_line_end(char c) {
    return c == '\n' || c == '\r';
}

/* Whether c is one of the characters of `set`; NUL never is. */
static inline bool api_is_one_of(char c, const char *set) {
    return c && strchr(set, c);
}

api_span api_trim(api_span span);
bool api_equals(api_span span, const char *text);
/* These two ignore letter case. */
bool api_matches(api_span span, const char *text);
bool api_starts_with(api_span span, const char *prefix);
/* Takes from `*rest` all up to the next of `separators`, and drops that too. */
api_span api_split(api_span *rest, const char *separators);

/* For printf's "%.*s": at most 40 bytes of a user's text. */
#define API_QUOTED(span) (int)API_MIN((span).size, 40), (span).data

#endif
