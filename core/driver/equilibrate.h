/* The stage that chooses units, by powers of two, so that it rounds nothing. */
#ifndef EIG_EQUILIBRATE_H
#define EIG_EQUILIBRATE_H

#include "core/problem/model.h"

/* The problem in these units is D₁ P(2^lambda μ) D₂ / 2^lambda, where the D have the exponents `rows` and `columns`.
 * That is a similarity for a standard problem, and a congruence for a Hermitian one. All zero is the model's own. */
typedef struct {
    const int *rows, *columns; /* NULL for none */
    int lambda;
} eig_units;

/* The model's own units if every line is of a like size in them, and otherwise the best. */
eig_units eig_even_units(eig_run *run, const eig_model *model);

/* The best units, sought even where no single line is out of proportion: along a chain of entries a slight imbalance
 * compounds. They are the model's own if others would hardly differ. */
eig_units eig_best_units(eig_run *run, const eig_model *model);

/* The best units for the eigenvalues of modulus near 2^lambda, of a pencil or a polynomial. */
eig_units eig_units_near(eig_run *run, const eig_model *model, int lambda);

/* log₂ of the moduli that a polynomial's eigenvalues gather at, one for each degree. Returns how many there are. */
int eig_tropical_units(eig_run *run, const eig_model *model, eig_units units, int *lambdas);

eig_model eig_in_units(eig_run *run, const eig_model *model, eig_units units);
/* Frees what eig_in_units allocated. */
void eig_free_in_units(eig_run *run, const eig_model *scaled, eig_units units);

#endif
