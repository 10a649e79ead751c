/* LAPACK's QZ, behind a staircase reduction (Van Dooren, Linear Algebra Appl. 27, 1979).
 *
 * Left to itself, QZ can return a defective infinite eigenvalue as several large finite ones. The staircase first
 * rotates the null space of B to the front and makes it exactly zero, then does the same to what remains, and so
 * finds every infinite eigenvalue by decisions of rank. */
#include "core/methods/general/qz.h"

#include "core/linalg/scalar.h"

/* The pencil is Qᴴ(A, B)Z of the original, and upper triangular in its first `deflated` columns. */
typedef struct {
    eig_run *run;
    int n, deflated;
    scalar *a, *b, *q, *z;
    scalar *tau, *work;
    int work_size;
    double noise_of_a, noise_of_b;
} staircase;

int GENERIC(eig_pivoted_qr)(eig_run *run, eig_array x, void *tau, int *order, double noise) {
    size_t mark = eig_arena_mark(run->arena);
    int rank = 0, size = 80 * x.columns + 80;
    scalar *r = x.values, *work = new_matrix(run, size, 1);
    memset(order, 0, (size_t)x.columns * sizeof *order);
#if EIG_COMPLEX
    LAPACK(geqp3, x.rows, x.columns, r, x.rows, order, tau, work, size, EIG_NEW(run, double, 2 * x.columns));
#else
    LAPACK(geqp3, x.rows, x.columns, r, x.rows, order, tau, work, size);
#endif
    while (rank < x.columns && modulus(AT(r, x.rows, rank, rank)) > noise)
        rank++;
    eig_arena_release(run->arena, mark);
    eig_tick(run, 2.0 * x.rows * x.columns * x.columns, 0);
    return rank;
}

/* Multiplies the trailing columns of x ('R'), or by the adjoint its trailing rows ('L'), by the Q of a pivoted QR. */
static void transform(const staircase *s, char side, int reflectors, const scalar *qr, scalar *x) {
    int n = s->n, k = s->deflated, m = n - k;
    bool rows = side == 'L';
    BY_TYPE(LAPACKE_dormqr_work, LAPACKE_zunmqr_work)
    (LAPACK_COL_MAJOR, side, rows ? ADJOINT : 'N', rows ? m : n, rows ? n : m, reflectors, qr, m, s->tau,
     rows ? &AT(x, n, k, 0) : &AT(x, n, 0, k), n, s->work, s->work_size);
}

/* Reorders the first `count` trailing columns of A, B and Z; `order` counts from 1. */
static void permute(const staircase *s, int count, int *order) {
    scalar *targets[] = {s->a, s->b, s->z};
    for (int t = 0; t < 3; t++)
        LAPACK(lapmt, 1, s->n, count, &AT(targets[t], s->n, 0, s->deflated), s->n, order);
}

/* Deflates the null space of the trailing block of B. Returns its dimension, or −1 if A vanishes on part of it. */
static int climb(staircase *s, scalar *qr, int *order) {
    int n = s->n, k = s->deflated, m = n - k;
    for (int j = 0; j < m; j++)
        for (int i = 0; i < m; i++)
            AT(qr, m, i, j) = conjugate(AT(s->b, n, k + j, k + i));
    int nullity = m - GENERIC(eig_pivoted_qr)(s->run, view(qr, m, m), s->tau, order, s->noise_of_b);
    if (nullity == 0)
        return 0;
    transform(s, 'R', m, qr, s->a);
    transform(s, 'R', m, qr, s->b);
    transform(s, 'R', m, qr, s->z);
    for (int j = 0; j < m; j++)
        order[j] = m - j;
    permute(s, m, order);

    for (int j = 0; j < nullity; j++)
        copy(m, &AT(s->a, n, k, k + j), &AT(qr, m, 0, j));
    int rank = GENERIC(eig_pivoted_qr)(s->run, view(qr, m, nullity), s->tau, order, s->noise_of_a);
    permute(s, nullity, order);
    transform(s, 'L', nullity, qr, s->a);
    transform(s, 'L', nullity, qr, s->b);
    transform(s, 'R', nullity, qr, s->q);
    for (int j = k; j < k + nullity; j++)
        for (int i = k; i < n; i++) {
            AT(s->b, n, i, j) = 0;
            AT(s->a, n, i, j) = i > j ? 0 : AT(s->a, n, i, j);
        }
    s->deflated += nullity;
    return rank < nullity ? -1 : nullity;
}

