/* A table as a spreadsheet, pandas or R saves it: perhaps a title, perhaps labels, and a square block of numbers.
 *
 * Text is dropped only where it cannot be data, and numbers are taken for labels only where they count the rows, or
 * look like keys and have a second sign in their favour. That the rest must be square then checks the reading. */
#include "api/formats/builder.h"
#include "api/formats/cells.h"
#include "api/formats/entry.h"
#include "api/formats/formats.h"

#include <stdio.h>

typedef struct {
    api_call *call;
    const api_span *rows;
    size_t count;
    char delimiter;
    size_t margin; /* empty columns on the left */

    size_t body;     /* the first row of numbers */
    size_t width;    /* of the body, with its labels */
    api_span header; /* the row of column labels, if there is one */
    bool row_labels;
} table;

/* What a row holds, right of the margin and up to its last cell that is not empty. */
typedef struct {
    size_t width, leading_empty, numbers, words;
    bool starts_with_word;
} census;

static api_cells cells_of(const table *t, api_span row, size_t skipped) {
    api_cells cells = api_cells_of(row, t->delimiter);
    for (size_t k = 0; k < t->margin + skipped; k++)
        if (!api_next_cell(&cells, &(api_cell){0}))
            break;
    return cells;
}

static api_cell first_cell(const table *t, api_span row) {
    api_cells cells = cells_of(t, row, 0);
    api_cell cell = {{row.data, 0}, false};
    api_next_cell(&cells, &cell);
    return cell;
}

static census take_census(const table *t, api_span row) {
    census c = {0};
    api_cells cells = cells_of(t, row, 0);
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
        census c = take_census(t, t->rows[i]);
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
    return c.words > 0 && (c.width != t->width || c.numbers + c.starts_with_word < c.words);
}

