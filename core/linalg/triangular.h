/* Work with a Cholesky factor, and with the matrix that it factors, for many vectors at once. L is lower triangular
 * with a real diagonal, and all arrays have one type. */
#ifndef EIG_TRIANGULAR_H
#define EIG_TRIANGULAR_H

#include "core/linalg/array.h"

/* A ← L⁻¹ A L⁻ᴴ, for a Hermitian A. */
EIG_DECLARE_GENERIC(void, eig_triangular_congruence, (eig_run * run, eig_array l, eig_array a));

/* X ← L⁻ᴴ X */
EIG_DECLARE_GENERIC(void, eig_triangular_back_solve, (eig_run * run, eig_array l, eig_array x));

/* xⱼᴴ B xⱼ for each column, from one triangle of a Hermitian B. */
EIG_DECLARE_GENERIC(void, eig_hermitian_forms, (eig_run * run, eig_array b, eig_array x, double *forms));

#endif
