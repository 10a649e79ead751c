#include "core/methods/krylov/general.h"

#include "core/methods/krylov/course.h"
#include "core/methods/krylov/harvest.h"
#include "core/methods/krylov/sweep.h"

#include <limits.h>

/* Products can reach a target at the edge of the spectrum, as that of a Markov chain is. */
static void set_first_operator(const eig_hunt *h) {
    eig_transformation *m = h->m;
    const eig_survey *p = m->problem;
    if (h->aim.which == EIG_NEAREST) {
        if (p->b || !eig_is_dear_to_factor(p))
            eig_insist_on_inverting(m, h->aim.shift);
    } else if (!eig_factor_b(m)) {
        if (h->frame.polar)
            eig_refuse_infinite_end(m->run);
        eig_insist_on_inverting(m, 0);
    }
}

static eig_completeness find_and_make_sure(eig_hunt *h, search *s) {
    h->m->aim = h->aim;
    eig_completeness completeness = GENERIC(eig_find)(h, s) ? GENERIC(eig_make_sure)(h, s) : EIG_COMPLETENESS_UNKNOWN;
    if (!h->is_lost)
        GENERIC(eig_harvest)(s, h->pairs);
    return completeness;
}

/* Where they are left out, the driver factors at each value. That is the surer way, and the only one after a sweep. */
static void add_left_vectors(const eig_hunt *h, search *s) {
    const eig_survey *p = h->m->problem;
    double by_factoring = h->pairs->count * p->elimination.cost;
    bool factoring_is_cheap =
        p->a->n <= EIG_FACTORED_FOR_LEFT_UP_TO && by_factoring <= h->m->spent + EIG_PETTY_COST / 100;
    if (h->shifts > 0 || factoring_is_cheap || GENERIC(eig_harvest_left)(s, h->pairs) || by_factoring > h->allowed)
        return;
    eig_free(p->run, h->pairs->left.values);
    h->pairs->left = (eig_array){0};
}

void GENERIC(eig_search_plane)(eig_transformation *m, const eig_task *task, eig_pairs *pairs) {
    eig_hunt h = {m, task, pairs, m->aim, .leaves_at = LONG_MAX};
    search s = GENERIC(eig_search_new)(m, task, 1);
    h.frame =
        h.aim.which == EIG_LARGEST_MAGNITUDE ? (eig_frame){1, true} : (eig_frame){eig_direction(h.aim.which), false};
    if (h.aim.which != EIG_NEAREST)
        h.extent = eig_extent_of(m, h.frame);
    h.perron = task->selection.count == 1 ? eig_perron_bound(m) : NAN;
    pairs->unpaired = EIG_COMPLEX && !m->problem->is_complex;
    set_first_operator(&h);
    if (m->kind == EIG_PRODUCTS)
        pairs->completeness = find_and_make_sure(&h, &s);
    if (m->kind == EIG_INVERTED)
        pairs->completeness =
            h.aim.which == EIG_NEAREST ? find_and_make_sure(&h, &s) : GENERIC(eig_sweep_beyond)(&h, &s);

    pairs->iterations = s.iterations;
    if (m->kind == EIG_INVERTED)
        pairs->algorithm = h.shifts < 2
                               ? "shift-and-invert Krylov-Schur"
                               : eig_format(m->run, "Krylov-Schur on Cayley transformations at %d shifts", h.shifts);
    eig_choose(m->run, task, pairs);
    if (task->left && pairs->count > 0 && pairs->stop == EIG_CONVERGED)
        add_left_vectors(&h, &s);
    GENERIC(eig_search_free)(&s);
}
