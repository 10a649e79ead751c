/* Each recurrence waits for its own division, so several vectors are kept in flight. */
#include "core/kernels/simd.h"

enum { VECTORS = EIG_STURM_LANES / WIDTH };

void SIMD(eig_sturm)(const eig_sturm_matrix *t, const double *shifts, int *counts) {
    vector pivots[VECTORS];
    mask negatives[VECTORS] = {0};
    for (int v = 0; v < VECTORS; v++)
        pivots[v] = splat(1);
    for (int i = 0; i < t->n; i++) {
        double d = t->d[i], e2 = i ? t->e2[i - 1] : 0;
        UNROLLED for (int v = 0; v < VECTORS; v++) {
            pivots[v] = next_pivot(d - load(shifts + v * WIDTH), e2, pivots[v], t->tiny);
            negatives[v] -= pivots[v] < 0;
        }
    }
    for (int l = 0; l < EIG_STURM_LANES; l++)
        counts[l] = (int)negatives[l / WIDTH][l % WIDTH];
}
