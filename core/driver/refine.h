/* The stage that improves what the judge finds wanting. */
#ifndef EIG_REFINE_H
#define EIG_REFINE_H

#include "core/driver/draft.h"

/* The operations of one round on a definite problem, in units of n³: products, and some sweeps of Jacobi's method. */
#define EIG_PROJECTION_COST 30.0

/* Improves the draft's values and vectors as far as that is worth while, and has them judged again. `inversion` says
 * which combination of a definite pencil is definite. */
void eig_refine(eig_run *run, const eig_job *job, const eig_hearing *hearing, const eig_inversion *inversion,
                eig_draft *draft);

/* Undoing a scaling can swell the errors in the small components of a vector. Then the value stays, and gets the vector
 * of least residual in the job's own units. */
void eig_repair_vectors(eig_run *run, const eig_job *job, const eig_hearing *hearing, eig_draft *draft);

/* Sets the residuals, and the grades that they earn. */
void eig_grade_vectors(eig_run *run, const eig_hearing *hearing, eig_draft *draft);

#endif
