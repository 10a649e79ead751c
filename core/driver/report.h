/* The last stage: a draft becomes the result, in the caller's units, with a warning wherever it may mislead. */
#ifndef EIG_REPORT_H
#define EIG_REPORT_H

#include "core/driver/draft.h"

/* The draft has just the selected pairs. */
void eig_report(eig_run *run, const eig_model *model, eig_draft *draft, eig_result *result);

#endif
