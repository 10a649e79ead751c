/* A problem after validation: finite, scaled by powers of two, with its structure found. */
#ifndef EIG_MODEL_H
#define EIG_MODEL_H

#include "core/linalg/operand.h"

typedef enum { EIG_STANDARD, EIG_PENCIL, EIG_POLYNOMIAL } eig_problem_kind;

typedef struct {
    eig_problem_kind kind;
    int n;
    int degree;              /* there are n · degree eigenvalues */
    int term_count;          /* A; or A and B; or the coefficients of 1, λ, λ², ... */
    eig_operand *terms;      /* what is solved */
    eig_operand *sent;       /* what residuals refer to: the same, unless rounding errors were symmetrized away */
    double asymmetry;        /* ‖sent − terms‖_F of a standard problem */
    int exponent;            /* an eigenvalue as sent is 2 to this power times one of the model */
    int derivative_exponent; /* likewise for B, or the derivative of the polynomial; it is even for a pencil */
    bool is_complex, hermitian;
} eig_model;

/* A largest entry between 2^−40 and 2^`top_exponent` is left as it is. */
enum { EIG_USUAL_TOP_EXPONENT = 40, EIG_WIDE_TOP_EXPONENT = 960 };
eig_model eig_model_new(eig_run *run, const eig_problem *problem, int top_exponent);

static inline eig_structure eig_model_structure(const eig_model *model) {
    return !model->hermitian ? EIG_GENERAL : model->is_complex ? EIG_HERMITIAN : EIG_SYMMETRIC;
}

/* Makes `a` Hermitian if the options ask for that, or if it is so but for rounding; and sets a->hermitian. Returns the
 * size of a change that was not asked for. */
double eig_find_symmetry(eig_run *run, eig_operand *a);
bool eig_is_exactly_hermitian(const eig_operand *a);

#endif
