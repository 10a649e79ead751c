/* Each round estimates the roots from the moments and holds them against the winding number. Only a list that may be
 * complete is refined, and then it must pass again. Otherwise the nodes or the probes are doubled. */
#include "core/methods/nonlinear/disc.h"

#include "core/methods/nonlinear/moments.h"
#include "core/methods/nonlinear/newton.h"

enum { FEWEST_PROBES = 8, MOST_PROBES = 512 };

/* Past this load, poles that lie close together or along a line may be hidden. */
static const double FULL_LOAD = 0.5;

/* As a share of the radius: estimates this near each other may be one repeated value. */
static const double REPEATED = 1e-4;

/* Estimates that leave the phase this near a constant are worth refining. */
static const double PROMISING_DEVIATION = 2 * EIG_PROVING_DEVIATION;

/* An estimate this many steps between nodes outside the circle may belong inside. */
static const double NEAR_THE_CIRCLE = 0.25;

static bool may_be_inside(const eig_circle *c, eig_complex u) {
    return eig_abs(u) <= 1 + NEAR_THE_CIRCLE * 2 * M_PI / c->count;
}

/* Returns whether the refined roots are all that the circle holds. */
static bool refine(eig_roots *roots, const eig_circle *c, const eig_estimates *e) {
    eig_roots_forget_from(roots, roots->first_rival);
    eig_complex *values = EIG_NEW(roots->run, eig_complex, e->count);
    int count = 0;
    for (const eig_complex *u = e->values; u < e->values + e->count && eig_roots_may_go_on(roots); u++)
        if (!may_be_inside(c, *u))
            values[count++] = *u;
        else if (eig_refine_root(roots, c->centre + c->radius * *u))
            values[count++] = (roots->list[roots->count - 1].value - c->centre) / c->radius;
    eig_winding winding = eig_check_winding(c, values, count);
    eig_free(roots->run, values);
    return winding.deviation <= EIG_PROVING_DEVIATION;
}

static int greatest_multiplicity(const eig_estimates *e) {
    int most = 0;
    for (int j = 0; j < e->count; j++) {
        int alike = 0;
        for (int i = 0; i < e->count; i++)
            alike += eig_abs(e->values[i] - e->values[j]) <= REPEATED;
        most = EIG_MAX(most, alike);
    }
    return most;
}

/* A repeated value shows no more often than there are probes, in a disc of any size. */
static int probes_after(const eig_roots *roots, const eig_circle *c, const eig_estimates *e) {
    int probes = c->right.columns, more = EIG_MIN(EIG_MIN(2 * probes, MOST_PROBES), c->right.rows);
    bool lacks_room = e->load > FULL_LOAD || (e->winding.missing > 0 && c->count > EIG_FEWEST_NODES);
    bool is_cheaper = eig_cost_of_estimates(more) <= EIG_FACTORIZATIONS_FOR_A_COVER * roots->cost;
    return (lacks_room && is_cheaper) || greatest_multiplicity(e) >= probes ? more : probes;
}

static eig_disc_outcome run_rounds(eig_roots *roots, eig_disc disc, eig_circle *c) {
    int nodes = disc.is_analytic ? EIG_FEWEST_NODES : 2 * EIG_FEWEST_NODES;
    int probes = EIG_MIN(roots->model.n, FEWEST_PROBES);
    while (eig_roots_may_go_on(roots) && eig_sample_circle(roots, c, nodes, probes)) {
        if (c->least_growth * EIG_EPS > 1)
            return EIG_DISC_SINGULAR;
        eig_estimates e = eig_estimate_roots(roots->run, c, disc.is_analytic);
        eig_roots_step(roots, NULL, e.winding.deviation);
        probes = probes_after(roots, c, &e);
        bool is_last = probes == c->right.columns && (nodes == EIG_MOST_NODES || !disc.is_analytic);
        bool is_crowded = e.load > FULL_LOAD;
        bool may_be_all = disc.is_analytic ? e.winding.deviation <= PROMISING_DEVIATION : is_last && !is_crowded;
        bool is_proven = (may_be_all || (is_last && disc.is_last_word)) && refine(roots, c, &e) && disc.is_analytic;
        eig_free(roots->run, e.values);
        if (is_proven || is_last)
            return is_proven ? EIG_DISC_PROVEN : is_crowded ? EIG_DISC_CROWDED : EIG_DISC_OPEN;
        if (probes == c->right.columns)
            nodes *= 2;
    }
    return EIG_DISC_OPEN;
}

eig_disc_outcome eig_search_disc(eig_roots *roots, eig_disc disc) {
    eig_circle *c = EIG_ZEROS(roots->run, eig_circle, 1);
    c->centre = disc.centre;
    c->radius = roots->unit = disc.radius;
    roots->first_rival = roots->count;
    eig_disc_outcome outcome = run_rounds(roots, disc, c);
    eig_circle_free(roots->run, c);
    eig_free(roots->run, c);
    return outcome;
}
