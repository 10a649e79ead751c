/* One route in one system of units: solved, judged, refined, and brought back to the job's own units. */
#ifndef EIG_ATTEMPT_H
#define EIG_ATTEMPT_H

#include "core/driver/equilibrate.h"
#include "core/driver/route.h"

/* The draft has at least the selected pairs. It has no method if the problem does not allow the route. */
eig_draft eig_attempt(eig_run *run, const eig_job *job, const eig_route *route, eig_units units);

/* The same, but a refusal too gives a draft without a method. */
eig_draft eig_try_attempt(eig_run *run, const eig_job *job, const eig_route *route, eig_units units);

#endif
