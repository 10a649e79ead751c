#include "core/run.h"

#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

static const double WORK_BETWEEN_REPORTS = 2e5;
enum { LONGEST_TEXT = 400 };

/* Apart from eig_guard, so that the run is no local of the function that calls setjmp. */
static void attempt(eig_run *run, void (*body)(eig_run *run, void *argument), void *argument) {
    if (!setjmp(run->escape))
        body(run, argument);
}

eig_status eig_guard(eig_arena *arena, const eig_options *options, eig_error *error,
                     void (*body)(eig_run *run, void *argument), void *argument) {
    static const eig_options defaults = {0};
    eig_error ignored;
    eig_run run = {.arena = arena, .options = options ? options : &defaults, .error = error ? error : &ignored};
    run.trace = run.options->trace ? run.options->trace : EIG_TRACE_NONE;
    size_t mark = eig_arena_mark(arena);
    attempt(&run, body, argument);
    if (run.status != EIG_OK)
        eig_arena_release(arena, mark);
    return run.status;
}

bool eig_try(eig_run *run, void (*body)(eig_run *run, void *argument), void *argument) {
    eig_run before = *run;
    size_t mark = eig_arena_mark(run->arena);
    attempt(run, body, argument);
    memcpy(run->escape, before.escape, sizeof run->escape);
    if (run->status == EIG_OK)
        return true;
    if (run->status != EIG_UNSUPPORTED && run->status != EIG_FAILED)
        longjmp(run->escape, 1);
    eig_arena_release(run->arena, mark);
    before.fraction = run->fraction;
    before.attempts = run->attempts;
    *run = before;
    return false;
}

void eig_fail(eig_run *run, eig_status status, const char *field, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(run->error->message, sizeof run->error->message, format, arguments);
    va_end(arguments);
    run->error->field = field;
    run->status = status;
    longjmp(run->escape, 1);
}

