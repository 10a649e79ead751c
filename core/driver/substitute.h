/* The vectors of a block triangular problem from those of its blocks, by substitution. */
#ifndef EIG_SUBSTITUTE_H
#define EIG_SUBSTITUTE_H

#include "core/driver/parts.h"

/* Pair `index` of block `block`. */
typedef struct {
    int block, index;
} eig_origin;

/* What is prepared once, for right or for left vectors. It holds several arrays, so take a mark first. */
typedef struct {
    const eig_blocks *blocks;
    eig_part *const *parts;
    const eig_model *model;
    eig_model pencil; /* for left vectors, with the adjoint terms */
    bool left;
    bool met_a_chain; /* set when a vector had to begin anew, at a block of order 1 that has no part */
} eig_substitution;

eig_substitution eig_substitution_new(eig_run *run, const eig_model *model, const eig_blocks *blocks,
                                      eig_part *const *parts, bool left);

/* Sets the column x to the vector of a pair, and returns that pair. But if another block has the same eigenvalue, and
 * the two form a Jordan chain, there is no such vector: then it returns the other, which is nearer the chain's head. */
eig_origin eig_substitute(eig_run *run, eig_substitution *s, eig_origin pair, eig_array x);

/* Whether a pair's eigenvalue may be one of the given block's too. */
bool eig_is_shared(eig_part *const *parts, eig_origin pair, int block);

/* What it costs to take one vector through block b. */
double eig_substitution_cost(eig_run *run, const eig_blocks *blocks, eig_part *const *parts, int b);

#endif
