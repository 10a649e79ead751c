/* Danilevsky's reduction (1937), in 2n³ operations. From the last row up, column operations turn row r into the unit
 * vector eᵣ₋₁, and the inverse row operation touches only row r − 1. It is not a stable reduction. */
#include "core/reduce/frobenius.h"

#include "core/linalg/scalar.h"

static void exchange(int n, scalar *a, scalar *z, int p, int q) {
    BLAS(swap)(n, &AT(a, n, 0, p), 1, &AT(a, n, 0, q), 1);
    BLAS(swap)(n, &AT(a, n, p, 0), n, &AT(a, n, q, 0), n);
    if (z)
        BLAS(swap)(n, &AT(z, n, 0, p), 1, &AT(z, n, 0, q), 1);
}

/* Brings a usable pivot to (r, r − 1); the natural one is kept unless it is ten times smaller than the best.
 * If there is only noise left of the diagonal, the matrix splits there. */
static bool find_pivot(int n, scalar *a, scalar *z, int r, double noise) {
    int best = r - 1;
    for (int j = 0; j < r; j++)
        best = modulus(AT(a, n, r, j)) > modulus(AT(a, n, r, best)) ? j : best;
    if (!(modulus(AT(a, n, r, best)) > noise)) {
        for (int j = 0; j < r; j++)
            AT(a, n, r, j) = 0;
        return false;
    }
    if (modulus(AT(a, n, r, r - 1)) < 0.1 * modulus(AT(a, n, r, best)))
        exchange(n, a, z, best, r - 1);
    return true;
}

/* X ← X G⁻¹, where G is the identity with row p replaced by the first `end` entries of `row`. */
static void divide_columns(int n, scalar *x, int p, const scalar *row, int end) {
    divide(n, row[p], &AT(x, n, 0, p));
    for (int j = 0; j < end; j++)
        if (j != p)
            axpy(n, -row[j], &AT(x, n, 0, p), &AT(x, n, 0, j));
}

void GENERIC(eig_frobenius)(eig_run *run, eig_array matrix, eig_array transform) {
    int n = matrix.rows, end = n; /* rows from `end` on are finished blocks */
    scalar *a = matrix.values, *row = new_matrix(run, n, 1);
    double noise = 0;
    for (int r = n - 1; r > 0; r--) {
        if (!find_pivot(n, a, transform.values, r, noise)) {
            end = r;
            noise = 0;
            continue;
        }
        BLAS(copy)(end, &AT(a, n, r, 0), n, row, 1);
        divide_columns(n, a, r - 1, row, end);
        if (transform.values)
            divide_columns(n, transform.values, r - 1, row, end);
        noise = 0;
        for (int j = 0; j < n; j++) {
            scalar sum = 0;
            double terms = 0;
            if (j < end)
                AT(a, n, r, j) = j == r - 1;
            for (int i = 0; i < end; i++) {
                sum += row[i] * AT(a, n, i, j);
                terms += modulus(row[i] * AT(a, n, i, j));
            }
            AT(a, n, r - 1, j) = sum;
            noise = j < r ? fmax(noise, 2 * EIG_EPS * terms) : noise;
        }
        eig_emit(run,
                 &(eig_step){
                     .phase = EIG_REDUCE, .fields = EIG_HAS_COLUMN, .iteration = n - r, .p = r - 1, .matrix = matrix});
        eig_tick(run, 8.0 * n * n, 0.5 * (n - r) / n);
    }
    eig_free(run, row);
}
