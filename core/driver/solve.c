/* The driver: it takes the routes that a problem allows in turn until an answer passes its check. */
#include "core/driver/answer.h"
#include "core/driver/options.h"
#include "core/driver/routes.h"
#include "core/methods/iteration/vectors.h"

#include <assert.h>
#include <limits.h>

enum { QZ_AS_LAST_RESORT_UP_TO = 500, ARNOLDI_TRIAL_ITERATIONS = 100 };

/* Vectors are computed beyond those that were asked for when nothing else would check the values. */
static eig_task task_for(const eig_run *run, const job *j, const route *r, const eig_standard_form *form) {
    const eig_options *o = run->options;
    bool reduced = r->reduction != EIG_AS_IT_IS, automatic = r->method->solve == eig_auto;
    eig_task task = {.a = reduced ? &form->c : j->a,
                     .b = reduced ? NULL : j->b,
                     .variant = r->method == j->method ? j->variant : -1,
                     .selection = j->selection,
                     .inversion = form->inversion,
                     .vectors = o->vectors == EIG_ALL_VECTORS ? INT_MAX : EIG_MAX(o->vectors, 0),
                     .balance = r->balance,
                     .tolerance = automatic ? 0 : o->tolerance,
                     .max_iterations = o->max_iterations,
                     .source = j->b ? NULL : j->problem->a};
    if (r->method->traits & EIG_PARTIAL && j->route_count > 1 && r->method != j->method)
        task.max_iterations = ARNOLDI_TRIAL_ITERATIONS; /* a dense route stands ready */
    bool unproven =
        r->method->traits & (EIG_FRAGILE | EIG_PARTIAL) || (j->b && !form->well_conditioned) || j->grading.wide;
    if (unproven || o->error_bounds || (o->certify && j->model.hermitian))
        task.vectors = INT_MAX;
    task.left = o->left_vectors || o->error_bounds || unproven;
    return task;
}

static void run_method(eig_run *run, const eig_method *method, const eig_task *task, eig_pairs *pairs) {
    bool complex_shift =
        method->traits & EIG_PARTIAL && cimag(task->selection.shift) != 0 && (!task->a->hermitian || task->b);
    bool is_complex = task->a->is_complex || (task->b && task->b->is_complex) || complex_shift ||
                      (run->options->start.values && run->options->start.is_complex);
    *pairs = (eig_pairs){.variant = EIG_MAX(task->variant, 0)};
    eig_solver *solver = is_complex && method->solve_complex ? method->solve_complex : method->solve;
    solver(run, task, pairs);
    if (!pairs->chosen)
        eig_choose(run, task, pairs);
    if (!task->left || pairs->left.values || pairs->definite || (task->a->hermitian && !task->b))
        return;

    /* Where only the check wants left vectors, they are not worth factorizations of a large sparse matrix. */
    bool asked = run->options->left_vectors || run->options->error_bounds;
    if (!task->b && (asked || !eig_is_sparse(task->a) || task->a->n <= 1000)) {
        eig_pairs both = *pairs;
        eig_vectors_by_inverse_iteration(run, task->a, pairs->right.columns, true, &both);
        eig_free(run, both.right.values);
        pairs->left = both.left;
    } else if (method->traits & EIG_PARTIAL && pairs->stop == EIG_CONVERGED) {
        eig_conditions_by_adjoint(run, solver, task, pairs);
    }
}

static eig_array lift(eig_run *run, const job *j, const eig_standard_form *form, const eig_pairs *pairs, bool left) {
    eig_array y = left ? pairs->left : pairs->right;
    if (y.values && y.columns > 0 && form->route != EIG_AS_IT_IS) {
        if (form->factor.is_complex) {
            eig_pencil_lift_complex(form, left, y = eig_array_promote(run, y));
        } else if (y.is_complex) {
            eig_split split = eig_array_split(run, y);
            eig_pencil_lift_real(form, left, split.parts);
            y = eig_array_join(run, &split, split.parts);
        } else {
            eig_pencil_lift_real(form, left, y);
        }
    }
    return y.values && j->model.degree > 1 ? eig_delinearize(run, j->model.n, pairs->values, y, left) : y;
}

/* Returns false if the pencil does not allow the route. */
static bool take_route(eig_run *run, const job *j, const route *r, long attempt, eig_answer_draft *draft) {
    eig_standard_form form = {0};
    if (r->reduction != EIG_AS_IT_IS &&
        !EIG_PICK(j->model.is_complex, eig_pencil_reduce)(run, j->a, j->b, r->reduction, &form))
        return false;
    run->trace_exponent = form.inversion.on ? -j->model.exponent : j->model.exponent;
    if (attempt > 0)
        eig_emit(run, &(eig_step){.phase = EIG_RESTART, .iteration = attempt});

    eig_task task = task_for(run, j, r, &form);
    eig_pairs *pairs = &draft->pairs;
    *draft = (eig_answer_draft){.method = r->method};
    run_method(run, r->method, &task, pairs);
    draft->definite = pairs->definite || (task.a->hermitian && !task.b);
    pairs->right = lift(run, j, &form, pairs, false);
    pairs->left = lift(run, j, &form, pairs, true);
    if (r->reduction != EIG_AS_IT_IS) {
        eig_operand_free(run, &form.c);
        eig_free(run, form.factor.values);
    }
    eig_measure(run, &j->model, draft);
    if (j->grading.wide && r->reduction != EIG_AS_IT_IS && pairs->stop == EIG_CONVERGED)
        draft->graded = eig_graded_residuals(run, &j->model, &j->grading, pairs->values, pairs->right);

    /* Balancing that saves the values can spoil the vectors. Then the values stay, and get new ones. */
    if (!j->b && !draft->definite && !(r->method->traits & EIG_PARTIAL) && !pairs->least_residual &&
        pairs->stop == EIG_CONVERGED && task.tolerance == 0 && draft->worst > eig_stable_residual(&j->model) / 2) {
        eig_free(run, pairs->right.values);
        eig_vectors_by_inverse_iteration(run, j->a, pairs->right.columns, pairs->left.values != NULL, pairs);
        eig_measure(run, &j->model, draft);
    }
    return true;
}

