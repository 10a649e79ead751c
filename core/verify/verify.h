/* Measures of an answer, taken on the problem as it was sent and never from the method's own word.
 *
 * All three kinds of problem are P(λ) x = 0 here, with P(λ) = A − λI, A − λB or the polynomial. */
#ifndef EIG_VERIFY_H
#define EIG_VERIFY_H

#include "core/problem/model.h"

/* Σ |λ|ᵏ ‖Cₖ‖_F over the terms of P; for a standard problem ‖A‖_F. */
double eig_problem_size(const eig_model *model, eig_complex value);

/* ‖P(λⱼ) xⱼ‖ / (size ‖xⱼ‖) for each column of x; infinite where x is zero or not finite. */
void eig_residuals(eig_run *run, const eig_model *model, const eig_complex *values, eig_array x, double *residuals);

/* The diagonals of a Hermitian pencil whose matrices are about semidefinite; absent for any other problem. */
typedef struct {
    double *stiffness, *mass;
    double least; /* of their ratios */
    bool wide;    /* those span so many decades that one reduction may not resolve all the modes */
} eig_grading;

eig_grading eig_grading_of(eig_run *run, const eig_model *model);
/* The residual of each pair when the unknowns are scaled by those diagonals; 0 for an infinite eigenvalue. */
double *eig_graded_residuals(eig_run *run, const eig_model *model, const eig_grading *g, const eig_complex *values,
                             eig_array x);

/* The columns x, B x or P′(λ) x, which a left vector is paired with. */
eig_array eig_derivative(eig_run *run, const eig_model *model, const eig_complex *values, eig_array x);

/* Recombines the left vectors of each repeated eigenvalue so that yᵢᴴwⱼ = 0 for i ≠ j, where w is eig_derivative. */
void eig_biorthogonalize(eig_run *run, const eig_model *model, const eig_complex *values, eig_array w, eig_array y);

/* Whether two of the pairs are one and the same: a residual cannot tell that an eigenvalue was found twice. */
bool eig_has_duplicates(const eig_model *model, const eig_complex *values, eig_array w, eig_array y);

/* How far an eigenvalue moves for each unit of ‖ΔP(λ)‖, given ‖x‖‖y‖/|yᴴw|, as a number without a dimension. */
double eig_condition(const eig_model *model, eig_complex value, double sensitivity);

/* An estimate of the eigenvalue's absolute error that covers it also at a defective eigenvalue. */
double eig_error_bound(const eig_model *model, eig_complex value, double residual, double sensitivity);

/* Sets the radius of each eigenvalue that can be proved, and warns of the rest. (a, b) is the problem as a pencil. */
void eig_certify(eig_run *run, const eig_model *model, const eig_operand *a, const eig_operand *b,
                 const double *residuals, eig_result *result);

#endif
