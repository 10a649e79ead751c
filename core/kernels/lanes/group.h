/* What the matrices of one vector go through, whatever the iteration: scaling and Householder's reduction before it;
 * and after it the driver's normalization and order, and the judge's screen. */
#ifndef EIG_LANES_GROUP_H
#define EIG_LANES_GROUP_H

#include "core/kernels/lanes/number.h"

typedef struct {
    const eig_lanes *lanes;
    const size_t *places;
    int n, count;
    number *sent, *h, *z; /* A as it was scaled, and A = Z H Zᴴ */
    number *values, *work;
    vector *conditions, *residuals, *spare; /* the last has two columns */
    vector scale, norm;
    mask is_real, good;
} group;

static inline group group_at(const eig_lanes *lanes, const size_t *places, size_t left) {
    int n = lanes->batch->order;
    group g = {lanes, places, n, (int)EIG_MIN(left, WIDTH), .sent = lanes->work};
    g.h = g.sent + n * n;
    g.z = g.h + n * n;
    g.values = g.z + n * n;
    g.work = g.values + n;
    g.conditions = (vector *)(g.work + n);
    g.residuals = g.conditions + n;
    g.spare = g.residuals + n;
    return g;
}

static inline vector entry_of_each(const double *const *from, size_t k) {
#define TWO_ENTRIES(lane) from[lane][k], from[(lane) + 1][k]
    return (vector){EACH_PAIR(TWO_ENTRIES)};
}

/* A lane past the last matrix repeats it. */
static inline void gather(group *g) {
    const eig_batch *batch = g->lanes->batch;
    int n = g->n;
    size_t parts = batch->is_complex ? 2 : 1;
    const double *from[WIDTH];
    for (int l = 0; l < WIDTH; l++)
        from[l] = (const double *)batch->matrices + g->places[EIG_MIN(l, g->count - 1)] * (size_t)(n * n) * parts;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            size_t k = (size_t)(i * n + j) * parts;
            M(g->sent, i, j) =
                NUMBER(entry_of_each(from, k), batch->is_complex ? entry_of_each(from, k + 1) : splat(0));
        }
}

/* By a power of two, to entries near 1. A matrix that is not finite, or at the ends of the range, becomes zero. */
static inline void scale_down(group *g) {
    static const double LEAST = 1e-290, MOST = 1e290;
    int n = g->n;
    vector real_parts = splat(0), imaginary_parts = splat(0), square = splat(0);
    for (int k = 0; k < n * n; k++) {
        real_parts += magnitude(g->sent[k].re);
        imaginary_parts += magnitude(IMAGINARY(g->sent[k]));
    }
    vector size = real_parts + imaginary_parts;
    mask in_range = (size > LEAST) & (size < MOST);
    g->good = in_range | (size == 0);
    g->is_real = imaginary_parts == 0;
    g->scale = choose(in_range, (vector)((bits)size & (bits)splat(INFINITY)), splat(1));
    vector shrink = 1 / g->scale;
    for (int k = 0; k < n * n; k++) {
        g->h[k] = g->sent[k] = either(in_range, scaled(shrink, g->sent[k]), real_number(splat(0)));
        g->z[k] = real_number(splat(0));
        square += squared(g->sent[k]);
    }
    g->norm = square_root(square);
    for (int i = 0; i < n; i++)
        M(g->z, i, i) = real_number(splat(1));
}

/* X ← X (I − τ v vᴴ), on the rows from `top` and the columns from `first`. */
static inline void reflect_columns(int n, number *x, int top, int first, const number *v, vector tau) {
    for (int i = top; i < n; i++) {
        number weight = times(M(x, i, first), v[first]);
        for (int j = first + 1; j < n; j++)
            weight = plus_product(weight, M(x, i, j), v[j]);
        weight = scaled(-tau, weight);
        for (int j = first; j < n; j++)
            M(x, i, j) = plus_product(M(x, i, j), weight, bar(v[j]));
    }
}

static inline void reflect_rows(int n, number *x, int first, const number *v, vector tau) {
    for (int j = first; j < n; j++) {
        number weight = times(bar(v[first]), M(x, first, j));
        for (int i = first + 1; i < n; i++)
            weight = plus_product(weight, bar(v[i]), M(x, i, j));
        weight = scaled(-tau, weight);
        for (int i = first; i < n; i++)
            M(x, i, j) = plus_product(M(x, i, j), weight, v[i]);
    }
}

