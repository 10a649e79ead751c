/* A block Krylov decomposition M V = V H + W C of the transformed operator, with [V W] orthonormal. The first `locked`
 * columns of V are converged Schur vectors. */
#ifndef EIG_DECOMPOSITION_H
#define EIG_DECOMPOSITION_H

#include "core/linalg/scalar.h"
#include "core/methods/krylov/transformation.h"

enum { KRYLOV_WIDEST_BLOCK = 8 };

typedef struct {
    eig_run *run;
    eig_transformation *m;
    /* M is self-adjoint in the inner product, so H is Hermitian. That takes a definite B: a singular one would not see
     * the errors in its null space, where they could grow without bound. */
    bool lanczos;
    const eig_operand *metric; /* of the inner product; NULL for the plain one */

    int n, capacity; /* V and W together have room for so many columns, and H is of that order */
    int locked, size;
    int width; /* of a block */
    int ahead; /* W is so many columns after V, and C as many rows after H; none once V spans the range of M */
    int kept;  /* the size at the last restart */
    scalar *v, *h;
    scalar *rotation; /* from the Schur form of the active block, until it is applied to V */
    scalar *work, *coefficients;
    uint64_t seed;

    /* Of a single vector W: it is p(M) times the start, divided by e^log_length, for a monic p. The roots of p are the
     * Ritz values, present and discarded, and so many zeros. */
    double log_length;
    int zeros;
} krylov;

#define KRYLOV_H(k, i, j) AT((k)->h, (k)->capacity, i, j)

static inline eig_array krylov_columns(const krylov *k, int first, int count) {
    return view(&AT(k->v, k->n, 0, first), k->n, count);
}

krylov GENERIC(eig_krylov_new)(eig_transformation *m, int width);
/* Makes room for V to have `size` columns. */
void GENERIC(eig_krylov_reserve)(krylov *k, int size);
/* Drops the active columns, and begins again from random vectors; the first is `start`, unless that is NULL. */
void GENERIC(eig_krylov_begin)(krylov *k, const scalar *start);
/* Arnoldi steps, until there are about `size` columns or the range is exhausted. */
void GENERIC(eig_krylov_extend)(krylov *k, int size);
/* After a change of M, makes the locked columns the active ones of a decomposition of the new M, with no residual. */
void GENERIC(eig_krylov_unlock)(krylov *k);

/* Brings the active block of H to Schur form, with the Ritz values in the order of their priority. */
void GENERIC(eig_krylov_sort)(krylov *k);
/* The Ritz value at position j of a sorted decomposition, and the width of its block: 2 for a real matrix's pair. */
eig_complex GENERIC(eig_krylov_value)(const krylov *k, int j, int *width);
/* Cuts a sorted decomposition down to `size` columns, of which the first `locked` count as converged. */
void GENERIC(eig_krylov_truncate)(krylov *k, int locked, int size);

/* Makes column j a unit vector orthogonal to those before. Returns its length before it was scaled, or 0 if only noise
 * is left. */
double GENERIC(eig_krylov_orthonormalize)(krylov *k, int j);

/* What orthogonalizing one vector against so many costs. */
static inline double krylov_orthogonalization_cost(const krylov *k, int columns) {
    int passes = k->width > 1 && k->lanczos ? 1 : 2, own = 4 * k->width;
    double single = 2 * EIG_DENSE_ENTRY_COST * eig_weight_of_type(EIG_COMPLEX) * k->n * (passes * columns + own);
    return eig_block_cost(single + 3 * eig_product_cost(k->metric), k->width) / k->width;
}

/* What the small problem of so many active columns costs, with the rotation of the basis. */
static inline double krylov_restart_cost(const krylov *k, int order) {
    double small_problem = (k->lanczos ? 50 : 200) * pow(order + 10, 3);
    return OPERATION * (small_problem + (double)k->n * order * (2 * order + 4 * EIG_DENSE_ENTRY_COST));
}

#endif
