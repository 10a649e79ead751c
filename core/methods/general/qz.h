#ifndef EIG_QZ_H
#define EIG_QZ_H

#include "core/methods/method.h"

/* All eigenvalues of any pencil, infinite ones included, with right and left vectors. */
EIG_DECLARE_GENERIC(void, eig_qz, (eig_run * run, const eig_task *task, eig_pairs *pairs));

/* The same for a pencil that is taken to be regular and well scaled. It overwrites a and b. */
EIG_DECLARE_GENERIC(void, eig_staircase_qz, (eig_run * run, eig_array a, eig_array b, eig_pairs *pairs));

/* QR with column pivoting of a packed matrix, as LAPACK leaves it; `order` counts from 1. Returns the rank: the number
 * of diagonal entries of R above `noise`. */
EIG_DECLARE_GENERIC(int, eig_pivoted_qr, (eig_run * run, eig_array x, void *tau, int *order, double noise));

#endif
