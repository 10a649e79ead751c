/* Work in pieces that other threads may help with. How it is cut never depends on how many there are, so neither does
 * any bit of the result. */
#ifndef EIG_SPREAD_H
#define EIG_SPREAD_H

#include "core/run.h"

typedef struct {
    /* It may run on any thread, so it does not allocate, tick or fail. */
    void (*work)(const void *job, int piece, void *scratch);
    const void *job;
    int count;
    double cost;    /* of one piece, as core/linalg/cost.h counts */
    size_t scratch; /* bytes that a piece has to itself */
    bool backwards; /* a thread that is alone begins with the last, which may still be in its cache */
} eig_pieces;

/* Does all pieces, and ticks between them. Returns whether any other thread has helped. */
bool eig_spread(eig_run *run, eig_pieces pieces);

/* The same for many small items, such as the columns of a matrix, which it groups into pieces. `cost` is that of one.
 */
void eig_spread_items(eig_run *run, void (*work)(const void *job, int item), const void *job, int count, double cost);

/* The number of pieces of `size` that cover `total`. */
static inline int eig_piece_count(int total, int size) {
    return (total + size - 1) / size;
}

#endif
