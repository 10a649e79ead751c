/* A square of WIDTH vectors is transposed by log₂ WIDTH rounds of a perfect shuffle. */
#include "core/kernels/simd.h"

#ifdef __AVX512F__
#define FIRST_HALVES 0, 8, 1, 9, 2, 10, 3, 11
#define SECOND_HALVES 4, 12, 5, 13, 6, 14, 7, 15
#else
#define FIRST_HALVES 0, 4, 1, 5
#define SECOND_HALVES 2, 6, 3, 7
#endif

static INLINED void square(eig_tile from, double *to, size_t stride) {
    vector x[WIDTH], shuffled[WIDTH];
    UNROLLED for (int j = 0; j < WIDTH; j++) {
        x[j] = j < from.columns ? load_part(eig_tile_column(from, j), 0, from.rows) : splat(0);
    }
    UNROLLED for (int done = 1; done < WIDTH; done *= 2) {
        UNROLLED for (int j = 0; j < WIDTH / 2; j++) {
            shuffled[2 * j] = __builtin_shufflevector(x[j], x[j + WIDTH / 2], FIRST_HALVES);
            shuffled[2 * j + 1] = __builtin_shufflevector(x[j], x[j + WIDTH / 2], SECOND_HALVES);
        }
        UNROLLED for (int j = 0; j < WIDTH; j++) {
            x[j] = shuffled[j];
        }
    }
    UNROLLED for (int i = 0; i < WIDTH; i++) {
        if (i < from.rows)
            store_part(to + (size_t)i * stride, 0, from.columns, x[i]);
    }
}

void SIMD(eig_transpose)(eig_tile from, double *to, size_t stride) {
    for (int j = 0; j < from.columns; j += WIDTH)
        for (int i = 0; i < from.rows; i += WIDTH) {
            double *corner = eig_tile_column(from, j) + i, *image = to + (size_t)i * stride + j;
            if (i + WIDTH <= from.rows && j + WIDTH <= from.columns)
                square((eig_tile){corner, WIDTH, WIDTH, from.stride}, image, stride);
            else
                square((eig_tile){corner, from.rows - i, from.columns - j, from.stride}, image, stride);
        }
}
