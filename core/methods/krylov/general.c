/* Arnoldi's method finds what stands out, which need not be what is wanted: a growing mode can hide among thousands
 * that decay. So unless a bound proves the set, a second run from a random vector must clear the region in which a
 * better eigenvalue would lie (witness.h). Whatever it finds there is kept, and it begins again.
 *
 * For an end of the spectrum that region is a half-plane. Where products are slow to clear it, or B is singular, shifts
 * within it do, each further out than the last. Such a shift has the Krylov spaces of Cayley's transformation, which
 * maps the half-plane to the outside of a circle (Meerbergen, Spence and Roose, BIT 34, 1994). */
#include "core/methods/krylov/general.h"

#include "core/methods/krylov/course.h"
#include "core/methods/krylov/harvest.h"
#include "core/methods/krylov/proof.h"
#include "core/methods/krylov/witness.h"

#include <limits.h>

enum {
    PRODUCTS_AT_LEAST = 8, /* iterations, for an end of the spectrum */
    FIRST_LOOK = 8         /* iterations at each shift of a first sweep */
};

/* Making sure may cost so many times what finding the values has, or some seconds. */
static const double SHARE_FOR_SEARCHING = 4, ALWAYS_FOR_SEARCHING = 40 * EIG_PETTY_COST;

/* Products seldom reach the values nearest a point, so they get this share of what a factorization would cost. */
static const double SHARE_FOR_PRODUCTS = 0.1;

/* A shift at the distance h from the cut clears from h over this out to h times this. */
static const double REACH_OF_A_SHIFT = 4;

/* After some iterations with products, the end is known to about this share of the spectral radius. */
static const double END_UNSEEN = 0.01;

typedef struct {
    search s;
    eig_selection aim; /* as it was asked for */
    eig_pairs *pairs;
    eig_extent extent; /* for a half-plane */
    double allowed;    /* the cost at which searching ends */
    long leaves_at;    /* the iteration at which the present shift is left for later */
    bool is_lost;      /* products were given up */
    int shifts;
} hunt;

static bool is_half_plane(const hunt *h) {
    return eig_direction(h->aim.which) != 0;
}

/* ---- Leaving products ---- */

/* Just beyond the end as products have seen it; but an end that they cannot tell from zero is likely to be near that.
 */
static eig_complex first_shift(const hunt *h) {
    const search *s = &h->s;
    eig_complex direction = eig_direction(h->aim.which), best = 0;
    bool has_estimate = s->found < s->k.size;
    if (has_estimate)
        best = GENERIC(eig_search_ritz)(s, s->found).value;
    for (int j = 0; j < s->found; j++)
        best = eig_rank(&h->aim, s->values[j]) < eig_rank(&h->aim, best) ? s->values[j] : best;
    double end = -eig_rank(&h->aim, best), blur = END_UNSEEN * s->strongest;
    return direction * fmin(end <= 0 && end >= -blur ? 0 : end + blur / 10, h->extent.along);
}

/* Returns whether it has found a factorization that is worth its cost. */
static bool leaves_products(hunt *h) {
    eig_transformation *m = h->s.m;
    bool is_nearest = h->aim.which == EIG_NEAREST, is_time = is_nearest || h->s.iterations >= PRODUCTS_AT_LEAST;
    double most = eig_allowance_for_factoring(m, is_nearest ? m->spent / SHARE_FOR_PRODUCTS : m->spent / 2);
    if (m->kind != EIG_PRODUCTS || !is_time || most == 0)
        return false;
    double perron = h->s.wanted == 1 ? eig_perron_bound(m) : NAN;
    if (!is_nearest && !is_half_plane(h) && isnan(perron))
        return false;
    eig_complex shift = is_nearest ? h->aim.shift : isnan(perron) ? first_shift(h) : perron;
    h->is_lost = eig_invert_near(m, shift, EIG_FOR_SOLVES, most);
    if (h->is_lost && !isnan(perron))
        h->aim = (eig_selection){.which = EIG_NEAREST, .shift = shift};
    return h->is_lost;
}

