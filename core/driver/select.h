/* The stage that cuts a draft down to the selection. It comes last, so that a value which is out of place because it
 * is wrong has been seen by the judge. */
#ifndef EIG_SELECT_H
#define EIG_SELECT_H

#include "core/driver/draft.h"

/* For each value, whether it bears on the reply: it is selected, or its error reaches across the cut. */
bool *eig_relevant(eig_run *run, const eig_job *job, const eig_draft *draft);

/* What is wrong with the relevant values, the gravest first. */
typedef struct {
    bool unfinished; /* there is no draft, or its iteration did not converge */
    bool incomplete; /* a search for better values ended in doubt */
    int inaccurate, wanting, ill_conditioned;
    bool spoiled_vectors; /* a residual is among the faults */
    bool unseen;          /* so is a fault that vectors might clear */
} eig_faults;

eig_faults eig_faults_of(eig_run *run, const eig_job *job, const eig_draft *draft);
bool eig_has_fewer_faults(const eig_faults *first, const eig_faults *second);

static inline eig_grade eig_worst_grade(const eig_faults *faults) {
    return faults->unfinished || faults->inaccurate ? EIG_INACCURATE : faults->wanting ? EIG_WANTING : EIG_SOUND;
}

/* As eig_keep, with the verdicts and the residuals. */
void eig_keep_in_draft(eig_run *run, eig_draft *draft, const int *places, int count, int vectors);

/* Keeps the selected pairs, in the order of the reply, with the vectors that the job needs. Returns where each was. */
int *eig_select(eig_run *run, const eig_job *job, eig_draft *draft);

#endif
