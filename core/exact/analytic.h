/* Whether the functions of a nonlinear problem are analytic in a disc. */
#ifndef EIG_ANALYTIC_H
#define EIG_ANALYTIC_H

#include "core/problem/model.h"

typedef enum { EIG_ANALYTIC, EIG_POLE, EIG_CUT } eig_singularity_kind;

typedef struct {
    eig_singularity_kind kind; /* an essential singularity counts as a pole, and a branch point as a cut */
    int term;
    eig_complex at; /* one of its points */
    double within;  /* how far off that may be */
} eig_singularity;

/* A removable one, as of sin(z)/z or cos(sqrt(z)), does not count. */
eig_singularity eig_find_singularity(eig_run *run, const eig_model *model, eig_complex centre, double radius);

#endif
