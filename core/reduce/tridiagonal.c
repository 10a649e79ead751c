#include "core/reduce/tridiagonal.h"

#include "core/linalg/auxiliary.h"
#include "core/linalg/cost.h"

enum { TWO_STAGES_FROM_ORDER = 3000 };

static bool stays_banded(const eig_run *run, const eig_operand *a, int vectors) {
    if (!eig_is_banded(a) || a->n <= 64 || run->options->reduction == EIG_HOUSEHOLDER)
        return false;
    return eig_past_dense_limit(run, a->n) || (32 * a->lower <= a->n && 8.0 * vectors <= a->n);
}

/* Going by way of a band takes more operations but far fewer passes over the matrix, which pays once that has outgrown
 * the cache. LAPACK keeps no Q for it. T is left on the diagonal and subdiagonal of `a`. */
static void reduce_in_two_stages(eig_run *run, eig_array a) {
    size_t mark = eig_arena_mark(run->arena);
    int n = a.rows, info, query = -1;
    eig_plan_stretch(run, 2.0 * n * n * n);
    double *d = EIG_NEW(run, double, 3 * n), *e = d + n, *tau = e + n, wanted[2];
    dsytrd_2stage_("N", "L", &n, a.values, &n, d, e, tau, wanted, &query, wanted + 1, &query, &info, 1, 1);
    int sizes[] = {(int)wanted[0], (int)wanted[1]};
    dsytrd_2stage_("N", "L", &n, a.values, &n, d, e, tau, EIG_NEW(run, double, sizes[0]), sizes,
                   EIG_NEW(run, double, sizes[1]), sizes + 1, &info, 1, 1);
    if (info != 0)
        eig_fail(run, EIG_FAILED, NULL, "LAPACK's two-stage reduction failed (info %d).", info);
    for (int i = 0; i < n; i++) {
        eig_set(a, i, i, d[i]);
        if (i + 1 < n)
            eig_set(a, i + 1, i, e[i]);
    }
    eig_arena_release(run->arena, mark);
    eig_tick(run, 2.0 * n * n * n, 0.3);
}

/* Returns an array with T on its diagonal and subdiagonal. */
static eig_array reduce_dense(eig_run *run, const eig_operand *a, int vectors, bool stepwise, eig_transform *q) {
    bool in_two_stages = !stepwise && vectors == 0 && !a->is_complex && a->n >= TWO_STAGES_FROM_ORDER;
    bool by_columns = a->n <= EIG_FULL_TRACE_MAX_ORDER || run->options->reduction == EIG_GIVENS;
    if (!in_two_stages && !by_columns) {
        *q = EIG_PICK(a->is_complex, eig_hermitian_panels)(run, a, !stepwise);
        return q->reflectors;
    }
    eig_array work = eig_dense_copy(run, a, false);
    if (in_two_stages)
        reduce_in_two_stages(run, work);
    else
        *q = eig_reduce_in_place(run, work, true, vectors > 0);
    return work;
}

eig_tridiagonal eig_tridiagonalize(eig_run *run, const eig_operand *a, int vectors, bool stepwise) {
    int n = a->n;
    double *d = EIG_NEW(run, double, 3 * (size_t)n), *e = d + n, *e2 = e + n;
    eig_complex *subdiagonal = EIG_NEW(run, eig_complex, n);
    eig_tridiagonal result = {.t = {n, d, e, e2, DBL_MIN}};

    if (a->lower <= 1 || stays_banded(run, a, vectors)) {
        EIG_PICK(a->is_complex, eig_band_reduce)(run, a, d, subdiagonal);
        result.from_band = a->lower > 1;
    } else {
        double size = a->is_complex ? 2 : 1;
        eig_require_dense(run, n, n);
        eig_plan(run, size * size * (4.0 / 3 * n + 2.0 * vectors) * n * n, size * 8 * n * ((double)n + vectors));
        eig_array work = reduce_dense(run, a, vectors, stepwise, &result.q);
        for (int i = 0; i < n; i++) {
            d[i] = creal(eig_get(work, i, i));
            subdiagonal[i] = i + 1 < n ? eig_get(work, i + 1, i) : 0;
        }
        if (!result.q.reflectors.values)
            eig_free(run, work.values);
    }

    result.phases = a->is_complex ? EIG_NEW(run, eig_complex, n) : NULL;
    eig_complex phase = 1;
    for (int i = 0; i < n; i++) {
        e[i] = a->is_complex ? eig_abs(subdiagonal[i]) : creal(subdiagonal[i]);
        if (e[i] * e[i] <= (i + 1 < n ? fabs(EIG_EPS * EIG_EPS / 4 * d[i] * d[i + 1]) : 0) + DBL_MIN)
            e[i] = 0;
        e2[i] = e[i] * e[i];
        result.t.tiny = fmax(result.t.tiny, DBL_MIN * e2[i]);
        if (result.phases) {
            result.phases[i] = phase;
            phase *= e[i] == 0 ? 1 : subdiagonal[i] / e[i];
            phase /= eig_abs(phase);
        }
    }
    result.norm = eig_tridiagonal_norm(&result.t);
    eig_free(run, subdiagonal);
    return result;
}

eig_array eig_tridiagonal_lift(eig_run *run, const eig_tridiagonal *t, eig_array y) {
    if (t->phases) {
        y = eig_array_promote(run, y);
        for (int j = 0; j < y.columns; j++)
            for (int i = 0; i < y.rows; i++)
                eig_set(y, i, j, t->phases[i] * creal(eig_get(y, i, j)));
    }
    return eig_transform_apply(run, &t->q, y);
}

eig_sturm_matrix eig_tridiagonal_block(const eig_sturm_matrix *t, int first, int end) {
    return (eig_sturm_matrix){end - first, t->d + first, t->e + first, t->e2 + first, t->tiny};
}

int eig_block_end(const eig_sturm_matrix *t, int row) {
    while (t->e[row] != 0)
        row++;
    return row + 1;
}

double eig_tridiagonal_norm(const eig_sturm_matrix *t) {
    double norm = 0;
    for (int i = 0; i < t->n; i++)
        norm = fmax(norm, fabs(t->d[i]) + fabs(t->e[i]) + (i ? fabs(t->e[i - 1]) : 0));
    return norm;
}

double eig_tridiagonal_cost(const eig_operand *a) {
    static const double DENSE_COST = 2.5, BAND_COST = 150; /* for the order cubed; and squared, for each subdiagonal */
    double n = a->n;
    return eig_weight_of_type(a->is_complex) * n * n *
           (eig_is_banded(a) ? BAND_COST * EIG_MAX(a->lower - 1, 0) : DENSE_COST * n);
}
