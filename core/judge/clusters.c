#include "core/judge/clusters.h"

#include "core/judge/residual.h"

#include <lapacke.h>

/* Relative to the natural size, values this near may be one repeated value that a method has split: by a stable method,
 * and by one that stops at six digits. */
static const double REPEATED = 1e-9, FOUND_TWICE = 1e-6;

/* Unit vectors count as dependent when they are within this angle of being so, as those of a Jordan block are. */
static const double DEPENDENT = 1e-6;

static bool are_near(const eig_model *model, eig_complex first, eig_complex second, double share) {
    return eig_abs(first - second) <= share * (eig_natural_size(model) + eig_abs(second));
}

/* Y ← Y G⁻ᴴ on the given columns, where G = YᴴW; unless G is nearly singular, as at a defective eigenvalue. */
static void recombine(eig_run *run, eig_array w, eig_array y, const int *columns, int count) {
    eig_plan_stretch(run, 12.0 * count * count * count);
    size_t mark = eig_arena_mark(run->arena);
    eig_array ws = eig_array_gather(run, w, columns, count), ys = eig_array_gather(run, y, columns, count);
    for (int j = 0; j < count; j++) {
        eig_column_normalize(ws, j);
        eig_column_normalize(ys, j);
    }
    eig_array g = eig_array_promote(run, eig_array_product(run, ws, true, ys));
    eig_array inverse = eig_array_identity(run, count, true);
    int *pivots = EIG_NEW(run, int, count);
    int info = LAPACKE_zgesv_work(LAPACK_COL_MAJOR, count, count, g.values, count, pivots, inverse.values, count);
    if (info == 0 && DEPENDENT * eig_array_norm(inverse) < 1) {
        eig_array dual = eig_array_product(run, ys, false, inverse);
        for (int j = 0; j < count; j++)
            eig_copy_column(dual, j, y, columns[j]);
    }
    eig_arena_release(run->arena, mark);
}

void eig_biorthogonalize(eig_run *run, const eig_model *model, const eig_complex *values, eig_array w, eig_array y) {
    int *cluster = EIG_NEW(run, int, y.columns);
    bool *taken = EIG_ZEROS(run, bool, y.columns);
    double size = eig_natural_size(model);
    for (int j = 0; j < y.columns; j++) {
        if (taken[j] || !eig_is_finite(values[j]))
            continue;
        int count = 0;
        double reach = REPEATED * (size + eig_abs(values[j]));
        for (int i = j; i < y.columns; i++)
            if (!taken[i] && eig_abs(values[i] - values[j]) <= reach) {
                cluster[count++] = i;
                taken[i] = true;
            }
        if (count > 1)
            recombine(run, w, y, cluster, count);
    }
    eig_free(run, taken);
    eig_free(run, cluster);
}

/* The 2 × 2 part of YᴴW is diagonal for two different pairs, and singular for one pair that is listed twice. */
bool eig_are_one_pair(const eig_model *model, const eig_complex *values, eig_array w, eig_array y, int i, int j) {
    if (!are_near(model, values[i], values[j], FOUND_TWICE))
        return false;
    eig_complex across = eig_column_dot(y, i, w, j) * eig_column_dot(y, j, w, i);
    eig_complex along = eig_column_dot(y, i, w, i) * eig_column_dot(y, j, w, j);
    return 2 * eig_abs(across) > eig_abs(along);
}

/* The diagonal of R in X = QR has the distance of each column from the span of those before. */
bool *eig_dependent_columns(eig_run *run, eig_array x, const int *columns, int count) {
    bool *dependent = EIG_ZEROS(run, bool, count);
    if (count < 2)
        return dependent;
    eig_plan_stretch(run, 8.0 * x.rows * count * count);
    size_t mark = eig_arena_mark(run->arena);
    eig_array r = eig_array_promote(run, eig_array_gather(run, x, columns, count));
    for (int j = 0; j < count; j++)
        eig_column_normalize(r, j);
    int work_size = 64 * count;
    LAPACKE_zgeqrf_work(LAPACK_COL_MAJOR, r.rows, count, r.values, r.rows, EIG_NEW(run, eig_complex, count),
                        EIG_NEW(run, eig_complex, work_size), work_size);
    for (int j = 0; j < count; j++)
        dependent[j] = j >= r.rows || eig_abs(eig_get(r, j, j)) < DEPENDENT;
    eig_arena_release(run->arena, mark);
    eig_tick(run, 8.0 * r.rows * count * count, 0);
    return dependent;
}
