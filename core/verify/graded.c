/* The residual of a structural pencil with each unknown in its own units.
 *
 * One penalty spring of 10²⁰ makes ‖K‖ so large that any low mode has a tiny residual beside it. With the diagonal D,
 * dᵢ² = |kᵢᵢ| + |λ||mᵢᵢ|, the measure ‖D⁻¹(Kx − λMx)‖/‖Dx‖ is the same however the unknowns are scaled. */
#include "core/verify/verify.h"

/* The moduli of the diagonal; or NULL unless they bound the other entries, as a semidefinite matrix's do. */
static double *telling_diagonal(eig_run *run, const eig_operand *a) {
    double *diagonal = EIG_ZEROS(run, double, a->n);
    for (int j = 0; j < a->n; j++)
        diagonal[j] = eig_abs(eig_diagonal_entry(a, j));
    for (int j = 0; j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++)
            if (eig_abs(eig_entry(a, k)) > 2 * sqrt(diagonal[j] * diagonal[eig_row_of(a, j, k)]))
                return NULL;
    return diagonal;
}

eig_grading eig_grading_of(eig_run *run, const eig_model *model) {
    eig_grading g = {0};
    if (model->kind != EIG_PENCIL || !model->hermitian || !(g.stiffness = telling_diagonal(run, &model->terms[0])) ||
        !(g.mass = telling_diagonal(run, &model->terms[1])))
        return (eig_grading){0};
    double most = 0;
    g.least = INFINITY;
    for (int i = 0; i < model->n; i++)
        if (g.stiffness[i] > 0 && g.mass[i] > 0) {
            g.least = fmin(g.least, g.stiffness[i] / g.mass[i]);
            most = fmax(most, g.stiffness[i] / g.mass[i]);
        }
    g.wide = most > 1e6 * g.least;
    return g;
}

double *eig_graded_residuals(eig_run *run, const eig_model *model, const eig_grading *g, const eig_complex *values,
                             eig_array x) {
    enum { GROUP = 128 };
    double *residuals = EIG_NEW(run, double, x.columns);
    for (int first = 0; first < x.columns; first += GROUP) {
        size_t mark = eig_arena_mark(run->arena);
        eig_array part = eig_array_columns(x, first, EIG_MIN(GROUP, x.columns - first));
        eig_array kx = eig_apply(run, &model->terms[0], false, part),
                  mx = eig_apply(run, &model->terms[1], false, part);
        for (int j = 0; j < part.columns; j++) {
            eig_complex value = values[first + j];
            double misfit = 0, length = 0;
            for (int i = 0; eig_is_finite(value) && i < x.rows; i++) {
                double d = sqrt(g->stiffness[i] + (eig_abs(value) + g->least) * g->mass[i]);
                misfit = hypot(misfit, d > 0 ? eig_abs(eig_get(kx, i, j) - value * eig_get(mx, i, j)) / d : 0);
                length = hypot(length, d * eig_abs(eig_get(part, i, j)));
            }
            residuals[first + j] = misfit > 0 ? misfit / length : 0;
        }
        eig_arena_release(run->arena, mark);
    }
    return residuals;
}
