/* Condition numbers for a few eigenvalues of a large problem. A factorization for each left vector would cost too
 * much, so the same method is run on the adjoint problem, whose right vectors those are. */
#include "core/driver/answer.h"

/* ‖Bx‖‖y‖/|yᴴBx| for column j of Bx and column i of y, or of its conjugate. */
static double condition_of(eig_array bx, int j, eig_array y, int i, bool conjugated) {
    eig_complex overlap = 0;
    for (int k = 0; k < y.rows; k++)
        overlap += (conjugated ? eig_get(y, k, i) : conj(eig_get(y, k, i))) * eig_get(bx, k, j);
    return eig_column_norm(bx, j) * eig_column_norm(y, i) / eig_abs(overlap);
}

/* Where the selection cannot tell λ from μ, as with λ and −λ by magnitude, each run may have taken its own. */
static bool tied(const eig_selection *s, eig_complex value, eig_complex other, double close) {
    bool by_real_part = s->which == EIG_SMALLEST || s->which == EIG_LARGEST;
    eig_complex from = s->which == EIG_NEAREST ? s->shift : 0;
    double difference = by_real_part ? creal(value - other) : eig_abs(value - from) - eig_abs(other - from);
    return fabs(difference) <= close && eig_abs(value - other) > 1e3 * close;
}

void eig_conditions_by_adjoint(eig_run *run, eig_solver *solver, const eig_task *task, eig_pairs *pairs) {
    double *conditions = EIG_NEW(run, double, pairs->count);
    size_t mark = eig_arena_mark(run->arena);
    eig_operand a = eig_operand_adjoint(run, task->a), b = task->b ? eig_operand_adjoint(run, task->b) : a;
    eig_task adjoint = *task;
    adjoint.a = &a;
    adjoint.b = task->b ? &b : NULL;
    adjoint.left = false;
    adjoint.selection.shift = conj(task->selection.shift);
    eig_pairs left = {.variant = pairs->variant};
    eig_trace_level level = eig_mute(run);
    int warnings = run->warning_count;
    solver(run, &adjoint, &left);
    run->trace = level;
    run->warning_count = warnings;

    eig_array bx = task->b ? eig_apply(run, task->b, false, pairs->right) : pairs->right;
    bool real = !task->a->is_complex && !(task->b && task->b->is_complex);
    double unit = task->a->norm / (task->b ? task->b->norm : sqrt(task->a->n));
    for (int j = 0; j < pairs->count; j++) {
        eig_complex value = pairs->values[j];
        conditions[j] = INFINITY;
        for (int i = 0; i < left.right.columns; i++) {
            double close = 1e-9 * (unit + eig_abs(value));
            for (int conjugated = 0; conjugated <= real; conjugated++) {
                eig_complex other = conjugated ? left.values[i] : conj(left.values[i]);
                if (eig_abs(value - other) <= 1e3 * close)
                    conditions[j] = fmin(conditions[j], condition_of(bx, j, left.right, i, conjugated));
                else if (tied(&task->selection, value, other, close) &&
                         !(real && eig_abs(conj(value) - other) <= 1e3 * close))
                    conditions[j] = fmin(conditions[j], pairs->conditions ? pairs->conditions[j] : 1);
            }
        }
        eig_tick(run, 8.0 * a.n * left.count, 0);
    }
    if (left.stop == EIG_CONVERGED)
        pairs->conditions = conditions;
    eig_arena_release(run->arena, mark);
}
