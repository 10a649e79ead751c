#include "core/methods/general/sweeps.h"

#include "core/linalg/auxiliary.h"

#define H(i, j) AT(m->h, m->n, i, j)

/* Applies a rotation in the plane (k, k + 1) to the rows from `first_column` on, to the first `rows` of the columns,
 * and to z. */
static void rotate(const hessenberg *m, int k, int first_column, int rows, rotation g) {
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
        rotate(m, k, first ? k : k - 1, EIG_MIN(k + 2, m->high) + 1, g);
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
    rotate(m, k, k + 2, k, g);
}
#endif

/* The Hermitian reflector I − τ v vᴴ with v = (1, v1, v2). */
typedef struct {
    double tau;
    scalar v1, v2;
} reflector;

/* The reflector that takes x to a multiple of e₀, which replaces x[0]. */
static reflector reflector_for(scalar x[3]) {
    double tail = eig_abs(CMPLX(modulus(x[1]), modulus(x[2]))), length = eig_abs(CMPLX(modulus(x[0]), tail));
    if (tail == 0 || length < 0x1p-960)
        return (reflector){0, 0, 0};
    scalar image = -phase(x[0]) * length, head = x[0] - image;
    reflector r = {1 + modulus(x[0]) / length, x[1] / head, x[2] / head};
    x[0] = image;
    return r;
}

static void reflect_columns(int rows, scalar *restrict x, scalar *restrict y, scalar *restrict z, reflector r) {
    for (int i = 0; i < rows; i++) {
        scalar weight = r.tau * (x[i] + y[i] * r.v1 + z[i] * r.v2);
        x[i] -= weight;
        y[i] -= weight * conjugate(r.v1);
        z[i] -= weight * conjugate(r.v2);
    }
}

static void reflect_rows(int columns, scalar *x, int stride, reflector r) {
    for (int j = 0; j < columns; j++, x += stride) {
        scalar weight = r.tau * (x[0] + conjugate(r.v1) * x[1] + conjugate(r.v2) * x[2]);
        x[0] -= weight;
        x[1] -= weight * r.v1;
        x[2] -= weight * r.v2;
    }
}

/* The three nonzero entries of (H − σ₀)(H − σ₁) e₀, scaled against overflow and underflow. */
static void first_column(const hessenberg *m, const eig_complex shifts[2], scalar x[3]) {
    int k = m->low;
    double size = eig_abs(H(k, k) - shifts[1]) + modulus(H(k + 1, k));
    scalar below = H(k + 1, k) / size;
    x[0] = below * H(k, k + 1) + to_scalar((H(k, k) - shifts[0]) * ((H(k, k) - shifts[1]) / size));
    x[1] = below * to_scalar((H(k, k) - shifts[0]) + (H(k + 1, k + 1) - shifts[1]));
    x[2] = below * H(k + 2, k + 1);
}

void GENERIC(eig_francis_sweep)(const hessenberg *m, const eig_complex shifts[2]) {
    int n = m->n, last = m->high - 1;
    scalar introduced[3];
    first_column(m, shifts, introduced);
    for (int k = m->low; k < last; k++) {
        scalar *bulge = k == m->low ? introduced : &H(k, k - 1);
        reflector r = reflector_for(bulge);
        bulge[1] = bulge[2] = 0;
        reflect_rows(n - k, &H(k, k), n, r);
        reflect_columns(EIG_MIN(k + 3, m->high) + 1, &H(0, k), &H(0, k + 1), &H(0, k + 2), r);
        if (m->z)
            reflect_columns(n, &AT(m->z, n, 0, k), &AT(m->z, n, 0, k + 1), &AT(m->z, n, 0, k + 2), r);
    }
    rotate(m, last, last - 1, m->high + 1, givens(H(last, last - 1), H(m->high, last - 1)));
    H(m->high, last - 1) = 0;
}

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
