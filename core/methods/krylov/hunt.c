#include "core/methods/krylov/hunt.h"

#include "core/methods/krylov/course.h"
#include "core/methods/krylov/harvest.h"
#include "core/methods/krylov/witness.h"

enum { PRODUCTS_AT_LEAST = 8 }; /* iterations, for an end of the spectrum */

/* Making sure may cost so many times what finding the values has, or some seconds. */
static const double SHARE_FOR_SEARCHING = 2, ALWAYS_FOR_SEARCHING = 40 * EIG_PETTY_COST;

/* Products seldom reach the values nearest a point, so they get this share of what a factorization would cost. */
static const double SHARE_FOR_PRODUCTS = 0.1;

/* For an end they get what a sweep would cost: so many shifts, each with so many steps. An end near zero takes few. */
static const double SHIFTS_OF_A_SWEEP = 30, SHIFTS_NEAR_ZERO = 2, STEPS_A_SHIFT = 100;

typedef struct {
    eig_hunt *h;
    search *s;
} chase;

void GENERIC(eig_allow_for_searching)(eig_hunt *h) {
    h->allowed = h->m->spent + fmax(SHARE_FOR_SEARCHING * h->m->spent, ALWAYS_FOR_SEARCHING);
}

/* ---- Leaving products ---- */

static eig_complex best_in_sight(const eig_hunt *h, const search *s) {
    eig_complex best = s->found < s->k.size ? GENERIC(eig_search_ritz)(s, s->found).value : 0;
    for (int j = 0; j < s->found; j++)
        best = eig_rank(&h->aim, s->values[j]) < eig_rank(&h->aim, best) ? s->values[j] : best;
    return best;
}

/* An end that products cannot tell from zero is likely to be near that, as for anything that diffuses. */
static bool seems_near_zero(const eig_hunt *h, const search *s) {
    eig_complex best = best_in_sight(h, s);
    return eig_abs(best) <= EIG_END_UNSEEN * s->strongest && eig_rank(&h->aim, best) >= 0;
}

/* Just beyond the end as products have seen it. A polar frame turns to face it. Real arithmetic goes on, with a real
 * shift, if that is about as near or if it has found values to keep. */
static eig_complex first_shift(eig_hunt *h, const search *s) {
    eig_complex best = best_in_sight(h, s);
    double blur = EIG_END_UNSEEN * s->strongest;
    bool is_real = !EIG_COMPLEX && (fabs(cimag(best)) <= blur || eig_has_first_cut(h, s));
    if (h->frame.polar)
        h->frame.direction = is_real || best == 0 ? copysign(1, creal(best)) : best / eig_abs(best);
    double x = seems_near_zero(h, s) ? 0 : eig_frame_level(h->frame, eig_rank(&h->aim, best) - blur / 10);
    double y = is_real ? 0 : cimag(eig_in_frame(h->frame, best));
    return eig_frame_point(h->frame, fmin(x, h->extent.far), y);
}

/* What one factorization may cost, from what products have. */
static double worth_of_a_shift(const eig_hunt *h, const search *s, bool one_will_do) {
    const eig_transformation *m = h->m;
    if (h->aim.which == EIG_NEAREST)
        return m->spent / SHARE_FOR_PRODUCTS;
    double shifts = one_will_do ? 1 : seems_near_zero(h, s) ? SHIFTS_NEAR_ZERO : SHIFTS_OF_A_SWEEP;
    double step = eig_transformation_cost(m) + krylov_orthogonalization_cost(&s->k, s->k.size); /* without its solve */
    return m->spent / shifts - STEPS_A_SHIFT * step;
}

/* Returns whether it has found a factorization that is worth its cost. */
static bool leaves_products(eig_hunt *h, const search *s) {
    eig_transformation *m = h->m;
    bool is_nearest = h->aim.which == EIG_NEAREST;
    if (m->kind != EIG_PRODUCTS || (!is_nearest && s->iterations < PRODUCTS_AT_LEAST))
        return false;
    bool is_perron = eig_abs(h->perron - best_in_sight(h, s)) <= EIG_END_UNSEEN * s->strongest; /* if that is tight */
    double most = eig_allowance_for_factoring(m, worth_of_a_shift(h, s, is_perron));
    if (most == 0)
        return false;
    eig_complex shift = is_nearest ? h->aim.shift : is_perron ? h->perron : first_shift(h, s);
    h->is_lost = eig_invert_near(m, shift, EIG_FOR_SOLVES, most);
    if (h->is_lost && is_perron)
        h->aim = (eig_selection){.which = EIG_NEAREST, .shift = shift};
    return h->is_lost;
}

