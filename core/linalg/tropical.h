/* The sizes of a polynomial's roots from the sizes of its coefficients alone: its tropical roots (Bini, Numer.
 * Algorithms 13, 1996; Gaubert and Sharify, Lect. Notes Control Inf. Sci. 389, 2009). */
#ifndef EIG_TROPICAL_H
#define EIG_TROPICAL_H

#include "core/run.h"

/* Complex logarithms of `degree` points that lie about where the roots do, the largest first, given log |c[k]| from
 * the highest degree down. The first and the last coefficient are not zero. */
void eig_root_guesses(int degree, const double *log_sizes, eig_complex *logarithms);

#endif
