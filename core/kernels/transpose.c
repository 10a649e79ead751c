/* Turns rows into columns, so that work on rows can be done by the kernels for columns. */
#include "core/kernels/kernels.h"

void eig_transpose_portable(eig_tile from, double *to, size_t stride) {
    for (int i = 0; i < from.rows; i++, to += stride)
        for (int j = 0; j < from.columns; j++)
            to[j] = eig_tile_column(from, j)[i];
}
