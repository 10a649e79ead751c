/* A problem of any kind as P(λ) x = 0, with P(λ) = A − λI, A − λB, the polynomial or Σ fₖ(λ) Aₖ. */
#ifndef EIG_MATRIX_FUNCTION_H
#define EIG_MATRIX_FUNCTION_H

#include "core/linalg/lu.h"
#include "core/problem/model.h"

/* The model with the identity of a standard problem written out, as all that follows needs it. */
eig_model eig_as_pencil(eig_run *run, const eig_model *model);

/* The sign that term k has in P. */
static inline double eig_term_sign(const eig_model *model, int k) {
    return model->kind <= EIG_PENCIL && k == 1 ? -1 : 1;
}

/* The factor of term k, with its derivative, at a finite z. */
eig_jet eig_jet_of(const eig_model *model, int k, eig_complex z);

/* What the factor's derivative comes to within about `scale` of z. Beside that, one that vanishes shows. */
long double eig_slope_size(const eig_model *model, int k, eig_complex z, double scale);

/* Where |λ| > 1, a polynomial P and P′ are divided by 2^(exponent · degree), so that no power of λ overflows. At
 * infinity the point is 0 of the reversed polynomial, whose coefficients are those of P from the highest down. */
typedef struct {
    bool reversed;
    int exponent;
    eig_complex significand; /* λ / 2^exponent */
} eig_point;

eig_point eig_point_at(eig_complex value);

/* The factor of term k in P, and in P′. */
eig_complex eig_weight(const eig_model *model, eig_point z, int k);
eig_complex eig_slope_weight(const eig_model *model, eig_point z, int k);

/* Σ weights[k] · term k, which is sparse if they all are. */
eig_operand eig_combination(eig_run *run, const eig_model *model, const eig_complex *weights);

/* The factors of D₁ P(λ) D₂, where the D are the identity or the powers of two that even out |P|(λ). Since they hold
 * several arrays, take a mark first. */
typedef struct {
    bool is_complex;
    int *rows, *columns; /* the exponents of D₁ and D₂ */
    eig_lu *lu;
} eig_factored;

eig_factored eig_factor_at(eig_run *run, const eig_model *model, eig_complex value, bool is_complex, bool even);

/* x ← s P(λ)⁻¹ x or s P(λ)⁻ᴴ x, and returns s, which is 1 unless the solution would overflow. */
double eig_factored_solve(eig_run *run, const eig_factored *f, bool adjoint, eig_array x);

/* One step of inverse iteration for the least singular value: y is found from x, and then x anew from y. If λ is near
 * an eigenvalue they are its vectors, with about the least residual that λ allows. */
void eig_factored_null_vectors(eig_run *run, const eig_factored *f, eig_array x, eig_array y);

#endif
