/* What the routes would cost for a job, in the units of core/linalg/cost.h, as far as can be told without a look at the
 * spectrum. The Krylov method goes on from here with the fill and the gap (methods/krylov/course.c). */
#ifndef EIG_ESTIMATE_H
#define EIG_ESTIMATE_H

#include "core/driver/draft.h"

/* Of the cheapest route that reduces the whole matrix. */
double eig_dense_cost(const eig_job *job);

/* What the Krylov method may spend before it gives way to that route: infinite if the limits allow no such, and 0 if it
 * is not worth a try. */
double eig_krylov_budget(const eig_run *run, const eig_job *job);

#endif
