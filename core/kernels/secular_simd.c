/* The eigensystem of D + z zᵀ, with a root or a component in each lane. A root is kept as its offset from the nearer
 * pole, so that its distance from every pole is known to full relative accuracy. */
#include "core/kernels/simd.h"

/* Four or five are usual; halving alone would end within these. */
enum { MOST_STEPS = 200 };

/* Each step squares the relative error, so after one this short none is left. */
static const double SHORT_STEP = 0x1p-29;

/* Lanes past the last entry repeat it. */
static vector lanes_from(const double *array, int first, int last) {
    vector x = splat(0);
    for (int l = 0; l < WIDTH; l++)
        x[l] = array[EIG_MIN(first + l, last)];
    return x;
}

/* f = 1 + Σ zᵢ² / (dᵢ − λ), as the sums over the poles beneath λ and over those above it. */
typedef struct {
    vector below, above, slope_below, slope_above;
} sums;

static sums evaluate(const eig_secular *s, vector origin, vector offset) {
    sums f = {0};
    for (int i = 0; i < s->n; i++) {
        vector inverse = 1 / ((s->poles[i] - origin) - offset), term = s->z[i] * s->z[i] * inverse;
        vector above = larger(term, splat(0)), below = term - above;
        f.below += below;
        f.above += above;
        f.slope_below += below * inverse;
        f.slope_above += above * inverse;
    }
    return f;
}

/* Li's middle way (LAPACK Working Note 89): the root of c + a / (0 − x) + b / (gap − x), which has f's value and each
 * sum's slope at the distance x from the nearer pole. Where that is the upper one, all is mirrored. */
static vector next_distance(sums f, mask upper, vector x, vector gap) {
    vector value = 1 + f.below + f.above, rest = gap - x;
    vector near = choose(upper, f.slope_above, f.slope_below), far = choose(upper, f.slope_below, f.slope_above);
    vector a = x * x * near, b = rest * rest * far, c = choose(upper, -value, value) + x * near - rest * far;
    vector sum = c * gap + b + a, difference = c * gap + b - a, root = square_root(difference * difference + 4 * a * b);
    return if_less(splat(0), sum, 2 * a * gap / (sum + root), (sum - root) / (2 * c));
}

static void find_roots(const eig_secular *s, int first) {
    vector lower = lanes_from(s->poles, first, s->n - 1), higher = lanes_from(s->poles, first + 1, s->n - 1);
    mask is_last = higher == lower, done = {0};
    vector gap = choose(is_last, splat(2 * s->reach), higher - lower), x = gap / 2, least = splat(0), most = x;
    sums f = evaluate(s, lower, x);
    mask upper = (1 + f.below + f.above < 0) & ~is_last;
    vector origin = choose(upper, higher, lower), sign = choose(upper, splat(-1), splat(1));
    for (int step = 0; step < MOST_STEPS; step++) {
        vector value = sign * (1 + f.below + f.above), next = next_distance(f, upper, x, gap);
        least = if_less(value, splat(0), x, least);
        most = if_less(value, splat(0), most, x);
        mask is_inside = (next >= least) & (next <= most) & (next > 0);
        mask is_noise = magnitude(value) <= 4 * EIG_EPS * (1 + f.above - f.below);
        mask is_short = (is_inside & (magnitude(next - x) <= SHORT_STEP * x)) | (most - least <= EIG_EPS * most);
        x = choose(done | (is_noise & ~is_short), x, choose(is_inside, next, (least + most) / 2));
        done |= is_noise | is_short;
        if (!any(~done))
            break;
        f = evaluate(s, origin, sign * x);
    }
    store_part(s->origins + first, 0, s->n - first, origin);
    store_part(s->offsets + first, 0, s->n - first, sign * x);
}

/* Löwner's formula for the z whose roots are exactly those found, which makes the vectors orthogonal (Gu and Eisenstat,
 * SIAM J. Matrix Anal. Appl. 16, 1995). */
static void renew_components(const eig_secular *s, int first) {
    vector poles = lanes_from(s->poles, first, s->n - 1), square = splat(1);
    for (int j = 0; j < s->n; j++) {
        vector apart = s->poles[j] - poles;
        square *= ((s->origins[j] - poles) + s->offsets[j]) / choose(apart == 0, splat(1), apart);
    }
    vector size = square_root(square);
    store_part(s->z + first, 0, s->n - first, if_less(lanes_from(s->z, first, s->n - 1), splat(0), -size, size));
}

static void form_vectors(const eig_secular *s, int first, double *strip) {
    vector origin = lanes_from(s->origins, first, s->n - 1), offset = lanes_from(s->offsets, first, s->n - 1);
    vector square = splat(0);
    for (int i = 0; i < s->n; i++) {
        vector component = s->z[i] / ((s->poles[i] - origin) - offset);
        store(strip + s->places[i] * EIG_STRIP_DOUBLES, component);
        square += component * component;
    }
    vector shrink = 1 / square_root(square);
    for (int i = 0; i < s->n; i++)
        store(strip + i * EIG_STRIP_DOUBLES, shrink * load(strip + i * EIG_STRIP_DOUBLES));
}

void SIMD(eig_secular)(const eig_secular *s, eig_secular_stage stage, int first, double *strip) {
    for (int l = 0; l < EIG_STRIP_DOUBLES && first + l < s->n; l += WIDTH)
        if (stage == EIG_SECULAR_ROOTS)
            find_roots(s, first + l);
        else if (stage == EIG_SECULAR_COMPONENTS)
            renew_components(s, first + l);
        else
            form_vectors(s, first + l, strip + l);
}
