/* A permutation that puts into triangular corners the eigenvalues that stand on the diagonal already. */
#ifndef EIG_ISOLATE_H
#define EIG_ISOLATE_H

#include "core/linalg/array.h"

typedef struct {
    int low, high;
    double *record; /* as xGEBAL leaves it; NULL for no permutation */
} eig_isolation;

eig_isolation eig_isolate(eig_run *run, eig_array a);
/* Turns right or left eigenvectors of the permuted matrix into those of the original. */
void eig_isolation_undo(const eig_isolation *p, eig_array x);

#endif
