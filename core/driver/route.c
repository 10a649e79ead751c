#include "core/driver/route.h"

#include "core/driver/left_vectors.h"
#include "core/driver/normalize.h"
#include "core/judge/residual.h"

#include <limits.h>

/* A backward stable method's error, in units of ε times the Frobenius norm. */
static const double STABLE_ERROR = 4;

/* The problem as a method sees it. */
typedef struct {
    eig_model model;
    eig_operand linearized[2];
    eig_standard_form form;
} posed;

static bool pose(eig_run *run, const eig_job *job, const eig_route *route, posed *p) {
    *p = (posed){.model = *job->model};
    eig_model *model = &p->model;
    bool takes_polynomial = model->degree > 1 && route->method->traits & EIG_TAKES_PENCILS;
    if (model->kind == EIG_POLYNOMIAL && !takes_polynomial) {
        eig_linearize(run, model->terms, model->degree, &p->linearized[0], &p->linearized[1]);
        *model = eig_model_of_pencil(&p->linearized[0], 2);
    }
    if (route->reduction == EIG_AS_IT_IS)
        return true;
    if (!EIG_PICK(model->is_complex, eig_pencil_reduce)(run, &model->terms[0], &model->terms[1], route->reduction,
                                                        &p->form))
        return false;
    *model = eig_model_of_pencil(&p->form.c, 1);
    return true;
}

static void free_posed(eig_run *run, const posed *p) {
    eig_operand_free(run, &p->linearized[0]);
    eig_operand_free(run, &p->linearized[1]);
    eig_operand_free(run, &p->form.c);
    eig_free(run, p->form.factor.values);
}

/* Only a stable method on a well conditioned form leaves values that can be judged without their vectors. A selection
 * saves QZ and the fragile methods for the whole spectrum nothing. And inverting B has errors that its product does not
 * show, which could carry a value across the cut. */
static eig_effort least_effort(const eig_job *job, const eig_route *route, const posed *p) {
    if (route->method->traits & EIG_PARTIAL)
        return EIG_WITH_VECTORS;
    if (route->method->traits & EIG_FRAGILE || p->model.kind != EIG_STANDARD || route->reduction == EIG_BY_INVERSE)
        return EIG_WHOLE_SPECTRUM;
    return job->model->kind == EIG_STANDARD || p->form.well_conditioned ? EIG_AS_ASKED : EIG_WITH_VECTORS;
}

static eig_task task_for(const eig_run *run, const eig_job *job, const eig_route *route, const posed *p,
                         eig_effort effort) {
    const eig_model *model = &p->model;
    eig_task task = {.a = model->terms,
                     .b = model->kind == EIG_STANDARD ? NULL : &model->terms[model->degree],
                     .polynomial = model->degree > 1 ? model : NULL,
                     .model = model,
                     .variant = route->method == job->method ? job->variant : -1,
                     .selection = effort == EIG_WHOLE_SPECTRUM ? (eig_selection){0} : job->selection,
                     .inversion = p->form.inversion,
                     .vectors = effort == EIG_AS_ASKED ? job->vectors : INT_MAX,
                     .left = effort != EIG_AS_ASKED || job->left,
                     .tolerance = route->method->solve == eig_auto ? 0 : run->options->tolerance,
                     .max_iterations = run->options->max_iterations,
                     .budget = route->budget,
                     .source = job->source};
    return task;
}

static eig_solver *solver_for(const eig_run *run, const eig_method *method, const eig_model *model,
                              const eig_task *task) {
    bool real_spectrum = model->kind == EIG_STANDARD && model->hermitian;
    bool off_the_axis = cimag(task->selection.shift) != 0 || cimag(eig_direction(task->selection.which)) != 0;
    bool complex_shift = method->traits & EIG_PARTIAL && off_the_axis && !real_spectrum;
    bool complex_start = run->options->start.values && run->options->start.is_complex;
    bool is_complex = model->is_complex || complex_shift || complex_start;
    return is_complex && method->solve_complex ? method->solve_complex : method->solve;
}

static void iterate(eig_run *run, const eig_method *method, const eig_model *model, const eig_task *task,
                    eig_pairs *pairs) {
    eig_solver *solver = solver_for(run, method, model, task);
    *pairs = (eig_pairs){.variant = EIG_MAX(task->variant, 0)};
    solver(run, task, pairs);
    if (!pairs->chosen)
        eig_choose(run, task, pairs);
    pairs->definite |= model->kind == EIG_STANDARD && model->hermitian;
    if (!(method->traits & EIG_PARTIAL) && pairs->stop == EIG_CONVERGED)
        pairs->completeness = EIG_COMPLETENESS_PROVEN;
    bool lacks_left = task->left && pairs->right.columns > 0 && !pairs->left.values && !pairs->definite;
    bool asked = run->options->left_vectors || run->options->error_bounds;
    bool is_large = eig_is_sparse(task->a) && task->a->n > EIG_FACTORED_FOR_LEFT_UP_TO;
    if (lacks_left && (asked || pairs->stop == EIG_CONVERGED || !is_large))
        eig_find_left_vectors(run, model, pairs);
}

static eig_array lift(eig_run *run, const eig_job *job, const posed *p, eig_array y, bool left) {
    if (!y.values)
        return y;
    y = eig_pencil_lift(run, &p->form, left, y);
    return y.rows > job->model->n ? eig_delinearize(run, job->model->n, y, left) : y;
}

static bool are_usual(const eig_model *model, const double *residuals, int count) {
    for (int j = 0; j < count; j++)
        if (!(residuals[j] <= eig_usual_residual(eig_model_order(model))))
            return false;
    return true;
}

static bool has_been_stable(eig_run *run, const eig_model *model, const eig_draft *draft) {
    const eig_pairs *pairs = &draft->pairs;
    if (!are_usual(model, draft->residuals, pairs->right.columns))
        return false;
    return !run->options->left_vectors ||
           are_usual(model, eig_left_residuals(run, model, pairs->values, pairs->left), pairs->left.columns);
}

bool eig_take_route(eig_run *run, const eig_job *job, const eig_route *route, eig_passage *passage, eig_draft *draft) {
    posed p;
    if (!pose(run, job, route, &p)) {
        free_posed(run, &p);
        return false;
    }
    passage->effort = EIG_MAX(passage->effort, least_effort(job, route, &p));
    passage->inversion = p.form.inversion;
    eig_task task = task_for(run, job, route, &p, passage->effort);
    passage->resolution = fmax(STABLE_ERROR * EIG_EPS, task.tolerance) * task.a->norm;

    run->trace_exponent = p.form.inversion.on ? -job->model->exponent : job->model->exponent;
    eig_emit_restart(run);
    *draft = (eig_draft){.method = route->method};
    eig_pairs *pairs = &draft->pairs;
    iterate(run, route->method, &p.model, &task, pairs);

    if (route->reduction == EIG_BY_INVERSE && pairs->algorithm)
        pairs->algorithm = eig_format(run, "inverting B, then %s", pairs->algorithm);
    pairs->right = lift(run, job, &p, pairs->right, false);
    pairs->left = lift(run, job, &p, pairs->left, true);
    if (p.form.inversion.on && pairs->right.columns > 1)
        eig_orthogonalize_by_b(run, &job->model->terms[1], p.form.inversion.offset, pairs);
    free_posed(run, &p);
    draft->residuals = eig_normalize_and_measure(run, job->model, pairs);
    if (!route->is_short_cut || has_been_stable(run, job->model, draft))
        return true;
    eig_draft_free(run, draft);
    *draft = (eig_draft){0};
    return false;
}
