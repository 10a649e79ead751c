/* Any selection of a definite problem, proven complete by inertia. */
#ifndef EIG_SLICES_H
#define EIG_SLICES_H

#include "core/methods/krylov/search.h"
#include "core/problem/census.h"

/* Leaves chosen pairs. */
void GENERIC(eig_slice_spectrum)(eig_transformation *m, eig_census *census, const eig_task *task, eig_pairs *pairs);

#endif
