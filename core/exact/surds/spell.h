/* Surds as a textbook writes them, in SymPy's syntax and in LaTeX. */
#ifndef EIG_SPELL_H
#define EIG_SPELL_H

#include "core/exact/surds/surd.h"

/* `variable` names that of a polynomial. */
eig_formula eig_spell(const eig_field *f, const eig_surd *x, eig_formula variable);

/* The greatest common divisor of the coefficients of `count` surds as they are spelled. The second divides by it. */
void eig_spelled_content(const eig_field *f, fmpq_t content, const eig_surd *x, size_t count);
void eig_clear_denominators(const eig_field *f, eig_surd *x, size_t count);

/* Pieces of text that end in NULL, joined in the arena. */
const char *eig_join(eig_run *run, const char *first, ...) __attribute__((sentinel));

#endif
