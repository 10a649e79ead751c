/* Inverse iteration with M = A − λI, for a known λ (Ipsen, SIAM Review 39, 1997).
 *
 * On a matrix that is far from normal, a second solve with M makes the residual worse. Solving with Mᴴ and M in turn
 * converges instead to the singular vector of the least singular value: the vector of least residual. */
#include "core/linalg/lu.h"
#include "core/linalg/product.h"
#include "core/linalg/scalar.h"
#include "core/methods/iteration/vectors.h"

enum { DOUBLE_STEPS = 2 };

typedef struct {
    eig_run *run;
    const eig_operand *a;
    const eig_lu *lu;
    scalar *neighbours; /* orthonormal; they span the vectors of nearby values */
    int neighbour_count;
    scalar *work;
} search;

/* A unit vector x with Mx small, or Mᴴx for a left one, that is orthogonal to the first `neighbours`. */
static void iterate(const search *s, bool left, int neighbours, uint64_t seed, scalar *x) {
    int n = s->a->n;
    fill_random(n, x, seed);
    for (int step = 0; step < 2 * DOUBLE_STEPS; step++) {
        bool returning = step % 2;
        GENERIC(eig_lu_solve)(s->run, s->lu, returning == left, x);
        if (returning || s->a->hermitian)
            orthogonalize(n, neighbours, s->neighbours, x, s->work);
        normalize(n, x);
    }
}

static double residual_of(const search *s, bool left, scalar value, scalar *x) {
    eig_array r = eig_apply(s->run, s->a, left, view(x, s->a->n, 1));
    axpy(r.rows, left ? -conjugate(value) : -value, x, r.values);
    double residual = norm2(r.rows, x) > 0.5 ? eig_array_norm(r) : INFINITY;
    eig_free(s->run, r.values);
    return residual;
}

/* A Hermitian matrix needs orthogonal vectors across any small gap; another only needs independent ones at a repeat. */
static void collect_neighbours(search *s, const eig_complex *values, int j, const scalar *vectors) {
    int n = s->a->n;
    double reach = s->a->norm * (s->a->hermitian ? fmax(4.0 / n, 1e-4) : 1e-7);
    s->neighbour_count = 0;
    for (int i = 0; i < j; i++) {
        if (eig_abs(values[i] - values[j]) > reach)
            continue;
        scalar *next = &AT(s->neighbours, n, 0, s->neighbour_count);
        copy(n, &AT(vectors, n, 0, i), next);
        if (!s->a->hermitian)
            orthogonalize(n, s->neighbour_count, s->neighbours, next, s->work);
        s->neighbour_count += normalize(n, next) > 1e-4;
    }
}

static void find_vector(search *s, bool left, const eig_complex *values, int j, scalar *vectors) {
    int n = s->a->n;
    scalar *x = &AT(vectors, n, 0, j), *alone = s->work + n, value = to_scalar(values[j]);
    collect_neighbours(s, values, j, vectors);
    iterate(s, left, s->neighbour_count, (uint64_t)j, x);
    if (s->neighbour_count == 0 || s->a->hermitian)
        return;
    iterate(s, left, 0, (uint64_t)j, alone);
    double allowed = 4 * residual_of(s, left, value, alone) + 4.0 * n * EIG_EPS * s->a->norm;
    if (!(residual_of(s, left, value, x) <= allowed))
        copy(n, alone, x); /* defective, or close without being equal */
}

void GENERIC(eig_null_vectors)(eig_run *run, const eig_operand *a, const eig_complex *values, eig_array right,
                               eig_array left) {
    size_t mark = eig_arena_mark(run->arena);
    search s = {run, a, .neighbours = eig_array_new(run, a->n, right.columns, EIG_COMPLEX).values,
                .work = new_matrix(run, a->n, 2)};
    for (int j = 0; j < right.columns; j++) {
        /* Off a Hermitian matrix's eigenvalue by a rounding error, all directions of a cluster grow alike. */
        eig_lu *lu = GENERIC(eig_lu_new)(run, a, values[j] + (a->hermitian ? EIG_EPS * a->norm / sqrt(a->n) : 0));
        s.lu = lu;
        find_vector(&s, false, values, j, right.values);
        if (left.values)
            find_vector(&s, true, values, j, left.values);
        GENERIC(eig_lu_free)(run, lu);
    }
    eig_arena_release(run->arena, mark);
}
