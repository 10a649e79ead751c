/* Spectrum slicing (Grimes, Lewis and Simon, SIAM J. Matrix Anal. Appl. 15, 1994). Inertia cuts the real line into
 * slices that hold a known number of eigenvalues. From a shift in the middle of a slice, those are the nearest; so when
 * Lanczos's method has found that many within it, none is missing. */
#include "core/methods/krylov/slices.h"

#include "core/methods/krylov/lanczos.h"

enum {
    MOST_IN_A_SLICE = 160, /* past this, orthogonalization costs more than another factorization */
    SPARE_VALUES = 8,      /* a slice may hold so many that are not wanted, and as many again as are */
    ITERATIONS = 10,       /* a slice that takes more is cut in two */
    MOST_TRIES = 2         /* at a shift that is no eigenvalue */
};

/* Round numbers are often eigenvalues, so a shift is off the middle by this share of the slice. */
static const double OFF_THE_MIDDLE = 0.0137;

/* No cut is nearer an end than this share of the slice. */
static const double NEAR_THE_END = 0.0613;

/* A slice whose ends are further apart than e to this power is cut in the middle of their logarithms. Those end at this
 * share of a typical eigenvalue. */
static const double WIDE = 8, NEAR_ZERO = 1e-10;

/* A slice this narrow, relative to its place and to a typical eigenvalue, holds copies of one value. The shift for it
 * stands off by the last. */
static const double NARROW = 1e-9, NARROW_BY_SCALE = 1e3 * EIG_EPS, STAND_OFF = 1e-7;

/* Vectors of values within this share of a slice from its end are kept out; others are orthogonal by their gap. */
static const double NEIGHBOURING = 0.1;

/* A rough least cost of each value, in solves. */
static const double SOLVES_A_VALUE = 0.5;

typedef struct {
    double point;
    int below;
} mark;

typedef struct {
    search s;
    eig_census *census;
    eig_index_set wanted;
    eig_pairs *pairs;
    int slices, expected;
    bool short_of_values;
    mark first, last; /* the outer ends of the slices that were solved */
} slicer;

static double stretch(const slicer *c, double x) {
    return asinh(x / (NEAR_ZERO * c->s.m->problem->scale));
}

static bool is_wide(const slicer *c, mark low, mark high) {
    return stretch(c, high.point) - stretch(c, low.point) > WIDE;
}

static bool is_narrow(const slicer *c, mark low, mark high) {
    return high.point - low.point <= NARROW * fabs(high.point) + NARROW_BY_SCALE * c->s.m->problem->scale;
}

static double between(mark low, mark high, double share) {
    return low.point + share * (high.point - low.point);
}

static mark mark_at(slicer *c, double point) {
    eig_spend(c->s.m, c->s.m->problem->elimination.cost);
    return (mark){point, eig_count_below(c->census, point, true)};
}

/* ---- Solving one slice ---- */

static void lock_neighbours(slicer *c, mark low, mark high) {
    search *s = &c->s;
    const eig_pairs *pairs = c->pairs;
    double from = between(low, high, -NEIGHBOURING) - NARROW_BY_SCALE * s->m->problem->scale;
    int count = 0;
    for (int j = 0; j < pairs->count; j++)
        count += creal(pairs->values[j]) >= from;
    GENERIC(eig_search_clear)(s);
    GENERIC(eig_search_reserve)(s, count);
    for (int j = 0; j < pairs->count; j++) {
        if (creal(pairs->values[j]) < from)
            continue;
        eig_copy_column(pairs->right, j, krylov_columns(&s->k, s->found, 1), 0);
        s->values[s->found] = pairs->values[j];
        s->found += GENERIC(eig_krylov_orthonormalize)(&s->k, s->found) > 0;
    }
    s->foreign = s->k.locked = s->k.size = s->found;
}

