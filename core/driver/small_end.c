/* A stable method's errors go with the norm, so it is the smallest values that lose their digits. The judge needs their
 * vectors to say more. Lanczos's method on the inverse gives it those, for far less than all vectors would cost. */
#include "core/driver/small_end.h"

#include "core/driver/hearing.h"
#include "core/driver/refine.h"
#include "core/driver/route.h"
#include "core/driver/select.h"

/* From this order, and for up to one in so many of the values, that is the quicker way. */
enum { FROM_ORDER = 400, SHARE = 4 };

/* The new values take the places of the old, so both sets must end at the same gap: one of so many errors. */
static const double CLEAR_GAP = 4;

/* How many of the smallest values it takes to cover all that are inaccurate. */
static int length_of_end(const eig_draft *draft, const double *moduli, const int *order) {
    int count = draft->pairs.count, length = 0;
    for (int k = 0; k < count; k++)
        if (draft->verdicts[order[k]].value == EIG_INACCURATE)
            length = k + 1;
    for (; length > 0 && length < count; length++) {
        int last = order[length - 1], next = order[length];
        if (moduli[next] - moduli[last] > CLEAR_GAP * draft->verdicts[next].error)
            break;
    }
    return length;
}

typedef struct {
    eig_job job;
    eig_draft draft;
} search;

static void make_search(eig_run *run, void *argument) {
    search *s = argument;
    eig_route route = {eig_method_find("arnoldi"), EIG_AS_IT_IS, 0};
    eig_hearing hearing = eig_hearing_for(run, &s->job, route.method);
    eig_passage passage = {.effort = EIG_WITH_VECTORS};
    eig_take_route(run, &s->job, &route, &passage, &s->draft);
    s->draft.verdicts = eig_judge(run, &hearing, &s->draft.pairs, s->draft.residuals);
    eig_refine(run, &s->job, &hearing, &passage.inversion, &s->draft);
}

static void replace(eig_run *run, const eig_job *job, const int *places, int count, eig_draft *draft) {
    search s = {*job, {0}};
    s.job.selection = (eig_selection){.count = count, .which = EIG_SMALLEST_MAGNITUDE};
    if (!eig_try(run, make_search, &s))
        return;
    eig_faults faults = eig_faults_of(run, &s.job, &s.draft);
    if (eig_worst_grade(&faults) == EIG_INACCURATE || !s.draft.pairs.definite || s.draft.pairs.count != count)
        return;
    for (int k = 0; k < count; k++) {
        draft->pairs.values[places[k]] = s.draft.pairs.values[k];
        draft->verdicts[places[k]] = s.draft.verdicts[k];
        draft->verdicts[places[k]].correctable = false; /* its vector is not kept */
    }
    draft->pairs.refinement = "shift-and-invert Lanczos";
}

void eig_renew_small_end(eig_run *run, const eig_job *job, eig_draft *draft) {
    const eig_pairs *pairs = &draft->pairs;
    bool bare_values = pairs->count == eig_model_order(job->model) && pairs->right.columns == 0;
    if (!pairs->definite || !bare_values || pairs->count < FROM_ORDER || !eig_is_sparse(job->model->terms))
        return;
    size_t mark = eig_arena_mark(run->arena);
    eig_trace_level level = eig_mute(run);
    double *moduli = EIG_NEW(run, double, pairs->count);
    for (int j = 0; j < pairs->count; j++)
        moduli[j] = eig_abs(pairs->values[j]);
    const int *order = eig_sort_by_keys(run, moduli, pairs->values, pairs->count);
    int length = length_of_end(draft, moduli, order);
    if (length > 0 && length <= pairs->count / SHARE)
        replace(run, job, order, length, draft);
    run->trace = level;
    eig_arena_release(run->arena, mark);
}
