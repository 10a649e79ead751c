#include "core/driver/left_vectors.h"

#include "core/judge/residual.h"
#include "core/methods/iteration/vectors.h"
#include "core/problem/matrix_function.h"

/* Up to this order, a factorization of a sparse matrix for each vector is no great cost. */
enum { ALWAYS_FACTORED_UP_TO = 1000 };

/* Vectors of different eigenvalues are orthogonal to about the tolerance of an iteration; a pair's own are not. */
static const double LEAST_OVERLAP = 1e-6;

static void by_inverse_iteration(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    eig_pairs both = *pairs;
    eig_vectors_by_inverse_iteration(run, task->a, pairs->right.columns, true, &both);
    eig_free(run, both.right.values);
    pairs->left = both.left;
}

static void by_factoring_at_each_value(eig_run *run, const eig_model *model, eig_pairs *pairs) {
    pairs->left = eig_array_copy(run, pairs->right, false);
    for (int j = 0; j < pairs->right.columns; j++) {
        size_t mark = eig_arena_mark(run->arena);
        eig_array x = eig_array_copy(run, eig_array_columns(pairs->right, j, 1), false);
        eig_factored f = eig_factor_at(run, model, pairs->values[j], x.is_complex, true);
        eig_factored_null_vectors(run, &f, x, eig_array_columns(pairs->left, j, 1));
        eig_arena_release(run->arena, mark);
    }
}

/* The right vectors of the adjoint problem, whose eigenvalues are the conjugates. */
static eig_pairs solve_adjoint(eig_run *run, const eig_model *model, eig_solver *solver, eig_task task, int variant) {
    eig_model adjoint = *model;
    adjoint.terms = adjoint.sent = EIG_NEW(run, eig_operand, model->term_count);
    for (int k = 0; k < model->term_count; k++)
        adjoint.terms[k] = eig_operand_adjoint(run, &model->terms[k]);
    task.a = adjoint.terms;
    task.b = task.b ? &adjoint.terms[model->degree] : NULL;
    task.polynomial = task.polynomial ? &adjoint : NULL;
    task.left = false;
    task.selection.shift = conj(task.selection.shift);

    eig_pairs found = {.variant = variant};
    eig_trace_level level = eig_mute(run);
    int warnings = run->warning_count;
    solver(run, &task, &found);
    run->trace = level;
    run->warning_count = warnings;
    return found;
}

/* Gives each pair the unused vector whose eigenvalue is nearest its own. Of a real problem, a vector also serves for
 * the conjugate value, if that has none of its own. */
static void match(eig_run *run, const eig_model *model, const eig_pairs *found, eig_pairs *pairs) {
    int count = found->right.columns;
    const int *partners = eig_conjugate_partners(run, found->values, count);
    bool *used = EIG_ZEROS(run, bool, 2 * count);
    for (int i = 0; i < count; i++)
        used[count + i] = model->is_complex || cimag(found->values[i]) == 0 || partners[i] >= 0;
    for (int j = 0; j < pairs->count; j++) {
        int best = -1;
        double least = INFINITY;
        for (int k = 0; k < 2 * count; k++) {
            double distance =
                eig_abs(pairs->values[j] - (k < count ? conj(found->values[k]) : found->values[k - count]));
            if (!used[k] && distance < least) {
                least = distance;
                best = k;
            }
        }
        if (best < 0)
            continue;
        used[best] = true;
        for (int i = 0; i < pairs->left.rows; i++) {
            eig_complex component = eig_get(found->right, i, best % count);
            eig_set(pairs->left, i, j, best < count ? component : conj(component));
        }
    }
}

/* Within a repeated eigenvalue, a left vector may overlap another right vector than its own. */
static bool all_are_paired(eig_run *run, const eig_model *model, const eig_pairs *pairs) {
    eig_array w = eig_derivative(run, model, pairs->values, pairs->right);
    eig_array overlaps = eig_array_product(run, pairs->left, true, w);
    for (int j = 0; j < w.columns; j++) {
        double lengths = eig_column_norm(w, j) * eig_column_norm(pairs->left, j);
        if (!(eig_column_norm(overlaps, j) > LEAST_OVERLAP * lengths))
            return false;
    }
    return true;
}

typedef struct {
    const eig_model *model;
    eig_solver *solver;
    eig_task task;
    eig_pairs *pairs;
    bool settled;
} adjoint_run;

static void run_on_adjoint(eig_run *run, void *argument) {
    adjoint_run *r = argument;
    size_t mark = eig_arena_mark(run->arena);
    eig_pairs found = solve_adjoint(run, r->model, r->solver, r->task, r->pairs->variant);
    match(run, r->model, &found, r->pairs);
    r->settled = found.stop != EIG_CONVERGED || all_are_paired(run, r->model, r->pairs);
    eig_arena_release(run->arena, mark);
}

/* Where the selection cannot tell two values apart, as λ and −λ by magnitude, the two runs may each have taken their
 * own. Then a second run goes a few values further. */
static void by_the_adjoint_problem(eig_run *run, adjoint_run r) {
    enum { MOST_TIED = 8 };
    r.pairs->left = eig_array_zeros(run, r.model->n, r.pairs->count, r.pairs->right.is_complex);
    if (!eig_try(run, run_on_adjoint, &r) || r.settled)
        return;
    r.task.selection.count = EIG_MIN(r.task.selection.count + MOST_TIED, eig_model_order(r.model));
    eig_try(run, run_on_adjoint, &r);
}

void eig_find_left_vectors(eig_run *run, const eig_model *model, eig_solver *solver, const eig_task *task,
                           eig_pairs *pairs) {
    bool asked = run->options->left_vectors || run->options->error_bounds;
    if (!asked && eig_is_sparse(task->a) && task->a->n > ALWAYS_FACTORED_UP_TO) {
        if (pairs->stop == EIG_CONVERGED)
            by_the_adjoint_problem(run, (adjoint_run){model, solver, *task, pairs, false});
    } else if (task->b) {
        by_factoring_at_each_value(run, model, pairs);
    } else {
        by_inverse_iteration(run, task, pairs);
    }
}
