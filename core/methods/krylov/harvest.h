/* The eigenvectors of a problem that is not definite, from the Schur vectors of a search. */
#ifndef EIG_HARVEST_H
#define EIG_HARVEST_H

#include "core/methods/krylov/search.h"

/* Iterates from the vector that has been set, until no Ritz value in sight is needed or until `stops` says so, which is
 * then left for the caller to settle. Returns which. */
bool GENERIC(eig_pursue)(search *s, bool (*stops)(void *argument), void *argument);

/* Appends the pairs of the locked columns that `pairs` does not have yet. */
void GENERIC(eig_harvest)(const search *s, eig_pairs *pairs);

/* Runs the search again on the adjoint problem, and gives chosen pairs their left vectors. A column stays zero where
 * there is none. Returns whether each has one whose value agrees. */
bool GENERIC(eig_harvest_left)(search *s, eig_pairs *pairs);

#endif
