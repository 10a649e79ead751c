/* A Hermitian band matrix to tridiagonal form without leaving band storage (Schwarz, Numer. Math. 12, 1968).
 * Each rotation that clears an entry makes a bulge just outside the band, which further rotations chase off the end.
 * It takes 6n²b operations and n(b + 2) numbers, for b subdiagonals. */
#include "core/linalg/scalar.h"
#include "core/reduce/tridiagonal.h"

/* The lower triangle, with room for the bulge: entry (i, j) is AT(entries, width + 1, i, j). */
typedef struct {
    int n, width;
    scalar *entries;
} band;

/* Clears entry (q, column) by a similarity in the plane (q − 1, q). */
static rotation annihilate(const band *b, int q, int column) {
    int p = q - 1, stride = b->width + 1;
    scalar *a = b->entries;
    rotation g = givens(AT(a, stride, p, column), AT(a, stride, q, column));
    rotate_rows(p - column, &AT(a, stride, p, column), &AT(a, stride, q, column), (size_t)stride, g);
    AT(a, stride, q, column) = 0;

    scalar block[4] = {AT(a, stride, p, p), AT(a, stride, q, p), conjugate(AT(a, stride, q, p)), AT(a, stride, q, q)};
    rotation adjoint = {g.c, conjugate(g.s)};
    rotate_rows(2, block, block + 1, 2, g);
    rotate_rows(2, block, block + 2, 1, adjoint);
    AT(a, stride, p, p) = real_part(block[0]);
    AT(a, stride, q, p) = block[1];
    AT(a, stride, q, q) = real_part(block[3]);

    rotate_rows(EIG_MIN(b->width, b->n - 1 - q), &AT(a, stride, q + 1, p), &AT(a, stride, q + 1, q), 1, adjoint);
    return g;
}

void GENERIC(eig_band_reduce)(eig_run *run, const eig_operand *a, double *d, eig_complex *subdiagonal) {
    int n = a->n, width = EIG_MAX(a->lower, 1), stride = width + 1;
    eig_plan(run, width > 1 ? 6.0 * n * n * width : 0, (double)n * (width + 2) * sizeof(scalar));
    band b = {n, width, new_matrix(run, width + 2, n)};
    for (int j = 0; j < n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++) {
            int i = eig_row_of(a, j, k);
            if (i >= j && i <= j + width)
                AT(b.entries, stride, i, j) = to_scalar(eig_entry(a, k));
        }

    long cleared = 0;
    for (int j = 0; j < n - 2; j++)
        for (int i = EIG_MIN(j + width, n - 1); i > j + 1; i--) {
            if (AT(b.entries, stride, i, j) == 0)
                continue;
            eig_step step = rotation_step(EIG_REDUCE, ++cleared, i - 1, i, annihilate(&b, i, j));
            for (int q = i + width; q < n && AT(b.entries, stride, q, q - width - 1) != 0; q += width)
                annihilate(&b, q, q - width - 1);
            eig_emit(run, &step);
            eig_tick(run, 20.0 * (n - j), 0.7 * j / n);
        }

    for (int j = 0; j < n; j++) {
        d[j] = real_part(AT(b.entries, stride, j, j));
        subdiagonal[j] = j + 1 < n ? AT(b.entries, stride, j + 1, j) : 0;
    }
    eig_free(run, b.entries);
}
