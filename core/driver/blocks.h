/* The block triangular form of a problem: an order of its rows and columns in which every term is block upper
 * triangular, with blocks as small as can be (Duff and Reid, ACM Trans. Math. Softw. 4, 1978). */
#ifndef EIG_BLOCKS_H
#define EIG_BLOCKS_H

#include "core/problem/model.h"

typedef struct {
    int count;
    int *start;          /* block b has the places from start[b] up to start[b + 1], exclusive */
    int *rows, *columns; /* at each place; the rows ascend within a block */
    bool coupled;        /* some entry lies outside the blocks */
} eig_blocks;

/* Where there is one block, only the count is set. */
eig_blocks eig_find_blocks(eig_run *run, const eig_model *model);

/* The terms of P within block b, with the identity of a standard problem written out. */
eig_operand *eig_terms_of_block(eig_run *run, const eig_model *model, const eig_blocks *blocks, int b);

static inline int eig_block_order(const eig_blocks *blocks, int b) {
    return blocks->start[b + 1] - blocks->start[b];
}

#endif
