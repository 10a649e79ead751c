/* A product of reflectors as I − V T Vᴴ, with T upper triangular (Schreiber and Van Loan, SIAM J. Sci. Stat. Comput.
 * 10, 1989). */
#ifndef EIG_BLOCK_REFLECTOR_H
#define EIG_BLOCK_REFLECTOR_H

#include "core/linalg/scalar.h"

/* Column j of a T of this order, for the reflector (τ, v). It comes in as Vᴴv. */
static inline void extend_block_reflector(int order, scalar *t, int j, scalar tau) {
    scalar *column = &AT(t, order, 0, j);
    for (int k = 0; k < j; k++) {
        scalar weight = -tau * column[k];
        column[k] = 0;
        for (int i = 0; i <= k; i++)
            column[i] += AT(t, order, i, k) * weight;
    }
    set_zero(order - j, column + j);
    column[j] = tau;
}

#endif
