/* The kind of motion that each eigenvalue of a structure stands for. */
#ifndef EIG_MOTIONS_H
#define EIG_MOTIONS_H

#include "core/problem/task.h"

/* Rigid modes leave a gap of at least this factor in frequency. */
#define EIG_GAP_OVER_RIGID_MODES 30.0

/* One for each of the pairs, which have their vectors. That of an infinite value means nothing. */
eig_motion *eig_find_motions(eig_run *run, const eig_model *model, const eig_pairs *pairs);

static inline bool eig_is_damped(const eig_model *model) {
    return model->degree == 2;
}

#endif
