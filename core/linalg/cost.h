/* What work costs, for choosing between routes. The unit is one operation of a large matrix product, of which a core
 * does some 4·10¹⁰ a second. The figures are rough, and fixed: no route depends on a clock. */
#ifndef EIG_COST_H
#define EIG_COST_H

#include "core/linalg/operand.h"

/* A tenth of a second: less than this is not worth saving at the price of a proof. */
#define EIG_PETTY_COST 4e9

/* QZ with vectors, in units of the order cubed. */
#define EIG_QZ_COST 60.0

/* Reading a real number from memory and multiplying by it, with and without an index to follow. */
#define EIG_DENSE_ENTRY_COST 16.0
#define EIG_SPARSE_ENTRY_COST 40.0

/* Ordering, for each entry of a sparse matrix. */
#define EIG_ORDERING_COST 8000.0

static inline double eig_weight_of_type(bool is_complex) {
    return is_complex ? 3 : 1;
}

/* Of a product with one vector; 0 for no matrix. */
static inline double eig_product_cost(const eig_operand *a) {
    if (!a)
        return 0;
    double entry = eig_is_sparse(a) ? EIG_SPARSE_ENTRY_COST : EIG_DENSE_ENTRY_COST;
    return entry * eig_weight_of_type(a->is_complex) * (double)eig_stored(a);
}

/* Vectors that pass over the same entries together each add a fifth to what one costs. */
static inline double eig_block_cost(double single, int columns) {
    return single * (0.8 + 0.2 * columns);
}

#endif
