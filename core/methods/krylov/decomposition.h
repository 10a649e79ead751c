/* A Krylov decomposition M V = V H + v hᴴ of the transformed operator, with V orthonormal: in the inner product of B
 * for Lanczos's method. The first `locked` columns of V are converged Schur vectors. */
#ifndef EIG_DECOMPOSITION_H
#define EIG_DECOMPOSITION_H

#include "core/linalg/scalar.h"
#include "core/methods/krylov/transformation.h"

typedef struct {
    eig_run *run;
    const eig_transformation *m;
    int n, capacity;  /* V has room for capacity + 1 columns, and H for that many rows */
    int locked, size; /* v is column `size`, and hᴴ is row `size` of H */
    bool exhausted;   /* there is no v: the columns span the range of M */
    scalar *v, *h;
    scalar *rotation; /* from the Schur form of the active block, until it is applied to V */
    scalar *work, *coefficients;
    uint64_t seed;
} krylov;

#define KRYLOV_H(k, i, j) AT((k)->h, (k)->capacity + 1, i, j)

krylov GENERIC(eig_krylov_new)(eig_run *run, const eig_transformation *m, int capacity);
/* Drops the active columns, and begins again from `start`, or from a fresh random vector if that is NULL. */
void GENERIC(eig_krylov_begin)(krylov *k, const scalar *start);
/* Arnoldi steps, until there are `size` columns or the range is exhausted. */
void GENERIC(eig_krylov_extend)(krylov *k, int size);
/* Brings the active block of H to Schur form, with the wanted Ritz values first. */
void GENERIC(eig_krylov_sort)(krylov *k);
/* The Ritz value at position j of a sorted decomposition, and the width of its block: 2 for a real matrix's pair. */
eig_complex GENERIC(eig_krylov_value)(const krylov *k, int j, int *width);
/* Cuts a sorted decomposition down to `size` columns, of which the first `locked` count as converged. */
void GENERIC(eig_krylov_truncate)(krylov *k, int locked, int size);
/* Makes column j a unit vector orthogonal to those before. Returns its length after that, or 0 if only noise is left.
 */
double GENERIC(eig_krylov_orthonormalize)(krylov *k, int j, scalar *coefficients);

#endif
