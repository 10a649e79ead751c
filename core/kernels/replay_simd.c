/* The column that one rotation hands to the next stays in registers: one load and one store a rotation. */
#include "core/kernels/simd.h"

enum { VECTORS = EIG_PANEL_ROWS / WIDTH };

void SIMD(eig_replay)(double *panel, const double *rotations, int count) {
    vector x[VECTORS];
    UNROLLED for (int v = 0; v < VECTORS; v++) {
        x[v] = load(panel + v * WIDTH);
    }
    for (int k = 0; k < count; k++, panel += EIG_PANEL_ROWS, rotations += 2) {
        double c = rotations[0], s = rotations[1];
        UNROLLED for (int v = 0; v < VECTORS; v++) {
            vector y = load(panel + EIG_PANEL_ROWS + v * WIDTH);
            store(panel + v * WIDTH, c * x[v] + s * y);
            x[v] = c * y - s * x[v];
        }
    }
    UNROLLED for (int v = 0; v < VECTORS; v++) {
        store(panel + v * WIDTH, x[v]);
    }
}