/* To Hessenberg form. Of a Hermitian matrix, what is above the diagonal is left behind. */
static inline void reduce(const group *g, bool hermitian) {
    int n = g->n;
    number *v = g->work;
    for (int k = 0; k + 2 < n; k++) {
        number head = M(g->h, k + 1, k), sign = direction(head);
        vector tail = splat(0);
        for (int i = k + 2; i < n; i++) {
            v[i] = M(g->h, i, k);
            M(g->h, i, k) = real_number(splat(0));
            tail += squared(v[i]);
        }
        vector length = square_root(tail + squared(head));
        mask is_done = tail < VANISHING;
        vector tau = choose(is_done, splat(0), 1 / (length * (length + absolute(head))));
        v[k + 1] = plus(head, scaled(length, sign));
        M(g->h, k + 1, k) = either(is_done, head, scaled(-length, sign));
        reflect_rows(n, g->h, k + 1, v, tau);
        reflect_columns(n, g->h, hermitian ? k + 1 : 0, k + 1, v, tau);
        reflect_columns(n, g->z, 1, k + 1, v, tau);
    }
}

/* Unit length, with the first of the largest components real and positive. */
static inline void normalize(int n, number *x) {
    vector square = splat(0), largest = splat(0);
    for (int i = 0; i < n; i++) {
        square += squared(x[i]);
        largest = larger(largest, squared(x[i]));
    }
    number leading = x[n - 1];
    vector row = splat(n - 1);
    for (int i = n - 2; i >= 0; i--) {
        mask is_largest = squared(x[i]) >= (1 - 2 * EIG_ALIKE_COMPONENTS) * largest;
        leading = either(is_largest, x[i], leading);
        row = choose(is_largest, splat(i), row);
    }
    number factor = scaled(1 / square_root(square), bar(direction(leading)));
    for (int i = 0; i < n; i++) {
        x[i] = times(factor, x[i]);
        x[i] = either(row == i, real_number(x[i].re), x[i]);
    }
}

/* Finds the residual of each column of z. Returns the lanes in which every value's error is within the goal. */
static inline mask screen(group *g) {
    int n = g->n;
    mask accurate = g->good;
    vector over_norm = 1 / larger(g->norm, splat(VANISHING));
    for (int j = 0; j < n; j++) {
        vector square = splat(0);
        for (int i = 0; i < n; i++) {
            number r = times(scaled(splat(-1), g->values[j]), M(g->z, i, j));
            for (int k = 0; k < n; k++)
                r = plus_product(r, M(g->sent, i, k), M(g->z, k, j));
            square += squared(r);
        }
        vector misfit = square_root(square), error = g->conditions[j] * misfit;
        g->residuals[j] = misfit * over_norm;
        g->good &= g->residuals[j] <= g->lanes->usual_residual;
        accurate &= error * error <= g->lanes->goal * g->lanes->goal * squared(g->values[j]);
    }
    return accurate;
}

/* The place of value j. Equal ones keep their order. */
static inline mask rank_of(const group *g, int j) {
    mask rank = {0};
    for (int i = 0; i < g->n; i++)
        rank -= i < j ? ~precedes(g->values[j], g->values[i]) : precedes(g->values[i], g->values[j]);
    return rank;
}

/* Adding zero makes a negative one positive. */
static inline void put(eig_array to, size_t k, const number *z, int lane) {
    if (to.is_complex)
        ((eig_complex *)to.values)[k] = CMPLX(z->re[lane] + 0.0, IMAGINARY(*z)[lane] + 0.0);
    else
        ((double *)to.values)[k] = z->re[lane] + 0.0;
}

static inline void judge_and_scatter(group *g) {
    const eig_batch_result result = *g->lanes->result;
    int n = g->n;
    mask accurate = screen(g);
    for (int j = 0; j < n; j++) {
        mask rank = rank_of(g, j);
        number value = scaled(g->scale, g->values[j]);
        for (int l = 0; l < g->count; l++) {
            if (!g->good[l])
                continue;
            size_t first = g->places[l] * (size_t)n, place = (size_t)rank[l];
            put(result.values, first + place, &value, l);
            result.residuals[first + place] = g->residuals[j][l];
            for (int i = 0; result.vectors.values && i < n; i++)
                put(result.vectors, (first + (size_t)i) * (size_t)n + place, &M(g->z, i, j), l);
        }
    }
    for (int l = 0; l < g->count; l++)
        g->lanes->verdicts[g->places[l]] = !g->good[l]   ? EIG_LANE_UNSOLVED
                                           : accurate[l] ? EIG_LANE_ACCURATE
                                                         : EIG_LANE_STABLE;
}

#endif
