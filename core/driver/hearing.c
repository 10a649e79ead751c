#include "core/driver/hearing.h"

#include "core/judge/residual.h"

/* An iteration's residual may end this far above its tolerance, since vectors are recombined after it has stopped. */
static const double TOLERANCES_USUAL = 10;

/* A residual between the usual and so many times a stable method's limit is worth improving, but not a warning. A
 * fragile method gets no such room. */
static const double STABLE_RESIDUALS_WARNED = 4;

bool eig_may_refine(const eig_run *run, const eig_job *job) {
    bool reduced = job->model->kind != EIG_STANDARD && job->model->degree == 1 && job->model->hermitian;
    return eig_is_automatic(job) || job->method->traits & EIG_ENDS_BY_NEWTON ||
           (reduced && eig_is_stable(job->method) && run->options->tolerance == 0);
}

eig_hearing eig_hearing_for(const eig_run *run, const eig_job *job, const eig_method *method) {
    double tolerance = run->options->tolerance;
    double stops_at = method->solve == eig_auto ? 0 : tolerance;
    eig_hearing hearing = {.model = job->model,
                           .selection = &job->selection,
                           .goal = eig_warned_error(tolerance),
                           .tolerance = tolerance,
                           .may_repeat = method->traits & EIG_FRAGILE,
                           .bounds = run->options->error_bounds};
    if (eig_may_refine(run, job))
        hearing.goal = fmin(hearing.goal, fmax(EIG_REFINED_ERROR, stops_at));
    bool refines_vectors = eig_may_refine(run, job) && eig_is_stable(method) && run->options->vectors != EIG_NO_VECTORS;
    hearing.vector_goal = refines_vectors ? EIG_REFINED_ANGLE : INFINITY;
    hearing.backward_stable = eig_is_stable(method) && stops_at == 0 && job->model->kind == EIG_STANDARD;
    if (!eig_is_stable(method))
        stops_at = fmax(stops_at, EIG_PARTIAL_TOLERANCE);
    hearing.usual_residual = fmax(eig_usual_residual(eig_model_order(job->model)), TOLERANCES_USUAL * stops_at);
    if (!hearing.may_repeat)
        hearing.warned_residual = fmax(EIG_WARNED_RESIDUAL, STABLE_RESIDUALS_WARNED * eig_stable_residual(job->model));
    if (run->options->vectors == EIG_NO_VECTORS)
        hearing.usual_residual = INFINITY;
    return hearing;
}
