#include "core/driver/attempt.h"

#include "core/driver/hearing.h"
#include "core/driver/refine.h"
#include "core/driver/select.h"
#include "core/linalg/scaling.h"

/* Tight bounds need the gap to the next eigenvalue. Up to this order the whole spectrum is computed for it. */
enum { WHOLE_FOR_BOUNDS_UP_TO = 1000 };

/* The operations that it takes to find and examine one vector, in units of the order squared. */
static const double VECTORS_COST = 15;

/* Whether the route's errors are far below a value of this size, so that no other can have been carried across it. */
static bool resolves(const eig_run *run, const eig_passage *passage, eig_complex value) {
    double size = passage->inversion.on ? 1 / eig_abs(value + passage->inversion.offset) : eig_abs(value);
    return passage->resolution <= eig_warned_error(run->options->tolerance) * size;
}

/* Through the factor of A, the eigenvalues near infinity are lost in the errors, and so is their sign unless B is
 * semidefinite. That is harmless to a selection that looks the other way. */
static bool looks_towards_infinity(const eig_selection *s, const eig_inversion *inversion) {
    if (s->has_interval)
        return isinf(s->interval[0]) || isinf(s->interval[1]);
    eig_which from = s->has_indices ? EIG_SMALLEST : s->which;
    eig_which low_end = inversion->sign > 0 ? EIG_SMALLEST : EIG_LARGEST;
    return from != EIG_SMALLEST_MAGNITUDE && from != EIG_NEAREST && !(from == low_end && inversion->nullity >= 0);
}

/* A method that was given the selection has cut the spectrum before the judge saw it. */
static bool is_cut_safe(eig_run *run, const eig_hearing *hearing, const eig_passage *passage, const eig_pairs *pairs) {
    if (passage->inversion.on && looks_towards_infinity(hearing->selection, &passage->inversion))
        return false;
    eig_cut cut = eig_cut_of(hearing->selection, pairs->values, pairs->count, eig_model_order(hearing->model));
    bool safe = !cut.has_last || resolves(run, passage, cut.last);
    safe = safe && (isinf(cut.low) || resolves(run, passage, cut.low));
    safe = safe && (isinf(cut.high) || resolves(run, passage, cut.high));
    const eig_selection *s = hearing->selection;
    double least_on_rim = fabs(eig_abs(s->shift) - s->within);
    safe = safe && (s->within == 0 || resolves(run, passage, least_on_rim));
    return safe || (hearing->backward_stable && (pairs->entrywise || eig_is_well_scaled(run, hearing->model->terms)));
}

/* The effort that would settle what is still in doubt; or the present one, if there is no such. */
static eig_effort next_effort(eig_run *run, const eig_job *job, const eig_hearing *hearing, const eig_passage *passage,
                              const eig_draft *draft) {
    int order = eig_model_order(job->model);
    if (draft->pairs.stop != EIG_CONVERGED || draft->method->traits & EIG_PARTIAL)
        return passage->effort;
    eig_faults faults = eig_faults_of(run, job, draft);
    if (draft->pairs.count < order && !eig_past_dense_limit(run, order)) {
        bool needs_projection = draft->pairs.definite && eig_may_refine(run, job) && !faults.unseen &&
                                eig_is_worth(eig_worst_grade(&faults), EIG_PROJECTION_COST * pow(order, 3));
        bool needs_gaps = hearing->bounds && order <= WHOLE_FOR_BOUNDS_UP_TO;
        bool is_wrong = faults.inaccurate && !faults.unseen;
        if (needs_projection || needs_gaps || is_wrong || !is_cut_safe(run, hearing, passage, &draft->pairs))
            return EIG_WHOLE_SPECTRUM;
    }
    bool worth_vectors = eig_is_worth(eig_worst_grade(&faults), VECTORS_COST * pow(order, 2) * draft->pairs.count);
    if (faults.unseen && (worth_vectors || faults.ill_conditioned) && !eig_past_dense_limit(run, draft->pairs.count))
        return EIG_MAX(passage->effort, EIG_WITH_VECTORS);
    return passage->effort;
}

/* A greater effort repeats the same iteration for more vectors, so only the first is traced and counted. */
static eig_draft solve_judge_refine(eig_run *run, const eig_job *job, const eig_route *route) {
    eig_hearing hearing = eig_hearing_for(run, job, route->method);
    eig_passage passage = {.effort = EIG_AS_ASKED};
    eig_draft draft = {0};
    eig_trace_level level = run->trace;
    for (long iterations = -1; eig_take_route(run, job, route, &passage, &draft);) {
        iterations = draft.pairs.iterations = iterations < 0 ? draft.pairs.iterations : iterations;
        hearing.resolution = passage.resolution;
        draft.verdicts = eig_judge(run, &hearing, &draft.pairs, draft.residuals);
        if (route->mend)
            route->mend(run, job, &draft);
        if (eig_may_refine(run, job) && draft.pairs.stop == EIG_CONVERGED)
            eig_refine(run, job, &hearing, &passage.inversion, &draft);

        eig_effort next = next_effort(run, job, &hearing, &passage, &draft);
        if (next == passage.effort)
            break;
        passage.effort = next;
        eig_draft_free(run, &draft);
        eig_mute(run);
    }
    run->trace = level;
    return draft;
}

static void undo_units(eig_units units, eig_draft *draft) {
    if (!units.rows)
        return;
    eig_draft_ldexp(draft, units.lambda);
    eig_array_change_units(draft->pairs.right, units.columns);
    eig_array_change_units(draft->pairs.left, units.rows);
}

static bool has_infinite_value(const eig_pairs *pairs) {
    return !eig_array_is_finite((eig_array){pairs->count, 1, true, pairs->values});
}

eig_draft eig_attempt(eig_run *run, const eig_job *job, const eig_route *route, eig_units units) {
    eig_model model = eig_in_units(run, job->model, units);
    eig_job scaled = *job;
    scaled.model = &model;
    scaled.selection = eig_selection_in_unit(&job->selection, units.lambda);
    bool keeps_unknowns = route->reduction == EIG_AS_IT_IS || route->reduction == EIG_BY_INVERSE;
    run->trace_units = keeps_unknowns ? units.columns : NULL;
    run->trace_order = model.n;
    eig_draft draft = solve_judge_refine(run, &scaled, route);
    run->trace_units = NULL;
    eig_free_in_units(run, &model, units);
    if (!draft.method)
        return draft;

    undo_units(units, &draft);
    eig_hearing hearing = eig_hearing_for(run, job, route->method);
    if (units.rows || has_infinite_value(&draft.pairs)) /* which the judge may have made so */
        eig_grade_vectors(run, &hearing, &draft);
    bool own_vectors = !eig_is_automatic(job) && (!eig_is_stable(route->method) || run->options->tolerance > 0);
    if (draft.pairs.stop == EIG_CONVERGED && !own_vectors)
        eig_repair_vectors(run, job, &hearing, &draft);
    return draft;
}

typedef struct {
    const eig_job *job;
    const eig_route *route;
    eig_units units;
    eig_draft draft;
} trial;

static void make_trial(eig_run *run, void *argument) {
    trial *t = argument;
    t->draft = eig_attempt(run, t->job, t->route, t->units);
}

eig_draft eig_try_attempt(eig_run *run, const eig_job *job, const eig_route *route, eig_units units) {
    trial t = {job, route, units, {0}};
    return eig_try(run, make_trial, &t) ? t.draft : (eig_draft){0};
}
