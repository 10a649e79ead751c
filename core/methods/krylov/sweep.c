/* A shift within the half-plane has the Krylov spaces of Cayley's transformation, which maps that to the outside of a
 * circle (Meerbergen, Spence and Roose, BIT 34, 1994). It parts the two sides of the cut best at about its own distance
 * from the cut. So the half-plane is cleared in nested boxes, each much larger than the last, with a shift for each.
 *
 * Where a crowd of eigenvalues runs along the cut, such a shift is too far from both. Then the box is halved, again and
 * again, with a complex shift in each part. All boxes of one size go before any smaller, since a better value in one of
 * them would move the cut away from the crowd.
 *
 * The largest moduli are an end too, in polar coordinates. */
#include "core/methods/krylov/sweep.h"

#include "core/methods/krylov/companion.h"
#include "core/methods/krylov/course.h"
#include "core/methods/krylov/harvest.h"

enum { LEAST_PATIENCE = 5, MOST_BOXES = 4096 };

/* A shift at the distance h from the cut clears from h over this out to h times this. */
static const double REACH_OF_A_SHIFT = 4;

/* A shift gets as many iterations as cost so many factorizations, if that is more than the least. An iteration takes
 * about so many solves, each against a basis of so many vectors. */
static const double FACTORIZATIONS_OF_PATIENCE = 4, SOLVES_AN_ITERATION = 20;
enum { TYPICAL_BASIS = 30 };

/* The boxes that are still to be cleared, first in, first out. */
typedef struct {
    eig_box *boxes;
    int first, end;
    bool overflowed;
} queue;

/* The real instance hands its work over to the complex one. */
eig_completeness eig_clear_boxes(eig_hunt *h, queue *q, eig_array basis, const eig_complex *values, long *iterations);
eig_completeness eig_sweep_off_the_axis(eig_hunt *h, long *iterations);

static void push(queue *q, eig_box b) {
    q->overflowed |= q->end == MOST_BOXES;
    if (!q->overflowed && b.far > b.near && b.high > b.low)
        q->boxes[q->end++] = b;
}

/* Complex arithmetic finds a real problem's conjugates one by one, but each brings the other for nothing. */
static void lock_conjugates(eig_hunt *h, search *s) {
    for (int j = 0, known = s->found; j < known; j++) {
        int lacking = 0;
        for (int i = 0; i < s->found; i++)
            if (!eig_are_different(s->values[i], s->values[j]))
                lacking += cimag(s->values[i]) * cimag(s->values[j]) > 0 ? i <= j : -1;
        if (lacking <= 0 || !eig_are_different(s->values[j], creal(s->values[j])))
            continue;
        GENERIC(eig_search_reserve)(s, s->found + 1);
        eig_array x = eig_array_copy(h->m->run, eig_array_columns(h->pairs->right, j, 1), true);
        for (int i = 0; i < x.rows; i++)
            eig_set(x, i, 0, conj(eig_get(x, i, 0)));
        eig_complex value = conj(s->values[j]);
        eig_linearized_vector(x, h->m->problem->polynomial ? value / h->m->unit : 0,
                              krylov_columns(&s->k, s->found, 1));
        if (GENERIC(eig_krylov_orthonormalize)(&s->k, s->found) > 0) {
            eig_append_pairs(h->m->run, h->pairs, &value, x);
            s->values[s->found] = value;
            s->k.locked = s->k.size = ++s->found;
        }
        eig_free(h->m->run, x.values);
    }
    GENERIC(eig_search_recount)(s);
}

static bool move_shift(eig_hunt *h, search *s, eig_complex shift) {
    GENERIC(eig_harvest)(s, h->pairs);
    if (EIG_COMPLEX && !h->m->problem->is_complex)
        lock_conjugates(h, s);
    if (!eig_invert_near(h->m, shift, EIG_FOR_SOLVES, INFINITY) && !eig_invert_regardless(h->m, shift, EIG_FOR_SOLVES))
        return false;
    if (s->found > 0) {
        GENERIC(eig_krylov_unlock)(&s->k);
        GENERIC(eig_krylov_sort)(&s->k);
        GENERIC(eig_search_settle)(s);
    }
    h->shifts++;
    return true;
}

