#include "core/methods/general/sweeps.h"

#include "core/linalg/auxiliary.h"

#define H(i, j) AT(m->h, m->n, i, j)

/* Applies a rotation in the plane (k, k + 1) to the rows from `first_column` on, to the first `rows` of the columns,
 * and to z. */
static void rotate_plane(const hessenberg *m, int k, int first_column, int rows, rotation g) {
    int n = m->n;
    if (first_column < n)
        rotate_rows(n - first_column, &H(k, first_column), &H(k + 1, first_column), (size_t)n, g);
    rotate_columns(rows, &H(0, k), &H(0, k + 1), g);
    if (m->z)
        rotate_columns(n, &AT(m->z, n, 0, k), &AT(m->z, n, 0, k + 1), g);
}

void GENERIC(eig_qr_sweep)(const hessenberg *m, scalar shift) {
    for (int k = m->low; k < m->high; k++) {
        bool first = k == m->low;
        rotation g = first ? givens(H(k, k) - shift, H(k + 1, k)) : givens(H(k, k - 1), H(k + 1, k - 1));
        rotate_plane(m, k, first ? k : k - 1, EIG_MIN(k + 2, m->high) + 1, g);
        if (!first)
            H(k + 1, k - 1) = 0;
    }
}

#if !EIG_COMPLEX
void eig_standardize_block(const hessenberg *m) {
    int k = m->low;
    double roots[4];
    rotation g;
    dlanv2_(&H(k, k), &H(k, k + 1), &H(k + 1, k), &H(k + 1, k + 1), roots, roots + 1, roots + 2, roots + 3, &g.c, &g.s);
    rotate_plane(m, k, k + 2, k, g);
}
#endif

/* The multipliers of H − σI = LR, found from a copy of one row at a time. */
static bool find_multipliers(const hessenberg *m, scalar shift, double limit, scalar *multipliers) {
    scalar *row = m->work + m->n;
    for (int j = m->low; j <= m->high; j++)
        row[j] = H(m->low, j);
    row[m->low] -= shift;
    for (int k = m->low; k < m->high; k++) {
        if (!(modulus(H(k + 1, k)) < limit * modulus(row[k])))
            return false;
        multipliers[k] = H(k + 1, k) / row[k];
        for (int j = k + 1; j <= m->high; j++)
            row[j] = H(k + 1, j) - (j == k + 1 ? shift : 0) - multipliers[k] * row[j];
    }
    return true;
}

bool GENERIC(eig_lr_sweep)(const hessenberg *m, scalar shift, double limit) {
    scalar *multipliers = m->work;
    if (!find_multipliers(m, shift, limit, multipliers))
        return false;
    for (int k = m->low; k <= m->high; k++)
        H(k, k) -= shift;
    for (int k = m->low; k < m->high; k++) {
        H(k + 1, k) = 0;
        for (int j = k + 1; j < m->n; j++)
            H(k + 1, j) -= multipliers[k] * H(k, j);
    }
    for (int k = m->low; k < m->high; k++)
        axpy(k + 2, multipliers[k], &H(0, k + 1), &H(0, k));
    for (int k = m->low; k <= m->high; k++)
        H(k, k) += shift;
    return true;
}
