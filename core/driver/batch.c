/* eig_solve_batch: sorts small matrices by their structure, hands each kind to its lane kernel, and keeps an answer if
 * the judge's screen would. */
#include "core/judge/judge.h"
#include "core/judge/residual.h"
#include "core/kernels/kernels.h"
#include "core/linalg/scaling.h"
#include "core/problem/symmetry.h"

typedef enum { HERMITIAN, GENERAL, LEFT_ALONE } kind;

/* Past this a single solve is as fast. */
enum { MOST_GENERAL_ORDER = 32 };

typedef struct {
    const eig_batch *batch;
    eig_batch_result *result;
    bool hermitian_only;
} request;

/* Read by columns, matrix k is transposed, which changes neither its kind nor its scaling. */
static eig_array matrix_at(const eig_batch *batch, size_t k) {
    size_t doubles = (size_t)batch->order * (size_t)batch->order * (batch->is_complex ? 2 : 1);
    return (eig_array){batch->order, batch->order, batch->is_complex, (double *)batch->matrices + k * doubles};
}

/* A matrix that may be Hermitian but for rounding is for the model stage, which warns of that. */
static INLINED kind kind_of(eig_array a) {
    double size = 0, skew = 0;
    for (int j = 0; j < a.rows; j++)
        for (int i = j; i < a.rows; i++) {
            eig_complex entry = eig_get(a, i, j), difference = entry - conj(eig_get(a, j, i));
            size += fabs(creal(entry)) + fabs(cimag(entry));
            skew += fabs(creal(difference)) + fabs(cimag(difference));
        }
    if (skew == 0)
        return HERMITIAN;
    return skew > 2 * a.rows * EIG_ROUNDING_SKEW * size ? GENERAL : LEFT_ALONE;
}

static eig_batch symmetrized(eig_run *run, const eig_batch *batch) {
    int n = batch->order;
    eig_batch parts = *batch;
    parts.matrices = eig_array_new(run, n * n, batch->count, batch->is_complex).values;
    for (size_t k = 0; k < (size_t)batch->count; k++) {
        eig_array a = matrix_at(batch, k), part = matrix_at(&parts, k);
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++)
                eig_set(part, i, j, eig_get(a, i, j) / 2 + conj(eig_get(a, j, i)) / 2);
    }
    return parts;
}

static void drop_imaginary_parts_if_zero(eig_array *a) {
    double *parts = a->values;
    size_t count = eig_array_doubles(*a) / 2;
    for (size_t k = 0; a->is_complex && k < count; k++)
        if (parts[2 * k + 1] != 0)
            return;
    for (size_t k = 0; a->is_complex && k < count; k++)
        parts[k] = parts[2 * k];
    a->is_complex = false;
}

static void clear_column(eig_array a, int k) {
    if (a.values)
        memset(eig_array_columns(a, k, 1).values, 0, eig_array_doubles(eig_array_columns(a, k, 1)) * sizeof(double));
}

/* Errors in proportion to the norm are as good as the entries of a well scaled matrix. */
static bool stands(eig_run *run, eig_array a, eig_lane_verdict verdict) {
    if (verdict != EIG_LANE_STABLE)
        return verdict == EIG_LANE_ACCURATE;
    return eig_is_well_scaled(run, &(eig_operand){.n = a.rows, .is_complex = a.is_complex, .values = a.values});
}

static void solve_kind(eig_run *run, eig_lanes_kernel *kernel, const eig_lanes *lanes, const size_t *places,
                       size_t count) {
    enum { AT_A_TIME = 64 };
    for (size_t first = 0; first < count; first += AT_A_TIME) {
        kernel(lanes, places + first, EIG_MIN(AT_A_TIME, count - first));
        eig_tick(run, 10.0 * AT_A_TIME * pow(lanes->batch->order, 3), 0);
    }
}

