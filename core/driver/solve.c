/* The driver. A problem goes one way, through these stages:
 *
 *   model        problem/model.c   validate, and find the structure
 *   split        split.c           each block of a reducible problem goes on as a problem of its own
 *   equilibrate  equilibrate.c     choose the units
 *   plan         plan.c            take routes from a table until the judge is content; attempt.c is one of them:
 *     solve      route.c             a method iterates
 *     judge      judge/judge.c       each eigenvalue gets a verdict
 *     refine     refine.c            what is wanting is improved
 *   select       select.c          cut to the selection; with `modal`, modes.c goes on to one pair for each mode
 *   report       report.c          normalize, undo the scaling, and warn */
#include "core/driver/cutoff.h"
#include "core/driver/frequencies.h"
#include "core/driver/modes.h"
#include "core/driver/options.h"
#include "core/driver/report.h"
#include "core/driver/split.h"

#include <limits.h>

typedef struct {
    const eig_problem *problem;
    eig_result *result;
} request;

/* Bounds, and the certificates of a Hermitian matrix, rest on the vector of each value. */
static int vectors_needed(const eig_options *options, const eig_model *model) {
    if (options->vectors == EIG_ALL_VECTORS || options->error_bounds || (options->certify && model->hermitian))
        return INT_MAX;
    return EIG_MAX(options->vectors, 0);
}

/* Callers rely on `method`. Without a trace, auto puts arnoldi there only for a few values of a large sparse problem
 * that it is sure to reach; for any other use of that method it names itself. */
static bool names_arnoldi(const eig_run *run, const eig_job *job) {
    enum { HERMITIAN_FROM = 400, GENERAL_FROM = 1600, SHARE = 20 };
    const eig_model *model = job->model;
    const eig_selection *s = &job->selection;
    int order = eig_model_order(model);
    if (!eig_is_sparse(model->terms) || eig_has_range(s) || eig_wants_modes(run->options))
        return false;
    bool is_large = order >= (model->hermitian ? HERMITIAN_FROM : GENERAL_FROM) && s->count <= order / SHARE;
    return eig_past_dense_limit(run, order) || (is_large && (model->hermitian || eig_direction(s->which) == 0));
}

static void solve(eig_run *run, void *argument) {
    const request *r = argument;
    const eig_options *options = run->options;
    eig_job job = {0};
    job.method = eig_resolve_method(run, r->problem, &job.variant);
    bool is_named = options->method && eig_method_find(options->method)->solve != eig_auto;
    if (options->trace == EIG_TRACE_DEFAULT && is_named)
        run->trace = EIG_TRACE_SUMMARY;

    int top_exponent = job.method->traits & EIG_WIDE_RANGE ? EIG_WIDE_TOP_EXPONENT : EIG_USUAL_TOP_EXPONENT;
    eig_model model = eig_model_new(run, r->problem, top_exponent);
    eig_check_options(run, &model, job.method, job.variant);
    job.model = &model;
    job.source = model.kind == EIG_STANDARD ? r->problem->a : NULL;
    job.selection = eig_resolve_selection(options, &model, job.method);
    job.vectors = vectors_needed(options, &model);
    job.left = options->left_vectors || options->error_bounds;

    eig_job_solver *solver = options->b_cutoff > 0 ? eig_solve_with_cutoff : eig_solve_by_blocks;
    const eig_motion *motions = NULL;
    eig_draft draft = eig_wants_modes(options) ? eig_find_modes(run, &job, solver, &motions) : solver(run, &job);
    eig_report(run, &model, &draft, r->result);
    if (eig_wants_modes(options))
        eig_describe_modes(run, &model, &draft, motions, r->result);
    if (eig_is_automatic(&job) && !eig_tracing(run) && !names_arnoldi(run, &job)) {
        r->result->method = job.method->info.name;
        r->result->variant = job.method->info.variants->name;
    }
}

eig_status eig_solve(eig_arena *arena, const eig_problem *problem, const eig_options *options, eig_result *result,
                     eig_error *error) {
    return eig_guard(arena, options, error, solve, &(request){problem, result});
}
