/* Three vectors of rows by WIDTH columns of sums take three quarters of the registers. */
#include "core/kernels/simd.h"

enum { VECTORS = 3, STRIP = VECTORS * WIDTH };

static INLINED void strip(int first, int rows, double *const *columns, int count, const double *u) {
    vector old[EIG_MIX_COLUMNS][VECTORS];
    for (int k = 0; k < count; k++) {
        UNROLLED for (int v = 0; v < VECTORS; v++) {
            old[k][v] = load_part(columns[k] + first, v, rows);
        }
    }
    for (int left = 0; left < count; left += WIDTH) {
        vector sum[WIDTH][VECTORS] = {0};
        const double *factors[WIDTH];
        UNROLLED for (int j = 0; j < WIDTH; j++) {
            factors[j] = u + EIG_MIN(left + j, count - 1) * count;
        }
        for (int k = 0; k < count; k++) {
            UNROLLED for (int t = 0; t < WIDTH * VECTORS; t++) {
                sum[t / VECTORS][t % VECTORS] += old[k][t % VECTORS] * factors[t / VECTORS][k];
            }
        }
        UNROLLED for (int t = 0; t < WIDTH * VECTORS; t++) {
            if (left + t / VECTORS < count)
                store_part(columns[left + t / VECTORS] + first, t % VECTORS, rows, sum[t / VECTORS][t % VECTORS]);
        }
    }
}

void SIMD(eig_mix)(int rows, double *const *columns, int count, const double *u) {
    int i = 0;
    for (; i + STRIP <= rows; i += STRIP)
        strip(i, STRIP, columns, count, u);
    if (i < rows)
        strip(i, rows - i, columns, count, u);
}
