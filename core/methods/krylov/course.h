/* The choice of an operator for a definite problem: products, a polynomial filter or a factorization, whichever is
 * likely to cost least. It is made from the pattern first, and again from the Ritz values as the iteration goes. */
#ifndef EIG_COURSE_H
#define EIG_COURSE_H

#include "core/methods/krylov/transformation.h"
#include "core/problem/census.h"

/* After an iteration with products, an end of the spectrum is known to about this share of its width. */
#define EIG_END_UNSEEN 0.02

/* Sets the aim, the side and the first operator. Returns false if none is known to bring out the wanted end. */
bool eig_set_course(eig_transformation *t, eig_census *census);

/* The end of the spectrum that a point may be near, as far as the diagonal tells, if products are the likelier way to
 * it; else 0. */
int eig_side_for_products(const eig_survey *p, double point);

/* What the Ritz values say, from the wanted end inwards. */
typedef struct {
    double outermost, last; /* of the wanted */
    double inner;           /* a few further in; no wanted eigenvalue lies inside it */
    double farthest;        /* the other end */
    double digits;          /* the logarithm of the error that is left, over the tolerance */
    int missing, width;
    double orthogonalization; /* its cost for each vector */
} eig_outlook;

/* Returns whether M has changed. */
bool eig_change_course(eig_transformation *t, eig_census *census, const eig_outlook *outlook);

/* Whether σ is known to lie below every eigenvalue. */
bool eig_is_below_spectrum(const eig_transformation *t);

/* What a factorization may cost if products have yet to cost `expected`; 0 if it is not worth a try. */
double eig_allowance_for_factoring(const eig_transformation *t, double expected);

/* Whether a factorization would cost more than a fair try with products. */
bool eig_is_dear_to_factor(const eig_survey *p);

#endif
