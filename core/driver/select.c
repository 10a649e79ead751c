#include "core/driver/select.h"

/* Where a method has made the cut already, only the order is left to decide. */
static eig_choice choice_of(eig_run *run, const eig_job *job, const eig_pairs *pairs) {
    eig_selection s = job->selection;
    s.has_indices = s.has_indices && pairs->count == eig_model_order(job->model);
    return eig_apply_selection(run, &s, pairs->values, pairs->count, 0);
}

bool *eig_relevant(eig_run *run, const eig_job *job, const eig_draft *draft) {
    const eig_pairs *pairs = &draft->pairs;
    bool *relevant = EIG_NEW(run, bool, pairs->count);
    size_t mark = eig_arena_mark(run->arena);
    eig_choice choice = choice_of(run, job, pairs);
    const int *places = choice.places, kept = choice.count;
    const eig_complex *values = eig_gather(run, pairs->values, sizeof *values, places, kept);
    eig_cut cut = eig_cut_of(&job->selection, values, kept, eig_eigenvalue_total(job->model));
    for (int j = 0; j < pairs->count; j++) {
        const eig_verdict *v = &draft->verdicts[j];
        relevant[j] = v->value != EIG_SOUND && !(2 * v->error < eig_distance_to_cut(&cut, pairs->values[j]));
    }
    for (int k = 0; k < kept; k++)
        relevant[places[k]] = true;
    eig_arena_release(run->arena, mark);
    return relevant;
}

static bool is_faultless(const eig_draft *draft) {
    for (int j = 0; j < draft->pairs.count; j++)
        if (eig_worse_grade(&draft->verdicts[j]) != EIG_SOUND || draft->verdicts[j].ill_conditioned)
            return false;
    return true;
}

eig_faults eig_faults_of(eig_run *run, const eig_job *job, const eig_draft *draft) {
    eig_faults faults = {.unfinished = !draft->method || draft->pairs.stop != EIG_CONVERGED};
    faults.incomplete = draft->pairs.completeness == EIG_COMPLETENESS_UNKNOWN;
    if (is_faultless(draft))
        return faults;
    bool *relevant = eig_relevant(run, job, draft);
    for (int j = 0; j < draft->pairs.count; j++) {
        const eig_verdict *v = &draft->verdicts[j];
        if (!relevant[j])
            continue;
        faults.inaccurate += eig_worse_grade(v) == EIG_INACCURATE;
        faults.wanting += eig_worse_grade(v) == EIG_WANTING;
        faults.ill_conditioned += v->ill_conditioned;
        faults.spoiled_vectors |= v->vector != EIG_SOUND;
        faults.unseen |= v->unseen;
    }
    eig_free(run, relevant);
    return faults;
}

bool eig_has_fewer_faults(const eig_faults *first, const eig_faults *second) {
    if (first->unfinished != second->unfinished)
        return second->unfinished;
    if (first->inaccurate != second->inaccurate)
        return first->inaccurate < second->inaccurate;
    if (first->incomplete != second->incomplete)
        return second->incomplete;
    if (first->wanting != second->wanting)
        return first->wanting < second->wanting;
    return first->ill_conditioned < second->ill_conditioned;
}

static bool is_cut_in_doubt(eig_run *run, const eig_job *job, const eig_draft *draft, const int *places, int kept) {
    if (kept == draft->pairs.count || is_faultless(draft))
        return false;
    bool *left_out = eig_relevant(run, job, draft), doubt = false;
    for (int k = 0; k < kept; k++)
        left_out[places[k]] = false;
    for (int j = 0; j < draft->pairs.count; j++)
        doubt = doubt || (left_out[j] && draft->verdicts[j].value == EIG_INACCURATE);
    eig_free(run, left_out);
    return doubt;
}

void eig_keep_in_draft(eig_run *run, eig_draft *draft, const int *places, int count, int vectors) {
    draft->verdicts = eig_gather(run, draft->verdicts, sizeof *draft->verdicts, places, count);
    draft->residuals = eig_gather(run, draft->residuals, sizeof *draft->residuals, places, vectors);
    eig_keep(run, &draft->pairs, places, count, vectors);
}

int *eig_select(eig_run *run, const eig_job *job, eig_draft *draft) {
    eig_pairs *pairs = &draft->pairs;
    eig_choice choice = choice_of(run, job, pairs);
    int *places = choice.places, kept = choice.count;
    pairs->tie |= choice.tie;
    draft->doubtful_cut |= is_cut_in_doubt(run, job, draft, places, kept);
    eig_keep_in_draft(run, draft, places, kept, EIG_MIN(EIG_MIN(job->vectors, pairs->right.columns), kept));
    return places;
}
