/* The judge: one verdict on each eigenvalue, for every kind of problem and every method. Warnings of accuracy, error
 * bounds and the driver's choice to go on all come from here. */
#ifndef EIG_JUDGE_H
#define EIG_JUDGE_H

#include "core/problem/task.h"

typedef enum {
    EIG_SOUND,     /* as good as is aimed for, or as the entries allow */
    EIG_WANTING,   /* worth improving, but not worth a warning */
    EIG_INACCURATE /* it must be improved or warned of */
} eig_grade;

typedef struct {
    eig_grade value, vector;
    bool ill_conditioned; /* defective or nearly so, in the best units */
    bool unseen;          /* it has a fault in norms, and vectors are needed to tell whether that is real */
    bool isolated;        /* far enough from the others for Newton's method */
    bool correctable;     /* λ − correction is better, and needs no new vector */
    bool misses_goal;     /* with that correction too, and whether or not the entries excuse it */
    eig_complex correction;
    double error;     /* the estimate that the grade rests on */
    double bound;     /* a larger one, on the safe side; only where that was asked for */
    double magnitude; /* of the true eigenvalue, as far as it can be guessed */
} eig_verdict;

/* What the judge is told about how the pairs came about, and what is expected of them. */
typedef struct {
    const eig_model *model;
    const eig_selection *selection;
    double goal; /* a relative error up to this is sound */
    /* A definite problem's value is right to second order in its vector, so that has a goal of its own: for the angle,
     * at a gap as large as the value. */
    double vector_goal;
    double tolerance;       /* the caller's, or 0 */
    double usual_residual;  /* a residual up to this is sound; infinite if the vectors are not wanted */
    double warned_residual; /* and one above this is inaccurate, if it is not sound */
    double resolution;      /* the absolute error of a perfectly conditioned value, for pairs without vectors */
    bool backward_stable;   /* the method is, and it ran to the working precision on the model's own matrix */
    bool may_repeat;        /* the method can find one eigenvalue twice */
    bool bounds;
} eig_hearing;

/* The goals where refinement is possible. Both are far beyond what a stable method leaves of a well scaled problem, so
 * that no such problem pays for them. */
#define EIG_REFINED_ERROR 1e-10
#define EIG_REFINED_ANGLE 1e-8

/* The contract's limit for a silent residual, unless the order or the tolerance makes more than that usual. */
#define EIG_WARNED_RESIDUAL 1e-11

/* The relative error that a reply must warn of. */
double eig_warned_error(double tolerance);

/* A verdict on each of the pairs, whose right vectors have the given residuals. It also recombines the left vectors of
 * repeated eigenvalues, and makes infinite a value that the entries cannot tell from infinity. */
eig_verdict *eig_judge(eig_run *run, const eig_hearing *hearing, eig_pairs *pairs, const double *residuals);

eig_grade eig_grade_residual(const eig_hearing *hearing, double residual);

static inline eig_grade eig_worse_grade(const eig_verdict *v) {
    return EIG_MAX(v->value, v->vector);
}

/* The verdict on 2^exponent times the eigenvalue. */
eig_verdict eig_verdict_ldexp(eig_verdict v, int exponent);

#endif
