/* The winding number counts a cluster, but cannot see that one of its members is listed twice and another not at all.
 * Nor can Newton's method, where the slope is too small for the size of the disc. So each such cluster is searched
 * again in a circle of its own, and so on, until its roots are simple or rounding hides them. */
#include "core/methods/nonlinear/closeup.h"

#include "core/linalg/cost.h"

/* As shares of the outer radius: the first and the last circle that is tried around a cluster. */
static const double NARROWEST = 1e-3, WIDEST = 0.3, WIDENING = 2;

/* A circle must be so many times wider than rounding could move its roots, for the determinant on it to have digits. */
static const double CLEAR_OF_ROUNDING = 30;

/* So many circles within each other are always afforded, and more while they cost little. */
enum { USUAL_LEVELS = 3, MOST_LEVELS = 40, FACTORIZATIONS_FOR_A_CIRCLE = 100 };

static eig_disc_outcome search_closely(eig_roots *roots, eig_disc disc, int level);

static int count_within(const eig_roots *roots, int first, int end, eig_complex centre, double radius) {
    int count = 0;
    for (int j = first; j < end; j++)
        count += eig_abs(roots->list[j].value - centre) <= radius;
    return count;
}

static bool rim_is_clear(const eig_roots *roots, int first, eig_disc disc) {
    return count_within(roots, first, roots->count, disc.centre, disc.radius / 2) ==
           count_within(roots, first, roots->count, disc.centre, disc.radius * 3 / 2);
}

static eig_disc disc_around(const eig_roots *roots, eig_complex value, double radius) {
    bool may_be_real = !roots->model.is_complex && fabs(cimag(value)) <= radius / 4;
    return (eig_disc){may_be_real ? creal(value) : value, radius, .is_analytic = true};
}

/* Those before `end` that lie in the disc go, and those after it that do not. */
static void replace(eig_roots *roots, int first, int end, eig_disc disc) {
    for (int j = roots->count - 1; j >= first; j--) {
        roots->list[j].was_seen_closely |= j >= end;
        if ((eig_abs(roots->list[j].value - disc.centre) <= disc.radius) == (j < end))
            eig_roots_remove(roots, j);
    }
}

static void mark_as_seen(eig_roots *roots, int first, eig_complex centre, double radius) {
    for (eig_root *root = roots->list + first; root < roots->list + roots->count; root++)
        root->was_seen_closely |= eig_abs(root->value - centre) <= radius;
}

/* Returns false if a circle has proven a count that the list does not have, and no wider one has put that right. */
/* NOLINTNEXTLINE(misc-no-recursion): MOST_LEVELS bounds it */
static bool look_at_cluster(eig_roots *roots, int first, eig_disc outer, eig_complex value, int level) {
    bool agrees = true;
    int end = roots->count;
    for (int k = 0; NARROWEST * pow(WIDENING, k) <= WIDEST; k++) {
        eig_disc inner = disc_around(roots, value, NARROWEST * pow(WIDENING, k) * outer.radius);
        if (eig_abs(inner.centre - outer.centre) + inner.radius > outer.radius || !rim_is_clear(roots, first, inner))
            continue;
        int listed = count_within(roots, first, end, inner.centre, inner.radius);
        bool is_proven = search_closely(roots, inner, level + 1) == EIG_DISC_PROVEN;
        if (is_proven && count_within(roots, end, roots->count, inner.centre, inner.radius) == listed) {
            replace(roots, first, end, inner);
            return true;
        }
        eig_roots_forget_from(roots, end);
        if (!is_proven)
            break;
        agrees = false;
    }
    mark_as_seen(roots, first, value, NARROWEST * outer.radius);
    return agrees;
}

static bool deserves_a_look(const eig_root *root, eig_disc disc) {
    double rounding = root->doubt + EIG_EPS * eig_abs(root->value);
    return !root->is_simple && !root->was_seen_closely && NARROWEST * disc.radius > CLEAR_OF_ROUNDING * rounding;
}

static bool is_affordable(const eig_roots *roots, int level) {
    bool is_cheap = level * FACTORIZATIONS_FOR_A_CIRCLE * roots->cost <= EIG_PETTY_COST;
    return level < USUAL_LEVELS || (level < MOST_LEVELS && is_cheap);
}

/* NOLINTNEXTLINE(misc-no-recursion): MOST_LEVELS bounds it */
static eig_disc_outcome search_closely(eig_roots *roots, eig_disc disc, int level) {
    int first = roots->count;
    eig_disc_outcome outcome = eig_search_disc(roots, disc);
    for (int j = first; j < roots->count && outcome == EIG_DISC_PROVEN && is_affordable(roots, level); j++) {
        if (!deserves_a_look(&roots->list[j], disc))
            continue;
        if (!look_at_cluster(roots, first, disc, roots->list[j].value, level))
            outcome = EIG_DISC_OPEN;
        j = first - 1; /* the list has changed */
    }
    roots->first_rival = first;
    return outcome;
}

eig_disc_outcome eig_search_disc_closely(eig_roots *roots, eig_disc disc) {
    return search_closely(roots, disc, 0);
}