static eig_outcome look(eig_hunt *h, search *s, eig_region region) {
    double step = eig_transformation_cost(h->m) + krylov_orthogonalization_cost(&s->k, TYPICAL_BASIS);
    double patience = FACTORIZATIONS_OF_PATIENCE * h->m->problem->elimination.cost / (SOLVES_AN_ITERATION * step);
    h->leaves_at = s->iterations + (long)fmax(LEAST_PATIENCE, patience);
    return GENERIC(eig_clear)(h, s, region);
}

static double level_of_cut(const eig_hunt *h, const search *s) {
    return eig_frame_level(h->frame, search_bar(s));
}

#if EIG_COMPLEX
static void push_halves(queue *q, eig_box b) {
    eig_box first = b, second = b;
    if (b.far - b.near > b.high - b.low)
        first.near = second.far = (b.near + b.far) / 2;
    else
        first.low = second.high = (b.low + b.high) / 2;
    push(q, first);
    push(q, second);
}

static eig_completeness work_off(eig_hunt *h, search *s, queue *q) {
    while (q->first < q->end) {
        eig_region r = eig_beyond_the_cut(h, s, q->boxes[q->first++]);
        const eig_box b = r.box;
        if (eig_region_is_empty(&r))
            continue;
        double distance = fmax(b.high - b.low, b.far - b.near) / 2;
        if (eig_is_out_of_means(h, s) ||
            !move_shift(h, s, eig_frame_point(h->frame, b.near + distance, (b.low + b.high) / 2)))
            return EIG_COMPLETENESS_UNKNOWN;
        eig_outcome last = EIG_GAINED;
        while (last == EIG_GAINED && r.box.near - b.near < distance / 2) { /* past that, the shift follows the cut */
            last = look(h, s, r);
            r = eig_beyond_the_cut(h, s, b);
        }
        if (last != EIG_CLEARED)
            push_halves(q, r.box);
    }
    if (GENERIC(eig_is_proven)(h, s))
        return EIG_COMPLETENESS_PROVEN;
    return q->overflowed ? EIG_COMPLETENESS_UNKNOWN : EIG_COMPLETENESS_SEARCHED;
}

eig_completeness eig_clear_boxes(eig_hunt *h, queue *q, eig_array basis, const eig_complex *values, long *iterations) {
    search s = GENERIC(eig_search_new)(h->m, h->task, 1);
    GENERIC(eig_search_reserve)(&s, basis.columns);
    for (int j = 0; j < basis.columns; j++) {
        eig_copy_column(basis, j, krylov_columns(&s.k, j, 1), 0);
        s.values[j] = values[j];
    }
    s.found = s.k.locked = s.k.size = basis.columns;
    s.iterations = *iterations;
    GENERIC(eig_search_recount)(&s);
    eig_completeness completeness = work_off(h, &s, q);
    GENERIC(eig_harvest)(&s, h->pairs);
    h->pairs->unpaired = !h->m->problem->is_complex;
    *iterations = s.iterations;
    GENERIC(eig_search_free)(&s);
    return completeness;
}
#endif

/* The parts of a nested box that lie beside and beyond its hole. */
static void push_around_hole(queue *q, const eig_region *r) {
    const eig_box *b = &r->box;
    double inner = fmin(r->hole, b->high);
    push(q, (eig_box){b->near, b->far, inner, b->high});
    push(q, (eig_box){b->near, b->far, b->low, -inner});
    push(q, (eig_box){b->near + r->hole, b->far, -inner, inner});
}

static eig_region nested_box(const eig_hunt *h, const search *s, double hole, double size) {
    eig_region r = eig_beyond_the_cut(h, s, h->extent);
    r.box = (eig_box){r.box.near, fmin(r.box.far, r.box.near + size), fmax(r.box.low, -size), fmin(r.box.high, size)};
    r.hole = hole;
    return r;
}

