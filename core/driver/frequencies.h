/* Adds to a result what its eigenvalues are in hertz, and the mass that each mode moves. */
#ifndef EIG_FREQUENCIES_H
#define EIG_FREQUENCIES_H

#include "core/driver/draft.h"

/* The draft has been reported, and still has a vector for each value. */
void eig_describe_modes(eig_run *run, const eig_model *model, const eig_draft *draft, const eig_motion *motions,
                        eig_result *result);

#endif