static bool is_out_of_means(const hunt *h) {
    return search_is_capped(&h->s) || h->s.m->spent > h->allowed;
}

static bool stops(void *argument) {
    hunt *h = argument;
    return is_out_of_means(h) || h->s.iterations >= h->leaves_at || leaves_products(h);
}

/* ---- Clearing a region ---- */

/* Of a half-plane, the part whose distance from the point where the cut crosses the axis lies between the two sizes. */
static eig_region region_of(const hunt *h, double hole, double size) {
    double bar = search_bar(&h->s);
    if (h->aim.which == EIG_NEAREST)
        return (eig_region){EIG_DISC, h->aim.shift, .radius = bar};
    if (h->aim.which == EIG_LARGEST_MAGNITUDE)
        return (eig_region){EIG_BEYOND_A_CIRCLE, .radius = -bar};
    eig_complex direction = eig_direction(h->aim.which);
    return (eig_region){EIG_BOX,
                        -bar * direction,
                        .direction = direction,
                        .depth = fmin(size, h->extent.along + bar + 2 * h->s.fuzz),
                        .breadth = fmin(size, h->extent.across + h->s.fuzz),
                        .hole = hole};
}

static void take_roots(const search *s, eig_witness *w) {
    for (int j = s->found; j < s->k.size;) {
        ritz r = GENERIC(eig_search_ritz)(s, j);
        for (int i = 0; i < r.width; i++, j++)
            eig_witness_add(w, (eig_root){i ? conj(r.theta) : r.theta, r.converged});
    }
}

static void begin_witness(search *s, eig_witness *w) {
    GENERIC(eig_search_begin)(s, NULL);
    for (w->count = 0; w->count < s->k.zeros;)
        eig_witness_add(w, (eig_root){0});
    w->discarded = w->count;
}

typedef enum { CLEARED, GAINED, STOPPED, PROVEN } outcome;

static outcome run_witness(hunt *h, eig_witness *w) {
    search *s = &h->s;
    int known = s->found;
    for (begin_witness(s, w);;) {
        GENERIC(eig_search_advance)(s);
        if (s->found > known)
            return s->m->region || GENERIC(eig_pursue)(s, stops, h) ? GAINED : STOPPED;
        take_roots(s, w);
        if (s->k.size == known || (s->in_sight == 0 && eig_witness_clears(w, s->k.log_length)))
            return CLEARED;
        if (stops(h))
            return STOPPED;
        bool goes_on = eig_witness_restart(w, GENERIC(eig_search_keeps)(s) - s->found) && s->k.ahead > 0;
        GENERIC(eig_search_restart)(s);
        if (!goes_on)
            begin_witness(s, w);
    }
}

static outcome clear(hunt *h, eig_region region) {
    if (eig_region_is_empty(&region))
        return CLEARED;
    eig_transformation *m = h->s.m;
    eig_witness w = {.m = m, .region = &region};
    m->region = region.shape == EIG_BOX && m->kind == EIG_INVERTED ? &region : NULL;
    outcome result = run_witness(h, &w);
    m->region = NULL;
    eig_free(m->run, w.roots);
    GENERIC(eig_search_settle)(&h->s);
    return result;
}

static bool is_proven(hunt *h) {
    const search *s = &h->s;
    GENERIC(eig_harvest)(s, h->pairs);
    if (s->saw_all || (!isfinite(s->cut) && s->found > 0) || eig_is_proven_by_bounds(s->m, h->pairs, s->cut, s->fuzz))
        return true;
    for (int j = 0; j < s->found; j++)
        if (eig_rank(&s->m->aim, s->values[j]) < search_bar(s))
            return false;
    return is_half_plane(h) && eig_is_proven_by_abscissa(s->m, s->cut, s->fuzz);
}

