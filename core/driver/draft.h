/* What goes through the driver: a job, and the drafts of its answer. */
#ifndef EIG_DRAFT_H
#define EIG_DRAFT_H

#include "core/judge/judge.h"
#include "core/methods/method.h"

/* The caller's problem, or a part of it. */
typedef struct {
    const eig_model *model;
    const eig_matrix *source; /* the matrix of a standard problem, as it was sent */
    const eig_method *method; /* as asked for */
    int variant;              /* or −1 */
    eig_selection selection;
    int vectors; /* right vectors are needed for this many of the selected values */
    bool left;   /* and left ones too */
} eig_job;

/* Pairs in the units of the job's model, with the judge's word on them. */
typedef struct {
    const eig_method *method; /* that found them; NULL for no draft */
    eig_pairs pairs;
    eig_verdict *verdicts;
    double *residuals; /* one for each right vector */
    bool doubtful_cut; /* a value that the selection left out is too inaccurate to be sure of that */
} eig_draft;

static inline bool eig_is_automatic(const eig_job *job) {
    return job->method->solve == eig_auto;
}

static inline bool eig_is_stable(const eig_method *method) {
    return !(method->traits & (EIG_FRAGILE | EIG_PARTIAL));
}

/* Whether the draft has every eigenvalue, each with its vector. */
static inline bool eig_is_whole(const eig_job *job, const eig_draft *draft) {
    return draft->pairs.right.columns == eig_model_order(job->model);
}

/* Whether a fault of this grade is worth so many operations: any number if the reply would have to warn of it, and
 * otherwise about a second's. */
#define EIG_WORTH_OF_A_WANT 2e10
static inline bool eig_is_worth(eig_grade grade, double flops) {
    return grade == EIG_INACCURATE || (grade == EIG_WANTING && flops <= EIG_WORTH_OF_A_WANT);
}

static inline const char *eig_algorithm_of(const eig_draft *draft) {
    const eig_pairs *pairs = &draft->pairs;
    return pairs->algorithm ? pairs->algorithm : draft->method->info.variants[pairs->variant].algorithm;
}

/* Multiplies the values, and the errors that go with them, by 2^exponent. */
static inline void eig_draft_ldexp(eig_draft *draft, int exponent) {
    for (int j = 0; exponent && j < draft->pairs.count; j++) {
        draft->pairs.values[j] = eig_ldexp(draft->pairs.values[j], exponent);
        draft->verdicts[j] = eig_verdict_ldexp(draft->verdicts[j], exponent);
    }
}

static inline void eig_draft_free(eig_run *run, const eig_draft *draft) {
    eig_free(run, draft->pairs.right.values);
    eig_free(run, draft->pairs.left.values);
}

#endif
