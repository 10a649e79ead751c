/* pandas saves several columns of labels: the levels of a MultiIndex, under as many rows of column labels; or an old
 * index beside a new one that counts. */
#include "api/formats/elements/fortran.h"
#include "api/formats/table/dialect.h"
#include "api/formats/table/relayout.h"

enum { MOST_LEVELS = 3 };

typedef struct {
    api_call *call;
    api_span rows[MOST_LEVELS], body; /* the headers, and the text beneath */
    size_t headers, columns;          /* of labels */
    size_t order;
    char delimiter;
} levels;

static size_t width_of(api_span row, char delimiter) {
    size_t width = 0;
    for (api_cells cells = api_cells_of(row, delimiter); api_next_cell(&cells, &(api_cell){0});)
        width++;
    return width;
}

static api_span next_text(api_cells *cells) {
    api_cell cell = {{"", 0}, false};
    api_next_cell(cells, &cell);
    return cell.text;
}

/* Writes the last labels of a row as one. They must be those above its column, and any before them must count. */
static bool write_label(const levels *l, api_cells *row, api_cells *headers, size_t index, api_sheet *sheet) {
    api_sheet joined = {.call = l->call};
    bool fits = true;
    long count = -1;
    for (size_t k = l->headers; k < l->columns; k++)
        fits = fits && api_parse_whole(next_text(row), &count) && (size_t)count == index;
    for (size_t k = 0; k < l->headers; k++) {
        api_span own = next_text(row), above = next_text(&headers[k]);
        fits = fits && own.size > 0 && own.size == above.size && memcmp(own.data, above.data, own.size) == 0;
        api_sheet_put(&joined, api_span_of(k ? "." : ""));
        api_sheet_put(&joined, own);
    }
    api_sheet_label(sheet, api_sheet_text(&joined));
    eig_arena_free(l->call->arena, joined.data);
    return fits;
}

static bool write_rows(const levels *l, api_sheet *sheet) {
    api_cells headers[MOST_LEVELS] = {0};
    for (size_t k = 0; k < API_MIN(l->headers, MOST_LEVELS); k++) {
        headers[k] = api_cells_of(l->rows[k], l->delimiter);
        for (size_t skipped = 0; skipped < l->columns; skipped++)
            if (next_text(&headers[k]).size > 0 && skipped > 0 && l->headers > 1)
                return false; /* the corner is empty, but for the levels' names */
    }
    size_t count = 0;
    for (api_span rest = l->body, row; api_next_row(l->call, &rest, &row);) {
        api_cells cells = api_cells_of(row, l->delimiter), ahead = cells;
        for (size_t k = 0; k < l->columns; k++)
            next_text(&ahead);
        if (count == 0 && next_text(&ahead).size == 0) /* the names of the levels */
            continue;
        if (count == l->order || !write_label(l, &cells, headers, count++, sheet))
            return false;
        for (api_cell cell; api_next_cell(&cells, &cell);)
            api_sheet_cell(sheet, cell.text);
        api_sheet_end_row(sheet);
    }
    return count == l->order;
}

bool api_join_levels(api_sheet *sheet, api_span text) {
    levels l = {.call = sheet->call, .body = text};
    for (l.headers = 1; l.headers <= MOST_LEVELS && api_next_row(l.call, &l.body, &l.rows[l.headers - 1]);
         l.headers++) {
        l.delimiter = api_find(l.rows[0], "\t") ? '\t' : ',';
        size_t width = width_of(l.rows[0], l.delimiter);
        for (l.columns = API_MAX(l.headers, 2); l.columns <= MOST_LEVELS && l.columns + 1 < width; l.columns++) {
            l.order = width - l.columns;
            sheet->size = 0;
            sheet->in_row = false;
            if (write_rows(&l, sheet))
                return true;
        }
    }
    return false;
}
