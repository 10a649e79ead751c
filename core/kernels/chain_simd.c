/* The reflectors that have chased a bulge, applied to a part of a matrix that the chase itself did not need. The two
 * columns that one reflector hands to the next stay in registers: one load and one store a reflector. */
#include "core/kernels/generic.h"
#include "core/kernels/simd.h"

/* Enough to hide the latency of one reflector, and few enough for the registers. */
enum { VECTORS = WIDTH == 8 ? BY_TYPE(6, 4) : BY_TYPE(4, 2), BAND = VECTORS * WIDTH };

#if EIG_COMPLEX
#define ALTERNATING(lane) -1.0, 1.0

/* sum + z x */
static inline vector add_product(vector sum, scalar z, vector x) {
    vector swapped = __builtin_shufflevector(x, x, EACH_PAIR(SWAPPED));
    return sum + creal(z) * x + cimag(z) * (vector){EACH_PAIR(ALTERNATING)} * swapped;
}
#else
static inline vector add_product(vector sum, scalar z, vector x) {
    return sum + z * x;
}
#endif

/* Only the last of the vectors may be partial. */
static INLINED void band(double *at, int vectors, int last_rows, eig_tile tile, const reflector *r) {
    vector x[VECTORS], y[VECTORS];
#define ROWS(v) ((v) < vectors - 1 ? WIDTH : last_rows)
    UNROLLED for (int v = 0; v < vectors; v++) {
        x[v] = load_part(at + v * WIDTH, 0, ROWS(v));
        y[v] = load_part(at + tile.stride + v * WIDTH, 0, ROWS(v));
    }
    for (int k = 0; k + 2 < tile.columns; k++, at += tile.stride, r++) {
        double tau = r->tau;
        scalar v1 = r->v1, v2 = r->v2, share1 = -tau * conjugate(v1), share2 = -tau * conjugate(v2);
        UNROLLED for (int v = 0; v < vectors; v++) {
            vector z = load_part(at + 2 * tile.stride + v * WIDTH, 0, ROWS(v));
            vector sum = add_product(add_product(x[v], v2, z), v1, y[v]);
            store_part(at + v * WIDTH, 0, ROWS(v), x[v] - tau * sum);
            x[v] = add_product(y[v], share1, sum);
            y[v] = add_product(z, share2, sum);
        }
    }
    UNROLLED for (int v = 0; v < vectors; v++) {
        store_part(at + v * WIDTH, 0, ROWS(v), x[v]);
        store_part(at + tile.stride + v * WIDTH, 0, ROWS(v), y[v]);
    }
}

void SIMD(GENERIC(eig_chain))(eig_tile tile, const void *reflectors) {
    int i = 0;
    for (; i + BAND <= tile.rows; i += BAND)
        band(tile.values + i, VECTORS, WIDTH, tile, reflectors);
    UNROLLED for (int vectors = 1; vectors <= VECTORS; vectors++) {
        int last_rows = tile.rows - i - (vectors - 1) * WIDTH;
        if (last_rows > 0 && last_rows <= WIDTH)
            band(tile.values + i, vectors, last_rows, tile, reflectors);
    }
}
