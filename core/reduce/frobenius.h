#ifndef EIG_FROBENIUS_H
#define EIG_FROBENIUS_H

#include "core/linalg/array.h"

/* Overwrites `a` with F = Z⁻¹AZ: block upper triangular, with companion matrices on the diagonal that hold their
 * coefficients in the first row. Multiplies z, if present, by Z. Emits `reduce` steps. */
EIG_DECLARE_GENERIC(void, eig_frobenius, (eig_run * run, eig_array a, eig_array z));

#endif
