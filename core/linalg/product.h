/* Products of a dense or sparse matrix with vectors. */
#ifndef EIG_PRODUCT_H
#define EIG_PRODUCT_H

#include "core/linalg/operand.h"

/* A X or Aᴴ X, newly allocated. */
eig_array eig_apply(eig_run *run, const eig_operand *a, bool adjoint, eig_array x);

/* xⱼᴴ A xⱼ for each column, where A is Hermitian. */
double *eig_quadratic_forms(eig_run *run, const eig_operand *a, eig_array x);

/* Y = A X or Aᴴ X, for a few vectors. X and Y have one type, which is complex if A is. */
void eig_multiply(eig_run *run, const eig_operand *a, bool adjoint, eig_array x, eig_array y);

/* C = VᴴW and W −= V C, for a few columns of W, in one pass over V. All have one type. */
void eig_project(eig_run *run, eig_array v, eig_array w, eig_array c);
void eig_subtract_combination(eig_run *run, eig_array v, eig_array c, eig_array w);

/* Gram and Schmidt's process, to XᴴBX = I. X is complex if B is. */
void eig_orthonormalize_in(eig_run *run, const eig_operand *b, eig_array x);

#endif
