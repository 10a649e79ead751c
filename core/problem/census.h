/* Counts the eigenvalues of a definite pencil below a point, by the inertia of A − σB (Sylvester's law). Infinite
 * eigenvalues lie below no point. */
#ifndef EIG_CENSUS_H
#define EIG_CENSUS_H

#include "core/problem/survey.h"

typedef struct {
    eig_survey *problem;
    int origin, total; /* the inertia far to the left, and the number of finite eigenvalues; −1 until they are needed */
} eig_census;

eig_census eig_census_of(eig_survey *problem);

/* A point beyond every finite eigenvalue, on the side of this sign. */
double eig_far_point(const eig_survey *problem, double sign);

/* An eigenvalue at the very point is counted if `inclusive`, as far as rounding lets that be told. */
int eig_count_below(eig_census *c, double point, bool inclusive);
int eig_count_finite(eig_census *c);

/* The same count, from the negative pivots of A − σB at that point. */
int eig_count_from_pivots(eig_census *c, double point, int negatives);

#endif
