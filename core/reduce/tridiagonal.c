#include "core/reduce/tridiagonal.h"

static bool stays_banded(const eig_run *run, const eig_operand *a, int vectors) {
    if (!eig_is_banded(a) || a->n <= 64 || run->options->reduction == EIG_HOUSEHOLDER)
        return false;
    int limit = run->options->max_order;
    return (limit > 0 && a->n > limit) || (32 * a->lower <= a->n && 8.0 * vectors <= a->n);
}

eig_tridiagonal eig_tridiagonalize(eig_run *run, const eig_operand *a, int vectors) {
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
        eig_array work = eig_dense_copy(run, a, false);
        result.q = eig_reduce_in_place(run, work, true, vectors > 0);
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
