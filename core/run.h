/* One call into the library: its memory, its monitor, its warnings and its way out.
 *
 * All memory belongs to the arena, so a failure (no memory, a cancellation, a refusal) leaves by longjmp straight
 * to the public entry point. Numerical code therefore checks no return values and cleans nothing up. */
#ifndef EIG_RUN_H
#define EIG_RUN_H

#include "core/eigenserve.h"

#include <complex.h>
#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifndef CMPLX /* glibc defines it for GCC alone */
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

#define EIG_EPS DBL_EPSILON
/* Components whose moduli differ by less than this share, as a computed vector's equal ones may, are equally large. */
#define EIG_ALIKE_COMPONENTS 0x1p-41
#define EIG_MIN(a, b) ((a) < (b) ? (a) : (b))
#define EIG_MAX(a, b) ((a) > (b) ? (a) : (b))

/* Loops over a few vectors are unrolled, so that the vectors stay in registers. */
#define UNROLLED _Pragma("GCC unroll 32")
/* For a function that is called with a constant argument, so that the tests of it go. */
#define INLINED inline __attribute__((always_inline))

enum { EIG_MAX_WARNINGS = 10 };

typedef struct {
    eig_arena *arena;
    const eig_options *options;

    eig_trace_level trace; /* resolved: never EIG_TRACE_DEFAULT */
    int trace_exponent;    /* methods see the matrix divided by 2 to this power; steps are scaled back */
    /* Likewise, component i of a method's vector is the caller's divided by 2^trace_units[i]; or this is NULL. */
    const int *trace_units;
    int trace_order;
    long attempts; /* routes that have begun */
    double unreported_work, fraction;

    eig_warning *warnings;
    int warning_count;

    eig_error *error;
    eig_status status;
    jmp_buf escape;
} eig_run;

/* Calls `body` on a new run. On failure, what it allocated is freed. */
eig_status eig_guard(eig_arena *arena, const eig_options *options, eig_error *error,
                     void (*body)(eig_run *run, void *argument), void *argument);

/* Calls `body`, and returns false if that ends in EIG_UNSUPPORTED or EIG_FAILED. Any other failure goes on outwards. */
bool eig_try(eig_run *run, void (*body)(eig_run *run, void *argument), void *argument);

_Noreturn void eig_fail(eig_run *run, eig_status status, const char *field, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Adds a warning, unless there is one with this code. */
void eig_warn(eig_run *run, const char *code, const char *format, ...) __attribute__((format(printf, 3, 4)));

void *eig_alloc(eig_run *run, size_t count, size_t size) __attribute__((returns_nonnull));
void *eig_alloc_zeros(eig_run *run, size_t count, size_t size) __attribute__((returns_nonnull));
void eig_free(eig_run *run, void *memory);
char *eig_copy_text(eig_run *run, const char *text);
/* A phrase of at most 400 bytes. */
char *eig_format(eig_run *run, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* A new array of the items at the given places; NULL if `items` is. */
void *eig_gather(eig_run *run, const void *items, size_t size, const int *places, int count);
#define EIG_NEW(run, type, count) ((type *)eig_alloc(run, (size_t)(count), sizeof(type)))
#define EIG_ZEROS(run, type, count) ((type *)eig_alloc_zeros(run, (size_t)(count), sizeof(type)))

static inline bool eig_wants_closed_forms(const eig_options *options) {
    return options->exact || options->digits != 0;
}

static inline bool eig_past_dense_limit(const eig_run *run, long order) {
    return run->options->max_order > 0 && order > run->options->max_order;
}

/* Refuses a dense array with more rows and more columns than options->max_order. */
void eig_require_dense(eig_run *run, int rows, int columns);
/* Announces the least cost of the work ahead, which the monitor may refuse. */
void eig_plan(eig_run *run, double flops, double bytes);
/* Announces a call into a library that cannot be interrupted, as eig_event.stretch counts it. Where it is known to
 * come, do so before the work that leads up to it: the monitor may want to begin again elsewhere. */
void eig_plan_stretch(eig_run *run, double flops);
/* Counts work done; now and then reports `fraction` and lets the monitor cancel. */
void eig_tick(eig_run *run, double flops, double fraction);

/* Hands a step to the monitor, if a trace is on. Its arrays are dropped unless the trace is full. */
void eig_emit(eig_run *run, eig_step *step);
/* Marks the beginning of a route; after the first, with a step. */
void eig_emit_restart(eig_run *run);
void eig_emit_deflation(eig_run *run, long iteration, int index, eig_complex value);
void eig_emit_coefficient(eig_run *run, int k, eig_complex value, eig_array vector, eig_array matrix);

static inline bool eig_tracing(const eig_run *run) {
    return run->trace != EIG_TRACE_NONE;
}

/* Switches the trace off for an auxiliary computation, and returns the level to restore. */
static inline eig_trace_level eig_mute(eig_run *run) {
    eig_trace_level level = run->trace;
    run->trace = EIG_TRACE_NONE;
    return level;
}

/* The next of a fixed sequence of numbers in (-1, 1), by SplitMix64. */
double eig_random(uint64_t *state);

/* 2^k, for k within the normal range. */
static inline double eig_power_of_two(int k) {
    uint64_t bits = (uint64_t)(k + 1023) << 52;
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* ldexp, without a call where the power is itself a double. */
static inline double eig_times_power_of_two(double x, int k) {
    return abs(k) < DBL_MAX_EXP - 1 ? x * eig_power_of_two(k) : ldexp(x, k);
}

static inline eig_complex eig_ldexp(eig_complex z, int exponent) {
    return CMPLX(eig_times_power_of_two(creal(z), exponent), eig_times_power_of_two(cimag(z), exponent));
}

static inline bool eig_is_finite(eig_complex z) {
    return isfinite(creal(z)) && isfinite(cimag(z));
}

/* |z|, without the cost of hypot where no square can overflow or vanish. */
static inline double eig_abs(eig_complex z) {
    double square = creal(z) * creal(z) + cimag(z) * cimag(z);
    return cimag(z) == 0 ? fabs(creal(z)) : square > 1e-280 && square < 1e280 ? sqrt(square) : cabs(z);
}

#endif
