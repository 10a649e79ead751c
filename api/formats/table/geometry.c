/* What the rows of a table hold. */
#include "api/formats/table/table.h"

api_cells table_cells(const table *t, api_span row, size_t skipped) {
    api_cells cells = api_cells_of(row, t->dialect.delimiter);
    for (size_t k = 0; k < t->margin + skipped; k++)
        if (!api_next_cell(&cells, &(api_cell){0}))
            break;
    return cells;
}

api_cell table_first_cell(const table *t, api_span row) {
    api_cells cells = table_cells(t, row, 0);
    api_cell cell = {{row.data, 0}, false};
    api_next_cell(&cells, &cell);
    return cell;
}

/* Beside numbers, a mark for a gap is neither a number nor a word. */
census table_census(const table *t, api_span row) {
    census c = {0};
    size_t gaps = 0;
    api_cells cells = table_cells(t, row, 0);
    api_cell cell;
    for (size_t k = 0; api_next_cell(&cells, &cell); k++) {
        if (cell.text.size == 0)
            continue;
        bool gap = api_is_gap(&t->dialect, cell.text), numeric = !gap && api_looks_numeric(&t->dialect, cell.text);
        c.leading_empty = c.width ? c.leading_empty : k;
        c.starts_with_word = c.width ? c.starts_with_word : !numeric && !gap;
        c.width = k + 1;
        c.numbers += numeric;
        c.words += !numeric && !gap;
        c.units += !numeric && api_is_unit(cell.text);
        gaps += gap;
    }
    c.numbers += c.numbers == 0 && c.words <= c.starts_with_word && gaps > 0 && c.width > 1; /* a row of gaps is data */
    c.words += c.numbers == 0 ? gaps : 0;
    api_tick(t->call, 4 * row.size);
    return c;
}
