/* The Krylov method: it surveys the problem, and hands it to the search that suits. */
#include "core/methods/krylov/course.h"
#include "core/methods/krylov/general.h"
#include "core/methods/krylov/lanczos.h"
#include "core/methods/krylov/slices.h"

enum {
    SLICED_FROM_COUNT = 250, /* so many values at an end are found sooner in slices than in one run */
    FIRST_GUESS = 6,         /* of how many an interval at an end holds */
    SPARE_BEFORE_INDICES = 16
};

/* The values from one end up to `count`, as a task of their own. */
static bool find_end(eig_transformation *m, eig_census *census, const eig_task *task, int side, int count,
                     eig_pairs *pairs) {
    eig_task end = *task;
    end.selection = (eig_selection){.count = count, .which = side < 0 ? EIG_SMALLEST : EIG_LARGEST};
    eig_transformation_reset(m);
    m->asked = m->aim = end.selection;
    pairs->count = 0;
    if (!GENERIC(eig_lanczos)(m, census, &end, pairs) || pairs->stop != EIG_CONVERGED)
        return false;
    eig_choose_with_clearance(m->run, &end, pairs, NULL, 0);
    return pairs->count == count;
}

/* Places near an end need no search for where they lie. */
static bool find_indices_at_an_end(eig_transformation *m, eig_census *census, const eig_task *task, eig_pairs *pairs) {
    const int *indices = task->selection.indices, n = m->problem->order;
    int side = indices[0] <= n - 1 - indices[1] ? -1 : 1, count = side < 0 ? indices[1] + 1 : n - indices[0];
    bool is_near = count <= 2 * (indices[1] - indices[0]) + SPARE_BEFORE_INDICES && count < SLICED_FROM_COUNT;
    pairs->first_index = side < 0 ? 0 : indices[0];
    return m->problem->definiteness == EIG_B_DEFINITE && is_near && find_end(m, census, task, side, count, pairs);
}

/* Without a factorization nothing says how many there are, so it takes more and more until one lies past the range. */
static bool find_range_at_an_end(eig_transformation *m, eig_census *census, const eig_task *task, eig_pairs *pairs) {
    if (m->problem->elimination.cost <= m->for_a_proof)
        return false;
    double low, high;
    eig_real_range(&task->selection, &low, &high);
    int side = eig_side_for_products(m->problem, high) < 0 ? -1 : eig_side_for_products(m->problem, low) > 0;
    for (int count = FIRST_GUESS; side && count < EIG_MIN(SLICED_FROM_COUNT, m->problem->order); count *= 4) {
        if (m->kind == EIG_INVERTED || !find_end(m, census, task, side, count, pairs))
            return false;
        double last = creal(pairs->values[count - 1]);
        if (side < 0 ? last > high : last <= low)
            return true;
    }
    return false;
}

static bool find_in_one_run(eig_transformation *m, eig_census *census, const eig_task *task, eig_pairs *pairs) {
    const eig_selection *s = &task->selection;
    if (s->has_indices)
        return find_indices_at_an_end(m, census, task, pairs);
    if (eig_has_range(s))
        return find_range_at_an_end(m, census, task, pairs);
    bool are_many = s->count >= SLICED_FROM_COUNT && eig_direction(s->which) != 0 && !eig_is_dear_to_factor(m->problem);
    return !are_many && GENERIC(eig_lanczos)(m, census, task, pairs);
}

static void solve_definite(eig_transformation *m, const eig_task *task, eig_pairs *pairs) {
    const eig_selection *s = &task->selection;
    eig_census census = eig_census_of(m->problem);
    if (find_in_one_run(m, &census, task, pairs)) {
        eig_choose_with_clearance(m->run, task, pairs, NULL, 0);
    } else if (eig_has_range(s) || eig_direction(s->which) != 0) {
        *pairs = (eig_pairs){.variant = pairs->variant};
        GENERIC(eig_slice_spectrum)(m, &census, task, pairs);
    } else {
        eig_refuse_infinite_end(m->run);
    }
    pairs->definite = true;
    pairs->tie |= cimag(eig_direction(s->which)) != 0 && s->count && pairs->clearance > 0; /* all are real */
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
