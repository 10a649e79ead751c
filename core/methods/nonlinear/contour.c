/* Every eigenvalue in a disc, by contour integrals. A disc whose count cannot be proven is covered with four squares,
 * each of which is searched through the circle around it and keeps the roots that lie in it. */
#include "core/exact/analytic.h"
#include "core/linalg/cost.h"
#include "core/methods/method.h"
#include "core/methods/nonlinear/closeup.h"

/* The first circle lies outside the caller's by one of these factors, so that a root on the rim is seen. */
static const double MARGINS[] = {1.0313, 1.0019};
static const double AROUND_A_SQUARE = 1.0413 * M_SQRT2;

/* As a share of the radius. It keeps the squares' edges off the axes, and off any line that roots are likely to be on.
 */
static const eig_complex OFFSET = 0.013719 + 0.009173 * I;

enum {
    DEEPEST = 14,
    DEEPEST_AFTER_FAILURES = 3, /* where rounding hides the determinant, no square is small enough */
    FAILURES = 8,
    DEEPEST_AT_A_POLE = 2,
    DEEPEST_AT_A_CUT = 4
};

/* Some seconds. Discs that prove nothing may cost this, and a few times what the others have. */
static const double WASTE = 50 * EIG_PETTY_COST, WASTE_FOR_EACH_USE = 4;

typedef struct {
    eig_complex middle;
    double half;
    int depth;
} square;

typedef struct {
    eig_roots roots;
    eig_complex centre;
    double radius;
    eig_singularity singularity; /* within the caller's disc */
    double used, wasted;         /* on the factorizations that led to a proof, and on the others */
    double settled;              /* the share of the first square that is done */
    int failures;
    eig_complex failed_at;
} search;

static bool holds(const square *s, eig_complex z) {
    eig_complex offset = z - s->middle;
    return -s->half <= creal(offset) && creal(offset) < s->half && -s->half <= cimag(offset) && cimag(offset) < s->half;
}

static bool meets_the_disc(const search *all, const square *s) {
    eig_complex offset = s->middle - all->centre;
    double distance = hypot(fmax(fabs(creal(offset)) - s->half, 0), fmax(fabs(cimag(offset)) - s->half, 0));
    return distance <= MARGINS[1] * all->radius;
}

static bool may_divide(const search *all, const square *s) {
    if (s->depth >= (all->failures < FAILURES ? DEEPEST : DEEPEST_AFTER_FAILURES))
        return false;
    bool is_affordable = all->wasted <= WASTE + WASTE_FOR_EACH_USE * all->used;
    return eig_roots_may_go_on(&all->roots) && (is_affordable || s->depth == 0);
}

/* Squares around a singularity leave less of the disc in doubt, but never nothing. One outside the disc they can leave
 * behind altogether. */
static bool closes_in(const search *all, const square *s, eig_singularity_kind kind) {
    if (all->singularity.kind == EIG_ANALYTIC)
        return true;
    return s->depth < (kind == EIG_CUT ? DEEPEST_AT_A_CUT : DEEPEST_AT_A_POLE) &&
           EIG_FACTORIZATIONS_FOR_A_COVER * all->roots.cost <= WASTE;
}

static void keep_roots(eig_roots *roots, const square *s, double most_doubt) {
    for (int j = roots->count - 1; j >= roots->first_rival; j--)
        if (!s || !holds(s, roots->list[j].value) || roots->list[j].doubt > most_doubt)
            eig_roots_remove(roots, j);
}

static _Noreturn void refuse_singular(eig_run *run) {
    eig_fail(run, EIG_UNSUPPORTED, "within",
             "The matrix is singular to working precision all round the disc, so any point may be an eigenvalue. Look "
             "for an unknown that no term acts on.");
}