/* Returns whether a bound has proven the set on the way. What it cannot clear goes into the queue. */
static bool look_in_nested_boxes(eig_hunt *h, search *s, double size, queue *q) {
    for (double hole = 0;;) {
        eig_region rest = nested_box(h, s, hole, INFINITY);
        if (eig_region_is_empty(&rest))
            return false;
        double whole = fmax(rest.box.far - rest.box.near, rest.box.high), level = rest.box.near;
        double distance = fmin(size, whole) / REACH_OF_A_SHIFT;
        if (eig_is_out_of_means(h, s) || !move_shift(h, s, eig_frame_point(h->frame, level + distance, 0))) {
            push_around_hole(q, &rest);
            return false;
        }
        eig_outcome last = EIG_GAINED;
        while (last == EIG_GAINED && level_of_cut(h, s) - level < distance / 2) {
            rest = nested_box(h, s, hole, size);
            last = look(h, s, rest);
            if (last == EIG_GAINED && GENERIC(eig_is_proven)(h, s))
                return true;
            hole = fmax(hole - fmax(level_of_cut(h, s) - rest.box.near, 0), 0);
        }
        if (last == EIG_STOPPED)
            push_around_hole(q, &rest);
        hole = last == EIG_GAINED ? hole : size;
        size *= last == EIG_GAINED ? REACH_OF_A_SHIFT : REACH_OF_A_SHIFT * REACH_OF_A_SHIFT;
    }
}

/* What products have found gives a first cut, if it is enough; or else the values nearest the first shift do. Returns
 * the size of the first box, or 0 if there is no cut. */
static double find_first_cut(eig_hunt *h, search *s) {
    eig_transformation *m = h->m;
    double unit = h->frame.polar ? eig_abs(m->shift) : 1;
    h->is_lost = false;
    if (eig_has_first_cut(h, s)) {
        GENERIC(eig_allow_for_searching)(h);
        return (EIG_END_UNSEEN * s->strongest + s->fuzz) / unit;
    }
    m->aim = (eig_selection){.which = EIG_NEAREST, .shift = m->shift};
    double size = GENERIC(eig_find)(h, s) ? REACH_OF_A_SHIFT * (s->cut + s->fuzz) / unit : 0;
    m->aim = h->aim;
    s->saw_all = false; /* it kept only the nearest */
    h->shifts++;
    return size;
}

static eig_completeness sweep(eig_hunt *h, search *s) {
    double size = find_first_cut(h, s);
    GENERIC(eig_search_recount)(s);
    if (GENERIC(eig_is_proven)(h, s) || size == 0)
        return size > 0 ? EIG_COMPLETENESS_PROVEN : EIG_COMPLETENESS_UNKNOWN;
    if (h->m->problem->b) {
        eig_measure_horizon(h->m);
        h->extent = eig_extent_of(h->m, h->frame);
    }
    queue q = {.boxes = EIG_NEW(h->m->run, eig_box, MOST_BOXES)};
    bool proven = look_in_nested_boxes(h, s, size, &q);
    GENERIC(eig_harvest)(s, h->pairs);
    if (proven || q.end == 0)
        return proven ? EIG_COMPLETENESS_PROVEN : EIG_COMPLETENESS_SEARCHED;
    return eig_clear_boxes(h, &q, krylov_columns(&s->k, 0, s->found), s->values, &s->iterations);
}

#if EIG_COMPLEX
eig_completeness eig_sweep_off_the_axis(eig_hunt *h, long *iterations) {
    search s = GENERIC(eig_search_new)(h->m, h->task, 1);
    s.iterations = *iterations;
    h->pairs->unpaired = true;
    eig_completeness completeness = sweep(h, &s);
    *iterations = s.iterations;
    GENERIC(eig_search_free)(&s);
    return completeness;
}
#endif

eig_completeness GENERIC(eig_sweep_beyond)(eig_hunt *h, search *s) {
    return !EIG_COMPLEX && cimag(h->m->shift) != 0 ? eig_sweep_off_the_axis(h, &s->iterations) : sweep(h, s);
}
