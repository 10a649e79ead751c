#include "core/methods/krylov/search.h"

enum {
    ITERATIONS = 2000,
    MOST_TIED = 8, /* values that are kept beyond the wanted because they rank alike */
    FLOOR_FROM_AGE = 3,
    GROWS_FROM_AGE = 20,   /* in a crowd, short runs between restarts stall */
    MOST_TO_GROW = 1 << 23 /* entries of the basis */
};

/* A Ritz value errs by up to so many tolerances of its distance from the shift, and so many roundings of a typical
 * eigenvalue. The latter share of the largest θ is also the noise that an infinite eigenvalue's θ = 0 turns into. */
static const double TOLERANCES = 100, ROUNDINGS = 64;

/* A θ this much smaller than another that was found in the same basis has lost too many digits to it. */
static const double SPOILED = 1e-3;

/* Rounding spreads an eigenvalue of high multiplicity over a solve's error times a typical one, and no Ritz vector can
 * single out a member. So after some iterations that counts as converged, as long as this many digits are left. */
static const double LOOSEST_FLOOR = 1e-5;

/* The steps between two looks at the Ritz values cost at least so many times what a look does. */
static const double STEPS_FOR_A_LOOK = 8, LEAST_STEPS_BETWEEN_LOOKS = 4;

search GENERIC(eig_search_new)(eig_transformation *m, const eig_task *task, int width) {
    search s = {GENERIC(eig_krylov_new)(m, width), m, eig_tolerance(task, EIG_PARTIAL_TOLERANCE),
                .cap = eig_iteration_cap(task, ITERATIONS), .wanted = task->selection.count};
    s.cut = s.limit = task->selection.within > 0 ? task->selection.within : INFINITY;
    return s;
}

void GENERIC(eig_search_free)(search *s) {
    void *pieces[] = {s->k.v, s->k.h, s->k.rotation, s->k.work, s->k.coefficients, s->values};
    for (size_t k = 0; k < sizeof pieces / sizeof *pieces; k++)
        eig_free(s->k.run, pieces[k]);
}

/* By how much the aim ranks this problem's eigenvalues worse than the selection does; NaN if that is no constant. */
static double offset_of_aim(const eig_transformation *m) {
    if (m->aim.which == m->asked.which && m->aim.shift == m->asked.shift)
        return 0;
    if (m->problem->definiteness == EIG_NOT_DEFINITE || m->aim.which == EIG_NEAREST || cimag(m->asked.shift) != 0)
        return NAN;
    return cimag(eig_direction(m->asked.which)) != 0 ? NAN : eig_rank(&m->aim, m->asked.shift);
}

/* The rank of the last wanted value among these, which are in order, and the rivals; infinite if they are too few. */
static double rank_of_last(const search *s, const eig_complex *values, int count) {
    const eig_rivals *rivals = &s->m->asked.rivals;
    double offset = s->counted || s->m->adjoint ? NAN : offset_of_aim(s->m), last = INFINITY;
    for (int own = 0, other = 0; own + other < s->wanted;) {
        double mine = own < count ? eig_rank(&s->m->aim, values[own]) : INFINITY;
        double theirs = other < rivals->count ? ldexp(rivals->ranks[other], rivals->exponent) + offset : INFINITY;
        last = fmin(mine, theirs);
        *(theirs < mine ? &other : &own) += 1;
    }
    return last;
}

void GENERIC(eig_search_recount)(search *s) {
    eig_run *run = s->k.run;
    const eig_transformation *m = s->m;
    size_t mark = eig_arena_mark(run->arena);
    eig_selection best = {.count = s->wanted, .which = m->aim.which, .shift = m->aim.shift};
    eig_choice choice = {0};
    if (s->wanted > 0 && s->found > s->foreign && s->found + m->asked.rivals.count >= s->wanted)
        choice = eig_apply_selection(run, &best, s->values + s->foreign, s->found - s->foreign, 0);
    const eig_complex *values =
        choice.count ? eig_gather(run, s->values + s->foreign, sizeof *values, choice.places, choice.count) : NULL;
    s->cut = fmin(s->limit, rank_of_last(s, values, choice.count));

    eig_complex origin = m->kind == EIG_INVERTED ? m->shift : 0;
    double reach = isfinite(s->cut) ? fabs(s->cut - eig_rank(&m->aim, origin)) : 0;
    if (choice.count && eig_rank(&m->aim, values[choice.count - 1]) <= s->cut)
        reach = fmax(reach, eig_abs(values[choice.count - 1] - origin));
    s->fuzz = TOLERANCES * s->tolerance * reach + ROUNDINGS * EIG_EPS * m->problem->scale;
    eig_arena_release(run->arena, mark);
}