/* Finds so many values in the slice, with the operator as it is. If that fails they are kept only as a last resort. */
static bool solve(slicer *c, mark low, mark high, int count, bool is_last_resort) {
    search *s = &c->s;
    s->limit = (high.point - low.point) / 2;
    s->m->aim = (eig_selection){.which = EIG_NEAREST, .shift = between(low, high, 0.5), .within = s->limit};
    s->wanted = count;
    lock_neighbours(c, low, high);
    bool converged = true;
    for (int known = -1; converged && s->found > known && s->found - s->foreign < count;) {
        known = s->found;
        s->cap = s->iterations + ITERATIONS;
        GENERIC(eig_search_begin)(s, NULL);
        converged = GENERIC(eig_lanczos_converge)(s, NULL, &(double){0});
    }
    if (!converged && !is_last_resort)
        return false;

    GENERIC(eig_lanczos_finish)(s);
    int found = EIG_MIN(s->found - s->foreign, count);
    c->short_of_values |= found < count;
    c->pairs->stop = converged ? c->pairs->stop : EIG_MAX_ITERATIONS;
    if (c->slices++ == 0) {
        c->first = low;
        c->pairs->first_index = count < high.below - low.below ? eig_next_index(&c->wanted, low.below) : low.below;
    }
    c->last = high;
    eig_append_pairs(s->k.run, c->pairs, s->values + s->foreign, krylov_columns(&s->k, s->foreign, found));
    eig_tick(s->k.run, 1e9, 0.1 + 0.8 * c->pairs->count / c->expected);
    return true;
}

/* ---- Cutting ---- */

/* Aims just short of the wanted places, or just past them, or at the end of a first slice of them. */
static double share_to_cut(const slicer *c, mark low, mark high, int needed) {
    int held = high.below - low.below, before = eig_next_index(&c->wanted, low.below) - low.below;
    int after = held - before - needed, slices = (needed + MOST_IN_A_SLICE - 1) / MOST_IN_A_SLICE;
    double spare = SPARE_VALUES / 2.0 + needed / 8.0, place = before + needed * floor(slices / 2.0) / slices;
    if (EIG_MAX(before, after) > 2 * spare)
        place = before > after ? before - spare : before + needed + spare;
    return fmax(NEAR_THE_END, fmin(place / held + OFF_THE_MIDDLE / 10, 1 - NEAR_THE_END));
}

/* Factors A − σB in the middle of a slice, which counts the values on either side too. */
static bool invert_within(slicer *c, mark low, mark high, mark *middle) {
    eig_transformation *m = c->s.m;
    for (int k = 1; k <= MOST_TRIES; k++) {
        double shift = between(low, high, 0.5 + k * OFF_THE_MIDDLE);
        if (k < MOST_TRIES ? eig_invert_at(m, shift, EIG_FOR_BOTH, INFINITY)
                           : eig_invert_regardless(m, shift, EIG_FOR_BOTH)) {
            *middle = (mark){shift, eig_count_from_pivots(c->census, shift, eig_factors_negatives(m->factors))};
            return true;
        }
    }
    return false;
}

/* A slice that cannot be cut. The copies of one value are alike, so of very many, any will do. */
static void solve_cluster(slicer *c, mark low, mark high, int needed) {
    eig_transformation *m = c->s.m;
    bool are_many = high.below - low.below > MOST_IN_A_SLICE;
    if (are_many || !invert_within(c, low, high, &(mark){0}))
        eig_insist_on_inverting(m, low.point - STAND_OFF * m->problem->scale);
    solve(c, low, high, are_many ? needed : high.below - low.below, true);
}

/* `is_loose` says that the eigenvalues may crowd in a small part of the slice. */
static void slice(slicer *c, mark low, mark high, bool is_loose) { // NOLINT(misc-no-recursion)
    int held = high.below - low.below, needed = eig_indices_among(&c->wanted, low.below, high.below);
    if (needed == 0)
        return;
    eig_transformation_reset(c->s.m);
    if (is_narrow(c, low, high)) {
        solve_cluster(c, low, high, needed);
        return;
    }
    mark cut;
    if (is_loose && is_wide(c, low, high)) {
        double middle = (stretch(c, low.point) + stretch(c, high.point)) / 2 - OFF_THE_MIDDLE;
        cut = mark_at(c, sinh(middle) * NEAR_ZERO * c->s.m->problem->scale);
    } else if (held > EIG_MIN(MOST_IN_A_SLICE, 2 * needed + SPARE_VALUES)) {
        cut = mark_at(c, between(low, high, share_to_cut(c, low, high, needed)));
    } else if (!invert_within(c, low, high, &cut)) {
        solve_cluster(c, low, high, needed);
        return;
    } else {
        bool is_off_center = cut.below <= low.below || cut.below >= high.below;
        bool gains_by_a_cut = is_off_center && (held > SPARE_VALUES || is_wide(c, low, high));
        if (!gains_by_a_cut && solve(c, low, high, held, false))
            return;
        if (!gains_by_a_cut && is_off_center) /* they were slow, and so are likely to crowd at the end */
            cut = mark_at(c, between(low, high, cut.below <= low.below ? 1 - NEAR_THE_END : NEAR_THE_END));
    }
    cut.below = EIG_MAX(low.below, EIG_MIN(cut.below, high.below));
    slice(c, low, cut, cut.below == high.below || (is_loose && low.below == 0));
    slice(c, cut, high, cut.below == low.below || (is_loose && high.below == c->census->total));
}

