/* One spectrum from two solves, each of which resolves the eigenvalues near its own unit of λ. */
#ifndef EIG_MERGE_H
#define EIG_MERGE_H

#include "core/driver/draft.h"

/* A range of moduli, ends included. */
typedef struct {
    double least, most;
} eig_ring;

/* Gives `best` the pairs that `other` has better, of those in the ring. Both have the whole spectrum, with right and
 * left vectors. */
void eig_merge(eig_run *run, eig_draft *best, const eig_draft *other, eig_ring ring);

#endif