void GENERIC(eig_search_clear)(search *s) {
    s->is_rough = false;
    s->found = s->foreign = s->k.locked = s->k.size = s->k.ahead = 0;
    GENERIC(eig_search_recount)(s);
}

/* What the tolerance is relative to. A filter's residual says less about that of A the nearer θ is to 1. */
static double error_unit(const search *s, eig_complex theta) {
    const eig_survey *p = s->m->problem;
    if (s->m->kind == EIG_PRODUCTS)
        return fmax(s->strongest, p->b ? 0 : p->a->norm / sqrt(p->order));
    return s->m->kind == EIG_FILTERED ? eig_abs(theta) / 4 : eig_abs(theta);
}

ritz GENERIC(eig_search_ritz)(const search *s, int j) {
    const krylov *k = &s->k;
    const eig_survey *p = s->m->problem;
    ritz r = {0};
    r.theta = GENERIC(eig_krylov_value)(k, j, &r.width);
    r.value = eig_transformation_undo(s->m, r.theta);
    for (int i = 0; i < r.width; i++)
        r.residual = hypot(r.residual, norm2(k->ahead, &KRYLOV_H(k, k->size, j + i)));
    r.error = r.residual == 0 ? 0 : r.residual / error_unit(s, r.theta);

    bool inverted = s->m->kind == EIG_INVERTED;
    if (inverted && p->b && !k->lanczos && eig_abs(r.theta) <= ROUNDINGS * EIG_EPS * s->strongest)
        r.value = INFINITY;
    bool has_floor = inverted && p->definiteness != EIG_NOT_DEFINITE && s->age >= FLOOR_FROM_AGE;
    double floor = has_floor ? fmin(LOOSEST_FLOOR, eig_factors_error(s->m->factors) * p->scale * eig_abs(r.theta)) : 0;
    r.converged = r.error <= fmax(s->tolerance, floor);
    return r;
}

/* Of values that rank alike with the last, one is needed if its real part would win it a place, or to show the tie. */
static bool is_new_rival(const search *s, eig_complex value) {
    if (s->cut == s->limit || !(fabs(eig_rank(&s->m->aim, value) - s->cut) <= s->fuzz))
        return false;
    int ahead = 0, behind = 0;
    bool is_new = true;
    for (int j = s->foreign; j < s->found; j++) {
        double excess = eig_rank(&s->m->aim, s->values[j]) - s->cut;
        bool is_tied = fabs(excess) <= s->fuzz;
        bool is_same = !eig_are_different(s->values[j], value) || eig_abs(s->values[j] - value) <= 2 * s->fuzz;
        bool loses = is_tied && !is_same && creal(s->values[j]) < creal(value);
        is_new = is_new && !(is_tied && is_same);
        ahead += excess <= s->fuzz && !loses;
        behind += loses;
    }
    return (behind > 0 && ahead < s->wanted) || (is_new && ahead + behind < s->wanted + MOST_TIED);
}

bool GENERIC(eig_search_needs)(const search *s, eig_complex value) {
    if (s->counted && s->found - s->foreign >= s->wanted)
        return false;
    double place = !s->m->region                           ? eig_priority(s->m, value)
                   : eig_region_holds(s->m->region, value) ? eig_rank(&s->m->aim, value)
                                                           : INFINITY;
    return place < search_bar(s) || is_new_rival(s, value);
}

