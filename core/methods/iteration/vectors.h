/* Eigenvectors for eigenvalues that are already known. */
#ifndef EIG_VECTORS_H
#define EIG_VECTORS_H

#include "core/methods/method.h"

/* Sets pairs->right, and pairs->left too if asked, to unit vectors for the first `count` values. Each has about the
 * least residual that its value allows; equal values get independent vectors where there are such. */
void eig_vectors_by_inverse_iteration(eig_run *run, const eig_operand *a, int count, bool left, eig_pairs *pairs);

/* The same on `a` as it is, into arrays of the scalar type. `left` may be absent. */
EIG_DECLARE_GENERIC(void, eig_null_vectors,
                    (eig_run * run, const eig_operand *a, const eig_complex *values, eig_array right, eig_array left));

#endif
