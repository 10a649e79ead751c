/* The rows and cells of delimited text. */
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
    bool past_a_bar;
} api_cells;

static inline api_cells api_cells_of(api_span row, char delimiter) {
    return (api_cells){row.data, api_end(row), delimiter, false};
}

bool api_next_cell(api_cells *cells, api_cell *cell);
/* Its text with doubled quotes made single, and a NUL. */
const char *api_copy_cell(api_call *call, api_cell cell);

/* Takes the next row that is neither blank nor a rule. */
bool api_next_row(api_call *call, api_span *rest, api_span *row);
bool api_is_comment(api_span row);

#endif