void eig_warn(eig_run *run, const char *code, const char *format, ...) {
    for (int i = 0; i < run->warning_count; i++)
        if (strcmp(run->warnings[i].code, code) == 0)
            return;
    if (run->warning_count == EIG_MAX_WARNINGS)
        return;
    char message[LONGEST_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (run->warning_count == 0)
        run->warnings = EIG_NEW(run, eig_warning, EIG_MAX_WARNINGS);
    run->warnings[run->warning_count++] = (eig_warning){code, eig_copy_text(run, message)};
}

void *eig_alloc(eig_run *run, size_t count, size_t size) {
    void *memory = eig_arena_alloc(run->arena, count, size);
    if (!memory)
        eig_fail(run, EIG_NO_MEMORY, NULL, "There is no memory for another %.3g bytes.", (double)count * (double)size);
    return memory;
}

void *eig_alloc_zeros(eig_run *run, size_t count, size_t size) {
    void *memory = eig_alloc(run, count, size);
    return memset(memory, 0, count * size);
}

void eig_free(eig_run *run, void *memory) {
    eig_arena_free(run->arena, memory);
}

char *eig_copy_text(eig_run *run, const char *text) {
    size_t size = strlen(text) + 1;
    return memcpy(eig_alloc(run, size, 1), text, size);
}

char *eig_format(eig_run *run, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char text[LONGEST_TEXT];
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return eig_copy_text(run, text);
}

void *eig_gather(eig_run *run, const void *items, size_t size, const int *places, int count) {
    char *gathered = items ? eig_alloc(run, (size_t)count, size) : NULL;
    for (int i = 0; items && i < count; i++)
        memcpy(gathered + (size_t)i * size, (const char *)items + (size_t)places[i] * size, size);
    return gathered;
}

void eig_require_dense(eig_run *run, int rows, int columns) {
    const eig_options *o = run->options;
    if (!eig_past_dense_limit(run, EIG_MIN(rows, columns)))
        return;
    const char *field = "matrix",
               *advice = "Ask for a few eigenvalues with count and which, and leave the method to auto.";
    bool is_partial = o->count > 0 || o->has_interval || o->has_indices || o->within > 0;
    if (eig_past_dense_limit(run, o->count)) {
        field = "count";
        advice = "Lower count, or take the eigenvalues of a Hermitian problem in parts, with indices.";
    } else if (o->b_cutoff > 0) {
        field = "b_cutoff";
        advice = "Leave out b_cutoff, and ask for a few eigenvalues with count and which.";
    } else if (is_partial && columns < rows) {
        field = "vectors";
        advice = "Ask for fewer vectors, or for none.";
    } else if (is_partial && o->method && strcasecmp(o->method, "auto") != 0) {
        field = "method";
        advice = "Leave the method to auto.";
    }
    eig_fail(run, EIG_ORDER_LIMIT, field,
             "This needs a dense array of %d by %d, and dense work is limited to order %d. %s", rows, columns,
             o->max_order, advice);
}

static void notify(eig_run *run, const eig_event *event) {
    const eig_options *options = run->options;
    if (options->monitor && !options->monitor(options->monitor_user, event))
        eig_fail(run, EIG_CANCELLED, NULL, "The monitor cancelled the computation.");
}

void eig_plan(eig_run *run, double flops, double bytes) {
    notify(run, &(eig_event){.kind = EIG_EVENT_PLAN, .fraction = run->fraction, .flops = flops, .bytes = bytes});
}

void eig_plan_stretch(eig_run *run, double flops) {
    if (flops > WORK_BETWEEN_REPORTS)
        notify(run, &(eig_event){.kind = EIG_EVENT_PLAN, .fraction = run->fraction, .stretch = flops});
}

void eig_tick(eig_run *run, double flops, double fraction) {
    run->unreported_work += flops + 100; /* no loop goes round for nothing */
    if (run->unreported_work < WORK_BETWEEN_REPORTS)
        return;
    run->unreported_work = 0;
    run->fraction = fmax(run->fraction, fmin(fraction, 1));
    notify(run, &(eig_event){.kind = EIG_EVENT_PROGRESS, .fraction = run->fraction});
}

/* A copy of a step's vector, or of its matrix times 2^exponent, with the unknowns in the caller's units. */
static eig_array in_callers_units(eig_run *run, eig_array a, bool is_matrix, int exponent) {
    const int *units = a.rows == run->trace_order ? run->trace_units : NULL;
    size_t parts = a.is_complex ? 2 : 1, count = (size_t)a.rows * (size_t)a.columns;
    const double *from = a.values;
    double *to = EIG_NEW(run, double, parts *count);
    for (size_t k = 0; k < count; k++) {
        int row_unit = units ? units[k % (size_t)a.rows] : 0;
        int column_unit = units && is_matrix ? units[k / (size_t)a.rows] : 0;
        for (size_t part = k * parts; part < (k + 1) * parts; part++)
            to[part] = ldexp(from[part], exponent + row_unit - column_unit);
    }
    a.values = to;
    return a;
}

/* An iterate is shown with a largest component of 1, which a change of units upsets. */
static void divide_by_largest(eig_array x) {
    eig_complex *complex_parts = x.values, largest = 0;
    double *real_parts = x.values;
    for (int i = 0; i < x.rows; i++) {
        eig_complex component = x.is_complex ? complex_parts[i] : real_parts[i];
        largest = eig_abs(component) > eig_abs(largest) ? component : largest;
    }
    for (int i = 0; largest != 0 && i < x.rows; i++)
        if (x.is_complex)
            complex_parts[i] /= largest;
        else
            real_parts[i] /= creal(largest);
}

/* Puts a step into the numbers of the problem as it was sent. Its arrays become copies. */
static void unscale(eig_run *run, eig_step *step) {
    int exponent = run->trace_exponent;
    if (step->fields & EIG_HAS_EIGENVALUE)
        step->value = eig_ldexp(step->value, exponent);
    for (int i = 0; step->fields & EIG_HAS_SHIFTS && i < step->count; i++)
        step->shifts[i] = eig_ldexp(step->shifts[i], exponent);
    if (step->fields & EIG_HAS_BRACKET) {
        step->bracket.lower = ldexp(step->bracket.lower, exponent);
        step->bracket.upper = ldexp(step->bracket.upper, exponent);
        step->bracket.midpoint = ldexp(step->bracket.midpoint, exponent);
    }
    if (step->vector.values)
        step->vector = in_callers_units(run, step->vector, false, 0);
    if (step->vector.values && step->phase == EIG_ITERATE && run->trace_units)
        divide_by_largest(step->vector);
    if (step->matrix.values)
        step->matrix = in_callers_units(run, step->matrix, true, exponent);
}

void eig_emit(eig_run *run, eig_step *step) {
    if (!eig_tracing(run))
        return;
    if (run->trace != EIG_TRACE_FULL)
        step->vector.values = step->matrix.values = NULL;
    bool scaled = run->trace_exponent || run->trace_units;
    if (scaled)
        unscale(run, step);
    notify(run, &(eig_event){.kind = EIG_EVENT_STEP, .step = step, .fraction = run->fraction});
    if (scaled) {
        eig_free(run, step->vector.values);
        eig_free(run, step->matrix.values);
    }
}

void eig_emit_restart(eig_run *run) {
    if (eig_tracing(run) && run->attempts++ > 0)
        eig_emit(run, &(eig_step){.phase = EIG_RESTART, .iteration = run->attempts - 1});
}

void eig_emit_deflation(eig_run *run, long iteration, int index, eig_complex value) {
    eig_emit(run, &(eig_step){.phase = EIG_DEFLATE,
                              .fields = EIG_HAS_INDEX | EIG_HAS_EIGENVALUE,
                              .iteration = EIG_MAX(iteration, 1),
                              .index = index,
                              .value = value});
}

void eig_emit_coefficient(eig_run *run, int k, eig_complex value, eig_array vector, eig_array matrix) {
    eig_emit(run, &(eig_step){.phase = EIG_COEFFICIENT,
                              .fields = EIG_HAS_COEFFICIENT,
                              .iteration = k,
                              .index = k,
                              .value = value,
                              .vector = vector,
                              .matrix = matrix});
}

double eig_random(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return ((double)((z ^ z >> 31) >> 12) + 0.5) * 0x1p-51 - 1;
}
