/* Linear systems with A − σI, made for inverse iteration: the matrix may be singular. */
#ifndef EIG_LU_H
#define EIG_LU_H

#include "core/linalg/operand.h"

typedef struct eig_lu eig_lu;

/* Factors A − σI in dense, band or sparse storage, whichever suits it. A pivot below
 * the rounding level of A is raised to that level. The real instance needs everything real. */
EIG_DECLARE_GENERIC(eig_lu *, eig_lu_new, (eig_run * run, const eig_operand *a, eig_complex shift));

/* The factors of A itself, in which only a pivot of zero is raised; and the logarithm of their determinant. A sparse
 * matrix must not be marked as Hermitian. */
EIG_DECLARE_GENERIC(eig_lu *, eig_lu_as_it_is, (eig_run * run, const eig_operand *a));
EIG_DECLARE_GENERIC(eig_complex, eig_lu_log_determinant, (eig_run * run, const eig_lu *lu));

/* Overwrites x with s (A − σI)⁻¹ x, or with the adjoint, and returns s. It is 1 unless the solution would overflow. */
EIG_DECLARE_GENERIC(double, eig_lu_solve, (eig_run * run, const eig_lu *lu, bool adjoint, void *x));

EIG_DECLARE_GENERIC(void, eig_lu_free, (eig_run * run, eig_lu *lu));

#endif
