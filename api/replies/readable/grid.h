/* Columns of text, aligned for a terminal or as a table of LaTeX. */
#ifndef API_GRID_H
#define API_GRID_H

#include "api/replies/buffer.h"

enum { API_GRID_COLUMNS = 48 };

/* Start it with cells.call set. Cells are gathered first, since a column is as wide as its widest. */
typedef struct {
    api_buffer cells; /* each ends in a tab, and each row in a newline */
    bool latex;
    size_t widths[API_GRID_COLUMNS];
    size_t column, last_row_columns, cell_start;
} api_grid;

/* Ends the cell that has been written to grid->cells. */
void api_grid_end_cell(api_grid *grid);
void api_grid_end_row(api_grid *grid);
/* Lets cells be added to the last row. Returns false if there is none. */
bool api_grid_reopen_row(api_grid *grid);
/* Whole cells. Control characters in a text, which could command a terminal, become spaces. */
void api_grid_text(api_grid *grid, const char *text);
void api_grid_integer(api_grid *grid, long value);
void api_grid_unknown(api_grid *grid, int index); /* its label, or else the index */
void api_grid_number(api_grid *grid, eig_complex value, int digits, bool fixed);
void api_grid_error(api_grid *grid, double value);
/* Writes the rows right-aligned, and empties the grid. */
void api_grid_flush(api_grid *grid, api_buffer *out);

/* A real or complex number with so many significant digits; or, if `fixed` and its size allows, so many decimals. */
void api_put_number(api_buffer *out, eig_complex value, int digits, bool fixed);

#endif
