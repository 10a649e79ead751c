#include "api/replies/readable/grid.h"

#include "api/replies/readable/latex.h"

enum { LONGEST_TEXT = 60 };

static size_t width_of(const char *begin, const char *end) {
    size_t width = 0;
    for (const unsigned char *c = (const unsigned char *)begin; c < (const unsigned char *)end; c++)
        width += (*c & 0xC0) == 0x80 || *c == 0xCC          ? 0
                 : (*c >= 0xE3 && *c <= 0xED) || *c >= 0xF0 ? 2
                                                            : 1; /* accents, CJK */
    return width;
}

void api_grid_end_cell(api_grid *grid) {
    api_put(&grid->cells, "\t");
    size_t width = width_of(grid->cells.data + grid->cell_start, grid->cells.data + grid->cells.size - 1);
    grid->widths[grid->column] = API_MAX(grid->widths[grid->column], width);
    grid->column += grid->column + 1 < API_GRID_COLUMNS;
    grid->cell_start = grid->cells.size;
    api_tick(grid->cells.call, 256);
}

void api_grid_end_row(api_grid *grid) {
    api_put(&grid->cells, "\n");
    grid->last_row_columns = grid->column;
    grid->column = 0;
    grid->cell_start = grid->cells.size;
}

bool api_grid_reopen_row(api_grid *grid) {
    if (grid->cells.size == 0)
        return false;
    grid->cell_start = --grid->cells.size;
    grid->column = grid->last_row_columns;
    return true;
}

/* Turns the cell so far into LaTeX. */
static void translate_cell(api_grid *grid, const char *mark, void (*translate)(api_buffer *out, api_span text)) {
    api_call *call = grid->cells.call;
    if (!grid->latex || grid->cells.size == grid->cell_start)
        return;
    char *plain = api_copy(call, api_after((api_span){grid->cells.data, grid->cells.size}, grid->cell_start));
    grid->cells.size = grid->cell_start;
    api_put(&grid->cells, mark);
    translate(&grid->cells, api_span_of(plain));
    api_put(&grid->cells, mark);
    eig_arena_free(call->arena, plain);
}

void api_grid_text(api_grid *grid, const char *text) {
    const unsigned char *c = (const unsigned char *)text;
    for (size_t i = 0; c[i] && (i < LONGEST_TEXT || (c[i] & 0xC0) == 0x80); i++) {
        bool high_control = c[i] == 0xC2 && c[i + 1] >= 0x80 && c[i + 1] < 0xA0;
        api_put_bytes(&grid->cells, c[i] < ' ' || c[i] == 0x7F || high_control ? " " : text + i, 1);
        i += high_control;
    }
    translate_cell(grid, "", api_latex_text);
    api_grid_end_cell(grid);
}

void api_grid_integer(api_grid *grid, long value) {
    api_put_integer(&grid->cells, value);
    api_grid_end_cell(grid);
}

void api_grid_unknown(api_grid *grid, int index) {
    const char **labels = grid->cells.call->found.labels;
    if (labels)
        api_grid_text(grid, labels[index]);
    else
        api_grid_integer(grid, index);
}

static void put_real(api_buffer *out, double x, int digits, bool fixed) {
    if (fixed && fabs(x) < 1e7)
        api_printf(out, "%.*f", digits, fabs(x) < 0.5 * pow(10, -digits) ? 0.0 : x);
    else
        api_printf(out, "%.*g", digits, x + 0.0);
}

void api_put_number(api_buffer *out, eig_complex value, int digits, bool fixed) {
    put_real(out, creal(value), digits, fixed);
    if (cimag(value) == 0)
        return;
    api_put(out, cimag(value) < 0 ? " - " : " + ");
    put_real(out, fabs(cimag(value)), digits, fixed);
    api_put(out, "i");
}

void api_grid_number(api_grid *grid, eig_complex value, int digits, bool fixed) {
    api_put_number(&grid->cells, value, digits, fixed);
    translate_cell(grid, "$", api_latex_number);
    api_grid_end_cell(grid);
}

void api_grid_error(api_grid *grid, double value) {
    if (isnan(value) || value == 0)
        api_put(&grid->cells, value == 0 ? "0" : "-");
    else
        api_printf(&grid->cells, "%.1e", value);
    translate_cell(grid, "$", api_latex_number);
    api_grid_end_cell(grid);
}

static void put_aligned(const api_grid *grid, api_buffer *out) {
    for (api_span rest = {grid->cells.data, grid->cells.size}; rest.size > 0;) {
        api_span row = api_split(&rest, "\n");
        for (size_t column = 0; row.size > 0; column += column + 1 < API_GRID_COLUMNS) {
            api_span cell = api_split(&row, "\t");
            size_t padding = 2 + grid->widths[column] - width_of(cell.data, api_end(cell));
            memset(api_reserve(out, padding), ' ', padding);
            out->size += padding;
            api_put_bytes(out, cell.data, cell.size);
        }
        while (out->data[out->size - 1] == ' ')
            out->size--;
        api_put(out, "\n");
    }
}

static void put_tabular_row(api_buffer *out, api_span row) {
    while (row.size > 0) {
        api_span cell = api_split(&row, "\t");
        api_put_bytes(out, cell.data, cell.size);
        api_put(out, row.size > 0 ? " & " : " \\\\\n");
    }
}

/* A tabular cannot go over a page, so a long table is several, each with the first row as its head. */
static void put_tabulars(const api_grid *grid, api_buffer *out) {
    enum { ROWS_A_PAGE = 32 };
    api_span rest = {grid->cells.data, grid->cells.size}, head = api_split(&rest, "\n");
    while (rest.size > 0) {
        api_printf(out, "\\begin{tabular}{*{%zu}{r}}\n", grid->last_row_columns);
        put_tabular_row(out, head);
        api_put(out, "\\hline\n");
        for (int k = 0; k < ROWS_A_PAGE && rest.size > 0; k++)
            put_tabular_row(out, api_split(&rest, "\n"));
        api_put(out, "\\end{tabular}\n\n");
    }
}

void api_grid_flush(api_grid *grid, api_buffer *out) {
    (grid->latex ? put_tabulars : put_aligned)(grid, out);
    eig_arena_free(out->call->kept, grid->cells.data);
    *grid = (api_grid){.cells = {.call = out->call}, .latex = grid->latex};
}
