/* A table as a spreadsheet, pandas or R saves it: perhaps a title, perhaps labels, and a square block of numbers.
 *
 * Text is dropped only where it cannot be data. That the rest must be square then checks the reading. */
#include "api/formats/table/table.h"
#include "api/formats/builder.h"
#include "api/formats/entry.h"
#include "api/formats/formats.h"

api_cells table_cells(const table *t, api_span row, size_t skipped) {
    api_cells cells = api_cells_of(row, t->delimiter);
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

census table_census(const table *t, api_span row) {
    census c = {0};
    api_cells cells = table_cells(t, row, 0);
    api_cell cell;
    for (size_t k = 0; api_next_cell(&cells, &cell); k++) {
        if (cell.text.size == 0)
            continue;
        bool numeric = api_looks_numeric(cell.text);
        c.leading_empty = c.width ? c.leading_empty : k;
        c.starts_with_word = c.width ? c.starts_with_word : !numeric;
        c.width = k + 1;
        c.numbers += numeric;
        c.words += !numeric;
    }
    api_tick(t->call, row.size);
    return c;
}

/* The last rows tell the margin and the width; a fault in one of them must not. */
static void find_width(table *t) {
    size_t margin = SIZE_MAX, width = 0;
    for (size_t i = t->count - API_MIN(t->count, 4); i < t->count; i++) {
        census c = table_census(t, t->rows[i]);
        if (c.numbers > 0 && c.numbers + c.starts_with_word >= c.words) {
            margin = API_MIN(margin, c.leading_empty);
            width = c.words > c.starts_with_word && width > 0 ? width : API_MAX(c.width, c.words > 1 ? 0 : width);
        }
    }
    t->margin = width ? margin : 0;
    t->width = width - t->margin;
}

static bool is_title(const table *t, census c) {
    if (c.numbers == 0)
        return true;
    bool under_labels = t->delimiter != ' ' && t->header.data && table_census(t, t->header).width == t->width;
    if (under_labels && c.starts_with_word && c.words == 1) /* a labelled row, though it may be short */
        return false;
    return c.words > 0 && (c.width != t->width || c.numbers + c.starts_with_word < c.words);
}

static void find_body(table *t) {
    for (; t->body < t->count; t->body++) {
        api_span row = t->rows[t->body];
        census c = table_census(t, row);
        if (api_end(api_trim(row))[-1] == '*' && api_is_digit(*api_trim(row).data))
            api_fail_at(t->call, API_INVALID_MATRIX, api_trim(row).data,
                        "this is MATLAB's common scale factor, under which entries lose digits. Save the matrix with "
                        "writematrix.");
        /* A row that the square needs is data, however it looks, so that a fault in it is named. */
        bool needed = c.numbers > 0 && c.width == t->width && t->count - t->body == t->width && !c.starts_with_word &&
                      c.leading_empty == 0;
        if (needed || !is_title(t, c))
            return;
        if (c.numbers + c.words + 1 >= t->width && c.width <= t->width && (!t->header.data || c.numbers + c.words > 1))
            t->header = row;
    }
    api_span last = table_first_cell(t, t->rows[t->count - 1]).text;
    bool file_name = t->count == 1 && last.size == api_trim(t->rows[0]).size && memchr(last.data, '.', last.size);
    api_fail_at(
        t->call, API_MALFORMED, last.data, "\"%.*s\" is not a number, and no matrix was found. %s", API_QUOTED(last),
        file_name ? "To send a file with curl, put @ before its name."
                  : "Send JSON, Matrix Market, CSV or other delimited text, a literal such as [1 2; 3 4], or .npy.");
}

static void read_row(const table *t, api_span row, api_decimal decimal, api_dense *dense) {
    api_cells cells = api_cells_of(row, t->delimiter);
    api_span gap = {0}; /* empty cells are a fault only within the width, or if a number follows them */
    api_cell cell;
    api_entry entry;
    for (size_t k = 0; api_next_cell(&cells, &cell); k++) {
        if (k < t->margin && cell.text.size > 0)
            api_fail_at(t->call, API_INVALID_MATRIX, cell.text.data, "this cell lies left of the other rows' first.");
        if (k < t->margin + t->row_labels)
            continue;
        if (cell.text.size == 0 && k >= t->margin + t->width) {
            gap = gap.data ? gap : cell.text;
            continue;
        }
        api_read_entry(t->call, gap.data ? gap : cell.text, decimal, &entry);
        api_dense_add(dense, entry.value, entry.literal);
    }
    api_dense_end_row(dense, row.data);
}

eig_matrix api_read_table(api_call *call, api_span text) {
    table t = {.call = call};
    t.rows = api_find_rows(call, text, &t.count);
    if (t.count == 0)
        api_fail(call, API_MALFORMED, "There are only comments and blank lines here, and no matrix.");
    t.delimiter = api_find_delimiter(t.rows, t.count);
    find_width(&t);
    find_body(&t);
    table_find_labels(&t);
    table_refuse_triplets(&t, text);
    api_decimal decimal =
        api_find_decimal(call, t.rows + t.body, t.count - t.body, t.delimiter, t.margin + t.row_labels);
    api_dense dense = api_dense_new(call, text.size);
    for (size_t i = t.body; i < t.count; i++)
        read_row(&t, t.rows[i], decimal, &dense);
    eig_matrix matrix = api_dense_finish(&dense);
    table_keep_labels(&t, dense.rows);
    return matrix;
}
