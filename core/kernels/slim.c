/* Products of a tall matrix with a few columns. They are bound by memory, so the matrix is read once and in order. */
#include "core/kernels/kernels.h"

void eig_project_portable(eig_tile v, eig_tile w, double *c) {
    for (int k = 0; k < v.columns; k++) {
        double sums[EIG_SLIM_COLUMNS] = {0};
        for (int i = 0; i < v.rows; i++)
            for (int j = 0; j < EIG_SLIM_COLUMNS; j++)
                sums[j] += eig_tile_column(v, k)[i] * eig_tile_column(w, EIG_MIN(j, w.columns - 1))[i];
        for (int j = 0; j < w.columns; j++)
            c[(size_t)j * v.columns + k] = sums[j];
    }
}

void eig_subtract_portable(eig_tile v, const double *c, eig_tile w) {
    for (int first = 0; first < v.rows; first += EIG_SLIM_STRIP)
        for (int k = 0; k < v.columns; k++)
            for (int j = 0; j < w.columns; j++) {
                double factor = c[(size_t)j * v.columns + k];
                for (int i = first; i < EIG_MIN(first + EIG_SLIM_STRIP, v.rows); i++)
                    eig_tile_column(w, j)[i] -= factor * eig_tile_column(v, k)[i];
            }
}
