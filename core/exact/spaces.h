/* The eigenspace and the Jordan chains of one eigenvalue, by row reduction as it is done by hand.
 *
 * The eigenvalue is the variable t modulo an irreducible polynomial. So one computation serves all its roots, and where
 * the degree is 1 all that comes out are constants. */
#ifndef EIG_SPACES_H
#define EIG_SPACES_H

#include "core/exact/entries.h"
#include "core/exact/surds/radicals.h"

typedef struct {
    eig_irreducible of;
    int multiplicity, dimension;
    eig_surd *value;
    eig_surd *shifted, *echelon; /* A − λI and its reduced row echelon form, by rows */
    eig_surd *basis;             /* vector after vector, cleared of denominators */
    /* From eig_find_chains: the sizes of the blocks, largest first; and their chains, each from its eigenvector on. */
    int *blocks;
    eig_surd *chains;
} eig_space;

/* `polynomial` is the characteristic one. */
eig_space eig_find_space(const eig_exact_matrix *a, const eig_surd *polynomial, eig_irreducible of, int multiplicity);
void eig_find_chains(int n, eig_space *space);

#endif
