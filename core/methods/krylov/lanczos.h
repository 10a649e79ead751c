/* The Krylov method for a definite problem, whose eigenvalues are real. */
#ifndef EIG_LANCZOS_H
#define EIG_LANCZOS_H

#include "core/methods/krylov/search.h"
#include "core/problem/census.h"

/* The best `count`. Returns false, with nothing done, if no operator is known to bring them out. */
bool GENERIC(eig_lanczos)(eig_transformation *m, eig_census *census, const eig_task *task, eig_pairs *pairs);

/* How many vectors go into a block, for so many values. */
int GENERIC(eig_lanczos_width)(const eig_transformation *m, int wanted);

/* Iterates from the vectors that have been set, until nothing more is needed or the cap is reached; returns which. With
 * a census, it may change the operator. `*clearance` is how much worse than the cut the next eigenvalue ranks. */
bool GENERIC(eig_lanczos_converge)(search *s, eig_census *census, double *clearance);

/* Makes the locked columns eigenvectors that are orthonormal in the definite matrix. */
void GENERIC(eig_lanczos_finish)(search *s);

const char *GENERIC(eig_lanczos_name)(const search *s);

#endif