/* LAPACK keeps the real and imaginary part of a conjugate pair's vector in two neighbouring columns. */
static eig_array unpack(eig_run *run, eig_array packed, const double *imaginary) {
    bool any = false;
    for (int j = 0; !EIG_COMPLEX && j < packed.columns; j++)
        any = any || imaginary[j] != 0;
    eig_array x = any ? eig_array_promote(run, packed) : packed;
    for (int j = 0; any && j < x.columns; j++)
        for (int i = 0; imaginary[j] > 0 && i < x.rows; i++) {
            eig_set(x, i, j, CMPLX(creal(eig_get(x, i, j)), creal(eig_get(x, i, j + 1))));
            eig_set(x, i, j + 1, conj(eig_get(x, i, j)));
        }
    return x;
}

static void run_lapack(const staircase *s, eig_pairs *pairs) {
    eig_run *run = s->run;
    int n = s->n;
    scalar *alpha = new_matrix(run, n, 2), *beta = alpha + n;
    scalar *left = new_matrix(run, n, n), *right = new_matrix(run, n, n);
    double *extra = EIG_ZEROS(run, double, 8 * (size_t)n); /* the imaginary parts of a real pencil's α, or workspace */
#if EIG_COMPLEX
    int info =
        LAPACK(ggev, 'V', 'V', n, s->a, n, s->b, n, alpha, beta, left, n, right, n, s->work, s->work_size, extra);
#else
    int info =
        LAPACK(ggev, 'V', 'V', n, s->a, n, s->b, n, alpha, extra, beta, left, n, right, n, s->work, s->work_size);
#endif
    if (info != 0)
        eig_fail(run, EIG_FAILED, NULL, "LAPACK's QZ iteration failed on this pencil (info %d).", info);
    pairs->count = n;
    pairs->values = EIG_NEW(run, eig_complex, n);
    for (int j = 0; j < n; j++) {
        eig_complex value = beta[j] == 0 ? INFINITY : BY_TYPE(CMPLX(alpha[j], extra[j]), alpha[j]) / beta[j];
        pairs->values[j] = !EIG_COMPLEX && extra[j] < 0 ? conj(pairs->values[j - 1]) : value;
        pairs->values[j] = eig_is_finite(pairs->values[j]) ? pairs->values[j] : INFINITY;
    }
    pairs->right = unpack(run, eig_array_product(run, view(s->z, n, n), false, view(right, n, n)), extra);
    pairs->left = unpack(run, eig_array_product(run, view(s->q, n, n), false, view(left, n, n)), extra);
    eig_free(run, left);
    eig_free(run, right);
}

void GENERIC(eig_staircase_qz)(eig_run *run, eig_array a, eig_array b, eig_pairs *pairs) {
    int n = a.rows, *order = EIG_NEW(run, int, n);
    double level = 4 * sqrt(n) * EIG_EPS;
    staircase s = {run,
                   n,
                   .a = a.values,
                   .b = b.values,
                   .tau = new_matrix(run, n, 1),
                   .work_size = 80 * n + 5000,
                   .noise_of_a = level * eig_array_norm(a),
                   .noise_of_b = level * eig_array_norm(b)};
    s.work = new_matrix(run, s.work_size, 1);
    scalar *held[] = {new_matrix(run, n, n), s.q = eig_array_identity(run, n, EIG_COMPLEX).values,
                      s.z = eig_array_identity(run, n, EIG_COMPLEX).values};
    for (int found = 1; found != 0 && s.deflated < n;) {
        found = climb(&s, held[0], order);
        pairs->singular = pairs->singular || found < 0;
        eig_tick(run, 10.0 * n * n * n, 0.1);
    }
    run_lapack(&s, pairs);
    for (size_t i = 0; i < sizeof held / sizeof *held; i++)
        eig_free(run, held[i]);
}
