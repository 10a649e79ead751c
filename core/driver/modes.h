/* The option `modal`: which eigenvalues stand for the modes of a structure, and what they are in an engineer's terms.
 */
#ifndef EIG_MODES_H
#define EIG_MODES_H

#include "core/driver/draft.h"

static inline bool eig_wants_modes(const eig_options *o) {
    return o->modal || o->has_frequencies || o->directions.values;
}

typedef eig_draft eig_job_solver(eig_run *run, const eig_job *job);

/* A draft with one pair for each mode that is to be listed, and in `motions` the kind of each. */
eig_draft eig_find_modes(eig_run *run, const eig_job *job, eig_job_solver *solve, const eig_motion **motions);

#endif
