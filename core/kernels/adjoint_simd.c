/* Turns rows into columns, so that work on rows can be done by the kernels for columns. A square of SIDE vectors is
 * transposed by log₂ SIDE rounds of a perfect shuffle. */
#include "core/kernels/generic.h"
#include "core/kernels/simd.h"

enum { SIDE = WIDTH / PARTS };

/* Where a lane of the shuffle of two vectors comes from, if it takes their scalars from `start` on. */
#define SOURCE(lane, start) ((lane) / PARTS % 2 * WIDTH + ((start) + (lane) / PARTS / 2) * PARTS + (lane) % PARTS)
#define FIRST_HALVES(lane) SOURCE(lane, 0), SOURCE((lane) + 1, 0)
#define SECOND_HALVES(lane) SOURCE(lane, SIDE / 2), SOURCE((lane) + 1, SIDE / 2)

static INLINED void square(eig_tile from, double *to, size_t stride) {
    vector x[SIDE], shuffled[SIDE + 1];
    UNROLLED for (int j = 0; j < SIDE; j++) {
        x[j] = j < from.columns ? load_part(eig_tile_column(from, j), 0, from.rows) : splat(0);
    }
    UNROLLED for (int done = 1; done < SIDE; done *= 2) {
        UNROLLED for (int j = 0; j < SIDE / 2; j++) {
            shuffled[2 * j] = __builtin_shufflevector(x[j], x[j + SIDE / 2], EACH_PAIR(FIRST_HALVES));
            shuffled[2 * j + 1] = __builtin_shufflevector(x[j], x[j + SIDE / 2], EACH_PAIR(SECOND_HALVES));
        }
        UNROLLED for (int j = 0; j < SIDE; j++) {
            x[j] = shuffled[j];
        }
    }
    UNROLLED for (int i = 0; i < SIDE; i++) {
        if (PARTS * i < from.rows)
            store_part(to + (size_t)i * stride, 0, PARTS * from.columns, BY_TYPE(x[i], conjugated(x[i])));
    }
}

void SIMD(GENERIC(eig_adjoint))(eig_tile from, double *to, size_t stride) {
    for (int j = 0; j < from.columns; j += SIDE)
        for (int i = 0; i < from.rows; i += WIDTH) {
            double *corner = eig_tile_column(from, j) + i, *image = to + (size_t)(i / PARTS) * stride + PARTS * j;
            if (i + WIDTH <= from.rows && j + SIDE <= from.columns)
                square((eig_tile){corner, WIDTH, SIDE, from.stride}, image, stride);
            else
                square((eig_tile){corner, from.rows - i, from.columns - j, from.stride}, image, stride);
        }
}
