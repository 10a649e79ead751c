/* Left vectors for a method that finds only right ones. The judge cannot do without them. */
#ifndef EIG_LEFT_VECTORS_H
#define EIG_LEFT_VECTORS_H

#include "core/problem/task.h"

/* Sets the left vectors of chosen pairs, which `solver` found for the task; `model` is the task's own problem. A
 * column stays zero where there is none to be found, which is the mark of a hopeless condition. */
void eig_find_left_vectors(eig_run *run, const eig_model *model, eig_solver *solver, const eig_task *task,
                           eig_pairs *pairs);

#endif
