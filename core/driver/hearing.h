/* What the judge is to expect of a method's answer to a job. */
#ifndef EIG_HEARING_H
#define EIG_HEARING_H

#include "core/driver/draft.h"

/* A named method's answer is its own. But where a stable one was run to the working precision on the standard form of a
 * Hermitian pencil, what is lost was lost by our reduction. */
bool eig_may_refine(const eig_run *run, const eig_job *job);

eig_hearing eig_hearing_for(const eig_run *run, const eig_job *job, const eig_method *method);

#endif
