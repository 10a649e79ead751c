#include "api/replies/grid.h"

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

void api_grid_text(api_grid *grid, const char *text) {
    const unsigned char *c = (const unsigned char *)text;
    for (size_t i = 0; c[i] && (i < LONGEST_TEXT || (c[i] & 0xC0) == 0x80); i++) {
        bool high_control = c[i] == 0xC2 && c[i + 1] >= 0x80 && c[i + 1] < 0xA0;
        api_put_bytes(&grid->cells, c[i] < ' ' || c[i] == 0x7F || high_control ? " " : text + i, 1);
        i += high_control;
    }
    api_grid_end_cell(grid);
}

void api_grid_integer(api_grid *grid, long value) {
    api_put_integer(&grid->cells, value);
    api_grid_end_cell(grid);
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
    api_grid_end_cell(grid);
}

void api_grid_error(api_grid *grid, double value) {
    if (isnan(value) || value == 0)
        api_put(&grid->cells, value == 0 ? "0" : "-");
    else
        api_printf(&grid->cells, "%.1e", value);
    api_grid_end_cell(grid);
}

void api_grid_flush(api_grid *grid, api_buffer *out) {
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
    eig_arena_free(out->call->kept, grid->cells.data);
    *grid = (api_grid){.cells = {.call = out->call}};
}
