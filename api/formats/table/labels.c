/* The labels of a table. Numbers are taken for labels only where they count the rows, or look like keys and have a
 * second sign in their favour. */
#include "api/formats/entry.h"
#include "api/formats/table/table.h"

#include <stdio.h>

/* Walks along the labels that might be: the cells of a row, or the first cells of the rows from one on. */
typedef struct {
    const table *t;
    api_cells cells;
    size_t row;
    bool down;
} edge;

static edge along(const table *t, api_span row, size_t skipped) {
    return (edge){t, table_cells(t, row, skipped), 0, false};
}

static edge down_from(const table *t, size_t row) {
    return (edge){.t = t, .row = row, .down = true};
}

static api_cell next_label(edge *e) {
    api_cell cell = {{"", 0}, false};
    if (!e->down)
        api_next_cell(&e->cells, &cell);
    else if (e->row < e->t->count)
        cell = table_first_cell(e->t, e->t->rows[e->row++]);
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
    census c = table_census(t, row);
    size_t n = t->count - t->body - 1;
    edge side = down_from(t, t->body + 1), top = along(t, row, c.width > n);
    bool header = false;
    if (n == 0)
        return;
    if (t->width == n && c.width == n) {
        header = counts_from(top, n, 0) || marked_as_labels(top, n);
    } else if (t->width == n + 1 && (c.width == n || c.leading_empty == 1 || c.starts_with_word)) {
        bool labelled_rows = marked_as_labels(side, n);
        if ((labelled_rows && c.starts_with_word && n == 1) || marks_a_gap(table_first_cell(t, row).text))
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

void table_find_labels(table *t) {
    find_numeric_header(t);
    size_t n = t->count - t->body;
    edge side = down_from(t, t->body);
    if (t->row_labels || t->width < 2)
        return;
    census top = t->header.data ? table_census(t, t->header) : (census){0};
    bool corner_is_free = t->header.data && (top.width == n || top.leading_empty == 1) && top.numbers + top.words == n;
    if (t->width == n + 1)
        t->row_labels = marked_as_labels(side, n) || corner_is_free || counts_from(side, n, 0) ||
                        (t->header.data && (counts(side, n) || same_labels(along(t, t->header, 1), side, n)));
    else /* not square either way, but the message should count the numbers */
        t->row_labels =
            n > 1 && marked_as_labels(side, n) && !api_looks_numeric(table_first_cell(t, t->rows[t->body]).text);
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

/* Whether a row has the label of a column at another place. */
static bool labels_cross(const table *t, size_t n) {
    size_t skipped = table_census(t, t->header).width - n;
    edge top = along(t, t->header, skipped), side = down_from(t, t->body);
    size_t k = 0;
    for (; k < n && same_labels(top, side, 1); k++) {
        next_label(&top);
        next_label(&side);
    }
    for (; k < n; k++, next_label(&top))
        if (same_labels(top, side, 1))
            return !counts(along(t, t->header, skipped), n);
    return false;
}

/* A vector's components belong to the columns, so their labels are preferred, unless they merely count. */
void table_keep_labels(const table *t, size_t n) {
    api_call *call = t->call;
    if (call->skipped.code || (t->body == 0 && !t->row_labels))
        return;
    size_t titles = t->body - (t->header.data != NULL);
    char message[300];
    snprintf(message, sizeof message, "Not read as entries:%s%s%s%s%s. The matrix is the remaining %zu by %zu block.%s",
             titles ? " the title" : "", titles && t->header.data ? "," : "",
             t->header.data ? " the column labels" : "", t->body && t->row_labels ? "," : "",
             t->row_labels ? " the row labels" : "", n, n,
             t->header.data && t->row_labels && labels_cross(t, n)
                 ? " Its rows and columns are labelled in different orders, and were taken as they stand."
                 : "");
    call->skipped = (eig_warning){"labels_skipped", api_copy(call, api_span_of(message))};
    if (!t->header.data && !t->row_labels)
        return;
    edge e = t->header.data ? along(t, t->header, table_census(t, t->header).width - n) : down_from(t, t->body);
    if (t->row_labels && counts(e, n))
        e = down_from(t, t->body);
    call->labels = API_NEW(call, const char *, n);
    for (call->label_count = 0; (size_t)call->label_count < n;)
        call->labels[call->label_count++] = copy_label(call, next_label(&e));
}

/* A list of entries is refused rather than read: nothing says where its indices start, or what its order is. */
void table_refuse_triplets(const table *t, api_span text) {
    bool listed =
        api_starts_with(api_trim(text), "#") && memmem(text.data, API_MIN(text.size, 400), "# type: sparse", 14);
    if (t->width == 3 && t->header.data) {
        edge names = along(t, t->header, 0);
        api_span row = next_label(&names).text, column = next_label(&names).text, value = next_label(&names).text;
        listed |= (api_starts_with(row, "row") && api_starts_with(column, "col")) ||
                  (api_matches(row, "i") && api_matches(column, "j") && !api_matches(value, "k"));
    }
    if (listed || (t->width == 3 && t->count - t->body > 4 && !t->row_labels))
        api_fail(t->call, API_INVALID_MATRIX,
                 "This is no square table, and may be a list of row, column and value. To send such a list, begin it "
                 "with two lines: \"%%%%MatrixMarket matrix coordinate real general\", and \"ORDER ORDER ENTRIES\". "
                 "Indices then start at 1.");
}
