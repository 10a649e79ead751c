/* Sparse factorizations, by SuiteSparse. Each is ordered by AMD (METIS is not thread-safe), and is charged to the
 * arena's budget: by an estimate before it is computed, and then as it has turned out. Free one with eig_sparse_free.
 */
#ifndef EIG_SPARSE_FACTOR_H
#define EIG_SPARSE_FACTOR_H

#include "core/linalg/operand.h"

typedef struct eig_sparse_factor eig_sparse_factor;

/* CHOLMOD's factor of a Hermitian matrix, or NULL if that is not positive definite. With `max_flops` above 0, also
 * NULL if it would take more work than that, or more memory than there is. */
eig_sparse_factor *eig_sparse_cholesky(eig_run *run, const eig_operand *m, double max_flops);

/* UMFPACK's factors, or NULL if a pivot is exactly zero; `max_flops` as above. The matrix must outlive them. */
eig_sparse_factor *eig_sparse_lu(eig_run *run, const eig_operand *m, double max_flops);

/* x ← M⁻¹x or M⁻ᴴx. The vector is complex if M is or `complex_vector` is set. */
void eig_sparse_solve(eig_run *run, eig_sparse_factor *f, bool adjoint, bool complex_vector, void *x);
void eig_sparse_free(eig_run *run, eig_sparse_factor *f);

/* The number of negative eigenvalues of a Hermitian matrix, by Sylvester's law from LDLᴴ. That has no pivoting and
 * no supernodes, so it returns −1 if the entries grow or the work would pass `max_flops`. */
int eig_sparse_inertia(eig_run *run, const eig_operand *m, double max_flops);

#endif
