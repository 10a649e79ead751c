/* The two columns that one reflector hands to the next stay in registers: one load and one store a reflector. */
#include "core/kernels/simd.h"

enum { VECTORS = WIDTH / 2 + 1, STRIP = VECTORS * WIDTH };

static INLINED void strip(double *at, int rows, eig_tile tile, const double *reflectors) {
    vector x[VECTORS], y[VECTORS];
    UNROLLED for (int v = 0; v < VECTORS; v++) {
        x[v] = load_part(at, v, rows);
        y[v] = load_part(at + tile.stride, v, rows);
    }
    for (int k = 0; k + 2 < tile.columns; k++, at += tile.stride, reflectors += 3) {
        double tau = reflectors[0], v1 = reflectors[1], v2 = reflectors[2];
        UNROLLED for (int v = 0; v < VECTORS; v++) {
            vector z = load_part(at + 2 * tile.stride, v, rows), weight = tau * (x[v] + y[v] * v1 + z * v2);
            store_part(at, v, rows, x[v] - weight);
            x[v] = y[v] - weight * v1;
            y[v] = z - weight * v2;
        }
    }
    UNROLLED for (int v = 0; v < VECTORS; v++) {
        store_part(at, v, rows, x[v]);
        store_part(at + tile.stride, v, rows, y[v]);
    }
}

void SIMD(eig_chain)(eig_tile tile, const double *reflectors) {
    int i = 0;
    for (; i + STRIP <= tile.rows; i += STRIP)
        strip(tile.values + i, STRIP, tile, reflectors);
    if (i < tile.rows)
        strip(tile.values + i, tile.rows - i, tile, reflectors);
}
