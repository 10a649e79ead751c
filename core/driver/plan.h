/* The stage that chooses routes, and takes them in turn until the judge is content. */
#ifndef EIG_PLAN_H
#define EIG_PLAN_H

#include "core/driver/draft.h"

/* The best draft that the job's routes give, cut down to the selection. */
eig_draft eig_follow_plan(eig_run *run, const eig_job *job);

/* Whether the plan begins with a route that works on dense arrays. */
bool eig_plan_is_dense(const eig_run *run, const eig_job *job);

#endif
