#include "core/methods/hermitian/spectrum.h"

#include "core/linalg/cost.h"
#include "core/linalg/product.h"
#include "core/methods/iteration/vectors.h"
#include "core/spread.h"

/* The probe Yᵀ Y v − v, for one vector v of random signs, exposes any entry of Yᵀ Y − I. */
static bool is_orthonormal(eig_run *run, eig_array y, double tolerance) {
    int k = y.columns;
    double *v = EIG_NEW(run, double, 2 * (size_t)k), *minus_back = v + k;
    uint64_t seed = 1;
    for (int j = 0; j < k; j++)
        v[j] = copysign(1, eig_random(&seed));
    eig_array minus_image = eig_array_zeros(run, y.rows, 1, false);
    eig_subtract_combination(run, y, (eig_array){k, 1, false, v}, minus_image);
    eig_project(run, y, minus_image, (eig_array){k, 1, false, minus_back});
    bool holds = true;
    for (int j = 0; j < k; j++)
        holds = holds && fabs(v[j] + minus_back[j]) <= tolerance;
    return holds;
}

typedef struct {
    const eig_sturm_matrix *t;
    const double *values;
    eig_array y;
    double *residuals;
} measurement;

static void measure_pair(const void *job, int j) {
    const measurement *m = job;
    m->residuals[j] = eig_tridiagonal_residual(m->t, m->values[j], eig_array_columns(m->y, j, 1).values);
}

static bool has_small_residuals(eig_run *run, const eig_tridiagonal *t, const double *values, eig_array y,
                                double tolerance) {
    measurement m = {&t->t, values, y, EIG_NEW(run, double, y.columns)};
    eig_spread_items(run, measure_pair, &m, y.columns, 3 * EIG_DENSE_ENTRY_COST * y.rows);
    bool holds = true;
    for (int j = 0; j < y.columns; j++)
        holds = holds && m.residuals[j] <= tolerance;
    return holds;
}

bool eig_tridiagonal_check(eig_run *run, const eig_tridiagonal *t, const double *values, eig_array y) {
    size_t mark = eig_arena_mark(run->arena);
    double unit = EIG_MAX(y.rows, 4) * EIG_EPS;
    bool passes = has_small_residuals(run, t, values, y, 4 * unit * t->norm) && is_orthonormal(run, y, 8 * unit);
    eig_arena_release(run->arena, mark);
    return passes;
}

/* The second resort: all vectors by QR, of which those are kept whose eigenvalues are nearest the wanted ones. */
static eig_array vectors_by_qr(eig_run *run, const eig_task *task, const eig_tridiagonal *t,
                               const eig_spectrum *wanted) {
    eig_array all;
    eig_trace_level level = eig_mute(run);
    eig_spectrum found = eig_tridiagonal_qr(run, &(eig_task){.a = task->a}, t, EIG_QR_WILKINSON, &(eig_pairs){0}, &all);
    run->trace = level;
    int *columns = EIG_NEW(run, int, wanted->count);
    for (int j = 0; j < wanted->count; j++) {
        int best = 0;
        for (int i = 1; i < found.count; i++)
            if (fabs(found.values[i] - wanted->values[j]) < fabs(found.values[best] - wanted->values[j]))
                best = i;
        found.values[columns[j] = best] = INFINITY;
    }
    eig_array y = eig_array_gather(run, all, columns, wanted->count);
    eig_free(run, all.values);
    return y;
}

static eig_array vectors_for(eig_run *run, const eig_task *task, const eig_tridiagonal *t, const eig_spectrum *wanted,
                             eig_pairs *pairs) {
    if (t->from_band) {
        eig_pairs band = {.count = wanted->count, .values = EIG_NEW(run, eig_complex, wanted->count)};
        for (int j = 0; j < wanted->count; j++)
            band.values[j] = wanted->values[j];
        eig_vectors_by_inverse_iteration(run, task->a, wanted->count, false, &band);
        return band.right;
    }
    eig_array y = eig_tridiagonal_vectors(run, t, wanted);
    bool rough = pairs->stop != EIG_CONVERGED || task->tolerance > 0;
    bool too_large = eig_past_dense_limit(run, t->t.n);
    if (!rough && !too_large && !eig_tridiagonal_check(run, t, wanted->values, y)) {
        eig_free(run, y.values);
        y = vectors_by_qr(run, task, t, wanted);
        pairs->algorithm = "tridiagonal eigenvalues, with vectors by QR after inverse iteration failed its check";
    }
    return eig_tridiagonal_lift(run, t, y);
}

void eig_tridiagonal_finish(eig_run *run, const eig_task *task, eig_tridiagonal *t, const eig_spectrum *spectrum,
                            eig_array y, eig_pairs *pairs) {
    pairs->count = spectrum->count;
    pairs->values = EIG_NEW(run, eig_complex, spectrum->count);
    for (int i = 0; i < spectrum->count; i++)
        pairs->values[i] = spectrum->values[i];
    pairs->right = y;
    const int *source = eig_choose(run, task, pairs);

    int count = eig_vectors_wanted(task, pairs);
    if (y.values) {
        pairs->right = eig_tridiagonal_lift(run, t, pairs->right);
    } else if (count > 0) {
        eig_require_dense(run, t->t.n, count);
        eig_spectrum wanted = {count, EIG_NEW(run, double, count), EIG_NEW(run, int, count)};
        for (int j = 0; j < count; j++) {
            wanted.values[j] = spectrum->values[source[j]];
            wanted.rows[j] = spectrum->rows[source[j]];
        }
        pairs->right = vectors_for(run, task, t, &wanted, pairs);
    }
    eig_transform_free(run, &t->q);
}
