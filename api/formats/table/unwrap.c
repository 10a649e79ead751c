/* Consoles print a wide matrix as blocks of columns, one under the other, and set labels off by their place alone. */
#include "api/formats/elements/fortran.h"
#include "api/formats/table/cells.h"
#include "api/formats/table/relayout.h"

/* After its titles, the text is blocks of a heading and `order` rows. */
typedef struct {
    api_call *call;
    api_span *lines;
    size_t count, titles, order;
} blocks;

static const api_span *block_at(const blocks *b, size_t index) {
    size_t first = b->titles + index * (b->order + 1);
    return first < b->count ? b->lines + first : NULL;
}

/* Finds the first two headings, and checks that the others follow evenly. */
static bool divide(blocks *b, bool (*is_heading)(const api_span *line)) {
    for (b->titles = 0; b->titles + 1 < b->count && !is_heading(&b->lines[b->titles]);)
        b->titles++;
    size_t next = b->titles + 1;
    while (next < b->count && (next + 1 == b->count || !is_heading(&b->lines[next])))
        next++;
    b->order = b->count > b->titles ? next - b->titles - 1 : 0;
    bool even = b->order > 0 && (b->count - b->titles) % (b->order + 1) == 0;
    for (size_t k = 0; even && block_at(b, k); k++)
        even = is_heading(block_at(b, k));
    return even;
}

/* Returns how many. */
static size_t copy_cells(api_sheet *sheet, api_span line) {
    api_cells cells = api_cells_of(line, ' ');
    size_t count = 0;
    for (api_cell cell; api_next_cell(&cells, &cell); count++)
        if (sheet)
            api_sheet_cell(sheet, cell.text);
    return count;
}

static void copy_titles(api_sheet *sheet, const blocks *b) {
    for (size_t k = 0; k < b->titles; k++) {
        api_sheet_cell(sheet, api_trim(b->lines[k]));
        api_sheet_end_row(sheet);
    }
}

/* MATLAB's and Octave's "Columns 1 through 7" and "Column 8". */
static bool numbers_columns(const api_span *line) {
    api_span rest = api_trim(*line);
    return (api_take(&rest, "Columns ") || api_take(&rest, "Column ")) && rest.size > 0 && api_is_digit(*rest.data);
}

static void check_numbers(const blocks *b) {
    size_t columns = 0;
    for (size_t k = 0; block_at(b, k); k++) {
        api_span rest = api_trim(*block_at(b, k));
        api_split(&rest, " ");
        long first = 0;
        if (!api_parse_whole(api_split(&rest, " :"), &first) || (size_t)first != columns + 1)
            api_fail_at(b->call, API_INVALID_MATRIX, api_trim(*block_at(b, k)).data,
                        "this block should begin with column %zu.", columns + 1);
        size_t width = copy_cells(NULL, block_at(b, k)[1]);
        for (size_t i = 2; i <= b->order; i++)
            if (copy_cells(NULL, block_at(b, k)[i]) != width)
                api_fail_at(b->call, API_INVALID_MATRIX, block_at(b, k)[i].data,
                            "this row does not have the %zu entries of its block's first.", width);
        columns += width;
    }
}

static void join_numbered(api_sheet *sheet, const blocks *b) {
    check_numbers(b);
    copy_titles(sheet, b);
    for (size_t i = 1; i <= b->order; i++) {
        for (size_t k = 0; block_at(b, k); k++)
            copy_cells(sheet, block_at(b, k)[i]);
        api_sheet_end_row(sheet);
    }
}

static size_t indent_of(api_span line) {
    return (size_t)(api_trim(line).data - line.data);
}

/* pandas' and R's column labels stand right of the rows' labels, which R indents by at most one more a row. */
static bool labels_columns(const api_span *line) {
    return indent_of(line[0]) > indent_of(line[1]) + 1;
}

/* The text from a place in characters on. */
static api_span from_place(api_span line, size_t place) {
    size_t bytes = 0;
    while (bytes < line.size && ((line.data[bytes] & 0xC0) == 0x80 || place-- > 0))
        bytes++;
    return api_after(line, bytes);
}

