/* Each recurrence waits for its own division, so several vectors are kept in flight. */
#include "core/kernels/simd.h"

enum { VECTORS = EIG_STURM_LANES / WIDTH, FRACTION_BITS = DBL_MANT_DIG - 1, BIAS = DBL_MAX_EXP - 1 };

/* The determinant is the product of the pivots. Its exponent is taken out at each step, so it cannot overflow. */
static INLINED void count(const eig_sturm_matrix *t, const double *shifts, int *counts, double *sizes) {
    vector pivots[VECTORS], mantissas[VECTORS];
    mask negatives[VECTORS] = {0}, exponents[VECTORS] = {0};
    for (int v = 0; v < VECTORS; v++)
        pivots[v] = mantissas[v] = splat(1);
    for (int i = 0; i < t->n; i++) {
        double d = t->d[i], e2 = i ? t->e2[i - 1] : 0;
        UNROLLED for (int v = 0; v < VECTORS; v++) {
            pivots[v] = next_pivot(d - load(shifts + v * WIDTH), e2, pivots[v], t->tiny);
            negatives[v] -= pivots[v] < 0;
            if (!sizes)
                continue;
            bits product = (bits)(mantissas[v] * magnitude(pivots[v]));
            exponents[v] += (mask)(product >> FRACTION_BITS);
            mantissas[v] = (vector)((product & ((1ULL << FRACTION_BITS) - 1)) | (bits)splat(1));
        }
    }
    for (int l = 0; l < EIG_STURM_LANES; l++) {
        int v = l / WIDTH, lane = l % WIDTH;
        counts[l] = (int)negatives[v][lane];
        if (sizes)
            sizes[l] = (double)(exponents[v][lane] - (long long)BIAS * t->n) + log2(mantissas[v][lane]);
    }
}

void SIMD(eig_sturm)(const eig_sturm_matrix *t, const double *shifts, int *counts, double *sizes) {
    if (sizes)
        count(t, shifts, counts, sizes);
    else
        count(t, shifts, counts, NULL);
}
