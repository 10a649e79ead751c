/* A block of p random vectors sees each eigenvalue up to p times (Golub and Underwood, 1977). So a run in which no
 * value comes p times has had a vector to spare, which is a search of its own for anything that the others missed.
 * Otherwise it runs again beside what it has found. Inertia then proves the set, where that is affordable. */
#include "core/methods/krylov/lanczos.h"

#include "core/methods/krylov/course.h"
#include "core/methods/krylov/proof.h"

enum {
    BLOCKS_FROM_ORDER = 200,
    WIDEST_FROM_COUNT = 40,
    FIRST_APPROACH = 8 /* iterations before σ moves; products are reconsidered from the first on */
};

/* A value this much nearer the shift than the largest has a residual that can exceed the digits it should keep. */
static const double STIFF = 1e8;

/* A Ritz value is ruled out when its residual is this share of its distance from being needed. A block has several
 * vectors that would all have to miss what one vector alone might. */
static const double RULED_OUT = 0.01, RULED_OUT_BY_A_BLOCK = 0.1;

/* Within a repeated eigenvalue, inertia is counted off it by these shares of its distance from the shift and of a
 * typical one. */
static const double OFF_BY_DISTANCE = 1e-7, OFF_BY_SCALE = 1e-12;

/* Past this cost for each row a solve is bound by memory, and outweighs the rest of a step. */
static const double DEAR_SOLVE = 8000;

/* A proof may cost this share of what finding the values has. */
static const double SHARE_FOR_A_PROOF = 0.25;

int GENERIC(eig_lanczos_width)(const eig_transformation *m, int wanted) {
    if (m->problem->order < BLOCKS_FROM_ORDER)
        return 1;
    bool solves_are_dear =
        m->problem->elimination.solve_cost > DEAR_SOLVE * m->problem->order && m->kind == EIG_INVERTED;
    return wanted >= WIDEST_FROM_COUNT || (solves_are_dear && wanted > 4) ? KRYLOV_WIDEST_BLOCK : wanted > 2 ? 4 : 2;
}

const char *GENERIC(eig_lanczos_name)(const search *s) {
    static const char *const NAMES[][2] = {
        [EIG_PRODUCTS] = {"Lanczos with thick restarts", "block Lanczos with thick restarts"},
        [EIG_FILTERED] = {"Lanczos on a Chebyshev filter", "block Lanczos on a Chebyshev filter"},
        [EIG_INVERTED] = {"shift-and-invert Lanczos with thick restarts", "shift-and-invert block Lanczos"}};
    if (!s->k.lanczos)
        return s->m->kind == EIG_INVERTED ? "shift-and-invert Krylov-Schur" : "restarted Krylov-Schur";
    return NAMES[s->m->kind][s->k.width > 1];
}

/* ---- One run ---- */

/* The value that a Ritz value would have, were it further out by so many of its residuals. */
static eig_complex stretched(const search *s, ritz r, double residuals) {
    const eig_transformation *m = s->m;
    double outwards = m->kind == EIG_FILTERED ? 1 : m->kind == EIG_PRODUCTS && m->side ? m->side : creal(r.theta);
    return eig_transformation_undo(m, creal(r.theta) + copysign(residuals * r.residual, outwards));
}

/* Whether the leading Ritz value on each side that is looked at cannot be needed. */
static bool nothing_better(const search *s, double *clearance) {
    double residuals = 1 / (s->k.width > 1 ? RULED_OUT_BY_A_BLOCK : RULED_OUT);
    bool seen[2] = {false, false};
    *clearance = INFINITY;
    for (int j = s->found; j < s->k.size;) {
        ritz r = GENERIC(eig_search_ritz)(s, j);
        bool side = !s->m->side && creal(r.theta) > 0;
        j += r.width;
        if (seen[side] || !eig_is_finite(r.value))
            continue;
        seen[side] = true;
        if (!r.converged && eig_priority(s->m, stretched(s, r, residuals)) < s->cut + s->fuzz)
            return false;
        *clearance = fmin(*clearance, fmax(eig_priority(s->m, stretched(s, r, 1)) - s->cut, 0));
    }
    return s->found < s->k.size ? s->in_sight == 0 : s->k.ahead == 0;
}

static double active_value(const search *s, int place) {
    return creal(GENERIC(eig_search_ritz)(s, EIG_MIN(s->found + place, s->k.size - 1)).value);
}

/* By interlacing, at least as many eigenvalues lie beyond a Ritz value as Ritz values do. */
static eig_outlook outlook_of(const search *s) {
    const eig_transformation *m = s->m;
    eig_outlook o = {.outermost = active_value(s, 0), .missing = s->wanted, .width = s->k.width};
    double leading = eig_rank(&m->aim, o.outermost);
    for (int j = 0; j < s->found; j++) {
        double value = creal(s->values[j]);
        o.missing -= eig_rank(&m->aim, value) <= leading;
        if (m->side ? m->side * (value - o.outermost) > 0 : eig_rank(&m->aim, value) < eig_rank(&m->aim, o.outermost))
            o.outermost = value;
    }
    o.missing = EIG_MAX(o.missing, 1);
    o.last = active_value(s, o.missing - 1);
    o.inner = active_value(s, o.missing - 1 + EIG_MAX(s->k.width, o.missing / 2));
    o.farthest = active_value(s, s->k.size);
    double error = GENERIC(eig_search_ritz)(s, EIG_MIN(s->found + o.missing, s->k.size) - 1).error;
    o.digits = log(fmax(fmin(error, 1) / s->tolerance, 1));
    o.orthogonalization = 2 * krylov_orthogonalization_cost(&s->k, s->k.size); /* the restarts as much again */
    return o;
}