/* ---- From the selection ---- */

static const char *option_of(const eig_selection *s) {
    return s->has_indices ? "indices" : s->count ? "count" : s->has_interval ? "interval" : "within";
}

static eig_index_set find_wanted(slicer *c, const eig_selection *s, mark low, mark high) {
    eig_run *run = c->s.k.run;
    int end = s->has_indices ? s->indices[1] + 1 : eig_has_range(s) ? 0 : s->count;
    if (end > high.below)
        eig_fail(run, EIG_UNSUPPORTED, option_of(s), "This pencil has only %d finite eigenvalues. Ask for no more.",
                 high.below);
    if (s->has_indices)
        return eig_wanted_indices(s, s->indices[0], end, 0);
    bool by_distance = s->count && (s->which == EIG_NEAREST || s->which == EIG_SMALLEST_MAGNITUDE);
    return eig_wanted_indices(s, low.below, high.below, by_distance ? mark_at(c, creal(s->shift)).below : 0);
}

static void require_room(slicer *c, const eig_selection *s) {
    eig_transformation *m = c->s.m;
    if (eig_past_dense_limit(m->run, c->expected) && isinf(m->budget))
        eig_fail(m->run, EIG_ORDER_LIMIT, option_of(s),
                 "This selects %d eigenvalues, and at most %d are found at once. Ask for a part of them with %s; "
                 "/v1/analyze counts those below a point.",
                 c->expected, m->run->options->max_order, s->has_interval ? "a narrower interval" : "indices");
    int basis = EIG_MIN(c->expected, MOST_IN_A_SLICE);
    double each =
        SOLVES_A_VALUE * m->problem->elimination.solve_cost + 3 * krylov_orthogonalization_cost(&c->s.k, basis);
    eig_spend(m, c->expected * each); /* so that a dense route that is cheaper is taken at once */
    m->spent -= c->expected * each;
}

void GENERIC(eig_slice_spectrum)(eig_transformation *m, eig_census *census, const eig_task *task, eig_pairs *pairs) {
    const eig_selection *selection = &task->selection;
    slicer c = {GENERIC(eig_search_new)(m, task, 1), census, .pairs = pairs};
    m->side = 0;
    double from = -INFINITY, to = INFINITY, least = eig_far_point(m->problem, -1), most = eig_far_point(m->problem, 1);
    if (!selection->has_indices)
        eig_real_range(selection, &from, &to);
    mark low = mark_at(&c, fmin(fmax(from, least), most)), high = mark_at(&c, fmin(fmax(to, least), most));
    high.below = EIG_MAX(high.below, low.below);
    c.wanted = find_wanted(&c, selection, low, high);
    c.expected = eig_indices_among(&c.wanted, low.below, high.below);

    GENERIC(eig_search_free)(&c.s);
    c.s = GENERIC(eig_search_new)(m, task, GENERIC(eig_lanczos_width)(m, c.expected));
    c.s.counted = true;
    require_room(&c, selection);
    pairs->room = c.expected + 2 * SPARE_VALUES;
    eig_append_pairs(m->run, pairs, NULL, eig_array_new(m->run, m->problem->order, 0, EIG_COMPLEX));
    slice(&c, low, high, m->problem->b && (from <= least || to >= most));

    pairs->iterations = c.s.iterations;
    pairs->completeness = c.short_of_values ? EIG_COMPLETENESS_UNKNOWN : EIG_COMPLETENESS_PROVEN;
    pairs->algorithm = eig_format(m->run, "spectrum slicing by inertia, with shift-and-invert %s on %d slice%s",
                                  c.s.k.lanczos ? "block Lanczos" : "Krylov-Schur", c.slices, c.slices == 1 ? "" : "s");
    eig_complex ends[] = {c.first.below > 0 ? c.first.point : -DBL_MAX, c.last.point};
    pairs->clearance = INFINITY;
    eig_choose_with_clearance(m->run, task, pairs, ends, 2);
    GENERIC(eig_search_free)(&c.s);
}
