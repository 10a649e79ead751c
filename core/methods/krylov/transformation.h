/* The spectral transformation: an operator M with the problem's eigenvectors, whose outermost eigenvalues θ belong to
 * the wanted λ. For a polynomial, A and B are those of its linearization, which is never formed. */
#ifndef EIG_TRANSFORMATION_H
#define EIG_TRANSFORMATION_H

#include "core/methods/krylov/region.h"
#include "core/methods/method.h"
#include "core/problem/survey.h"

typedef enum {
    EIG_PRODUCTS, /* M = B⁻¹A, with θ = λ */
    EIG_FILTERED, /* Chebyshev's polynomial of that, which is within ±1 from `far` to `edge`, and grows past the latter
                   */
    EIG_INVERTED  /* M = (A − σB)⁻¹B, with θ = 1/(λ − σ) */
} eig_operator_kind;

typedef struct {
    int degree; /* odd, so that what lies past `far` is not taken for wanted */
    double far, edge;
} eig_filter;

/* For one `which`: the sign that makes the matrix nonnegative, or 0; and then a bound on that end, by its sums. */
typedef struct {
    eig_which which;
    double sign, bound;
} eig_perron;

typedef struct {
    eig_run *run;
    eig_survey *problem;
    double spent, budget; /* costs; past the budget, the method gives way to another route */
    double for_a_proof;   /* what counting by inertia may always cost */

    eig_selection asked;      /* the task's, but never the smallest magnitude, which is the nearest to 0 */
    eig_selection aim;        /* what is ranked by for now */
    int side;                 /* ±1 while only that end of a real spectrum is looked at; else 0 */
    const eig_region *region; /* while only that is looked at; else NULL */
    eig_perron perron;

    eig_operator_kind kind;
    bool adjoint; /* M is that of the adjoint problem, whose vectors are the left ones */
    eig_filter filter;
    eig_complex shift;
    double sign, unit;    /* of the matrix that was factored; and of λ in a linearization, or 0 */
    eig_factors *factors; /* of ±(A − σB); or NULL */
    eig_operand factored;
    eig_factors *b_factors; /* or NULL */
    eig_array work;
} eig_transformation;

/* It begins with products, for which eig_factor_b must succeed first. */
eig_transformation eig_transformation_new(eig_survey *problem, const eig_task *task);
/* Drops the factors of A − σB, and goes back to products. */
void eig_transformation_reset(eig_transformation *t);

/* Returns false if B is singular. */
bool eig_factor_b(eig_transformation *t);

/* Refuses the largest moduli where B is singular. */
_Noreturn void eig_refuse_infinite_end(eig_run *run);

/* Makes M = (A − σB)⁻¹B, unless that matrix is nearly singular, does not suit the purpose, or costs more than `most`.
 */
bool eig_invert_at(eig_transformation *t, eig_complex shift, eig_purpose purpose, double most);
/* The same at any cost, however near singular the matrix is short of overflow. A stiff one is so at all its low modes.
 */
bool eig_invert_regardless(eig_transformation *t, eig_complex shift, eig_purpose purpose);
/* As the first, but σ steps aside if it is an eigenvalue. */
bool eig_invert_near(eig_transformation *t, eig_complex shift, eig_purpose purpose, double most);
/* The same for solves at any cost, or a refusal. */
void eig_insist_on_inverting(eig_transformation *t, eig_complex shift);

/* Moves a pencil's horizon out to its largest finite eigenvalue, if that lies beyond. It leaves M changed. */
void eig_measure_horizon(eig_transformation *t);

/* Y = M X */
void eig_transformation_apply(eig_transformation *t, eig_array x, eig_array y);
/* For one vector. */
double eig_transformation_cost(const eig_transformation *t);
/* Counts work that has been done or is about to be. */
void eig_spend(eig_transformation *t, double cost);

/* From θ to λ, and back; the latter not through a filter. */
eig_complex eig_transformation_undo(const eig_transformation *t, eig_complex theta);
eig_complex eig_transformation_image(const eig_transformation *t, eig_complex value);

/* The order in which M brings out the eigenvalues: lower is sooner. It is never above the rank of a value on the side
 * that is looked at, and differs from it where σ is not the target. Within a region it is negative. */
double eig_priority(const eig_transformation *t, eig_complex value);

#endif
