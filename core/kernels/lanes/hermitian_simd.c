/* Hermitian matrices in lanes: tridiagonal form, and implicit QR with Wilkinson's shift. */
#include "core/kernels/generic.h"

#define COMPLEX_LANES EIG_COMPLEX
#include "core/kernels/lanes/group.h"

/* For one eigenvalue; two or three are usual. */
enum { MOST_SWEEPS = 30 };

/* Beside zeros on the diagonal, the norm has to be the measure. */
static const double NEGLIGIBLE = 0x1p-64;

typedef struct {
    const group *g;
    vector *d, *e;
} tridiagonal;

/* The phases of the subdiagonal go into the columns of Z. */
static tridiagonal make_real(const group *g) {
    int n = g->n;
    tridiagonal t = {g, g->spare, g->spare + n};
    number phase = real_number(splat(1));
    for (int k = 0; k < n; k++)
        t.d[k] = M(g->h, k, k).re;
    for (int k = 0; k + 1 < n; k++) {
        number entry = M(g->h, k + 1, k);
        t.e[k] = BY_TYPE(entry.re, absolute(entry));
        phase = BY_TYPE(phase, direction(times(phase, direction(entry))));
        for (int i = 0; EIG_COMPLEX && i < n; i++)
            M(g->z, i, k + 1) = times(phase, M(g->z, i, k + 1));
    }
    return t;
}

static void rotate(const group *g, int k, vector c, vector s) {
    int n = g->n;
    for (number *x = &M(g->z, 0, k), *end = x + n; x < end; x++) {
        number first = x[0], second = x[n];
        x[0] = plus(scaled(c, first), scaled(s, second));
        x[n] = minus(scaled(c, second), scaled(s, first));
    }
}

/* Drops entry k of the subdiagonal where it is negligible, and returns the other lanes. */
static mask is_coupled(const tridiagonal *t, int k) {
    mask coupled = magnitude(t->e[k]) > EIG_EPS / 4 * (magnitude(t->d[k]) + magnitude(t->d[k + 1])) + NEGLIGIBLE;
    t->e[k] = choose(coupled, t->e[k], splat(0));
    return coupled;
}

/* Of the smaller rotation that makes the rows k and k + 1 diagonal. */
static vector wilkinson_tangent(const tridiagonal *t, int k) {
    vector e = t->e[k], half_gap = (t->d[k] - t->d[k + 1]) / 2,
           root = square_root(half_gap * half_gap + e * e + VANISHING);
    return e / (half_gap + if_less(half_gap, splat(0), -root, root));
}

/* A bulge dies where a lane's matrix splits, and a new one begins beneath. */
static void sweep(const tridiagonal *t, int high, mask active) {
    vector *d = t->d, *e = t->e, shift = d[high] - e[high - 1] * wilkinson_tangent(t, high - 1);
    vector x = splat(0), bulge = splat(0);
    for (int k = 0; k < high; k++) {
        mask begins = x * x + bulge * bulge < VANISHING;
        x = choose(begins, d[k] - shift, x);
        bulge = choose(begins, e[k], bulge);
        vector square = x * x + bulge * bulge, r = square_root(square);
        mask turns = active & (square >= VANISHING);
        vector c = choose(turns, x / r, splat(1)), s = choose(turns, bulge / r, splat(0));
        if (k > 0)
            e[k - 1] = choose(turns & ~begins, r, e[k - 1]);
        vector mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
        d[k] += s * mixed;
        d[k + 1] -= s * mixed;
        x = e[k] = c * mixed - e[k];
        if (k + 1 < high) {
            bulge = s * e[k + 1];
            e[k + 1] *= c;
        }
        rotate(t->g, k, c, s);
    }
}

static void iterate(const tridiagonal *t) {
    for (int high = t->g->n - 1; high > 1; high--)
        for (int sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
            mask active = is_coupled(t, high - 1);
            if (!any(active))
                break;
            for (int k = 0; k + 1 < high; k++)
                t->e[k] = choose(active & (magnitude(t->e[k]) < NEGLIGIBLE), splat(0), t->e[k]);
            sweep(t, high, active);
        }
    if (t->g->n == 1)
        return;
    is_coupled(t, 0);
    vector tangent = wilkinson_tangent(t, 0), c = 1 / square_root(1 + tangent * tangent);
    t->d[0] += tangent * t->e[0];
    t->d[1] -= tangent * t->e[0];
    rotate(t->g, 0, c, tangent * c);
}

void SIMD(GENERIC(eig_hermitian_lanes))(const eig_lanes *lanes, const size_t *places, size_t count) {
    for (size_t first = 0; first < count; first += WIDTH) {
        group g = group_at(lanes, places + first, count - first);
        gather(&g);
        scale_down(&g);
        reduce(&g, true);
        tridiagonal t = make_real(&g);
        iterate(&t);
        for (int j = 0; j < g.n; j++) {
            g.values[j] = real_number(t.d[j]);
            g.conditions[j] = splat(1);
            normalize(g.n, g.z + j * g.n);
        }
        judge_and_scatter(&g);
    }
}
