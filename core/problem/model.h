/* A problem after validation: finite, scaled by powers of two, with its structure found. */
#ifndef EIG_MODEL_H
#define EIG_MODEL_H

#include "core/linalg/operand.h"
#include "core/problem/function.h"

typedef enum { EIG_STANDARD, EIG_PENCIL, EIG_POLYNOMIAL, EIG_NONLINEAR } eig_problem_kind;

typedef struct {
    eig_problem_kind kind;
    int n;
    int degree;         /* there are n · degree eigenvalues; 1 for a nonlinear problem, which may have any number */
    int term_count;     /* A; or A and B; the coefficients of 1, λ, λ², ...; or one for each function */
    eig_operand *terms; /* what is solved */
    eig_operand *sent;  /* what residuals refer to: the same, unless rounding errors were symmetrized away */
    double asymmetry;   /* ‖sent − terms‖_F of a standard problem */
    double skew;        /* for any problem, the largest of those differences, relative to the envelope */
    int exponent;       /* an eigenvalue as sent is 2 to this power times one of the model */
    int derivative_exponent; /* likewise for B, or the derivative of the polynomial; it is even for a pencil */
    bool is_complex, hermitian;

    /* Of a nonlinear problem, which has no scale but that of the region that is asked about. */
    const eig_function *functions;
    eig_complex centre;
    double radius;
} eig_model;

/* A largest entry between 2^−40 and 2^`top_exponent` is left as it is. */
enum { EIG_USUAL_TOP_EXPONENT = 40, EIG_WIDE_TOP_EXPONENT = 960 };
eig_model eig_model_new(eig_run *run, const eig_problem *problem, int top_exponent);

/* A problem of the same kind and degree from terms that are finite already. */
eig_model eig_model_of_terms(eig_run *run, const eig_model *like, const eig_operand *terms);

/* One matrix or two, just as they are, as a standard problem or a pencil. */
eig_model eig_model_of_pencil(eig_operand *terms, int count);

/* Of its linearization, if it has one. */
static inline int eig_model_order(const eig_model *model) {
    return model->n * model->degree;
}

static inline int eig_eigenvalue_total(const eig_model *model) {
    return model->kind == EIG_NONLINEAR ? INT32_MAX : eig_model_order(model);
}

static inline eig_structure eig_model_structure(const eig_model *model) {
    return !model->hermitian ? EIG_GENERAL : model->is_complex ? EIG_HERMITIAN : EIG_SYMMETRIC;
}

#endif
