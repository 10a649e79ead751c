/* Estimates of the eigenvalues in and near a circle, from the moments of T⁻¹ on it. */
#ifndef EIG_MOMENTS_H
#define EIG_MOMENTS_H

#include "core/methods/nonlinear/circle.h"

/* A deviation of the phase up to this proves a count. One zero that is missed causes ten times as much, even if it lies
 * on the circle and midway between two nodes. */
#define EIG_PROVING_DEVIATION 0.02

typedef struct {
    eig_complex *values; /* as the nodes' u are given, and sorted */
    int count;
    eig_winding winding;
    double load; /* the poles that the moments show, as a share of the most that they can */
} eig_estimates;

/* The winding number picks the rank, if T is analytic inside. */
eig_estimates eig_estimate_roots(eig_run *run, const eig_circle *c, bool is_analytic);
/* About the most that it takes with so many probes. */
double eig_cost_of_estimates(int probes);

#endif
