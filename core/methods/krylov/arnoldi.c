/* The Krylov method: it surveys the problem, and hands it to the search that suits. */
#include "core/methods/krylov/course.h"
#include "core/methods/krylov/general.h"
#include "core/methods/krylov/lanczos.h"
#include "core/methods/krylov/slices.h"

/* So many values at an end are found sooner in slices than in one run. */
enum { SLICED_FROM_COUNT = 250 };

static void solve_definite(eig_transformation *m, const eig_task *task, eig_pairs *pairs) {
    const eig_selection *s = &task->selection;
    eig_census census = eig_census_of(m->problem);
    bool is_end = eig_direction(s->which) != 0;
    bool are_many = s->count >= SLICED_FROM_COUNT && is_end && !eig_is_dear_to_factor(m->problem);
    pairs->definite = true;
    if (!eig_has_range(s) && !are_many && GENERIC(eig_lanczos)(m, &census, task, pairs))
        eig_choose_with_clearance(m->run, task, pairs, NULL, 0);
    else if (eig_has_range(s) || is_end)
        GENERIC(eig_slice_spectrum)(m, &census, task, pairs);
    else
        eig_refuse_infinite_end(m->run);
    pairs->tie |= cimag(eig_direction(s->which)) != 0 && s->count && pairs->clearance > 0;
}

void GENERIC(eig_arnoldi)(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    const eig_selection *s = &task->selection;
    eig_survey problem = eig_survey_of(run, task->a, task->b, task->polynomial);
    eig_transformation m = eig_transformation_new(&problem, task);
    if (problem.definiteness != EIG_NOT_DEFINITE)
        solve_definite(&m, task, pairs);
    else if (s->has_interval || s->has_indices)
        eig_fail(run, EIG_ORDER_LIMIT, s->has_interval ? "interval" : "indices",
                 "Past the dense limit, %s is for a Hermitian matrix or a definite pencil, and this is neither. Ask "
                 "for the eigenvalues in a disc, with shift and within.",
                 s->has_interval ? "interval" : "indices");
    else
        GENERIC(eig_search_plane)(&m, task, pairs);

    bool ran_out = pairs->count + s->rivals.count < s->count && !eig_has_range(s);
    if (ran_out && (pairs->stop == EIG_CONVERGED || pairs->count == 0))
        eig_fail(run, EIG_UNSUPPORTED, "count",
                 "This pencil has only %d finite eigenvalues. Lower count, or use auto without it.", pairs->count);
    eig_transformation_reset(&m);
    eig_factors_free(run, m.b_factors);
    eig_free(run, m.work.values);
}
