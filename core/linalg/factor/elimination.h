/* What is known of factoring the matrices of one pattern, such as A − σB for every σ: first a guess at the cost, and
 * then an ordering, which all of them share. */
#ifndef EIG_ELIMINATION_H
#define EIG_ELIMINATION_H

#include "core/linalg/cost.h"

enum { EIG_WIDEST_PANEL = 128 };

/* Neighbouring columns of the factor that have the same rows. The first rows are the columns' own. */
typedef struct {
    int first, width, height;
    const int *rows;
    size_t offset; /* of its entries among the factor's */
} eig_panel;

/* All zero is nothing known. What it gains stays in the arena, so it must not be ordered within a mark that it
 * outlives.
 */
typedef struct {
    double cost, solve_cost; /* of a factorization, and of a solve with it */
    double bytes;            /* of the factors */
    bool analyzed;           /* those come from an ordering, and are no guess */

    /* Of a Hermitian pattern, once it is ordered. */
    int *order, *place; /* the unknown at each place, and the place of each unknown */
    int *rows;          /* of all panels */
    eig_panel *panels;
    int panel_count, tallest;
    size_t entries;
    double flops;
} eig_elimination;

/* A guess for the sums of these terms, for about the cost of three products with each. It is good for meshes and for
 * graphs that are well connected, and far too high for those with a few hubs. */
eig_elimination eig_guess_elimination(eig_run *run, const eig_operand *terms, int count);

/* Orders a Hermitian pattern, unless that is done. No more time goes into a better order if the factorization would
 * still cost more than `most`. */
void eig_order_for_elimination(eig_run *run, eig_elimination *e, const eig_operand *m, double most);

void eig_elimination_free(eig_run *run, const eig_elimination *e);

/* Whether the factors cost no more than `most`; and, if that is finite, so that they can be done without, whether there
 * is memory for them. */
bool eig_can_afford(eig_run *run, const eig_elimination *e, double most);

/* Sets the costs from the size of a triangular factor and the operations that it takes. */
void eig_set_elimination_costs(eig_elimination *e, double entries, double flops, int n, bool is_complex);

#endif
