/* The operators of Arnoldi's method for a matrix polynomial P, on the vectors (μᵈ⁻¹x, ..., μx, x) of its first
 * companion form, where μ is λ in a unit of its own. They factor only P(σ) or the leading term, which have the order
 * and the pattern of the problem itself (Campos and Roman, SIAM J. Sci. Comput. 38, 2016). */
#ifndef EIG_COMPANION_H
#define EIG_COMPANION_H

#include "core/linalg/sparse_factor.h"
#include "core/problem/model.h"

/* P(σ) */
eig_operand eig_companion_at(eig_run *run, const eig_model *p, eig_complex shift);

/* A unit in which the eigenvalues nearest σ have about the modulus 1, so that no block of their vectors is lost beside
 * another. `factor` is that of P(σ). */
double eig_companion_unit(eig_run *run, const eig_model *p, eig_sparse_factor *factor, eig_complex shift);

/* y = (A − σB)⁻¹B x, given the factor of P(σ). */
void eig_companion_invert(eig_run *run, const eig_model *p, eig_sparse_factor *factor, eig_complex shift, double unit,
                          eig_array x, eig_array y);

/* y = B⁻¹A x in the unit 1, given the factor of the leading term. */
void eig_companion_multiply(eig_run *run, const eig_model *p, eig_sparse_factor *factor, eig_array x, eig_array y);

#endif
