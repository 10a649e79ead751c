/* Proofs that an eigenvalue of the problem, as it was sent, lies within a radius of each value. */
#ifndef EIG_CERTIFY_H
#define EIG_CERTIFY_H

#include "core/problem/model.h"

/* Sets the radius of each eigenvalue that can be proved, and warns of the rest. The result is in the model's units, and
 * for a Hermitian matrix each value has a residual. */
void eig_certify(eig_run *run, const eig_model *model, const double *residuals, eig_result *result);

#endif
