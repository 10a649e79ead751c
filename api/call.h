/* One request on its way through the api. As in the core, all memory belongs to arenas and a refusal leaves by
 * longjmp, so readers and writers check no return values. */
#ifndef API_CALL_H
#define API_CALL_H

#include "api/span.h"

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

typedef enum { API_DECIMAL_UNKNOWN, API_DECIMAL_POINT, API_DECIMAL_COMMA } api_decimal;

typedef enum { API_ANY_LAYOUT, API_TABLE, API_TRIPLETS, API_EDGES } api_arrangement;
typedef enum { API_UNSAID, API_YES, API_NO } api_answer;
typedef enum { API_NO_GRAPH, API_LAPLACIAN, API_NORMALIZED_LAPLACIAN } api_graph;

/* How the request wants its matrices read. */
typedef struct {
    bool keep_literals;
    api_decimal decimal;
    api_arrangement layout;
    api_answer mirror;
    api_graph graph;
} api_reading;

/* How one of them was read. */
typedef struct {
    const char *pointer, *format, *variable; /* the last may be NULL */
    int order;
    size_t entries;
} api_input;

enum { API_MOST_REMARKS = 8 };

/* What the readers found beside the numbers. */
typedef struct {
    const char **labels;
    int label_count;
    api_input *inputs;
    size_t input_count;
    eig_warning remarks[API_MOST_REMARKS];
    int remark_count;
} api_findings;

/* A place in a text, with its line and its column in characters, both from 1. */
typedef struct {
    const char *text, *at;
    long line, column;
} api_place;

typedef struct {
    const api_request *request;
    eig_arena *arena; /* for the problem and its solution */
    eig_arena *kept;  /* for the trace and the reply, which grow while the core frees its own memory */

    api_reading how;
    api_findings found;

    /* Where the reader is, for a refusal to point at. */
    char pointer[80];
    api_span text;
    api_place known;   /* lines are counted from here, if it lies in that text and before the fault */
    const char *sheet; /* a text that a reader made of cells, in which a place is a row and a cell */

    atomic_size_t *unpacked; /* bytes that have been unpacked for the whole request */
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
void *api_zeros(api_call *call, size_t count, size_t size) __attribute__((returns_nonnull));
/* A copy that ends in a NUL. */
char *api_copy(api_call *call, api_span text);
char *api_format_text(api_call *call, const char *format, ...) __attribute__((format(printf, 2, 3), returns_nonnull));

#endif
