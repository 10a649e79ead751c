#ifndef EIG_EXACT_ROOTS_H
#define EIG_EXACT_ROOTS_H

#include "core/exact/surds/balls.h"
#include "core/problem/task.h"

/* The roots of a polynomial that is irreducible over the entries' field, each in a disc of its own. */
typedef struct eig_roots eig_roots;

/* Finds them, each part correct to the last digit of a double. Adds to the iterations of `pairs`, and sets its stop
 * reason if they run out; `values` are then estimates, and the other functions must not be called. */
eig_roots *eig_find_roots(const eig_field *f, const eig_surd *polynomial, const eig_task *task, eig_complex *values,
                          eig_pairs *pairs);

/* Root i, with each part exactly zero or correct to so many bits. */
void eig_root_ball(eig_roots *roots, int i, slong bits, acb_t out);

#endif
