/* General matrices in lanes: Hessenberg form, explicit QR with Wilkinson's shift, and substitution. A real matrix goes
 * in complex arithmetic too, since then every lane deflates one row at a time.
 *
 * Only a plain spectrum is kept: well conditioned, and in an order that rounding cannot change. */
#define COMPLEX_LANES 1
#include "core/kernels/lanes/group.h"

/* For one eigenvalue; three or four are usual. Every STALL sweeps the shift is an exceptional one. */
enum { MOST_SWEEPS = 30, STALL = 10 };

/* Beside the norm. With no worse a condition, errors are far below the least gap between real parts; and that is far
 * below the least imaginary part of a conjugate pair. */
static const double WORST_CONDITION = 1e4, LEAST_GAP = 1e-9, LEAST_IMAGINARY_PART = 1e-7;

/* Beside zeros on the diagonal, the norm has to be the measure. */
static const double NEGLIGIBLE = 0x1p-60;

static number complex_root(number z) {
    vector larger_part = square_root((absolute(z) + magnitude(z.re)) / 2 + VANISHING), other = z.im / (2 * larger_part);
    return either(z.re >= 0, (number){larger_part, other}, (number){other, larger_part});
}

static number choose_shift(const group *g, int k, int sweeps) {
    int n = g->n;
    number corner = M(g->h, k, k), below = M(g->h, k, k - 1);
    if (sweeps % STALL == STALL - 1)
        return plus(corner, scaled(absolute(below), (number){splat(cos(sweeps)), splat(sin(sweeps))}));
    number half_gap = scaled(splat(0.5), minus(M(g->h, k - 1, k - 1), corner)),
           product = times(below, M(g->h, k - 1, k));
    number root = complex_root(plus_product(product, half_gap, half_gap));
    number farther = either(times(half_gap, bar(root)).re < 0, minus(half_gap, root), plus(half_gap, root));
    return minus(corner, over(product, farther));
}

/* (x, y) ← (c x + s y, c̄ y − s̄ x), for so many pairs. */
static inline void rotate(number *x, number *y, int count, int stride, number c, number s) {
    number against = scaled(splat(-1), bar(s));
    for (int i = 0; i < count * stride; i += stride) {
        number first = x[i], second = y[i];
        x[i] = plus_product(times(c, first), s, second);
        y[i] = plus_product(times(bar(c), second), against, first);
    }
}

/* H − σI = QR, and then H ← RQ + σI. */
static void sweep(const group *g, int high, number shift, mask active) {
    int n = g->n;
    number *h = g->h, *cosines = g->work, *sines = g->values;
    for (int k = 0; k <= high; k++)
        M(h, k, k) = minus(M(h, k, k), shift);
    for (int k = 0; k < high; k++) {
        vector square = squared(M(h, k, k)) + squared(M(h, k + 1, k)), shrink = 1 / square_root(square);
        mask turns = active & (square >= VANISHING);
        cosines[k] = either(turns, scaled(shrink, M(h, k, k)), real_number(splat(1)));
        sines[k] = either(turns, scaled(shrink, M(h, k + 1, k)), real_number(splat(0)));
        rotate(&M(h, k, k), &M(h, k + 1, k), n - k, n, bar(cosines[k]), bar(sines[k]));
        M(h, k + 1, k) = either(turns, real_number(splat(0)), M(h, k + 1, k));
    }
    for (int k = 0; k < high; k++) {
        rotate(&M(h, 0, k), &M(h, 0, k + 1), k + 2, 1, cosines[k], sines[k]);
        rotate(&M(g->z, 0, k), &M(g->z, 0, k + 1), n, 1, cosines[k], sines[k]);
    }
    for (int k = 0; k <= high; k++)
        M(h, k, k) = plus(M(h, k, k), shift);
}

