/* A stable method's errors go with the norm, so it is the smallest values that lose their digits. The judge needs their
 * vectors to say more. Lanczos's method on the inverse gives it those, for far less than all vectors would cost. */
#include "core/driver/small_end.h"

#include "core/driver/attempt.h"
#include "core/driver/select.h"

/* From this order, and for up to one in so many of the values, that is the quicker way. */
enum { FROM_ORDER = 400, SHARE = 4 };

/* The new values take the places of the old, so both sets must end at the same gap: one of so many errors. */
static const double CLEAR_GAP = 4;

/* How many of the smallest values it takes to cover all that are inaccurate. */
static int length_of_end(const eig_draft *draft, const int *order) {
    int count = draft->pairs.count, length = 0;
    for (int k = 0; k < count; k++)
        if (draft->verdicts[order[k]].value == EIG_INACCURATE)
            length = k + 1;
    for (; length > 0 && length < count; length++) {
        int last = order[length - 1], next = order[length];
        if (eig_abs(draft->pairs.values[next]) - eig_abs(draft->pairs.values[last]) >
            CLEAR_GAP * draft->verdicts[next].error)
            break;
    }
    return length;
}

static void replace(eig_run *run, const eig_job *job, const int *places, int count, eig_draft *draft) {
    eig_job end = *job;
    end.selection = (eig_selection){.count = count, .which = EIG_SMALLEST_MAGNITUDE};
    const int *trace_units = run->trace_units;
    eig_draft found = eig_try_attempt(run, &end, &(eig_route){.method = eig_method_find("arnoldi")}, (eig_units){0});
    run->trace_units = trace_units;
    eig_faults faults = eig_faults_of(run, &end, &found);
    if (eig_worst_grade(&faults) == EIG_INACCURATE || !found.pairs.definite || found.pairs.count != count)
        return;
    for (int k = 0; k < count; k++) {
        draft->pairs.values[places[k]] = found.pairs.values[k];
        draft->verdicts[places[k]] = found.verdicts[k];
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
    const int *order = eig_sort_by_modulus(run, pairs->values, pairs->count);
    int length = length_of_end(draft, order);
    if (length > 0 && length <= pairs->count / SHARE)
        replace(run, job, order, length, draft);
    run->trace = level;
    eig_arena_release(run->arena, mark);
}
