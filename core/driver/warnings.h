/* The judge's verdicts in words. */
#ifndef EIG_WARNINGS_H
#define EIG_WARNINGS_H

#include "core/driver/draft.h"

/* The draft has just the selected pairs, in the order of the reply. */
void eig_warn_of_faults(eig_run *run, const eig_model *model, const eig_draft *draft);

#endif
