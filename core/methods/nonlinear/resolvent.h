/* T(z) at one point, for solves and for its determinant. */
#ifndef EIG_RESOLVENT_H
#define EIG_RESOLVENT_H

#include "core/problem/matrix_function.h"

/* The factors of T(z) / 2^exponent, so that a function may be far beyond the range of a double. */
typedef struct {
    eig_complex at;
    int exponent;
    double norm;
    eig_complex log_determinant; /* of T itself; the real part is −∞ if T is zero */
    eig_lu *lu;                  /* NULL where a function is not finite */
} eig_resolvent;

/* The model has its identity written out. */
eig_resolvent eig_resolvent_at(eig_run *run, const eig_model *model, eig_complex z);
void eig_resolvent_free(eig_run *run, eig_resolvent *r);

/* Solves for each column of the complex x. */
void eig_resolvent_solve(eig_run *run, const eig_resolvent *r, bool adjoint, eig_array x);

/* As core/linalg/cost.h counts. */
double eig_resolvent_cost(eig_run *run, const eig_model *model);

/* z / 2^exponent */
eig_complex eig_narrowed(eig_wide z, int exponent);

#endif
