/* A product with a small matrix, in place. At this size the BLAS spends a third of its time on copies. */
#include "core/kernels/kernels.h"

void eig_mix_portable(int rows, double *const *columns, int count, const double *u) {
    enum { STRIP = 16 };
    for (int first = 0; first < rows; first += STRIP) {
        size_t size = (size_t)EIG_MIN(STRIP, rows - first) * sizeof(double);
        double old[EIG_MIX_COLUMNS][STRIP] = {{0}};
        for (int k = 0; k < count; k++)
            memcpy(old[k], columns[k] + first, size);
        for (int j = 0; j < count; j++) {
            double sum[STRIP] = {0};
            for (int k = 0; k < count; k++)
                for (int i = 0; i < STRIP; i++)
                    sum[i] += old[k][i] * u[j * count + k];
            memcpy(columns[j] + first, sum, size);
        }
    }
}
