/* Each lane has its own twist index, so both substitutions run over all rows and a comparison picks what to keep. */
#include "core/kernels/simd.h"

enum { LANES = EIG_TWIST_LANES, VECTORS = LANES / WIDTH };

/* Writes the pivots from the top and from the bottom, and finds the twist indices. */
static void factor(const eig_sturm_matrix *t, const double *shifts, double *down, double *up, vector *r) {
    int n = t->n;
    vector pivot[VECTORS], least[VECTORS];
    for (int v = 0; v < VECTORS; v++) {
        pivot[v] = splat(1);
        least[v] = splat(INFINITY);
        r[v] = splat(n - 1);
    }
    for (int i = 0; i < n; i++) {
        UNROLLED for (int v = 0; v < VECTORS; v++) {
            pivot[v] = next_pivot(t->d[i] - load(shifts + v * WIDTH), i ? t->e2[i - 1] : 0, pivot[v], t->tiny);
            store(down + i * LANES + v * WIDTH, pivot[v]);
        }
    }
    for (int i = n - 1; i >= 0; i--) {
        UNROLLED for (int v = 0; v < VECTORS; v++) {
            vector shifted = t->d[i] - load(shifts + v * WIDTH);
            pivot[v] = next_pivot(shifted, i < n - 1 ? t->e2[i] : 0, pivot[v], t->tiny);
            store(up + i * LANES + v * WIDTH, pivot[v]);
            vector gamma = magnitude(load(down + i * LANES + v * WIDTH) + pivot[v] - shifted);
            r[v] = if_less(gamma, least[v], splat(i), r[v]);
            least[v] = if_less(gamma, least[v], gamma, least[v]);
        }
    }
}

void SIMD(eig_twist)(const eig_sturm_matrix *t, const double *shifts, double *z, double *work) {
    vector r[VECTORS], last[VECTORS];
    factor(t, shifts, work, z, r);
    for (int v = 0; v < VECTORS; v++)
        store(z + v * WIDTH, last[v] = splat(1));
    for (int i = 1; i < t->n; i++) {
        UNROLLED for (int v = 0; v < VECTORS; v++) {
            double *here = z + i * LANES + v * WIDTH;
            store(here, last[v] = if_less(r[v], splat(i), -t->e[i - 1] / load(here) * last[v], splat(1)));
        }
    }
    for (int i = t->n - 2; i >= 0; i--) {
        UNROLLED for (int v = 0; v < VECTORS; v++) {
            double *here = z + i * LANES + v * WIDTH;
            vector above = -t->e[i] / load(work + i * LANES + v * WIDTH) * last[v];
            store(here, last[v] = if_less(splat(i), r[v], above, load(here)));
        }
    }
}