/* Returns false if the square is to be divided instead. */
static bool settle(search *all, const square *s, eig_complex centre, double radius, eig_singularity_kind kind) {
    eig_roots *roots = &all->roots;
    bool is_divisible = may_divide(all, s);
    if (kind != EIG_ANALYTIC && is_divisible && closes_in(all, s, kind))
        return false;
    is_divisible = is_divisible && kind != EIG_CUT;
    long before = roots->factorizations;
    eig_disc_outcome outcome =
        eig_search_disc_closely(roots, (eig_disc){centre, radius, kind == EIG_ANALYTIC, !is_divisible});
    *(outcome == EIG_DISC_PROVEN ? &all->used : &all->wasted) +=
        all->roots.cost * (double)(roots->factorizations - before);
    if (outcome == EIG_DISC_SINGULAR && s->depth == 0)
        refuse_singular(roots->run);

    bool gains_by_division = outcome == EIG_DISC_CROWDED || (outcome == EIG_DISC_OPEN && kind == EIG_ANALYTIC);
    if (gains_by_division && is_divisible && eig_roots_may_go_on(roots)) {
        keep_roots(roots, NULL, 0);
        return false;
    }
    keep_roots(roots, s, outcome == EIG_DISC_PROVEN ? INFINITY : EIG_CREDIBLE_DOUBT * all->radius);
    bool is_excused = all->singularity.kind != EIG_ANALYTIC && kind != EIG_ANALYTIC && outcome != EIG_DISC_CROWDED;
    if (outcome != EIG_DISC_PROVEN && !is_excused && all->failures++ == 0)
        all->failed_at = centre;
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds it */
static void divide(search *all, const square *whole) {
    eig_run *run = all->roots.run;
    for (int k = 0; k < 4; k++) {
        eig_complex corner = CMPLX(k & 1 ? -1 : 1, k & 2 ? -1 : 1);
        square s = {whole->middle + whole->half / 2 * corner, whole->half / 2, whole->depth + 1};
        double radius = AROUND_A_SQUARE * s.half;
        if (meets_the_disc(all, &s) &&
            !settle(all, &s, s.middle, radius, eig_find_singularity(run, &all->roots.model, s.middle, radius).kind))
            divide(all, &s);
        else
            eig_tick(run, 0, all->settled += ldexp(1, -2 * s.depth));
    }
}

/* The widest of the margins in which the functions are analytic, if they are so at all. */
static double first_radius(search *all) {
    eig_run *run = all->roots.run;
    for (size_t k = 0; k < sizeof MARGINS / sizeof *MARGINS; k++)
        if (eig_find_singularity(run, &all->roots.model, all->centre, MARGINS[k] * all->radius).kind == EIG_ANALYTIC)
            return MARGINS[k] * all->radius;
    all->singularity = eig_find_singularity(run, &all->roots.model, all->centre, all->radius);
    return (all->singularity.kind == EIG_ANALYTIC ? 1 : MARGINS[0]) * all->radius;
}

/* In the caller's units, and without the digits that are below `resolution`. */
static const char *spell(const search *all, eig_complex z, double resolution) {
    double unit = ldexp(1, all->roots.model.exponent), step = pow(10, ceil(log10(resolution * unit)));
    double re = step * rint(creal(z) * unit / step) + 0.0, im = step * rint(cimag(z) * unit / step);
    return im == 0 ? eig_format(all->roots.run, "%.10g", re) : eig_format(all->roots.run, "%.10g%+.10gi", re, im);
}

static const eig_root *root_on_the_rim(const search *all) {
    static const double DOUBTS = 8;
    for (const eig_root *root = all->roots.list; root < all->roots.list + all->roots.count; root++) {
        double doubt = root->doubt + EIG_EPS * (eig_abs(all->centre) + all->radius);
        if (fabs(eig_abs(root->value - all->centre) - all->radius) <= DOUBTS * doubt)
            return root;
    }
    return NULL;
}

/* Warns unless the list is proven, and returns whether it is. */
static bool give_verdict(const search *all) {
    static const double PLACE = 1e-5, VALUE = 1e-9; /* of the radius, to which each is given at least */
    eig_run *run = all->roots.run;
    const eig_root *on_rim = root_on_the_rim(all);
    if (all->singularity.kind != EIG_ANALYTIC)
        eig_warn(run, "incomplete",
                 "The function of term %d has %s at %s, so the eigenvalues cannot be counted, and some near it may be "
                 "missing. For a proof, take discs that leave it out.",
                 all->singularity.term, all->singularity.kind == EIG_POLE ? "a pole" : "a branch cut in the disc, as",
                 spell(all, all->singularity.at, fmin(PLACE * all->radius, all->singularity.within)));
    else if (all->failures > 0)
        eig_warn(run, "incomplete",
                 "The winding number of the determinant does not confirm the list near %s, so eigenvalues may be "
                 "missing. The matrix may be too ill conditioned there, or a function too large. Take a smaller disc.",
                 spell(all, all->failed_at, all->radius / 100));
    else if (on_rim)
        eig_warn(run, "incomplete",
                 "The eigenvalue %s lies on the rim of the disc, to within its error, so rounding has decided whether "
                 "it is listed. Change within a little.",
                 spell(all, on_rim->value, VALUE * all->radius));
    return all->singularity.kind == EIG_ANALYTIC && all->failures == 0 && !on_rim;
}

void eig_contour(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    search all = {eig_roots_new(run, task), .centre = task->selection.shift, .radius = task->selection.within};
    double radius = first_radius(&all);
    square first = {all.centre + OFFSET * all.radius, (1 + creal(OFFSET)) * MARGINS[0] * all.radius, 0};
    if (!settle(&all, &first, all.centre, radius, all.singularity.kind))
        divide(&all, &first);
    pairs->stop = eig_roots_may_go_on(&all.roots) ? EIG_CONVERGED : EIG_MAX_ITERATIONS;
    if (pairs->stop == EIG_CONVERGED && give_verdict(&all))
        pairs->completeness = EIG_COMPLETENESS_PROVEN;
    eig_roots_finish(&all.roots, pairs);
}
