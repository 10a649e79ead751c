/* What table.c, which finds the block of numbers, shares with labels.c. */
#ifndef API_TABLE_H
#define API_TABLE_H

#include "api/formats/table/cells.h"

typedef struct {
    api_call *call;
    const api_span *rows;
    size_t count;
    char delimiter;
    size_t margin; /* empty columns on the left */

    size_t body;     /* the first row of numbers */
    size_t width;    /* of the body, with its labels */
    api_span header; /* the row of column labels, if there is one */
    bool row_labels;
} table;

/* What a row holds, right of the margin and up to its last cell that is not empty. */
typedef struct {
    size_t width, leading_empty, numbers, words;
    bool starts_with_word;
} census;

/* The cells of a row right of the margin, without the first `skipped`. */
api_cells table_cells(const table *t, api_span row, size_t skipped);
api_cell table_first_cell(const table *t, api_span row);
census table_census(const table *t, api_span row);

/* Decides whether the body's first row and column are labels. */
void table_find_labels(table *t);
/* Hands the labels of a table of order n to the call, with a warning of what was skipped. */
void table_keep_labels(const table *t, size_t n);
void table_refuse_triplets(const table *t, api_span text);

#endif
