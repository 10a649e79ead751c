/* Balancing: a permutation that isolates eigenvalues, and a diagonal similarity by powers of two that evens out the
 * norms of rows and columns. It rescues the eigenvalues of a matrix in ill-chosen units, and can spoil its vectors
 * (James, Langou and Lowery, arXiv:1401.5766), so the driver checks them. */
#ifndef EIG_BALANCE_H
#define EIG_BALANCE_H

#include "core/linalg/array.h"

typedef struct {
    int low, high;
    double *record; /* as xGEBAL leaves it; NULL for no balancing */
} eig_balancing;

eig_balancing eig_balance(eig_run *run, eig_array a, bool scale);
/* Turns right ('R') or left ('L') eigenvectors of the balanced matrix into those of the original. */
void eig_unbalance(const eig_balancing *balancing, char side, eig_array x);

#endif
