/* The numbers of a table's body, which need not be square yet. */
#ifndef API_BLOCK_H
#define API_BLOCK_H

#include "api/formats/builder.h"
#include "api/formats/table/table.h"

/* An upper triangle may be flush left, without cells for what it leaves out. */
typedef enum { FULL, LOWER, UPPER, UPPER_FLUSH } shape;

typedef struct {
    table *t;
    shape shape;
    size_t rows, columns;
    api_dense dense;
    const char **row_labels, **column_labels;
} block;

static inline eig_complex block_at(const block *b, size_t i, size_t j) {
    return api_number_at(&b->dense.numbers, i * b->dense.columns + j);
}

/* Row i becomes row places[i], or is dropped if that is negative; so are the columns past the order. */
void block_rearrange(block *b, const int *places, size_t order);

/* Drops a last row or column that is labelled as totals and sums the others, if a square is left. */
void block_drop_totals(block *b);
/* Remarks on a square that may still hold totals. */
void block_remark_on_totals(const block *b);

#endif