static void find_body(table *t) {
    for (; t->body < t->count; t->body++) {
        api_span row = t->rows[t->body];
        census c = take_census(t, row);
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
    api_fail_at(t->call, API_MALFORMED, t->rows[0].data,
                "no matrix was found. Send JSON, Matrix Market, CSV or other delimited text, a literal such as "
                "[1 2; 3 4], or .npy.");
}

/* Walks along the labels that might be: the cells of a row, or the first cells of the rows from one on. */
typedef struct {
    const table *t;
    api_cells cells;
    size_t row;
    bool down;
} edge;

static edge along(const table *t, api_span row, size_t skipped) {
    return (edge){t, cells_of(t, row, skipped), 0, false};
}

static edge down_from(const table *t, size_t row) {
    return (edge){.t = t, .row = row, .down = true};
}

static api_cell next_label(edge *e) {
    api_cell cell = {{"", 0}, false};
    if (!e->down)
        api_next_cell(&e->cells, &cell);
    else if (e->row < e->t->count)
        cell = first_cell(e->t, e->t->rows[e->row++]);
    return cell;
}

static bool counts_from(edge e, size_t n, size_t start) {
    char expected[24];
    for (size_t k = 0; k < n; k++) {
        snprintf(expected, sizeof expected, "%zu", start + k);
        if (!api_equals(next_label(&e).text, expected))
            return false;
    }
    return n > 1;
}

static bool counts(edge e, size_t n) {
    return counts_from(e, n, 0) || counts_from(e, n, 1);
}

static bool same_labels(edge first, edge second, size_t n) {
    for (size_t k = 0; k < n; k++) {
        api_span x = next_label(&first).text, y = next_label(&second).text;
        if (x.size != y.size || memcmp(x.data, y.data, x.size) != 0)
            return false;
    }
    return true;
}

static int ascending(const void *x, const void *y) {
    return (*(const double *)x > *(const double *)y) - (*(const double *)x < *(const double *)y);
}

/* Whether numbers could name things: as node numbers or years do, or as a scale of three or more. The first row and
 * column of any symmetric matrix agree too, so agreeing is not enough. */
static bool could_be_keys(edge e, size_t n) {
    double *keys = API_NEW(e.t->call, double, n);
    bool whole = true, rising = n > 2;
    for (size_t k = 0; k < n; k++) {
        api_span text = next_label(&e).text;
        api_entry entry;
        bool read = api_parse_entry(text, API_DECIMAL_POINT, &entry) == API_ENTRY_OK ||
                    api_parse_entry(text, API_DECIMAL_COMMA, &entry) == API_ENTRY_OK;
        keys[k] = read ? creal(entry.value) : -1;
        whole = whole && keys[k] >= 0 && keys[k] == floor(keys[k]);
        rising = rising && (k == 0 || keys[k] > keys[k - 1]);
    }
    qsort(keys, n, sizeof *keys, ascending);
    for (size_t k = 1; k < n; k++)
        whole = whole && keys[k] != keys[k - 1];
    eig_arena_free(e.t->call->arena, keys);
    return whole || rising;
}

/* What spreadsheets and people put where a number is missing. */
static bool marks_a_gap(api_span cell) {
    static const char *const MARKS[] = {"n/a", "na", "null", "none", "?", "-"};
    for (size_t k = 0; k < API_COUNT(MARKS); k++)
        if (api_matches(cell, MARKS[k]))
            return true;
    return api_starts_with(cell, "#");
}

/* Whether all are words; or all are quoted, while the numbers of the last row are not. */
static bool marked_as_labels(edge e, size_t n) {
    bool words = true, quoted = api_end(api_trim(e.t->rows[e.t->count - 1]))[-1] != '"';
    for (size_t k = 0; k < n; k++) {
        api_cell cell = next_label(&e);
        words = words && cell.text.size > 0 && !api_looks_numeric(cell.text);
        quoted = quoted && cell.quoted;
    }
    return words || quoted;
}

/* A first row of numbers above the square may be its order, or the labels of its columns. */
static void find_numeric_header(table *t) {
    api_span row = t->rows[t->body];
    census c = take_census(t, row);
    size_t n = t->count - t->body - 1;
    edge side = down_from(t, t->body + 1), top = along(t, row, c.width > n);
    bool header = false;
    if (n == 0)
        return;
    if (t->width == n && c.width == n) {
        header = counts_from(top, n, 0) || marked_as_labels(top, n);
    } else if (t->width == n + 1 && (c.width == n || c.leading_empty == 1 || c.starts_with_word)) {
        bool labelled_rows = marked_as_labels(side, n);
        if ((labelled_rows && c.starts_with_word && n == 1) || marks_a_gap(first_cell(t, row).text))
            return;
        bool keys = could_be_keys(top, n), in_corner = c.width > n && c.starts_with_word;
        header = (labelled_rows && (!in_corner || marked_as_labels(top, n) || (keys && !t->header.data))) ||
                 (n > 1 && (keys || c.width == n) && same_labels(top, side, n)) ||
                 (counts(top, n) && counts(side, n)) || (c.leading_empty == 1 && counts(top, n));
        t->row_labels = header;
    }
    char order[24];
    snprintf(order, sizeof order, "%zu", n);
    edge sizes = along(t, row, 0);
    bool gives_order = t->width == n && c.width < n && c.width <= 2 && api_equals(next_label(&sizes).text, order) &&
                       (c.width == 1 || api_equals(next_label(&sizes).text, order));
    t->header = header ? row : t->header;
    t->body += header || gives_order;
}

static void find_labels(table *t) {
    find_numeric_header(t);
    size_t n = t->count - t->body;
    edge side = down_from(t, t->body);
    if (t->row_labels || t->width < 2)
        return;
    census top = t->header.data ? take_census(t, t->header) : (census){0};
    bool corner_is_free = t->header.data && (top.width == n || top.leading_empty == 1) && top.numbers + top.words == n;
    if (t->width == n + 1)
        t->row_labels = marked_as_labels(side, n) || corner_is_free || counts_from(side, n, 0) ||
                        (t->header.data && (counts(side, n) || same_labels(along(t, t->header, 1), side, n)));
    else /* not square either way, but the message should count the numbers */
        t->row_labels = n > 1 && marked_as_labels(side, n) && !api_looks_numeric(first_cell(t, t->rows[t->body]).text);
    if (t->header.data && top.numbers + top.words < n)
        t->header.data = NULL;
}

static const char *copy_label(api_call *call, api_cell cell) {
    char *label = api_copy(call, cell.text), *out = label;
    for (const char *in = label; *in; in++) {
        in += cell.quoted && in[0] == '"' && in[1] == '"';
        *out++ = *in;
    }
    *out = '\0';
    return label;
}

/* A vector's components belong to the columns, so their labels are preferred, unless they merely count. */
static void keep_labels(const table *t, size_t n) {
    api_call *call = t->call;
    if (call->skipped.code || (t->body == 0 && !t->row_labels))
        return;
    size_t titles = t->body - (t->header.data != NULL);
    char message[200];
    snprintf(message, sizeof message, "Not read as entries:%s%s%s%s%s. The matrix is the remaining %zu by %zu block.",
             titles ? " the title" : "", titles && t->header.data ? "," : "",
             t->header.data ? " the column labels" : "", t->body && t->row_labels ? "," : "",
             t->row_labels ? " the row labels" : "", n, n);
    call->skipped = (eig_warning){"labels_skipped", api_copy(call, api_span_of(message))};
    if (!t->header.data && !t->row_labels)
        return;
    edge e = t->header.data ? along(t, t->header, take_census(t, t->header).width - n) : down_from(t, t->body);
    if (t->row_labels && counts(e, n))
        e = down_from(t, t->body);
    call->labels = API_NEW(call, const char *, n);
    for (call->label_count = 0; (size_t)call->label_count < n;)
        call->labels[call->label_count++] = copy_label(call, next_label(&e));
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
    find_labels(&t);
    api_decimal decimal =
        api_find_decimal(call, t.rows + t.body, t.count - t.body, t.delimiter, t.margin + t.row_labels);
    api_dense dense = api_dense_new(call, text.size);
    for (size_t i = t.body; i < t.count; i++)
        read_row(&t, t.rows[i], decimal, &dense);
    eig_matrix matrix = api_dense_finish(&dense);
    keep_labels(&t, dense.rows);
    return matrix;
}
