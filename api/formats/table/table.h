/* A table as a spreadsheet, pandas or R saves it: perhaps a title, perhaps labels, and a square block of numbers.
 *
 * table.c finds the block, labels.c what lies at its edges, and block.c reads it. Text is dropped only where it cannot
 * be data, and that the rest must be square then checks the reading. doubts.c looks for a second one. */
#ifndef API_TABLE_H
#define API_TABLE_H

#include "api/formats/file.h"
#include "api/formats/table/dialect.h"

typedef struct {
    api_call *call;
    api_dialect dialect;
    const api_span *rows;
    size_t count;  /* up to the last row of numbers */
    size_t margin; /* empty columns on the left */

    size_t body;     /* the first row of numbers */
    size_t width;    /* of the body, with its labels */
    api_span header; /* the row of column labels, if there is one */
    bool row_labels;
    bool framed; /* both edges have the same labels */
    /* The labels are numbers, and with a symmetric block could be a first row and column without their corner. */
    enum { SURELY_LABELS, PROBABLY_LABELS, PROBABLY_ENTRIES } edges;

    api_entry factor; /* a common one, if its literal has data */
    bool dropped_totals, reordered;
} table;

/* `labels` is as for api_read_sheet. */
api_file api_read_table(api_call *call, api_span text, api_dialect dialect, unsigned labels);

/* ---- geometry.c ---- */

/* What a row holds, right of the margin and up to its last cell that is not empty. */
typedef struct {
    size_t width, leading_empty, numbers, words;
    size_t units; /* words that are a lone i or j, and may be entries too */
    bool starts_with_word;
} census;

/* The cells of a row right of the margin, without the first `skipped`. */
api_cells table_cells(const table *t, api_span row, size_t skipped);
api_cell table_first_cell(const table *t, api_span row);
census table_census(const table *t, api_span row);

/* ---- labels.c ---- */

/* Looks for a header with the labels of the rows beneath it. If there is one, it sets all that describes the body. */
bool table_find_frame(table *t);
/* Otherwise, decides whether the body's first row and column are labels. */
void table_find_labels(table *t);
/* The labels of the rows, or of the columns, which have `count`; or NULL. */
const char **table_row_labels(const table *t);
const char **table_column_labels(const table *t, size_t count);

/* ---- block.c ---- */

api_file table_read_block(table *t, size_t text_size);

/* ---- doubts.c ---- */

void table_remark_on_readings(const table *t, const api_file *file);

#endif
