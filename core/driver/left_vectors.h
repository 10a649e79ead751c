/* Left vectors for a method that finds only right ones. The judge cannot do without them. */
#ifndef EIG_LEFT_VECTORS_H
#define EIG_LEFT_VECTORS_H

#include "core/problem/task.h"

/* Sets the left vectors of chosen pairs, by a factorization at each value. */
void eig_find_left_vectors(eig_run *run, const eig_model *model, eig_pairs *pairs);

#endif