static bool stops(void *argument) {
    const chase *c = argument;
    return eig_is_out_of_means(c->h, c->s) || c->s->iterations >= c->h->leaves_at || leaves_products(c->h, c->s);
}

bool GENERIC(eig_find)(eig_hunt *h, search *s) {
    h->is_lost = false;
    h->allowed = INFINITY;
    h->pairs->count = 0;
    GENERIC(eig_search_clear)(s);
    search_begin_as_asked(s);
    GENERIC(eig_search_advance)(s);
    if (GENERIC(eig_pursue)(s, stops, &(chase){h, s})) {
        GENERIC(eig_allow_for_searching)(h);
        return true;
    }
    if (h->is_lost) {
        GENERIC(eig_search_settle)(s);
    } else {
        GENERIC(eig_search_give_up)(s);
        h->pairs->stop = EIG_MAX_ITERATIONS;
    }
    return false;
}

/* ---- Clearing a region ---- */

static void take_roots(const search *s, eig_witness *w) {
    for (int j = s->found; j < s->k.size;) {
        ritz r = GENERIC(eig_search_ritz)(s, j);
        bool is_settled = r.converged && eig_rank(&s->m->aim, r.value) >= search_bar(s);
        for (int i = 0; i < r.width; i++, j++)
            eig_witness_add(w, (eig_root){i ? conj(r.theta) : r.theta, is_settled});
    }
}

static void begin_witness(search *s, eig_witness *w) {
    GENERIC(eig_search_begin)(s, NULL);
    for (w->count = 0; w->count < s->k.zeros;)
        eig_witness_add(w, (eig_root){0});
    w->discarded = w->count;
}

static eig_outcome run_witness(eig_hunt *h, search *s, eig_witness *w) {
    chase c = {h, s};
    int known = s->found;
    for (begin_witness(s, w);;) {
        GENERIC(eig_search_advance)(s);
        if (s->found > known)
            return h->m->region || GENERIC(eig_pursue)(s, stops, &c) ? EIG_GAINED : EIG_STOPPED;
        take_roots(s, w);
        if (s->k.size == known || (s->in_sight == 0 && eig_witness_clears(w, s->k.log_length)))
            return EIG_CLEARED;
        if (stops(&c))
            return EIG_STOPPED;
        bool goes_on = eig_witness_restart(w, GENERIC(eig_search_keeps)(s) - s->found) && s->k.ahead > 0;
        GENERIC(eig_search_restart)(s);
        if (!goes_on)
            begin_witness(s, w);
    }
}

eig_outcome GENERIC(eig_clear)(eig_hunt *h, search *s, eig_region region) {
    if (eig_region_is_empty(&region))
        return EIG_CLEARED;
    eig_transformation *m = h->m;
    eig_witness w = {.m = m, .region = &region};
    m->region = region.shape == EIG_BOX && m->kind == EIG_INVERTED ? &region : NULL;
    eig_outcome outcome = run_witness(h, s, &w);
    m->region = NULL;
    eig_free(m->run, w.roots);
    GENERIC(eig_search_settle)(s);
    return outcome;
}

/* With no cut there are fewer finite eigenvalues than were asked for, and all have been found. */
bool GENERIC(eig_is_proven)(eig_hunt *h, const search *s) {
    GENERIC(eig_harvest)(s, h->pairs);
    if (s->saw_all || !isfinite(s->cut) || eig_is_proven_by_bounds(h->m, h->pairs, s->cut, s->fuzz))
        return true;
    for (int j = 0; j < s->found; j++)
        if (eig_rank(&h->m->aim, s->values[j]) < search_bar(s))
            return false;
    return eig_is_proven_by_abscissa(h->m, s->cut, s->fuzz);
}

static eig_region all_that_is_better(const eig_hunt *h, const search *s) {
    if (h->aim.which == EIG_NEAREST)
        return (eig_region){EIG_DISC, h->aim.shift, .radius = search_bar(s)};
    if (h->frame.polar)
        return (eig_region){EIG_BEYOND_A_CIRCLE, .radius = -search_bar(s)};
    return eig_beyond_the_cut(h, s, h->extent);
}

eig_completeness GENERIC(eig_make_sure)(eig_hunt *h, search *s) {
    for (eig_outcome last = EIG_GAINED; last == EIG_GAINED;) {
        if (GENERIC(eig_is_proven)(h, s))
            return EIG_COMPLETENESS_PROVEN;
        last = GENERIC(eig_clear)(h, s, all_that_is_better(h, s));
        if (last == EIG_CLEARED)
            return s->saw_all ? EIG_COMPLETENESS_PROVEN : EIG_COMPLETENESS_SEARCHED;
    }
    return EIG_COMPLETENESS_UNKNOWN;
}
