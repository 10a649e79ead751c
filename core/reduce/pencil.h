/* From A x = λ B x to a standard problem C y = μ y, and back. */
#ifndef EIG_PENCIL_H
#define EIG_PENCIL_H

#include "core/problem/task.h"

typedef enum {
    EIG_AS_IT_IS, /* no reduction */
    EIG_BY_B,     /* ±B = LLᴴ, C = ±L⁻¹AL⁻ᴴ: Hermitian, with errors in proportion to the highest mode */
    EIG_BY_A, /* ±(A + τB) = LLᴴ, C = ±L⁻¹BL⁻ᴴ, λ = 1/μ − τ: for a singular B, and accurate in the lowest modes */
    EIG_BY_INVERSE, /* C = B⁻¹A */
} eig_pencil_route;

typedef struct {
    eig_pencil_route route;
    eig_operand c;
    eig_inversion inversion;
    eig_array factor;
    int *pivots;
    bool well_conditioned; /* the reduction loses few digits */
} eig_standard_form;

/* Returns false if the pencil does not allow this route. */
EIG_DECLARE_GENERIC(bool, eig_pencil_reduce,
                    (eig_run * run, const eig_operand *a, const eig_operand *b, eig_pencil_route route,
                     eig_standard_form *form));
EIG_DECLARE_GENERIC(void, eig_pencil_back_solve,
                    (eig_run * run, const eig_standard_form *form, bool left, eig_array y));

/* Turns right or left eigenvectors of C into those of the pencil. It takes over y. */
static inline eig_array eig_pencil_lift(eig_run *run, const eig_standard_form *form, bool left, eig_array y) {
    if (form->route == EIG_AS_IT_IS || y.columns == 0)
        return y;
    if (y.is_complex && !form->factor.is_complex) {
        eig_split split = eig_array_split(run, y);
        eig_free(run, y.values);
        eig_pencil_back_solve_real(run, form, left, split.parts);
        return eig_array_join(run, &split, split.parts);
    }
    if (form->factor.is_complex)
        y = eig_array_promote(run, y);
    EIG_PICK(y.is_complex, eig_pencil_back_solve)(run, form, left, y);
    return y;
}

/* Whether sign·A, which is Hermitian, is positive definite by more than rounding could account for. */
EIG_DECLARE_GENERIC(bool, eig_is_definite, (eig_run * run, const eig_operand *a, double sign));

/* The first companion form of Σ λᵏ terms[k], whose eigenvectors are (λᵈ⁻¹x, ..., λx, x). It is sparse if they all are.
 */
void eig_linearize(eig_run *run, const eig_operand *terms, int degree, eig_operand *a, eig_operand *b);
/* The best copy of x within each such eigenvector. A left eigenvector has it in its first block. */
eig_array eig_delinearize(eig_run *run, int n, eig_array z, bool left);

#endif