/* The last place left of the column labels that is blank in every row; or 0. */
static size_t end_of_labels(const blocks *b, const api_span *block) {
    enum { WIDEST_NUMBER = 60 };
    for (size_t place = indent_of(*block) - 1, tried = 0; place > 0 && tried < WIDEST_NUMBER; place--, tried++) {
        size_t i = 1;
        while (i <= b->order && api_starts_with(from_place(block[i], place), " "))
            i++;
        api_tick(b->call, place * i);
        if (i > b->order)
            return place;
    }
    return 0;
}

static api_span label_of(api_span line, size_t end) {
    return api_trim(api_between(line.data, from_place(line, end).data));
}

static api_span heading_of(const api_span *block) {
    api_span heading = api_trim(*block);
    return api_trim(api_head(heading, heading.size - api_ends_with(heading, "\\")));
}

/* Whether the headings, end to end, are the rows' labels. That shows where one with spaces in it ends. */
static bool repeats_row_labels(const blocks *b, const size_t *ends) {
    size_t i = 1;
    for (size_t k = 0; block_at(b, k); k++)
        for (api_span rest = heading_of(block_at(b, k)); rest.size > 0; i++) {
            api_span label = i <= b->order ? label_of(block_at(b, 0)[i], ends[0]) : api_head(rest, 0);
            if (label.size == 0 || label.size > rest.size || memcmp(label.data, rest.data, label.size) != 0)
                return false;
            rest = api_trim(api_after(rest, label.size));
        }
    return i == b->order + 1;
}

static bool have_the_same_rows(const blocks *b, const size_t *ends) {
    size_t columns = 0;
    for (size_t k = 0; block_at(b, k); k++) {
        size_t width = copy_cells(NULL, from_place(block_at(b, k)[1], ends[k]));
        for (size_t i = 1; i <= b->order; i++) {
            api_span own = label_of(block_at(b, k)[i], ends[k]), first = label_of(block_at(b, 0)[i], ends[0]);
            api_tick(b->call, 4 * block_at(b, k)[i].size + ends[0]);
            if (own.size == 0 || own.size != first.size || memcmp(own.data, first.data, own.size) != 0 ||
                copy_cells(NULL, from_place(block_at(b, k)[i], ends[k])) != width)
                return false;
        }
        columns += width;
    }
    return columns == b->order && columns > 1;
}

static bool join_labelled(api_sheet *sheet, const blocks *b) {
    size_t *ends = API_NEW(b->call, size_t, b->count), words = 0;
    for (size_t k = 0; block_at(b, k); k++) {
        ends[k] = end_of_labels(b, block_at(b, k));
        words += copy_cells(NULL, heading_of(block_at(b, k)));
    }
    if (!have_the_same_rows(b, ends) || (words != b->order && !repeats_row_labels(b, ends)))
        return false;
    copy_titles(sheet, b);
    api_sheet_cell(sheet, api_span_of(""));
    for (size_t k = 0; words == b->order && block_at(b, k); k++)
        copy_cells(sheet, heading_of(block_at(b, k)));
    for (size_t i = 1; words != b->order && i <= b->order; i++)
        api_sheet_label(sheet, label_of(block_at(b, 0)[i], ends[0]));
    for (size_t i = 1; i <= b->order; i++) {
        api_sheet_end_row(sheet);
        api_sheet_label(sheet, label_of(block_at(b, 0)[i], ends[0]));
        for (size_t k = 0; block_at(b, k); k++)
            copy_cells(sheet, from_place(block_at(b, k)[i], ends[k]));
    }
    return true;
}

bool api_unwrap(api_sheet *sheet, api_span text) {
    enum { MOST_TITLES = 10 };
    blocks b = {.call = sheet->call};
    bool has_heading = false;
    size_t capacity = 0;
    for (api_span line; api_next_row(b.call, &text, &line) && (has_heading || b.count <= MOST_TITLES);) {
        b.lines = api_grow(b.call, b.call->arena, b.lines, &capacity, b.count + 1, sizeof line);
        b.lines[b.count++] = line;
        has_heading = has_heading || numbers_columns(&line) || (b.count > 1 && labels_columns(&b.lines[b.count - 2]));
    }
    if (!has_heading)
        return false;
    b.count -= api_ends_with(api_trim(b.lines[b.count - 1]), " columns]"); /* pandas' note of the size */
    if (!divide(&b, numbers_columns))
        return divide(&b, labels_columns) && join_labelled(sheet, &b);
    join_numbered(sheet, &b);
    return true;
}