static void emit_iterate(search *s, int j) {
    ritz r = GENERIC(eig_search_ritz)(s, j);
    eig_step step = {.phase = EIG_ITERATE,
                     .fields = EIG_HAS_ERROR | EIG_HAS_INDEX | EIG_HAS_EIGENVALUE,
                     .iteration = s->iterations,
                     .error = r.error,
                     .index = j,
                     .value = r.value};
    krylov *k = &s->k;
    if (k->run->trace == EIG_TRACE_FULL) {
        int order = k->size - k->locked;
        gemv(false, k->n, order, 1, &AT(k->v, k->n, 0, k->locked), &AT(k->rotation, order, 0, j - k->locked), 0,
             k->work);
        step.vector = view(k->work, k->n, 1);
    }
    eig_emit(k->run, &step);
    double digits = log(fmax(fmin(r.error, 1), s->tolerance)) / log(s->tolerance);
    eig_tick(k->run, 0, s->wanted && !s->counted ? 0.2 + 0.7 * (j + digits) / (s->wanted + 1) : 0);
}

/* A better value is taken even if it lies beside the region that is looked at. Past the horizon it is what rounding
 * has made of an infinite one. */
static bool is_windfall(const search *s, eig_complex value) {
    return s->m->region && eig_abs(value) <= s->m->problem->horizon && eig_rank(&s->m->aim, value) < search_bar(s);
}

/* Only leading values can be locked, so a copy of the last one may have to make way for its rival. */
static bool is_worth_locking(const search *s, ritz r) {
    if (GENERIC(eig_search_needs)(s, r.value) || is_windfall(s, r.value))
        return true;
    for (int j = s->found + r.width; j < s->k.size && eig_rank(&s->m->aim, r.value) <= s->cut + s->fuzz; j += r.width) {
        r = GENERIC(eig_search_ritz)(s, j);
        if (is_new_rival(s, r.value))
            return true;
    }
    return false;
}

/* Accepts leading Ritz values while they have converged (or `regardless`) and are needed. */
static void accept_leading(search *s, bool regardless) {
    krylov *k = &s->k;
    double first = eig_abs(GENERIC(eig_search_ritz)(s, k->locked).theta);
    bool may_spoil = !regardless && s->m->kind == EIG_INVERTED;
    while (s->found < k->size) {
        ritz r = GENERIC(eig_search_ritz)(s, s->found);
        s->sound = !(may_spoil && s->found > k->locked && eig_abs(r.theta) < SPOILED * first);
        if (!s->sound || !(regardless || r.converged) || !is_worth_locking(s, r))
            break;
        first = fmax(first, eig_abs(r.theta));
        s->is_rough |= r.error > s->tolerance;
        for (int i = 0; i < r.width; i++, s->found++) {
            s->values[s->found] = i ? conj(r.value) : r.value;
            eig_emit_deflation(k->run, s->iterations, s->found, s->values[s->found]);
        }
        GENERIC(eig_search_recount)(s);
    }
}

/* Twice what is still to be found, and enough blocks for a useful polynomial. */
static int basis_size(const search *s) {
    int missing = s->wanted ? s->wanted - (s->found - s->foreign) : s->in_sight, width = s->k.width;
    int least = s->m->kind == EIG_INVERTED && !s->m->region ? EIG_MAX(20, 8 * width) : EIG_MAX(40, 10 * width);
    if (s->age >= GROWS_FROM_AGE && (double)s->k.n * least < MOST_TO_GROW)
        least *= s->age < 4 * GROWS_FROM_AGE ? 2 : 3;
    int expected = s->wanted && isfinite(s->limit) && !s->counted ? EIG_MIN(missing, s->in_sight) : missing;
    return EIG_MIN(s->k.n, s->found + EIG_MAX(2 * expected + 8, least));
}

void GENERIC(eig_search_reserve)(search *s, int size) {
    int before = s->k.capacity;
    GENERIC(eig_krylov_reserve)(&s->k, size);
    if (s->k.capacity == before)
        return;
    eig_complex *values = EIG_NEW(s->k.run, eig_complex, s->k.capacity);
    for (int j = 0; s->values && j < s->found; j++)
        values[j] = s->values[j];
    eig_free(s->k.run, s->values);
    s->values = values;
}

void GENERIC(eig_search_begin)(search *s, const scalar *start) {
    s->age = s->in_sight = 0;
    s->strongest = 0;
    for (int j = 0; s->m->kind != EIG_FILTERED && j < s->found; j++)
        s->strongest = fmax(s->strongest, eig_abs(eig_transformation_image(s->m, s->values[j])));
    GENERIC(eig_search_recount)(s);
    GENERIC(eig_search_reserve)(s, basis_size(s));
    GENERIC(eig_krylov_begin)(&s->k, start);
}