static void solve_batch(eig_run *run, const eig_batch *batch, bool hermitian_only, eig_batch_result *result) {
    int n = batch->order, count = batch->count;
    bool takes_general = !hermitian_only && n <= MOST_GENERAL_ORDER;
    size_t *places[] = {EIG_NEW(run, size_t, count), EIG_NEW(run, size_t, count)}, counts[2] = {0};
    for (size_t k = 0; k < (size_t)count; k++) {
        kind own = kind_of(matrix_at(batch, k));
        if (own == HERMITIAN || (own == GENERAL && takes_general))
            places[own][counts[own]++] = k;
    }

    *result = (eig_batch_result){.values = eig_array_new(run, n, count, counts[GENERAL] > 0),
                                 .residuals = EIG_NEW(run, double, (size_t)n *(size_t)count),
                                 .solved = EIG_NEW(run, bool, count)};
    if (run->options->vectors != EIG_NO_VECTORS)
        result->vectors = eig_array_new(run, n * n, count, batch->is_complex || counts[GENERAL] > 0);
    size_t mark = eig_arena_mark(run->arena);
    eig_lanes lanes = {batch,
                       result,
                       EIG_ZEROS(run, unsigned char, count),
                       eig_usual_residual(n),
                       EIG_REFINED_ERROR,
                       eig_alloc(run, eig_lanes_work(n), 1)};
    const eig_kernels *kernels = eig_kernels_of(run);
    solve_kind(run, kernels->typed[batch->is_complex].hermitian_lanes, &lanes, places[HERMITIAN], counts[HERMITIAN]);
    solve_kind(run, kernels->general_lanes, &lanes, places[GENERAL], counts[GENERAL]);

    for (int k = 0; k < count; k++) {
        result->solved[k] = stands(run, matrix_at(batch, (size_t)k), lanes.verdicts[k]);
        if (!result->solved[k]) {
            clear_column(result->values, k);
            clear_column(result->vectors, k);
            clear_column((eig_array){n, count, false, result->residuals}, k);
        }
    }
    drop_imaginary_parts_if_zero(&result->values);
    drop_imaginary_parts_if_zero(&result->vectors);
    eig_arena_release(run->arena, mark);
    eig_free(run, places[HERMITIAN]);
    eig_free(run, places[GENERAL]);
}

static void answer(eig_run *run, void *argument) {
    const request *r = argument;
    eig_batch batch = *r->batch;
    if (batch.order < 1 || batch.order > EIG_BATCH_MAX_ORDER || batch.count < 0 || !batch.matrices)
        eig_fail(run, EIG_INVALID_MATRIX, "matrices", "A batch has matrices of an order from 1 to %d.",
                 EIG_BATCH_MAX_ORDER);
    if (run->options->symmetrize)
        batch = symmetrized(run, &batch);
    solve_batch(run, &batch, r->hermitian_only, r->result);
    if (run->options->symmetrize)
        eig_free(run, (void *)batch.matrices);
}

eig_status eig_solve_batch(eig_arena *arena, const eig_batch *batch, const eig_options *options,
                           eig_batch_result *result, eig_error *error) {
    return eig_guard(arena, options, error, answer, &(request){batch, result, false});
}

/* A graded matrix that the lanes have left. */
static bool solve_alone(eig_arena *arena, const eig_stack *stack, size_t k, eig_simd simd) {
    size_t n = (size_t)stack->order;
    eig_array a = {stack->order, stack->order, false, (double *)stack->matrices + k * n * n};
    eig_problem problem = {.a = &(eig_matrix){.order = a.rows, .values = a.values}};
    eig_result r;
    if (kind_of(a) != HERMITIAN || eig_solve(arena, &problem, &(eig_options){.simd = simd}, &r, NULL) != EIG_OK)
        return false;
    for (size_t j = 0; j < n; j++) {
        stack->values[k * n + j] = creal(r.eigenvalues[j].value);
        stack->residuals[k * n + j] = r.eigenvalues[j].residual;
        for (size_t i = 0; i < n; i++)
            stack->vectors[(k * n + i) * n + j] = creal(eig_get(r.vectors, (int)i, (int)j));
    }
    return r.warning_count == 0;
}

void eig_solve_stack(const eig_stack *stack, eig_simd simd) {
    enum { PIECE = 512 };
    size_t n = (size_t)stack->order;
    memset(stack->solved, 0, stack->count * sizeof *stack->solved);
    eig_arena *arena = n <= EIG_STACK_MAX_ORDER ? eig_arena_create(NULL) : NULL;
    for (size_t first = 0; arena && first < stack->count; first += PIECE) {
        size_t count = EIG_MIN(PIECE, stack->count - first);
        eig_batch batch = {stack->order, (int)count, .matrices = stack->matrices + first * n * n};
        eig_batch_result result;
        if (eig_guard(arena, &(eig_options){.simd = simd}, NULL, answer, &(request){&batch, &result, true}) != EIG_OK)
            break;
        memcpy(stack->values + first * n, result.values.values, count * n * sizeof(double));
        memcpy(stack->vectors + first * n * n, result.vectors.values, count * n * n * sizeof(double));
        memcpy(stack->residuals + first * n, result.residuals, count * n * sizeof(double));
        for (size_t k = 0; k < count; k++)
            stack->solved[first + k] = result.solved[k] || solve_alone(arena, stack, first + k, simd);
        eig_arena_release(arena, 0);
    }
    eig_arena_destroy(arena);
}
