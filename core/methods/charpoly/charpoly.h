/* The characteristic polynomial in floating point, and its roots. Coefficients are those of det(λI − A), highest
 * degree first, so that c[0] = 1. */
#ifndef EIG_CHARPOLY_H
#define EIG_CHARPOLY_H

#include "core/methods/method.h"

/* The n + 1 coefficients of `a`, which is overwritten. Steps show those of a 2^exponent. */
EIG_DECLARE_GENERIC(eig_array, eig_coefficients, (eig_run * run, int variant, eig_array a, int exponent));

/* All roots by Aberth's iteration, as the values of `pairs`. Steps show them times 2^exponent. */
void eig_aberth(eig_run *run, const eig_task *task, eig_array coefficients, int exponent, eig_pairs *pairs);

#endif
