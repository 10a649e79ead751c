/* The reflectors that have chased a bulge, applied to a part of a matrix that the chase itself did not need. */
#include "core/kernels/kernels.h"

void eig_chain_portable(eig_tile tile, const double *reflectors) {
    for (int k = 0; k + 2 < tile.columns; k++, reflectors += 3) {
        double tau = reflectors[0], v1 = reflectors[1], v2 = reflectors[2];
        double *x = eig_tile_column(tile, k), *y = x + tile.stride, *z = y + tile.stride;
        for (int i = 0; i < tile.rows; i++) {
            double weight = tau * (x[i] + y[i] * v1 + z[i] * v2);
            x[i] -= weight;
            y[i] -= weight * v1;
            z[i] -= weight * v2;
        }
    }
}
