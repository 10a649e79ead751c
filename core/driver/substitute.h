/* The vectors of a block triangular problem from those of its blocks, by substitution. */
#ifndef EIG_SUBSTITUTE_H
#define EIG_SUBSTITUTE_H

#include "core/driver/blocks.h"
#include "core/driver/draft.h"

/* One block as a problem of its own, with its answer in the units of the whole. */
typedef struct {
    eig_operand *terms; /* of P, in the units of the whole, with the identity written out */
    eig_draft draft;
} eig_part;

/* Pair `index` of block `block`. */
typedef struct {
    int block, index;
} eig_origin;

/* What is prepared once, for right or for left vectors. It holds several arrays, so take a mark first. */
typedef struct {
    const eig_blocks *blocks;
    const eig_part *parts;
    eig_model pencil; /* for left vectors, with the adjoint terms */
    bool left;
} eig_substitution;

eig_substitution eig_substitution_new(eig_run *run, const eig_model *model, const eig_blocks *blocks,
                                      const eig_part *parts, bool left);

/* Sets the column x to the vector of a pair, and returns that pair. But if another block has the same eigenvalue, and
 * the two form a Jordan chain, there is no such vector: then it returns the other, which is nearer the chain's head. */
eig_origin eig_substitute(eig_run *run, const eig_substitution *s, eig_origin pair, eig_array x);

/* Whether a pair's eigenvalue may be one of the given block's too. */
bool eig_is_shared(const eig_part *parts, eig_origin pair, int block);

/* The operations that the vectors of all eigenvalues take, beyond those of a triangular matrix. */
double eig_substitution_cost(const eig_model *model, const eig_blocks *blocks);

#endif
