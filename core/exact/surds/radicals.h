/* Square roots, and the polynomials that they solve. */
#ifndef EIG_RADICALS_H
#define EIG_RADICALS_H

#include "core/exact/surds/surd.h"

const eig_field *eig_rationals(eig_run *run);

/* One of the square roots of a constant. Returns the field that it lies in: this one, or one just above it. That must
 * be within EIG_MOST_LEVELS. */
const eig_field *eig_surd_root(const eig_field *f, eig_surd *out, const eig_surd *x);

/* A polynomial that is irreducible over its field. If its degree is 1, its root has a closed form. */
typedef struct {
    const eig_field *field;
    const eig_surd *polynomial;
} eig_irreducible;

/* Splits one as far as square roots do, into at most as many as its degree, and returns how many. They do so for the
 * degree 2, for the degree 4 where the resolvent cubic has a root, and where a shift gives such a polynomial in t². */
int eig_split_by_radicals(eig_irreducible whole, eig_irreducible *parts);

#endif
