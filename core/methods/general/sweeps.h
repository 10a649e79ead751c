/* Single sweeps on the active block of a Hessenberg matrix. Each is a similarity of the whole matrix. */
#ifndef EIG_SWEEPS_H
#define EIG_SWEEPS_H

#include "core/linalg/scalar.h"

typedef struct {
    eig_run *run;
    int n;
    scalar *h;
    scalar *z;     /* n × n, or NULL */
    int low, high; /* the active block, whose subdiagonal has no zero */
    scalar *work;  /* 3n */
} hessenberg;

/* Applies a rotation in the plane (k, k + 1) to the rows from `first_column` on, to the first `rows` of the columns,
 * and to z. */
void GENERIC(eig_rotate_plane)(const hessenberg *m, int k, int first_column, int rows, rotation g);

void GENERIC(eig_qr_sweep)(const hessenberg *m, scalar shift);
/* For a real matrix the shifts are both real or conjugate. The block has at least three rows. */
void GENERIC(eig_francis_sweep)(const hessenberg *m, const eig_complex shifts[2]);
/* Returns false, with the matrix untouched, if a multiplier would exceed `limit`. It leaves z alone. */
bool GENERIC(eig_lr_sweep)(const hessenberg *m, scalar shift, double limit);
/* Makes a real 2 × 2 block triangular, or gives it equal diagonal entries if its eigenvalues are complex. */
void eig_standardize_block(const hessenberg *m);

#endif
