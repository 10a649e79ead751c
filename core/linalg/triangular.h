/* Work with a Cholesky factor, and with the matrix that it factors, for many vectors at once. */
#ifndef EIG_TRIANGULAR_H
#define EIG_TRIANGULAR_H

#include "core/linalg/array.h"

typedef enum {
    EIG_FORWARD,       /* X ← L⁻¹ X */
    EIG_FORWARD_UPPER, /* the same for a square X, of which only the upper triangle is wanted */
    EIG_BACKWARD       /* X ← L⁻ᴴ X */
} eig_substitution_kind;

/* L is lower triangular with a real diagonal, and of the type of X. */
EIG_DECLARE_GENERIC(void, eig_triangular_solve, (eig_run * run, eig_substitution_kind kind, eig_array l, eig_array x));

/* xⱼᴴ B xⱼ for each column, from one triangle of a Hermitian B of the type of X. */
EIG_DECLARE_GENERIC(void, eig_hermitian_forms, (eig_run * run, eig_array b, eig_array x, double *forms));

#endif
