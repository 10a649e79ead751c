/* Sturm counts by the ratios of the leading minors of T − σI, which cannot overflow as the minors do. */
#include "core/kernels/kernels.h"

void eig_sturm_portable(const eig_sturm_matrix *t, const double *shifts, int *counts) {
    double pivots[EIG_STURM_LANES];
    for (int l = 0; l < EIG_STURM_LANES; l++) {
        pivots[l] = 1;
        counts[l] = 0;
    }
    for (int i = 0; i < t->n; i++)
        for (int l = 0; l < EIG_STURM_LANES; l++) {
            pivots[l] = eig_next_pivot(t->d[i] - shifts[l], i ? t->e2[i - 1] : 0, pivots[l], t->tiny);
            counts[l] += pivots[l] < 0;
        }
}
