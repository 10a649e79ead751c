/* Measures in norms, as the reply gives them. They are taken on the problem as it was sent, never from a method's own
 * word. */
#ifndef EIG_RESIDUAL_H
#define EIG_RESIDUAL_H

#include "core/problem/model.h"

/* Σ |λ|ᵏ ‖Cₖ‖_F over the terms of P; for a standard problem ‖A‖_F. */
double eig_problem_size(const eig_model *model, eig_complex value);

/* The modulus of λ at which the first and the last term of P weigh the same. */
double eig_natural_size(const eig_model *model);

/* ‖P(λⱼ) xⱼ‖ / (size ‖xⱼ‖) for each column of x; infinite where x is zero or not finite. */
double *eig_residuals(eig_run *run, const eig_model *model, const eig_complex *values, eig_array x);

/* The same for P(λⱼ)ᴴ yⱼ, where P is a polynomial. */
double *eig_left_residuals(eig_run *run, const eig_model *model, const eig_complex *values, eig_array y);

/* The residual that a backward stable method leaves as a rule, for so many eigenvalues; and the largest. */
static inline double eig_usual_residual(int order) {
    return 8 * fmax(order, 4) * EIG_EPS;
}

static inline double eig_stable_residual(const eig_model *model) {
    return 2 * eig_usual_residual(eig_model_order(model));
}

/* The columns x, B x or P′(λ) x, which a left vector is paired with. For a standard problem it is x itself. */
eig_array eig_derivative(eig_run *run, const eig_model *model, const eig_complex *values, eig_array x);

/* ‖x‖‖y‖/|yᴴw| for column j, where w is eig_derivative: how far λ moves for each unit of ‖ΔP(λ)‖. */
double eig_sensitivity(eig_array x, eig_array y, eig_array w, int j);

/* The same as a number without a dimension. */
double eig_condition(const eig_model *model, eig_complex value, double sensitivity);

#endif
