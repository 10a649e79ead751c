/* A group of V's columns times those of W fills half of the registers. Columns past the last repeat it. */
#include "core/kernels/simd.h"

enum { GROUP = WIDTH / 2, SLIM = EIG_SLIM_COLUMNS };

static INLINED void point_at(eig_tile tile, int row, int column, int count, double **columns) {
    UNROLLED for (int k = 0; k < count; k++) {
        columns[k] = eig_tile_column(tile, EIG_MIN(column + k, tile.columns - 1)) + row;
    }
}

static INLINED void add_products(double *const *v, double *const *w, int i, int rows, vector *sums) {
    UNROLLED for (int t = 0; t < GROUP * SLIM; t++) {
        sums[t] += load_part(v[t / SLIM] + i, 0, rows) * load_part(w[t % SLIM] + i, 0, rows);
    }
}

void SIMD(eig_project)(eig_tile v, eig_tile w, double *c) {
    memset(c, 0, (size_t)v.columns * (size_t)w.columns * sizeof *c);
    for (int first = 0; first < v.rows; first += EIG_SLIM_STRIP)
        for (int k = 0; k < v.columns; k += GROUP) {
            int rows = EIG_MIN(EIG_SLIM_STRIP, v.rows - first), i = 0;
            double *from[GROUP], *with[SLIM];
            point_at(v, first, k, GROUP, from);
            point_at(w, first, 0, SLIM, with);
            vector sums[GROUP * SLIM] = {0};
            for (; i + WIDTH <= rows; i += WIDTH)
                add_products(from, with, i, WIDTH, sums);
            add_products(from, with, i, rows - i, sums);
            UNROLLED for (int t = 0; t < GROUP * SLIM; t++) {
                if (k + t / SLIM < v.columns && t % SLIM < w.columns)
                    c[(size_t)(t % SLIM) * v.columns + k + t / SLIM] += sum_of_lanes(sums[t]);
            }
        }
}

/* All of W is loaded before any is stored, so a column that is repeated gets the same value twice. */
static INLINED void subtract_products(double *const *v, const vector *factors, double *const *w, int i, int rows) {
    vector rest[SLIM];
    UNROLLED for (int j = 0; j < SLIM; j++) {
        rest[j] = load_part(w[j] + i, 0, rows);
    }
    UNROLLED for (int t = 0; t < GROUP * SLIM; t++) {
        rest[t % SLIM] -= load_part(v[t / SLIM] + i, 0, rows) * factors[t];
    }
    UNROLLED for (int j = 0; j < SLIM; j++) {
        store_part(w[j] + i, 0, rows, rest[j]);
    }
}

void SIMD(eig_subtract)(eig_tile v, const double *c, eig_tile w) {
    for (int first = 0; first < v.rows; first += EIG_SLIM_STRIP)
        for (int k = 0; k < v.columns; k += GROUP) {
            int rows = EIG_MIN(EIG_SLIM_STRIP, v.rows - first), i = 0;
            double *from[GROUP], *to[SLIM];
            point_at(v, first, k, GROUP, from);
            point_at(w, first, 0, SLIM, to);
            vector factors[GROUP * SLIM];
            UNROLLED for (int t = 0; t < GROUP * SLIM; t++) {
                size_t column = (size_t)EIG_MIN(t % SLIM, w.columns - 1);
                factors[t] = splat(k + t / SLIM < v.columns ? c[column * v.columns + k + t / SLIM] : 0);
            }
            for (; i + WIDTH <= rows; i += WIDTH)
                subtract_products(from, factors, to, i, WIDTH);
            subtract_products(from, factors, to, i, rows - i);
        }
}