static eig_completeness make_sure(hunt *h) {
    for (outcome last = GAINED; last == GAINED;) {
        if (is_proven(h))
            return EIG_COMPLETENESS_PROVEN;
        last = clear(h, region_of(h, 0, INFINITY));
        if (last == CLEARED)
            return h->s.saw_all ? EIG_COMPLETENESS_PROVEN : EIG_COMPLETENESS_SEARCHED;
    }
    return EIG_COMPLETENESS_UNKNOWN;
}

/* ---- Sweeping a half-plane ---- */

static bool move_shift(hunt *h, eig_complex shift) {
    search *s = &h->s;
    GENERIC(eig_harvest)(s, h->pairs);
    if (!eig_invert_near(s->m, shift, EIG_FOR_SOLVES, INFINITY))
        return false;
    GENERIC(eig_krylov_unlock)(&s->k);
    GENERIC(eig_krylov_sort)(&s->k);
    GENERIC(eig_search_settle)(s);
    h->shifts++;
    return true;
}

typedef struct {
    double hole, size; /* of what has been cleared, and of the box that the next shift is for */
} stage;

/* Clears one box, from a shift of its own. It ends early if the cut has moved so far that the shift should follow. */
static outcome clear_stage(hunt *h, stage *at, long patience) {
    search *s = &h->s;
    eig_region rest = region_of(h, at->hole, INFINITY);
    at->size = fmin(at->size, fmax(rest.depth, rest.breadth));
    double distance = at->size / REACH_OF_A_SHIFT, cut = s->cut;
    if (!move_shift(h, rest.center + rest.direction * distance))
        return STOPPED;
    outcome last = GAINED;
    while (last == GAINED && cut - s->cut < distance / 2) {
        h->leaves_at = s->iterations + patience;
        last = clear(h, region_of(h, at->hole, at->size));
        if (last == GAINED && is_proven(h))
            return PROVEN;
    }
    at->hole = last == GAINED ? fmax(at->hole - (cut - s->cut), 0) : at->size;
    at->size *= last == GAINED ? REACH_OF_A_SHIFT : REACH_OF_A_SHIFT * REACH_OF_A_SHIFT;
    return last;
}

/* A cut that runs along a crowd is slow to clear, and a better value further out would move it. So a first sweep only
 * has a look from each shift, and a second goes back to where that was not enough. */
static eig_completeness sweep(hunt *h, double size) {
    stage at = {0, size};
    for (long patience = FIRST_LOOK; !is_out_of_means(h); patience *= 4) {
        stage doubtful = {0};
        for (eig_region rest; rest = region_of(h, at.hole, INFINITY), !eig_region_is_empty(&rest);) {
            stage before = at;
            outcome last = is_out_of_means(h) ? STOPPED : clear_stage(h, &at, patience);
            if (last == PROVEN)
                return EIG_COMPLETENESS_PROVEN;
            if (last == STOPPED && at.hole == before.hole)
                return EIG_COMPLETENESS_UNKNOWN;
            if (last == STOPPED && doubtful.size == 0)
                doubtful = before;
        }
        if (doubtful.size == 0)
            return EIG_COMPLETENESS_SEARCHED;
        at = doubtful;
    }
    return EIG_COMPLETENESS_UNKNOWN;
}

/* ---- The whole ---- */

static void allow_for_searching(hunt *h) {
    double spent = h->s.m->spent;
    h->allowed = spent + fmax(SHARE_FOR_SEARCHING * spent, ALWAYS_FOR_SEARCHING);
}

/* From scratch, the values that the aim ranks best as far as one run can tell. Returns whether it came to that. */
static bool find(hunt *h) {
    search *s = &h->s;
    h->is_lost = false;
    h->allowed = INFINITY;
    h->pairs->count = 0;
    GENERIC(eig_search_clear)(s);
    search_begin_as_asked(s);
    GENERIC(eig_search_advance)(s);
    if (GENERIC(eig_pursue)(s, stops, h)) {
        allow_for_searching(h);
        return true;
    }
    if (h->is_lost)
        GENERIC(eig_search_settle)(s);
    else
        GENERIC(eig_search_give_up)(s);
    h->pairs->stop = h->is_lost ? EIG_CONVERGED : EIG_MAX_ITERATIONS;
    return false;
}

