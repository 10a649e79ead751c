/* Some steps of a bulge down the subdiagonal. Each waits for the one before, so what counts is latency: the entries
 * that the next reflector depends on stay in registers, and the rest of the tile is updated in their shadow. */
#include "core/kernels/generic.h"
#include "core/kernels/simd.h"

#define H(i, j) AT(h, stride, i, j)

static double length_of(const scalar x[3]) {
    double square = squared_modulus(x[0]) + squared_modulus(x[1]) + squared_modulus(x[2]);
    if (square > 1e-280 && square < 1e280)
        return sqrt(square);
    return hypot(modulus(x[0]), hypot(modulus(x[1]), modulus(x[2])));
}

/* The reflector that takes x to a multiple of e₀, which goes to `image`. */
static INLINED reflector reflector_for(const scalar x[3], scalar *image) {
    double length = length_of((scalar[]){x[0], x[1], x[2]}), head = modulus(x[0]) + length;
    *image = x[0];
    if ((x[1] == 0 && x[2] == 0) || length < 0x1p-960)
        return (reflector){0, 0, 0};
    scalar sign = BY_TYPE(copysign(1, x[0]), phase(x[0]));
    *image = -sign * length;
    return (reflector){head / length, x[1] * conjugate(sign) / head, x[2] * conjugate(sign) / head};
}

/* For three entries of a column; for those of a row, the reflector is conjugated. */
static INLINED void reflect(reflector r, scalar *x, scalar *y, scalar *z) {
    scalar sum = *x + conjugate(r.v1) * *y + conjugate(r.v2) * *z;
    *x -= r.tau * sum;
    *y -= r.tau * r.v1 * sum;
    *z -= r.tau * r.v2 * sum;
}

void SIMD(GENERIC(eig_chase))(eig_tile tile, void *bulge, void *reflectors) {
    scalar *h = (scalar *)tile.values, *source = bulge, x[3] = {source[0], source[1], source[2]};
    size_t stride = tile.stride / PARTS;
    int count = tile.columns - 2, rows = tile.rows / PARTS;
    scalar b[4][3] = {{H(0, 0), H(0, 1)}, {H(1, 0), H(1, 1)}, {H(2, 0), H(2, 1)}}; /* from (k, k) on */
    for (int k = 0; k < count; source = &H(k + 1, k), k++) {
        reflector r = ((reflector *)reflectors)[k] = reflector_for(x, source);
        reflector across = {r.tau, conjugate(r.v1), conjugate(r.v2)};
        source[1] = source[2] = b[3][0] = b[3][1] = 0;
        UNROLLED for (int i = 0; i < 4; i++) {
            b[i][2] = k + i < rows ? H(k + i, k + 2) : 0;
        }
        UNROLLED for (int j = 0; j < 3; j++) {
            reflect(r, &b[0][j], &b[1][j], &b[2][j]);
        }
        UNROLLED for (int i = 0; i < 4; i++) {
            reflect(across, &b[i][0], &b[i][1], &b[i][2]);
        }
        UNROLLED for (int i = 0; i < 3; i++) {
            H(k, k + i) = b[0][i];
        }
        UNROLLED for (int i = 0; i < 3; i++) {
            x[i] = b[i + 1][0];
            b[i][0] = b[i + 1][1];
            b[i][1] = b[i + 1][2];
        }
        for (int j = k + 3; j < tile.columns; j++)
            reflect(r, &H(k, j), &H(k + 1, j), &H(k + 2, j));
        for (int i = 0; i < k; i++)
            reflect(across, &H(i, k), &H(i, k + 1), &H(i, k + 2));
    }
    UNROLLED for (int i = 0; i < 3; i++) {
        if (count + i >= rows)
            break;
        source[i] = x[i];
        H(count + i, count) = b[i][0];
        H(count + i, count + 1) = b[i][1];
    }
}
