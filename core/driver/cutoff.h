/* The option b_cutoff: a pencil without the directions in which its semidefinite B is negligible. */
#ifndef EIG_CUTOFF_H
#define EIG_CUTOFF_H

#include "core/driver/draft.h"

/* The selected pairs of the cut pencil, with vectors in the job's own unknowns. */
eig_draft eig_solve_with_cutoff(eig_run *run, const eig_job *job);

#endif
