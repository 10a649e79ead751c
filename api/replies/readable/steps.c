/* A trace as a textbook would tabulate it: a row for each step, with the columns that its phase has. */
#include "api/replies/readable/parts.h"
#include "api/replies/words.h"

enum { DIGITS = 10, DECIMALS = 6, MOST_COMPONENTS = 32 };

/* The bulges of a multishift sweep share a table, though only the last of them has an error. */
static unsigned columns_of(const eig_step *step) {
    return step->fields | (step->fields & EIG_HAS_SHIFTS ? EIG_HAS_ERROR : 0);
}

static void put_header(api_grid *grid, const eig_step *step) {
    static const struct {
        unsigned field;
        const char *names;
    } COLUMNS[] = {{EIG_HAS_INDEX, "index"},
                   {EIG_HAS_EIGENVALUE, "estimate"},
                   {EIG_HAS_COEFFICIENT, "coefficient"},
                   {EIG_HAS_ROTATION, "(p, q)|c|s"},
                   {EIG_HAS_ANGLE, "angle"},
                   {EIG_HAS_ROTATIONS, "rotations"},
                   {EIG_HAS_SHIFTS, "rows|shifts"},
                   {EIG_HAS_COLUMN, "column"},
                   {EIG_HAS_BRACKET, "lower|upper|midpoint|count"},
                   {EIG_HAS_ERROR, "error"}};
    api_grid_text(grid, "k");
    for (size_t i = 0; i < API_COUNT(COLUMNS); i++)
        for (api_span rest = api_span_of(COLUMNS[i].names); columns_of(step) & COLUMNS[i].field && rest.size > 0;) {
            api_span name = api_split(&rest, "|");
            api_put_bytes(&grid->cells, name.data, name.size);
            api_grid_end_cell(grid);
        }
    for (int i = 0; step->vector.values && i < API_MIN(step->vector.rows, MOST_COMPONENTS); i++) {
        api_printf(&grid->cells, "v%d", i);
        api_grid_end_cell(grid);
    }
    api_grid_end_row(grid);
}

static void put_shifts(api_grid *grid, const eig_step *step) {
    api_printf(&grid->cells, "%d..%d", step->p, step->q);
    api_grid_end_cell(grid);
    for (int k = 0; k < step->count; k++) {
        api_put(&grid->cells, k ? ", " : "");
        api_put_number(&grid->cells, step->shifts[k], DIGITS, false);
    }
    api_put(&grid->cells, step->count ? "" : "none");
    api_grid_end_cell(grid);
}

static void put_row(api_grid *grid, const eig_step *step) {
    unsigned has = step->fields;
    api_grid_integer(grid, step->iteration);
    if (has & EIG_HAS_INDEX)
        api_grid_integer(grid, step->index);
    if (has & (EIG_HAS_EIGENVALUE | EIG_HAS_COEFFICIENT))
        api_grid_number(grid, step->value, DIGITS, has & EIG_HAS_EIGENVALUE && cabs(step->value) > 0.01);
    if (has & EIG_HAS_ROTATION) {
        api_printf(&grid->cells, "(%d, %d)", step->p, step->q);
        api_grid_end_cell(grid);
        api_grid_number(grid, step->rotation.c, DECIMALS, true);
        api_grid_number(grid, step->rotation.s, DECIMALS, true);
    }
    if (has & EIG_HAS_ANGLE)
        api_grid_number(grid, step->rotation.angle, DECIMALS, true);
    if (has & (EIG_HAS_ROTATIONS | EIG_HAS_COLUMN))
        api_grid_integer(grid, has & EIG_HAS_COLUMN ? step->p : step->count);
    if (has & EIG_HAS_SHIFTS)
        put_shifts(grid, step);
    if (has & EIG_HAS_BRACKET) {
        api_grid_number(grid, step->bracket.lower, 17, false);
        api_grid_number(grid, step->bracket.upper, 17, false);
        api_grid_number(grid, step->bracket.midpoint, 17, false);
        api_grid_integer(grid, step->count);
    }
    if (has & EIG_HAS_ERROR)
        api_grid_error(grid, step->error);
    for (int i = 0; step->vector.values && i < API_MIN(step->vector.rows, MOST_COMPONENTS); i++)
        api_grid_number(grid, api_element(step->vector, (size_t)i, 0), DECIMALS, step->phase == EIG_ITERATE);
    api_grid_end_row(grid);
}

static void put_matrix(api_buffer *out, eig_array a) {
    api_grid grid = {.cells = {.call = out->call}};
    double largest = 0;
    for (size_t k = 0; k < (size_t)a.rows * (size_t)a.columns; k++)
        largest = fmax(largest, cabs(api_element(a, k, 0)));
    for (size_t i = 0; i < (size_t)a.rows; i++) {
        api_grid_text(&grid, "   ");
        for (size_t j = 0; j < (size_t)a.columns; j++)
            api_grid_number(&grid, api_element(a, i, j), DECIMALS, largest > 0.1);
        api_grid_end_row(&grid);
    }
    api_grid_flush(&grid, out);
}

/* A remark at the end of the step that led to it, or else a line of its own. */
static void put_deflation(api_grid *grid, api_buffer *out, const eig_step *step) {
    bool follows = api_grid_reopen_row(grid);
    api_buffer *line = follows ? &grid->cells : out;
    api_printf(line, "  eigenvalue %d = ", step->index);
    api_put_number(line, step->value, DIGITS, false);
    if (follows) {
        api_grid_end_cell(grid);
        api_grid_end_row(grid);
    } else {
        api_put(out, "\n");
    }
}

void api_write_trace_tables(api_buffer *out, const api_trace *trace) {
    api_grid grid = {.cells = {.call = out->call}};
    const eig_step *previous = NULL;
    api_printf(out, "\nTrace, %zu step%s:\n", trace->total, trace->total == 1 ? "" : "s");
    for (size_t k = 0; k < api_trace_kept(trace); k++) {
        const eig_step *step = api_trace_step(trace, k);
        if (k == api_trace_head(trace) && trace->total > trace->limit) {
            api_grid_flush(&grid, out);
            api_printf(out, "\n(%zu steps are left out; max_trace_steps keeps more)\n", trace->total - trace->limit);
            previous = NULL;
        }
        if (step->phase == EIG_DEFLATE) {
            put_deflation(&grid, out, step);
            continue;
        }
        if (!previous || previous->phase != step->phase || columns_of(previous) != columns_of(step)) {
            api_grid_flush(&grid, out);
            api_printf(out, "\n%s\n", api_phase_name(step->phase));
        }
        if (grid.cells.size == 0)
            put_header(&grid, step);
        put_row(&grid, previous = step);
        if (step->matrix.values) {
            api_grid_flush(&grid, out);
            put_matrix(out, step->matrix);
        }
    }
    api_grid_flush(&grid, out);
}
