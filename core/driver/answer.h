/* A method's pairs as an answer to the problem: lifted, normalized and measured. */
#ifndef EIG_ANSWER_H
#define EIG_ANSWER_H

#include "core/problem/model.h"
#include "core/methods/method.h"

typedef struct {
    const eig_method *method;
    eig_pairs pairs;
    bool definite;     /* it was solved as a Hermitian problem */
    bool duplicates;   /* a fragile method has listed one eigenpair twice */
    double *residuals; /* one for each right vector */
    double worst;      /* of them */
    double *graded;    /* eig_graded_residuals, for a pencil whose grading is wide */
} eig_answer_draft;

/* Normalizes the right vectors, makes those of a real problem real or conjugate, and takes their residuals. */
void eig_measure(eig_run *run, const eig_model *model, eig_answer_draft *draft);

/* Sets the conditions of chosen pairs, by running their solver on the adjoint of the task. */
void eig_conditions_by_adjoint(eig_run *run, eig_solver *solver, const eig_task *task, eig_pairs *pairs);

/* Whether some residuals are small only beside a huge norm, so that their modes are lost in rounding errors. */
bool eig_is_unresolved(const eig_run *run, const eig_answer_draft *draft);
/* Gives `high` the lowest pairs of `low`, if both are whole, ascending and graded. Returns whether they are. */
bool eig_splice(eig_run *run, const eig_answer_draft *low, eig_answer_draft *high);

/* The largest residual that a backward stable method leaves. */
double eig_stable_residual(const eig_model *model);

/* Fills the result, in the units of the problem as it was sent, with bounds and warnings. (a, b) is the problem as a
 * pencil. */
void eig_report(eig_run *run, const eig_model *model, const eig_operand *a, const eig_operand *b,
                eig_answer_draft *draft, eig_result *result);

#endif
