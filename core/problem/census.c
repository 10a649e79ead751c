/* If B is semidefinite, A − σB gains a negative eigenvalue whenever σ passes one of the pencil's. If A is definite, it
 * does so whenever σ passes one on its way from zero, in either direction (Grimes, Lewis and Simon, SIAM J. Matrix
 * Anal. Appl. 15, 1994). */
#include "core/problem/census.h"

/* Where A − σB is too near singular to be factored, σ moves, first by a few roundings and then by so many times as
 * much. */
static const double FIRST_NUDGE = 4 * EIG_EPS, NUDGE_GROWTH = 100;
enum { MOST_NUDGES = 5 };

eig_census eig_census_of(eig_survey *problem) {
    bool all_finite = problem->definiteness == EIG_B_DEFINITE;
    return (eig_census){problem, all_finite ? 0 : -1, all_finite ? problem->order : -1};
}

double eig_far_point(const eig_survey *p, double sign) {
    if (p->b)
        return sign * p->infinity;
    return (sign < 0 ? p->low : p->high) + sign * 4 * p->order * EIG_EPS * p->horizon;
}

static int negative_pivots(eig_survey *p, double point, double nudge_sign) {
    double nudge = nudge_sign * FIRST_NUDGE * (fabs(point) + p->scale);
    for (int k = 0; k <= MOST_NUDGES; k++) {
        eig_operand m = eig_shifted(p, 1, k ? point + nudge * pow(NUDGE_GROWTH, k - 1) : point);
        eig_factors *f = eig_factorize(p->run, &p->elimination, &m, EIG_FOR_INERTIA, INFINITY);
        int negatives = f ? eig_factors_negatives(f) : -1;
        eig_factors_free(p->run, f);
        eig_operand_free(p->run, &m);
        if (negatives >= 0)
            return negatives;
    }
    eig_refuse_singular_pencil(p->run);
}

int eig_count_from_pivots(eig_census *c, double point, int negatives) {
    eig_survey *p = c->problem;
    if (c->origin < 0)
        c->origin = negative_pivots(p, eig_far_point(p, -1), -1);
    int count = p->definiteness != EIG_A_DEFINITE ? negatives - c->origin
                : point < 0                       ? c->origin - negatives
                                                  : c->origin + negatives;
    return EIG_MAX(count, 0);
}

int eig_count_finite(eig_census *c) {
    double far = eig_far_point(c->problem, 1);
    if (c->total < 0)
        c->total = eig_count_from_pivots(c, far, negative_pivots(c->problem, far, 1));
    return c->total;
}

int eig_count_below(eig_census *c, double point, bool inclusive) {
    if (point <= eig_far_point(c->problem, -1))
        return 0;
    if (point >= eig_far_point(c->problem, 1))
        return eig_count_finite(c);
    return eig_count_from_pivots(c, point, negative_pivots(c->problem, point, inclusive ? 1 : -1));
}