/* At the ages 1, 2, 4 and so on. */
static bool changes_course(search *s, eig_census *census) {
    bool is_time = (s->age & (s->age - 1)) == 0 && s->age >= (s->m->kind == EIG_INVERTED ? FIRST_APPROACH : 1);
    if (!is_time || !s->sound || s->found == s->k.size)
        return false;
    eig_outlook o = outlook_of(s);
    return isfinite(o.outermost + o.inner) && eig_change_course(s->m, census, &o);
}

bool GENERIC(eig_lanczos_converge)(search *s, eig_census *census, double *clearance) {
    for (;;) {
        GENERIC(eig_search_advance)(s);
        bool has_all = s->counted && s->found - s->foreign >= s->wanted;
        if (has_all || (s->sound && nothing_better(s, clearance))) {
            GENERIC(eig_search_settle)(s);
            return true;
        }
        if (search_is_capped(s)) {
            GENERIC(eig_search_give_up)(s);
            return false;
        }
        bool changed = census && changes_course(s, census);
        if (!changed || s->m->kind == EIG_PRODUCTS) { /* taking sides keeps the operator */
            GENERIC(eig_search_restart)(s);
            continue;
        }
        GENERIC(eig_search_settle)(s);
        s->k.width = GENERIC(eig_lanczos_width)(s->m, s->wanted);
        GENERIC(eig_search_begin)(s, NULL);
    }
}

/* One more product with M clears a vector of what a singular B cannot see, of what a stiff A would magnify, and of
 * what kept it from converging. */
static bool needs_purifying(const search *s) {
    bool stiff = false;
    for (int j = s->foreign; j < s->k.locked; j++)
        stiff = stiff || STIFF * eig_abs(s->values[j] - s->m->shift) < s->m->problem->horizon;
    return s->m->kind == EIG_INVERTED && (s->m->problem->b || stiff || s->is_rough);
}

void GENERIC(eig_lanczos_finish)(search *s) {
    krylov *k = &s->k;
    const eig_survey *p = s->m->problem;
    const eig_operand *own_metric = k->metric;
    bool purify = needs_purifying(s);
    for (int j = s->foreign; purify && j < k->locked; j += k->width) {
        int count = EIG_MIN(k->width, k->locked - j);
        eig_array images = krylov_columns(k, k->locked, count);
        eig_transformation_apply(s->m, krylov_columns(k, j, count), images);
        memcpy(krylov_columns(k, j, count).values, images.values, eig_array_doubles(images) * sizeof(double));
    }
    k->metric = p->definiteness == EIG_A_DEFINITE ? p->a : p->b;
    for (int j = 0; j < k->locked; j++) {
        if (purify || !k->lanczos)
            GENERIC(eig_krylov_orthonormalize)(k, j);
        s->values[j] = fmax(p->low, fmin(creal(s->values[j]), p->high));
    }
    k->metric = own_metric;
}

/* ---- Making sure ---- */

/* Whether the last run, which found the values from `first` on, may have had too few vectors for one of them. */
static bool may_have_missed_a_copy(const search *s, int first) {
    for (int i = first; !s->saw_all && i < s->found; i++) {
        int copies = 0;
        for (int j = first; j < s->found; j++)
            copies += eig_abs(s->values[j] - s->values[i]) <= 2 * s->fuzz;
        bool matters = s->k.width == 1 || eig_rank(&s->m->aim, s->values[i]) < search_bar(s) ||
                       GENERIC(eig_search_needs)(s, s->values[i]);
        if (matters && copies >= s->k.width)
            return true;
    }
    return false;
}

typedef struct {
    search s;
    eig_census *census;
    bool converged;
    double clearance;
    double floor; /* no eigenvalue lies below this */
} campaign;

static void run_until_nothing_is_new(campaign *c) {
    search *s = &c->s;
    for (;;) {
        int first = s->found;
        c->converged = GENERIC(eig_lanczos_converge)(s, c->census, &c->clearance);
        if (!c->converged || !may_have_missed_a_copy(s, first))
            return;
        GENERIC(eig_search_begin)(s, NULL);
    }
}

/* After one end of the largest moduli, the other. */
static void turn_round(campaign *c) {
    eig_transformation *m = c->s.m;
    double clearance = c->clearance, other_end = m->side > 0 ? m->problem->low : m->problem->high;
    if (-fabs(other_end) > c->s.cut + c->s.fuzz)
        return;
    eig_transformation_reset(m);
    m->side = -m->side;
    GENERIC(eig_search_begin)(&c->s, NULL);
    run_until_nothing_is_new(c);
    c->clearance = fmin(c->clearance, clearance);
}