/* What products have found gives a first cut, if it is enough; or else the values nearest the first shift do. */
static eig_completeness search_half_plane(hunt *h) {
    search *s = &h->s;
    double size = END_UNSEEN * s->strongest;
    bool has_cut = s->found > 0 && isfinite(s->cut) && !s->m->problem->polynomial && h->pairs->count == s->found;
    h->is_lost = false;
    if (has_cut) {
        allow_for_searching(h);
        h->shifts++;
    } else {
        s->m->aim = (eig_selection){.which = EIG_NEAREST, .shift = s->m->shift};
        bool found = find(h);
        size = REACH_OF_A_SHIFT * (s->cut + s->fuzz);
        s->m->aim = h->aim;
        if (!found)
            return EIG_COMPLETENESS_UNKNOWN;
    }
    GENERIC(eig_search_recount)(s);
    return is_proven(h) ? EIG_COMPLETENESS_PROVEN : sweep(h, size);
}

static eig_completeness hunt_down(hunt *h) {
    eig_transformation *m = h->s.m;
    if (m->kind == EIG_PRODUCTS) {
        eig_completeness completeness = find(h) ? make_sure(h) : EIG_COMPLETENESS_UNKNOWN;
        if (!h->is_lost)
            return completeness;
    }
    if (is_half_plane(h))
        return search_half_plane(h);
    m->aim = h->aim;
    return find(h) ? make_sure(h) : EIG_COMPLETENESS_UNKNOWN;
}

static void set_first_operator(hunt *h) {
    eig_transformation *m = h->s.m;
    if (h->aim.which == EIG_NEAREST) {
        if (m->problem->b || !eig_is_dear_to_factor(m->problem) || eig_abs(h->aim.shift) < m->problem->scale / 2)
            eig_insist_on_inverting(m, h->aim.shift);
    } else if (!eig_factor_b(m)) {
        if (!is_half_plane(h))
            eig_refuse_infinite_end(m->run);
        eig_insist_on_inverting(m, 0);
    }
}

static void add_left_vectors(hunt *h) {
    eig_transformation *m = h->s.m;
    bool is_small = m->problem->a->n <= EIG_FACTORED_FOR_LEFT_UP_TO &&
                    h->pairs->count * m->problem->elimination.cost <= m->spent + EIG_PETTY_COST / 100;
    if (h->shifts > 0 || is_small)
        return;
    if (m->kind == EIG_INVERTED && is_half_plane(h)) {
        m->aim = (eig_selection){.which = EIG_NEAREST, .shift = m->shift};
        GENERIC(eig_search_recount)(&h->s);
    }
    if (GENERIC(eig_harvest_left)(&h->s, h->pairs) || h->pairs->count * m->problem->elimination.cost > h->allowed)
        return;
    eig_free(m->run, h->pairs->left.values);
    h->pairs->left = (eig_array){0};
}

void GENERIC(eig_search_plane)(eig_transformation *m, const eig_task *task, eig_pairs *pairs) {
    hunt h = {GENERIC(eig_search_new)(m, task, 1), m->aim, .pairs = pairs, .leaves_at = LONG_MAX};
    if (is_half_plane(&h))
        h.extent = eig_extent_of(m);
    set_first_operator(&h);
    pairs->completeness = hunt_down(&h);
    GENERIC(eig_harvest)(&h.s, pairs);

    pairs->iterations = h.s.iterations;
    pairs->unpaired = EIG_COMPLEX && !m->problem->is_complex;
    if (m->kind == EIG_INVERTED)
        pairs->algorithm = h.shifts == 0
                               ? "shift-and-invert Krylov-Schur"
                               : eig_format(m->run, "Krylov-Schur on Cayley transformations at %d shifts", h.shifts);
    eig_choose(m->run, task, pairs);
    if (task->left && pairs->count > 0 && pairs->stop == EIG_CONVERGED)
        add_left_vectors(&h);
    GENERIC(eig_search_free)(&h.s);
}
