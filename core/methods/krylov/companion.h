/* The operators of Arnoldi's method for a matrix polynomial P, on the vectors (μᵈ⁻¹x, ..., μx, x) of its first
 * companion form, where μ is λ in a unit of its own. They factor only P(σ) or the leading term, which have the order
 * and the pattern of the problem itself (Campos and Roman, SIAM J. Sci. Comput. 38, 2016). */
#ifndef EIG_COMPANION_H
#define EIG_COMPANION_H

#include "core/linalg/factor.h"
#include "core/problem/model.h"

typedef struct {
    eig_run *run;
    const eig_model *p;
    eig_factors *factors; /* of P(σ), or of the leading term */
    bool adjoint;         /* the polynomial is that of the adjoint terms, at the conjugate shift */
    eig_complex shift;
    double unit;
} eig_companion;

/* A unit in which the eigenvalues nearest σ have about the modulus 1, so that no block of their vectors is lost beside
 * another. */
double eig_companion_unit(const eig_companion *c);

/* y = (A − σB)⁻¹B x, given the factors of P(σ). */
void eig_companion_invert(const eig_companion *c, eig_array x, eig_array y);

/* y = B⁻¹A x in the unit 1, given the factors of the leading term. */
void eig_companion_multiply(const eig_companion *c, eig_array x, eig_array y);

/* z = (μᵈ⁻¹x, ..., μx, x), for as many blocks as z has. */
void eig_linearized_vector(eig_array x, eig_complex mu, eig_array z);

#endif