static void iterate(const group *g) {
    int n = g->n;
    for (int k = n - 1; k > 0; k--)
        for (int sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
            vector beside = squared(M(g->h, k, k)) + squared(M(g->h, k - 1, k - 1));
            mask active = squared(M(g->h, k, k - 1)) > EIG_EPS * EIG_EPS / 2 * beside + NEGLIGIBLE * NEGLIGIBLE;
            if (!any(active))
                break;
            sweep(g, k, either(active, choose_shift(g, k, sweeps), real_number(splat(0))), active);
        }
}

/* The right vector of T for value j goes into x up to j, and the conjugate of the left one from j on. Both are 1 at j,
 * so the product of their lengths is the condition, which is returned. */
static vector substitute(const group *g, int j, number *x) {
    int n = g->n;
    vector right = splat(1), left = splat(1);
    x[j] = real_number(splat(1));
    for (int i = j - 1; i >= 0; i--) {
        number sum = M(g->h, i, j);
        for (int k = i + 1; k < j; k++)
            sum = plus_product(sum, M(g->h, i, k), x[k]);
        x[i] = over(sum, minus(g->values[j], g->values[i]));
        right += squared(x[i]);
    }
    for (int i = j + 1; i < n; i++) {
        number sum = M(g->h, j, i);
        for (int k = j + 1; k < i; k++)
            sum = plus_product(sum, x[k], M(g->h, k, i));
        x[i] = over(sum, minus(g->values[j], g->values[i]));
        left += squared(x[i]);
    }
    return square_root(right * left);
}

/* From the last, so that each can take the place of its Schur vector. */
static void find_vectors(group *g) {
    int n = g->n;
    for (int j = 0; j < n; j++)
        g->values[j] = M(g->h, j, j);
    for (int j = n - 1; j >= 0; j--) {
        g->conditions[j] = substitute(g, j, g->work);
        g->good &= g->conditions[j] <= WORST_CONDITION;
        for (int k = 0; k < j; k++)
            for (int i = 0; i < n; i++)
                M(g->z, i, j) = plus_product(M(g->z, i, j), M(g->z, i, k), g->work[k]);
        normalize(n, &M(g->z, 0, j));
    }
}

/* Only conjugates may share a real part. Of those, the lower becomes the exact mirror image of the upper; and any other
 * value of a real matrix becomes real. */
static void pair_conjugates(group *g) {
    int n = g->n;
    for (int j = 0; j < n; j++) {
        number *value = &g->values[j];
        mask is_paired = {0};
        for (int k = 0; k < n; k++) {
            mask is_level = magnitude(g->values[k].re - value->re) <= LEAST_GAP * g->norm;
            if (k == j || !any(is_level))
                continue;
            mask is_mirrored = magnitude(g->values[k].im + value->im) <= LEAST_GAP * g->norm;
            mask is_off_the_axis = magnitude(value->im) > LEAST_IMAGINARY_PART * g->norm;
            g->good &= ~is_level | (g->is_real & is_mirrored & is_off_the_axis & ~is_paired);
            is_paired |= is_level;
            mask follows = is_level & (value->im < 0);
            *value = either(follows, bar(g->values[k]), *value);
            for (int i = 0; i < n; i++)
                M(g->z, i, j) = either(follows, bar(M(g->z, i, k)), M(g->z, i, j));
        }
        mask is_real = g->is_real & ~is_paired;
        *value = either(is_real, real_number(value->re), *value);
        for (int i = 0; i < n; i++)
            M(g->z, i, j) = either(is_real, real_number(M(g->z, i, j).re), M(g->z, i, j));
    }
}

void SIMD(eig_general_lanes)(const eig_lanes *lanes, const size_t *places, size_t count) {
    for (size_t first = 0; first < count; first += WIDTH) {
        group g = group_at(lanes, places + first, count - first);
        gather(&g);
        scale_down(&g);
        reduce(&g, false);
        iterate(&g);
        find_vectors(&g);
        pair_conjugates(&g);
        judge_and_scatter(&g);
    }
}
