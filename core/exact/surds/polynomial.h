/* Division and factors of polynomials over a field of surds. */
#ifndef EIG_SURD_POLYNOMIAL_H
#define EIG_SURD_POLYNOMIAL_H

#include "core/exact/surds/surd.h"

/* x modulo a monic polynomial. */
void eig_surd_reduce(const eig_field *f, eig_surd *x, const eig_surd *modulus);
/* 1/x modulo an irreducible one, of higher degree than x. For a constant it may be NULL. */
void eig_surd_invert(const eig_field *f, eig_surd *out, const eig_surd *x, const eig_surd *modulus);
/* p(t + shift). */
void eig_surd_shift(const eig_field *f, eig_surd *out, const eig_surd *p, const eig_surd *shift);

typedef struct {
    int count;
    eig_surd *list; /* monic and irreducible */
    int *multiplicities;
} eig_factors;

eig_factors eig_surd_factor(const eig_field *f, const eig_surd *p);
/* The monic irreducible polynomial over the rationals that has the roots of an irreducible one. */
void eig_surd_minimal_polynomial(const eig_field *f, eig_surd *out, const eig_surd *p);

#endif
