/* The labels of a table. Numbers are taken for labels only where they count the rows, or look like keys and have a
 * second sign in their favour. */
#include "api/formats/labels.h"
#include "api/formats/names.h"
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

/* Whether numbers could name things: as node numbers or years do, or as a scale. The first row and column of any
 * symmetric matrix agree too, so agreeing is not enough. */
static int judge_keys(edge e, size_t n) {
    double *keys = API_NEW(e.t->call, double, n);
    bool whole = true, rising = true, falling = true, positive = true;
    for (size_t k = 0; k < n; k++) {
        api_span text = next_label(&e).text;
        api_entry entry;
        bool read = api_parse_entry(text, API_DECIMAL_POINT, &entry) == API_ENTRY_OK ||
                    api_parse_entry(text, API_DECIMAL_COMMA, &entry) == API_ENTRY_OK;
        keys[k] = read ? creal(entry.value) : -1;
        positive = positive && keys[k] >= 0;
        whole = whole && positive && keys[k] == floor(keys[k]);
        rising = rising && (k == 0 || keys[k] > keys[k - 1]);
        falling = falling && (k == 0 || keys[k] < keys[k - 1]);
    }
    qsort(keys, n, sizeof *keys, ascending);
    bool evenly_spaced = n > 2;
    for (size_t k = 1; k < n; k++) {
        whole = whole && keys[k] != keys[k - 1];
        evenly_spaced = evenly_spaced && keys[k] - keys[k - 1] == keys[1] - keys[0];
    }
    eig_arena_free(e.t->call->arena, keys);
    if (rising && (whole || n > 2))
        return SURELY_LABELS;
    return whole || (rising && positive) || (falling && evenly_spaced) ? PROBABLY_LABELS : PROBABLY_ENTRIES;
}

static bool marks_a_gap(const table *t, api_span cell) {
    return (cell.size > 0 && api_is_gap(&t->dialect, cell)) || api_starts_with(cell, "#");
}

/* Whether all are words; or all are quoted, while the numbers of the last row are not. */
static bool marked_as_labels(edge e, size_t n) {
    bool words = true, quoted = api_end(api_trim(e.t->rows[e.t->count - 1]))[-1] != '"';
    for (size_t k = 0; k < n; k++) {
        api_cell cell = next_label(&e);
        words = words && cell.text.size > 0 && !api_looks_numeric(&e.t->dialect, cell.text);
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
        if ((labelled_rows && c.starts_with_word && n == 1) || marks_a_gap(t, table_first_cell(t, row).text))
            return;
        bool keys = judge_keys(top, n) <= (c.units ? SURELY_LABELS : PROBABLY_LABELS),
             in_corner = c.width > n && c.starts_with_word;
        header = (labelled_rows && (!in_corner || marked_as_labels(top, n) || (keys && !t->header.data))) ||
                 (n > 1 && (keys || c.width == n) && same_labels(top, side, n)) ||
                 (counts(top, n) && counts(side, n)) || (c.leading_empty == 1 && counts(top, n));
        t->row_labels = header;
    }
    char order[24];
    snprintf(order, sizeof order, "%zu", n);
    edge sizes = along(t, row, 0);
    bool fits = t->width == n || (t->width == n + 1 && marked_as_labels(side, n));
    bool gives_order = fits && c.width < n && c.width <= 2 && api_equals(next_label(&sizes).text, order) &&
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
        t->row_labels = n > 1 && marked_as_labels(side, n) &&
                        !api_looks_numeric(&t->dialect, table_first_cell(t, t->rows[t->body]).text);
    if (t->header.data && top.numbers + top.words < n)
        t->header.data = NULL;
}

/* Whether the n labels on top are distinct, and are those at the side in some order. */
static bool label_alike(edge top, edge side, size_t n) {
    api_call *call = top.t->call;
    size_t mark = eig_arena_mark(call->arena);
    api_names names = {.call = call};
    bool alike = true, *seen = api_zeros(call, n, sizeof(bool));
    for (size_t k = 0; alike && k < n; k++)
        alike = api_name_add(&names, api_label_key(next_label(&top).text)) == (int)k;
    for (size_t k = 0; alike && k < n; k++) {
        api_span label = api_label_key(next_label(&side).text);
        int place = label.size ? api_name_find(&names, label) : -1;
        alike = place >= 0 && !seen[place];
        seen[API_MAX(place, 0)] = true;
    }
    eig_arena_release(call->arena, mark);
    return alike;
}

static bool has_a_word(edge e, size_t n) {
    for (size_t k = 0; k < n; k++)
        if (!api_looks_numeric(&e.t->dialect, next_label(&e).text))
            return true;
    return false;
}

static bool is_framed_by(table *t, size_t header, size_t body) {
    size_t n = t->count - body;
    census c = table_census(t, t->rows[header]);
    if (n < 2 || (c.width != n && c.width != n + 1))
        return false;
    api_span corner = c.width > n ? table_first_cell(t, t->rows[header]).text : api_span_of("");
    size_t widest = API_MAX(table_census(t, t->rows[body]).width, table_census(t, t->rows[t->count - 1]).width);
    edge top = along(t, t->rows[header], c.width - n), side = down_from(t, body);
    if (widest != n + 1 || api_looks_numeric(&t->dialect, corner) || !label_alike(top, side, n))
        return false;
    bool may_be_entries = c.width > n && !has_a_word(top, n) && !marked_as_labels(side, n) && same_labels(top, side, n);
    if (c.width > n && (api_is_unit(corner) ? c.words == c.units : may_be_entries && marks_a_gap(t, corner)))
        return false;
    t->edges = may_be_entries ? judge_keys(top, n) : SURELY_LABELS;
    t->header = t->rows[header];
    t->body = body;
    t->width = n + 1;
    return t->framed = t->row_labels = true;
}

/* pandas prints the name of the index on a line of its own, under the header. */
bool table_find_frame(table *t) {
    enum { MOST_TITLES = 20 };
    for (size_t header = 0; header + 2 < t->count && header < MOST_TITLES; header++) {
        census c = table_census(t, t->rows[header]);
        if (c.words == 0 && c.leading_empty == 0 && c.width == t->width && c.width == t->count - header)
            return false; /* a square of numbers begins here */
        if (is_framed_by(t, header, header + 1))
            return true;
        census below = table_census(t, t->rows[header + 1]);
        if (below.width == 1 && below.words == 1 && is_framed_by(t, header, header + 2))
            return true;
    }
    return false;
}

static const char **copy_labels(edge e, size_t n) {
    const char **labels = API_NEW(e.t->call, const char *, n);
    for (size_t k = 0; k < n; k++)
        labels[k] = api_copy_cell(e.t->call, next_label(&e));
    return labels;
}

const char **table_row_labels(const table *t) {
    return t->row_labels ? copy_labels(down_from(t, t->body), t->count - t->body) : NULL;
}

const char **table_column_labels(const table *t, size_t count) {
    size_t width = t->header.data ? table_census(t, t->header).width : 0;
    return width >= count && count > 0 ? copy_labels(along(t, t->header, width - count), count) : NULL;
}
