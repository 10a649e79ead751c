/* The products of one large matrix with one vector after another, as a reduction makes them. */
#ifndef EIG_PASSES_H
#define EIG_PASSES_H

#include "core/linalg/scalar.h"

typedef struct {
    scalar *shares; /* each piece's own sum */
    bool backwards;
} eig_passes;

/* For matrices of up to so many rows. */
eig_passes GENERIC(eig_passes_new)(eig_run *run, int rows);

/* y = A x, for a square or tall A that is plain or Hermitian. */
void GENERIC(eig_passes_multiply)(eig_run *run, eig_passes *passes, eig_pass_kind kind, eig_tile a, const scalar *x,
                                  scalar *y);

#endif
