/* A sparse matrix as it is printed, an entry a line: MATLAB's "(1,2)  4.5", Octave's "(1, 2) -> 4.5", and SciPy's
 * "(0, 1)", a tab and the value. The last counts from 0. */
#include "api/formats/builder.h"
#include "api/formats/elements/fortran.h"
#include "api/formats/entries.h"
#include "api/formats/formats.h"
#include "api/formats/remarks.h"
#include "api/formats/text/asides.h"

typedef struct {
    long row, column;
    api_span value;
    bool from_0;
} printed;

/* A row of Eigen's complex numbers begins alike, but goes on with another pair. */
static bool parse_line(api_span line, printed *p) {
    line = api_trim(line);
    if (!api_take(&line, "("))
        return false;
    api_span row = api_trim(api_split(&line, ",")), column = api_split(&line, ")");
    p->from_0 = api_starts_with(column, " ") && api_starts_with(line, "\t");
    line = api_trim(line);
    api_take(&line, "->");
    p->value = api_trim(line);
    return api_parse_whole(row, &p->row) && api_parse_whole(api_trim(column), &p->column) && p->value.size > 0 &&
           !api_find(p->value, ",");
}

/* The text from the first entry on, which is empty if the first lines have none. */
static api_span find_entries(api_span text) {
    enum { GLANCE = 1000 };
    api_entry entry;
    printed p;
    for (api_span rest = api_head(text, GLANCE); rest.size > 0;) {
        api_span line = api_take_line(&rest);
        if (parse_line(line, &p) && api_parse_entry(p.value, API_DECIMAL_UNKNOWN, &entry) != API_ENTRY_UNREADABLE)
            return api_between(line.data, api_end(text));
        if (api_starts_with(api_trim(line), "(") || api_starts_with(api_trim(line), "["))
            break;
    }
    return api_after(text, text.size);
}

bool api_is_printout(api_span text) {
    return find_entries(text).size > 0;
}

static bool next_entry(api_call *call, api_span *rest, printed *p) {
    api_span line = {0};
    while (line.size == 0 && rest->size > 0)
        line = api_trim(api_take_line(rest));
    api_tick(call, 4 * line.size);
    if (api_starts_with(line, ":"))
        api_fail_at(call, API_INVALID_MATRIX, line.data,
                    "entries were left out in printing here. Save the matrix with scipy.sparse.save_npz.");
    if (line.size > 0 && !parse_line(line, p))
        api_fail_at(call, API_MALFORMED, line.data, "\"%.*s\" is no entry such as \"(1,2)  4.5\".", API_QUOTED(line));
    return line.size > 0;
}

api_file api_read_printout(api_call *call, api_span text, api_wish wish) {
    (void)wish;
    api_span body = find_entries(text), titles = api_between(text.data, body.data);
    long least = 1, most = 0;
    size_t count = 0;
    printed p;
    for (api_span rest = body; next_entry(call, &rest, &p); count++) {
        least = API_MIN(least, p.from_0 ? 0 : API_MAX(API_MIN(p.row, p.column), 0));
        most = API_MAX(most, API_MAX(p.row, p.column));
    }
    api_check_stated_count(call, titles, count);
    double stated = api_stated_order(call, titles);
    api_sparse sparse = api_sparse_new(call, stated > 0 ? stated : (double)(most - least + 1), 0);
    api_entry entry, factor = {0};
    while (titles.size > 0) {
        api_span line = api_take_line(&titles);
        if (factor.literal.data || !api_parse_factor(line, &factor))
            api_skip_comment(call, line);
    }
    bool *filled = api_zeros(call, (size_t)sparse.order + 1, sizeof(bool));
    for (api_span rest = body; next_entry(call, &rest, &p);) {
        if (API_MIN(p.row, p.column) < least || API_MAX(p.row, p.column) - least >= sparse.order)
            api_fail_at(call, API_INVALID_MATRIX, p.value.data, "this entry lies outside the matrix.");
        api_read_entry(call, p.value, &entry);
        api_sparse_add(&sparse, (int)(p.row - least), (int)(p.column - least), entry.value, entry.literal);
        filled[p.row - least] = true;
    }
    if (stated == 0 && memchr(filled, false, (size_t)sparse.order))
        api_doubt(call,
                  "The printout does not give its size, and has an empty row, so more may follow the last entry. "
                  "The order was taken to be %d; a first line such as \"9 x 9\" sets it.",
                  sparse.order);
    if (factor.literal.data)
        api_scale(call, &sparse.numbers, &sparse.literals, factor.value, factor.literal);
    size_t added = sparse.numbers.count;
    api_file file = {api_sparse_finish(&sparse, API_AS_GIVEN), .format = "printout"};
    if (api_stored(&file.matrix) < added)
        api_doubt(call,
                  "Entries at the same place were added up, but may belong to a second matrix. Send one at a time.");
    return file;
}
