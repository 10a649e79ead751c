/* Where a table's numbers lie among its titles, comments and notes. */
#include "api/formats/table/table.h"
#include "api/formats/remarks.h"
#include "api/formats/table/sheet.h"
#include "api/formats/text/asides.h"

enum { MOST_TITLE_ROWS = 1000 };

/* A row whose label is "# rooms" is no comment. Its label then stands in one of the first rows. */
static bool is_labelled(api_span row, const api_span *rows, size_t count) {
    enum { FIRST_ROWS = 4, LONGEST_HEADER = 64 }; /* in lengths of this row */
    api_span rest = row, label = api_trim(api_split(&rest, ",;\t"));
    for (size_t k = 0; rest.size > 0 && label.size > 1 && k < API_MIN(count, FIRST_ROWS); k++)
        if (rows[k].size <= LONGEST_HEADER * row.size && memmem(rows[k].data, rows[k].size, label.data, label.size))
            return true;
    return false;
}

static _Noreturn void refuse_length(api_call *call, api_span row) {
    int limit = call->request->limits->max_order;
    if (row.size > 2 * (size_t)limit)
        api_fail_at(call, API_ORDER_LIMIT, row.data, "the table has more rows than the limit of %d (--max-order).",
                    limit);
    api_fail(call, API_INVALID_MATRIX, "The matrix must be square, but this table has far more rows than columns.");
}

static void find_rows(table *t, api_span text) {
    api_span *rows = NULL, row;
    size_t capacity = 0;
    while (api_next_row(t->call, &text, &row)) {
        if (!t->dialect.is_sheet && api_is_comment(row) && !is_labelled(row, rows, t->count)) {
            api_skip_comment(t->call, row);
            continue;
        }
        if (t->count > (size_t)t->call->request->limits->max_order + MOST_TITLE_ROWS)
            refuse_length(t->call, row);
        rows = api_grow(t->call, t->call->arena, rows, &capacity, t->count + 1, sizeof *rows);
        rows[t->count++] = row;
    }
    if (!rows)
        api_fail(t->call, API_MALFORMED, "There are only comments and blank lines here, and no matrix.");
    t->rows = rows;
}

static bool is_prose(census c) {
    return c.words - c.units > c.numbers + c.units;
}