typedef struct {
    const job *j;
    const route *r;
    eig_answer_draft draft;
} trial;

static void take_trial(eig_run *run, void *argument) {
    trial *t = argument;
    take_route(run, t->j, t->r, 0, &t->draft);
}

/* Arnoldi ahead of a dense route. Its answer stands only if there is no doubt about it. */
static bool trial_succeeds(eig_run *run, trial *t) {
    const eig_selection *s = &t->j->selection;
    return eig_try(run, take_trial, t) && t->draft.pairs.stop == EIG_CONVERGED &&
           t->draft.worst <= 10 * fmax(EIG_PARTIAL_TOLERANCE, run->options->tolerance) &&
           (!t->j->b || s->which != EIG_SMALLEST || t->draft.definite);
}

/* A Hermitian route's real values and orthogonal vectors are not given up for a slightly smaller residual. */
static bool worth_trying(const eig_run *run, const job *j, const route *next, const eig_answer_draft *best) {
    if (best->pairs.stop != EIG_CONVERGED || best->method->traits & (EIG_FRAGILE | EIG_PARTIAL) ||
        (j->b && !next->balance && !best->pairs.scaled))
        return false;
    double allowed = fmax(eig_stable_residual(&j->model), 10 * run->options->tolerance);
    if (best->definite && (next->reduction == EIG_AS_IT_IS || next->reduction == EIG_BY_INVERSE))
        return best->worst > fmax(allowed, 1e-9) && j->a->n <= QZ_AS_LAST_RESORT_UP_TO;
    return best->worst > allowed || eig_is_unresolved(run, best);
}

static int infinite_count(const eig_pairs *pairs) {
    int count = 0;
    for (int i = 0; i < pairs->count; i++)
        count += !eig_is_finite(pairs->values[i]);
    return count;
}

/* A smaller residual is no gain if it comes of losing eigenvalues. */
static bool improves(const eig_run *run, const eig_answer_draft *draft, const eig_answer_draft *best) {
    if (draft->pairs.stop != EIG_CONVERGED || eig_is_unresolved(run, draft))
        return false;
    if (best->pairs.scaled &&
        (infinite_count(&draft->pairs) > infinite_count(&best->pairs) || draft->pairs.count < best->pairs.count))
        return false;
    return eig_is_unresolved(run, best) || draft->worst < best->worst;
}

static eig_answer_draft best_answer(eig_run *run, const job *j) {
    const route *r = j->routes, *end = r + j->route_count;
    eig_answer_draft best = {0}, draft;
    long attempts = 0;
    bool ascending = j->selection.which == EIG_WHICH_DEFAULT || j->selection.which == EIG_SMALLEST;
    if (r->method != j->method && r->method->traits & EIG_PARTIAL && j->route_count > 1) {
        trial t = {j, r++, {0}};
        if (trial_succeeds(run, &t))
            return t.draft;
        attempts++;
    }
    for (; r < end; r++) {
        if ((best.method && !worth_trying(run, j, r, &best)) || !take_route(run, j, r, attempts, &draft))
            continue;
        attempts++;
        if (!best.method || (ascending && r->reduction == EIG_BY_B && eig_splice(run, &best, &draft)) ||
            improves(run, &draft, &best))
            best = draft;
    }
    if (!best.method)
        eig_fail(run, EIG_UNSUPPORTED, "method",
                 "The method %s needs a definite pencil%s, and this problem has none. Use auto.", j->method->info.name,
                 end[-1].reduction == EIG_BY_INVERSE ? " or a well-conditioned B (or leading coefficient)" : "");
    return best;
}

static void solve(eig_run *run, void *argument) {
    job *j = argument;
    j->method = eig_resolve_method(run, &j->variant);
    if (run->options->trace == EIG_TRACE_DEFAULT && j->method->solve != eig_auto)
        run->trace = EIG_TRACE_SUMMARY;
    j->model = eig_model_new(run, j->problem,
                             j->method->traits & EIG_WIDE_RANGE ? EIG_WIDE_TOP_EXPONENT : EIG_USUAL_TOP_EXPONENT);
    eig_check_options(run, &j->model, j->method, j->variant);
    j->selection = eig_resolve_selection(run->options, &j->model, j->method);

    eig_operand linearized[2];
    if (j->model.kind == EIG_POLYNOMIAL)
        eig_linearize(run, j->model.terms, j->model.degree, &linearized[0], &linearized[1]);
    j->a = j->model.kind == EIG_POLYNOMIAL ? linearized : j->model.terms;
    assert(j->a);
    j->b = j->model.kind == EIG_STANDARD ? NULL : j->a + 1;
    j->grading = eig_grading_of(run, &j->model);
    eig_list_routes(run, j);
    eig_answer_draft best = best_answer(run, j);
    eig_report(run, &j->model, j->a, j->b, &best, j->result);
}

eig_status eig_solve(eig_arena *arena, const eig_problem *problem, const eig_options *options, eig_result *result,
                     eig_error *error) {
    return eig_guard(arena, options, error, solve, &(job){.problem = problem, .result = result});
}
