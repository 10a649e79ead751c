/* Whether a matrix is Hermitian, exactly or but for the rounding of its entries. */
#ifndef EIG_SYMMETRY_H
#define EIG_SYMMETRY_H

#include "core/linalg/operand.h"

/* The ‖A − Aᴴ‖_F / ‖A‖_F that forming QΛQᴴ or XᴴX in floating point may leave. */
#define EIG_ROUNDING_SKEW (32 * EIG_EPS)

/* A change that was not asked for: its norm, and its largest entry relative to the envelope. */
typedef struct {
    double norm, share;
} eig_asymmetry;

/* Makes `a` Hermitian if the options ask for that, or if it is so but for rounding; and sets a->hermitian. */
eig_asymmetry eig_find_symmetry(eig_run *run, eig_operand *a);
bool eig_is_exactly_hermitian(eig_run *run, const eig_operand *a);

#endif
