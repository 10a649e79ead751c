/* The rows and cells of delimited text, and the conventions that it follows. */
#ifndef API_CELLS_H
#define API_CELLS_H

#include "api/call.h"

typedef struct {
    api_span text; /* trimmed, and without its quotes */
    bool quoted;
} api_cell;

typedef struct {
    const char *at, *end; /* `at` is NULL after the last cell */
    char delimiter;       /* a space stands for any run of white space */
} api_cells;

static inline api_cells api_cells_of(api_span row, char delimiter) {
    return (api_cells){row.data, api_end(row), delimiter};
}

bool api_next_cell(api_cells *cells, api_cell *cell);

/* Whether a cell is meant as a number, under either decimal mark. A lone i or j is more likely a label. */
bool api_looks_numeric(api_span cell);

/* The rows that are not blank, comments or rules. Refuses more than a matrix within the limit could have. */
api_span *api_find_rows(api_call *call, api_span text, size_t *count);

/* The delimiter under which the last rows hold the most numbers. */
char api_find_delimiter(const api_span *rows, size_t count);

/* The decimal mark of the cells from column `first` on. Refuses numbers that contradict each other, and those like
 * 1,200 when nothing else in the table shows which mark it uses. */
api_decimal api_find_decimal(api_call *call, const api_span *rows, size_t count, char delimiter, size_t first);

#endif
