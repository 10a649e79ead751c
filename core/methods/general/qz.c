/* Any pencil whose rows and columns are of a like size, made fit for QZ.
 *
 * A singular pencil is made regular by a random term of just the missing rank, which leaves its true eigenvalues alone
 * (Hochstenbach, Mehl and Plestenjak, SIAM J. Matrix Anal. Appl. 40, 2019). */
#include "core/methods/general/qz.h"

#include "core/linalg/scalar.h"

/* A true eigenvalue's vectors are orthogonal to the random term up to rounding, and another's hardly at all; this is
 * about halfway between. */
static const double REACHES = 1e-7;

typedef struct {
    eig_run *run;
    int n;
    scalar *a, *b;
} pencil;

static double norm_of(const pencil *p, scalar *x) {
    return eig_array_norm(view(x, p->n, p->n));
}

/* The least nullity of cos θ A/‖A‖ + sin θ B/‖B‖ over some angles. It is 0 for a regular pencil. */
static int missing_rank(const pencil *p) {
    static const double ANGLES[] = {0.6180339887, M_PI / 2, 0, -1.3247179572, -0.0271828183};
    size_t mark = eig_arena_mark(p->run->arena);
    int n = p->n, nullity = n, *order = EIG_NEW(p->run, int, n);
    scalar *x = new_matrix(p->run, n, n + 1);
    double a = fmax(norm_of(p, p->a), DBL_MIN), b = fmax(norm_of(p, p->b), DBL_MIN);
    for (size_t t = 0; t < sizeof ANGLES / sizeof *ANGLES && nullity > 0; t++) {
        double c = cos(ANGLES[t]) / a, s = sin(ANGLES[t]) / b;
        for (size_t k = 0; k < (size_t)n * (size_t)n; k++)
            x[k] = c * p->a[k] + s * p->b[k];
        int rank = GENERIC(eig_pivoted_qr)(p->run, view(x, n, n), &AT(x, n, 0, n), order, 8 * sqrt(n) * EIG_EPS);
        nullity = EIG_MIN(nullity, n - rank);
    }
    eig_arena_release(p->run->arena, mark);
    return nullity;
}

/* A unit vector that is orthogonal to the columns of the singular matrix x, which is used up. */
static eig_array null_vector(eig_run *run, eig_array x) {
    int n = x.rows;
    scalar *tau = new_matrix(run, n, 1), *v = new_matrix(run, n, 1);
    GENERIC(eig_pivoted_qr)(run, x, tau, EIG_NEW(run, int, n), 0);
    v[n - 1] = 1;
    for (int k = n - 1; k >= 0; k--)
        reflect(n - k, &AT((scalar *)x.values, n, k, k), tau[k], v + k);
    eig_free(run, x.values);
    return view(v, n, 1);
}

/* Whether column j of x has a part in the span of the orthonormal columns of u. */
static bool reaches(eig_array u, eig_array x, int j) {
    for (int k = 0; k < u.columns; k++)
        if (eig_abs(eig_column_dot(u, k, x, j)) > REACHES * eig_column_norm(x, j))
            return true;
    return false;
}

/* The eigenvalues that the added term U D Vᴴ has made are those whose vectors reach V or U. They stand for nothing,
 * and are given as infinite, with null vectors of B. */
static void solve_singular(const pencil *p, int nullity, eig_pairs *pairs) {
    eig_run *run = p->run;
    int n = p->n;
    eig_array b = view(p->b, n, n), bases[2];
    eig_array nulls[] = {null_vector(run, eig_array_copy(run, b, false)), null_vector(run, eig_array_adjoint(run, b))};
    uint64_t seed = 1;
    for (int side = 0; side < 2; side++) {
        scalar *u = new_matrix(run, n, nullity + 1);
        for (int k = 0; k < nullity; k++) {
            fill_random(n, &AT(u, n, 0, k), seed++ << 32);
            orthogonalize(n, k, u, &AT(u, n, 0, k), &AT(u, n, 0, nullity));
            normalize(n, &AT(u, n, 0, k));
        }
        bases[side] = view(u, n, nullity);
    }
    for (int term = 0; term < 2; term++) {
        scalar *x = term ? p->b : p->a, *u = bases[0].values, *v = bases[1].values;
        double norm = norm_of(p, x), size = norm > 0 ? 0.1 * norm / sqrt(n) : 1;
        for (int k = 0; k < nullity; k++)
            gemm("NC", n, n, 1, size * (1.5 + eig_random(&seed) / 2), &AT(u, n, 0, k), n, &AT(v, n, 0, k), n, 1, x, n);
    }
    GENERIC(eig_staircase_qz)(run, view(p->a, n, n), b, pairs);
    pairs->singular = true;
    for (int j = 0; j < n; j++) {
        if (!reaches(bases[0], pairs->left, j) && !reaches(bases[1], pairs->right, j))
            continue;
        pairs->values[j] = INFINITY;
        for (int i = 0; i < n; i++) {
            eig_set(pairs->left, i, j, eig_get(nulls[0], i, 0));
            eig_set(pairs->right, i, j, eig_get(nulls[1], i, 0));
        }
    }
}

void GENERIC(eig_qz)(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    int n = task->a->n;
    eig_require_dense(run, n, n);
    eig_plan(run, 60.0 * n * n * n, 8.0 * n * n * sizeof(scalar));
    eig_plan_stretch(run, 150 * OPERATION * n * n * n); /* its rotations are far slower than products */
    pencil p = {run, n, eig_dense_copy(run, task->a, EIG_COMPLEX).values,
                eig_dense_copy(run, task->b, EIG_COMPLEX).values};
    int nullity = missing_rank(&p);
    if (nullity > 0)
        solve_singular(&p, nullity, pairs);
    else
        GENERIC(eig_staircase_qz)(run, view(p.a, n, n), view(p.b, n, n), pairs);
    eig_free(run, p.a);
    eig_free(run, p.b);
}