/* The steps after which a look at the Ritz values costs little beside them. */
static int steps_between_looks(const search *s, int size) {
    const krylov *k = &s->k;
    double look = krylov_restart_cost(k, size - k->locked);
    double step = eig_block_cost(eig_transformation_cost(s->m), k->width) / k->width;
    return (int)fmin(size, fmax(LEAST_STEPS_BETWEEN_LOOKS, STEPS_FOR_A_LOOK * look / step));
}

static bool has_all_in_sight(search *s) {
    int missing = s->wanted - (s->found - s->foreign);
    for (int j = s->found; j < s->found + missing; j++)
        if (j + s->k.width >= s->k.size || !GENERIC(eig_search_ritz)(s, j).converged)
            return false;
    return true;
}

static void sort(search *s) {
    GENERIC(eig_krylov_sort)(&s->k);
    for (int j = s->k.locked, width; j < s->k.size; j += width)
        s->strongest = fmax(s->strongest, eig_abs(GENERIC(eig_krylov_value)(&s->k, j, &width)));
}

/* Where steps are dear, it stops short of the size as soon as the wanted values have converged. */
static void extend_and_sort(search *s, int size) {
    krylov *k = &s->k;
    int missing = s->wanted - (s->found - s->foreign), steps = missing > 0 ? steps_between_looks(s, size) : size;
    for (;;) {
        GENERIC(eig_krylov_extend)(k, EIG_MIN(size, EIG_MAX(k->size, s->found + missing) + steps));
        if (k->size == k->locked)
            return;
        sort(s);
        if (k->size >= size || k->ahead == 0 || has_all_in_sight(s))
            return;
        GENERIC(eig_krylov_truncate)(k, k->locked, k->size);
    }
}

void GENERIC(eig_search_advance)(search *s) {
    krylov *k = &s->k;
    if (!s->wanted && eig_past_dense_limit(k->run, s->found + s->in_sight / 2))
        eig_fail(k->run, EIG_ORDER_LIMIT, "within",
                 "This disc holds more than the %d eigenvalues that are found at once. Lower within, or add count.",
                 k->run->options->max_order);
    int size = EIG_MAX(basis_size(s), EIG_MIN(k->size + EIG_MAX(4, 2 * k->width), k->n));
    GENERIC(eig_search_reserve)(s, size);
    extend_and_sort(s, size);
    s->sound = true;
    s->saw_all = k->size == k->n && !s->m->region;
    s->in_sight = 0;
    if (k->size == k->locked)
        return;
    s->iterations++;
    s->age++;
    emit_iterate(s, k->locked);
    accept_leading(s, false);
    for (int j = s->found; j < k->size;) {
        ritz r = GENERIC(eig_search_ritz)(s, j);
        s->in_sight += GENERIC(eig_search_needs)(s, r.value) ? r.width : 0;
        j += r.width;
    }
}

/* The better half of the active columns, without parting a conjugate pair. Restarts of one length can come to discard
 * the same values over and over, so in a long run the share varies. */
int GENERIC(eig_search_keeps)(const search *s) {
    uint64_t seed = (uint64_t)s->age;
    double share = s->age < GROWS_FROM_AGE / 2 ? 0.5 : 0.55 + 0.2 * eig_random(&seed);
    int keep = s->found + (int)((s->k.size - s->found) * share), width = 1;
    if (keep > s->found)
        GENERIC(eig_krylov_value)(&s->k, keep - 1, &width);
    return keep + width - 1;
}

void GENERIC(eig_search_settle)(search *s) {
    GENERIC(eig_krylov_truncate)(&s->k, s->found, s->found);
}

void GENERIC(eig_search_restart)(search *s) {
    if (s->sound) {
        GENERIC(eig_krylov_truncate)(&s->k, s->found, GENERIC(eig_search_keeps)(s));
    } else {
        GENERIC(eig_search_settle)(s);
        GENERIC(eig_search_begin)(s, NULL);
    }
}

void GENERIC(eig_search_give_up)(search *s) {
    if (s->found < s->k.size)
        accept_leading(s, true);
    GENERIC(eig_search_settle)(s);
}