static int count_below(const campaign *c, double point) {
    return point <= c->floor ? 0 : eig_count_below(c->census, point, false);
}

static int count_better_than(const campaign *c, double rank) {
    const eig_selection *aim = &c->s.m->aim;
    if (aim->which == EIG_NEAREST)
        return rank > 0 ? count_below(c, creal(aim->shift) + rank) - count_below(c, creal(aim->shift) - rank) : 0;
    int low = aim->which == EIG_LARGEST ? 0 : count_below(c, rank);
    return low + (aim->which == EIG_SMALLEST ? 0 : eig_count_finite(c->census) - count_below(c, -rank));
}

static bool inertia_agrees_at(const campaign *c, double rank) {
    int found = 0;
    for (int j = 0; j < c->s.found; j++)
        found += eig_rank(&c->s.m->aim, c->s.values[j]) < rank;
    return count_better_than(c, rank) == found;
}

/* Half way to the next eigenvalue, if there is a gap; or just short of the last. The factors for solves go first, so
 * that a proof takes no more memory than the answer did. */
static bool inertia_agrees(campaign *c) {
    const search *s = &c->s;
    eig_transformation *m = s->m;
    double distance = fabs(s->cut - eig_rank(&m->aim, m->kind == EIG_INVERTED ? m->shift : 0));
    double gap = fmin(c->clearance, distance), off = OFF_BY_DISTANCE * distance;
    c->floor = eig_is_below_spectrum(m) ? creal(m->shift) : c->floor;
    if (m->kind == EIG_INVERTED)
        eig_transformation_reset(m);
    if (gap > 2 * off && inertia_agrees_at(c, s->cut + gap / 2))
        return true;
    return inertia_agrees_at(c, search_bar(s) - off - OFF_BY_SCALE * m->problem->scale);
}

/* Takes up the search again after its vectors have been finished. */
static void resume(campaign *c, bool was_inverted) {
    search *s = &c->s;
    if (was_inverted)
        eig_insist_on_inverting(s->m, s->m->shift);
    for (int j = 0; !s->k.lanczos && j < s->found; j++)
        GENERIC(eig_krylov_orthonormalize)(&s->k, j);
    GENERIC(eig_search_begin)(s, NULL);
    run_until_nothing_is_new(c);
    GENERIC(eig_lanczos_finish)(s);
}

static bool can_afford_inertia(const eig_transformation *m) {
    const eig_survey *p = m->problem;
    bool one_point = eig_direction(m->aim.which) != 0 || eig_is_below_spectrum(m);
    double cost = (one_point ? 1 : 2) * p->elimination.cost + eig_cost_of_ordering(p);
    if (cost > fmax(m->for_a_proof, SHARE_FOR_A_PROOF * m->spent))
        return false;
    return m->kind == EIG_INVERTED || eig_can_afford(m->run, &p->elimination, cost);
}

/* Inertia can disagree by rounding alone where the problem is stiff, so a fresh run decides. */
static eig_completeness make_sure(campaign *c) {
    search *s = &c->s;
    for (int known = -1; c->converged && s->found > known;) {
        eig_pairs found = {.count = s->found, .values = s->values};
        found.right = krylov_columns(&s->k, 0, s->found);
        if (s->saw_all || !isfinite(s->cut) || eig_is_proven_by_bounds(s->m, &found, s->cut, s->fuzz))
            return EIG_COMPLETENESS_PROVEN;
        if (!can_afford_inertia(s->m))
            break;
        bool was_inverted = s->m->kind == EIG_INVERTED;
        if (inertia_agrees(c))
            return EIG_COMPLETENESS_PROVEN;
        known = s->found;
        resume(c, was_inverted);
    }
    return c->converged ? EIG_COMPLETENESS_SEARCHED : EIG_COMPLETENESS_UNKNOWN;
}

bool GENERIC(eig_lanczos)(eig_transformation *m, eig_census *census, const eig_task *task, eig_pairs *pairs) {
    if (!eig_set_course(m, census))
        return false;
    campaign c = {GENERIC(eig_search_new)(m, task, GENERIC(eig_lanczos_width)(m, task->selection.count)),
                  .census = census, .floor = -INFINITY};
    search *s = &c.s;
    search_begin_as_asked(s);
    run_until_nothing_is_new(&c);
    pairs->algorithm = GENERIC(eig_lanczos_name)(s);
    bool is_half_done = m->aim.which == EIG_LARGEST_MAGNITUDE && m->side;
    if (is_half_done && c.converged)
        turn_round(&c);
    GENERIC(eig_lanczos_finish)(s);
    pairs->completeness = make_sure(&c);

    pairs->stop = c.converged ? EIG_CONVERGED : EIG_MAX_ITERATIONS;
    pairs->iterations = s->iterations;
    pairs->clearance = isfinite(c.clearance) ? c.clearance : 0;
    eig_append_pairs(m->run, pairs, s->values, krylov_columns(&s->k, 0, s->found));
    GENERIC(eig_search_free)(s);
    return true;
}
