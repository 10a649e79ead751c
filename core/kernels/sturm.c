/* Sturm counts by the ratios of the leading minors of T − σI, which cannot overflow as the minors do. */
#include "core/kernels/kernels.h"

void eig_sturm_portable(const eig_sturm_matrix *t, const double *shifts, int *counts, double *sizes) {
    double pivots[EIG_STURM_LANES], mantissas[EIG_STURM_LANES], exponents[EIG_STURM_LANES] = {0};
    for (int l = 0; l < EIG_STURM_LANES; l++) {
        pivots[l] = mantissas[l] = 1;
        counts[l] = 0;
    }
    for (int i = 0; i < t->n; i++) {
        for (int l = 0; l < EIG_STURM_LANES; l++) {
            pivots[l] = eig_next_pivot(t->d[i] - shifts[l], i ? t->e2[i - 1] : 0, pivots[l], t->tiny);
            counts[l] += pivots[l] < 0;
        }
        for (int l = 0, exponent; sizes && l < EIG_STURM_LANES; l++) {
            mantissas[l] = 2 * frexp(mantissas[l] * fabs(pivots[l]), &exponent);
            exponents[l] += exponent - 1;
        }
    }
    for (int l = 0; sizes && l < EIG_STURM_LANES; l++)
        sizes[l] = exponents[l] + log2(mantissas[l]);
}