/* Notes under a table are mostly words, and do not have the width of its rows. */
static void find_end(table *t) {
    enum { MOST_NOTES = 8 };
    size_t end = t->count;
    census c = table_census(t, t->rows[end - 1]);
    for (; end > 1 && t->count - end < MOST_NOTES && is_prose(c); end--)
        c = table_census(t, t->rows[end - 2]);
    if (is_prose(c))
        return;
    while (end < t->count && t->dialect.delimiter != ' ' && table_census(t, t->rows[end]).width == c.width)
        end++;
    t->count = end;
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

/* Rows that each have one number more than the one above, or one fewer, down from one or to one. Returns the first, or
 * SIZE_MAX. Two such rows are as likely a slip. */
static size_t find_staircase(table *t) {
    table whole = *t;
    whole.margin = 0;
    size_t top = t->count - 1;
    census last = table_census(&whole, t->rows[top]), first = last;
    long step = last.numbers == 1 ? 1 : -1;
    for (; top > 0 && (step > 0 || first.numbers > 1); top--) {
        census above = table_census(&whole, t->rows[top - 1]);
        if ((long)above.numbers != (long)first.numbers + step || above.words != last.words ||
            (above.words && !above.starts_with_word))
            break;
        first = above;
    }
    size_t order = t->count - top;
    if (order < (t->call->how.mirror ? 2 : 3) || API_MAX(first.numbers, last.numbers) != order ||
        last.words > last.starts_with_word || (last.units && first.units))
        return SIZE_MAX;
    t->margin = first.leading_empty;
    t->width = order + last.words;
    return top;
}

static bool is_title(const table *t, census c) {
    if (c.numbers == 0)
        return true;
    bool under_labels = t->dialect.delimiter != ' ' && t->header.data && table_census(t, t->header).width == t->width;
    if (under_labels && c.starts_with_word && c.words == 1) /* a labelled row, though it may be short */
        return false;
    return c.words > 0 && (c.width != t->width || c.numbers + c.starts_with_word < c.words);
}

static _Noreturn void refuse_without_numbers(const table *t) {
    api_span last = table_first_cell(t, t->rows[t->count - 1]).text;
    bool file_name = t->count == 1 && last.size == api_trim(t->rows[0]).size && memchr(last.data, '.', last.size);
    api_fail_at(t->call, API_MALFORMED, last.data, "\"%.*s\" is not a number, and no matrix was found. %s",
                API_QUOTED(last),
                file_name ? "To send a file with curl, put @ before its name."
                          : "Send JSON, a table, a literal such as [1 2; 3 4], or a file such as .mtx, .npy or .mat.");
}

static void find_body(table *t) {
    for (size_t staircase = find_staircase(t); t->body < API_MIN(t->count, staircase); t->body++) {
        api_span row = t->rows[t->body];
        census c = table_census(t, row);
        if (api_parse_factor(row, &(api_entry){0}))
            continue;
        /* A row that the square needs is data, however it looks, so that a fault in it is named. */
        bool needed = c.numbers > 0 && c.width == t->width && t->count - t->body == t->width && !c.starts_with_word &&
                      c.leading_empty == 0;
        if (needed || !is_title(t, c))
            return;
        if (c.numbers + c.words + 1 >= t->width && c.width <= t->width && (!t->header.data || c.numbers + c.words > 1))
            t->header = row;
    }
    if (t->body == t->count)
        refuse_without_numbers(t);
}

static void take_labels_as_given(table *t, unsigned labels) {
    t->header = labels & API_HEADER ? t->rows[0] : t->header;
    t->body = labels & API_HEADER ? 1 : 0;
    t->row_labels = labels & API_ROW_LABELS;
    t->framed = t->header.data && t->row_labels;
    if (t->body == t->count)
        api_fail(t->call, API_INVALID_MATRIX, "The matrix is empty.");
    api_cells cells = table_cells(t, t->rows[t->body], 0);
    while (api_next_cell(&cells, &(api_cell){0}))
        t->width++;
}

/* A sheet holds a title in quotes, and perhaps right of empty cells. */
static api_span title_at(const table *t, size_t index) {
    api_span row = api_trim(t->rows[index]);
    return api_take(&row, "\"") && api_ends_with(row, "\"") ? api_head(row, row.size - 1) : t->rows[index];
}

static void find_factor(table *t) {
    for (size_t i = t->body; i-- > 0 && !t->factor.literal.data;)
        api_parse_factor(title_at(t, i), &t->factor);
}

static void skip_asides(const table *t, size_t all_rows, size_t order) {
    bool factor_is_due = t->factor.literal.data;
    for (size_t i = all_rows; i-- > 0;) {
        if (i >= t->body && i < t->count)
            continue;
        if (t->rows[i].data == t->header.data)
            api_skip_comment(t->call, t->row_labels ? table_first_cell(t, t->header).text : api_span_of(""));
        else if (i < t->body && factor_is_due && api_parse_factor(title_at(t, i), &(api_entry){0}))
            factor_is_due = false;
        else
            api_skip_title(t->call, t->rows[i], order);
    }
    census above = t->body > 0 ? table_census(t, t->rows[t->body - 1]) : (census){0};
    if (t->row_labels && above.leading_empty == 1 && above.width > t->width)
        api_doubt(t->call, "There are labels for %zu columns, and only %zu were found. Send the whole table.",
                  above.width - 1, t->width - 1);
}

static void say_what_was_skipped(const table *t, size_t all_rows, size_t order) {
    bool has_factor = t->factor.literal.data;
    const char *parts[] = {t->body > (size_t)has_factor + (t->header.data != NULL) ? "the title" : NULL,
                           t->header.data ? "the column labels" : NULL, t->row_labels ? "the row labels" : NULL,
                           t->dropped_totals ? "the totals" : NULL, all_rows > t->count ? "the notes" : NULL};
    char list[100], *end = list;
    for (size_t k = 0; k < API_COUNT(parts); k++)
        end = parts[k] ? stpcpy(stpcpy(end, end > list ? ", " : ""), parts[k]) : end;
    if (end > list)
        api_remark(t->call, "labels_skipped",
                   "Not read as entries: %s. The matrix is the remaining %zu by %zu block%s.%s", list, order, order,
                   has_factor ? ", times the factor above it" : "",
                   t->reordered ? " Its rows were put into the order of its columns, by their labels." : "");
}

api_file api_read_table(api_call *call, api_span text, api_dialect dialect, unsigned labels) {
    enum { GLANCE = 200 };
    table t = {.call = call, .dialect = dialect};
    t.dialect.dots_are_zero = api_find(api_head(text, GLANCE), "Matrix of class");
    find_rows(&t, text);
    size_t all_rows = t.count;
    api_find_delimiter(&t.dialect, t.rows, t.count);
    if (labels != API_LABELS_UNKNOWN) {
        take_labels_as_given(&t, labels);
        return table_read_block(&t, text.size);
    }
    find_end(&t);
    find_width(&t);
    if (!table_find_frame(&t)) {
        find_body(&t);
        table_find_labels(&t);
    }
    find_factor(&t);
    api_file file = table_read_block(&t, text.size);
    say_what_was_skipped(&t, all_rows, (size_t)file.matrix.order);
    skip_asides(&t, all_rows, (size_t)file.matrix.order);
    table_remark_on_readings(&t, &file);
    return file;
}
