/* The smallest eigenvalues of a sparse definite problem, found a second time. */
#ifndef EIG_SMALL_END_H
#define EIG_SMALL_END_H

#include "core/driver/draft.h"

/* For a draft of all the values and no vectors: replaces those that norms leave in doubt, if they are few. */
void eig_renew_small_end(eig_run *run, const eig_job *job, eig_draft *draft);

#endif
