/* What can be learnt of a large problem before it is solved: where its eigenvalues lie, whether they are real, and what
 * factoring P(σ) would cost. */
#ifndef EIG_SURVEY_H
#define EIG_SURVEY_H

#include "core/linalg/factor.h"
#include "core/problem/model.h"

/* Why the eigenvalues of a Hermitian pencil are real. */
typedef enum {
    EIG_NOT_DEFINITE,
    EIG_B_DEFINITE,     /* or absent */
    EIG_B_SEMIDEFINITE, /* as with massless unknowns, or Lagrange multipliers */
    EIG_A_DEFINITE      /* as in buckling */
} eig_definiteness;

typedef struct {
    eig_run *run;
    /* b may be NULL. Both are negated if that makes one of them positive. Of a polynomial, its first and last term. */
    const eig_operand *a, *b;
    const eig_model *polynomial; /* or NULL */
    int order;                   /* the number of eigenvalues */
    bool is_complex;
    eig_definiteness definiteness;
    double scale;     /* a typical |λ| */
    double horizon;   /* by the sizes of the columns. A pencil's eigenvalues can lie beyond it, though they seldom do */
    double infinity;  /* of a definite pencil: a larger |λ| cannot be told from the rounding errors of B */
    double low, high; /* they enclose the spectrum of a Hermitian matrix; else they are infinite */
    eig_elimination elimination; /* of P(σ) */
} eig_survey;

eig_survey eig_survey_of(eig_run *run, const eig_operand *a, const eig_operand *b, const eig_model *polynomial);

/* The geometric mean of the columns' sums, which a few penalty entries do not sway; 1 for no matrix. */
double eig_typical_size(const eig_operand *a);

/* sign · P(σ), newly allocated. */
eig_operand eig_shifted(const eig_survey *s, double sign, eig_complex shift);

/* For when that is singular at every σ that was tried. */
_Noreturn void eig_refuse_singular_pencil(eig_run *run);

/* The cost of a product with each term, and of ordering P(σ) if that is yet to be done. */
double eig_cost_of_products(const eig_survey *s);
double eig_cost_of_ordering(const eig_survey *s);

#endif
