/* Nastran's DMIG entries, in a punch file or any bulk data, in small, large or free fields. One entry is a matrix's
 * header (its name, 0, its form and type), and each other holds a column: its grid point and component, and then those
 * of each row with a value. */
#include "api/formats/elements/fortran.h"
#include "api/formats/entries.h"
#include "api/formats/formats.h"
#include "api/formats/names.h"
#include "api/formats/remarks.h"
#include "api/formats/stages/stages.h"

#include <limits.h>

enum { SMALL = 8, LARGE = 16, DATA_COLUMNS = 64, FORM_SQUARE = 1, FORM_SYMMETRIC = 6, FIRST_COMPLEX_TYPE = 3 };

/* The fields of one entry, through its continuation lines. */
typedef struct {
    api_call *call;
    api_span rest, line;
    size_t width; /* 0 in free fields */
    int left;     /* on this line */
} card;

static bool begins_dmig(api_span line) {
    return line.size > 4 && api_starts_with(line, "DMIG") && api_is_one_of(line.data[4], " *,\t");
}

bool api_is_dmig(api_span text) {
    for (const char *at; (at = api_find(text, "DMIG")); text = api_between(at + 1, api_end(text)))
        if ((at == text.data || api_is_line_end(at[-1])) && begins_dmig(api_between(at, api_end(text))))
            return true;
    return begins_dmig(text);
}

/* The next line that is not blank or a comment. */
static api_span take_line(api_call *call, api_span *rest) {
    while (rest->size > 0) {
        api_span whole = api_take_line(rest), line = api_split(&whole, "$");
        api_tick(call, 2 * line.size + whole.size + 1);
        if (api_trim(line).size > 0)
            return line;
    }
    return *rest;
}

static void open_line(card *c, api_span line) {
    bool is_free = api_find(line, ",") || api_find(line, "\t");
    api_span mark = is_free ? api_split(&line, ",\t") : api_head(line, SMALL);
    size_t width = api_find(mark, "*") ? LARGE : SMALL;
    c->line = is_free ? line : api_after(line, SMALL);
    c->width = is_free ? 0 : width;
    c->left = DATA_COLUMNS / (int)width;
}

static api_span without_sign(api_span mark) {
    return api_after(mark, mark.size > 0 && api_is_one_of(*mark.data, "+*"));
}

/* A line's last field may name the line that continues it. Nastran would look for that anywhere; here it must be next.
 * In a punch file the field may hold the line's number instead. */
static bool continues(const card *c, api_span line) {
    api_span rest = line, mark = api_trim(c->width ? api_head(c->line, SMALL) : c->line);
    api_span first =
        api_trim(api_find(line, ",") || api_find(line, "\t") ? api_split(&rest, ",\t") : api_head(line, SMALL));
    api_span wanted = without_sign(mark), found = without_sign(first);
    if (api_find(mark, ",") ||
        (c->width == 0 && mark.size > 0 && !api_is_one_of(*mark.data, "+*") && !api_is_letter(*mark.data)))
        api_fail_at(c->call, API_MALFORMED, mark.data, "this line has more fields than an entry's line may.");
    if (api_starts_with(first, "="))
        api_fail_at(c->call, API_MALFORMED, first.data, "replication is not read. Write each entry out.");
    if (wanted.size > 0 && wanted.size == found.size && memcmp(wanted.data, found.data, found.size) == 0)
        return true;
    bool is_continuation = line.size > 0 && (first.size == 0 || found.size < first.size);
    bool is_awaited = wanted.size > 0 && (wanted.size < mark.size || api_is_letter(*wanted.data));
    if (is_awaited && (!is_continuation || found.size > 0))
        api_fail_at(c->call, API_MALFORMED, mark.data, "the line \"%.*s\" should follow this one, and does not.",
                    API_QUOTED(mark));
    return is_continuation;
}

/* Whether a field is left, on this line or on one that continues it. */
static bool has_field(card *c) {
    if (c->left > 0)
        return true;
    api_span ahead = c->rest, line = take_line(c->call, &ahead);
    if (!continues(c, line))
        return false;
    c->rest = ahead;
    open_line(c, line);
    return true;
}

static api_span next_field(card *c) {
    if (!has_field(c))
        return (api_span){c->line.data, 0};
    c->left--;
    if (c->width == 0)
        return api_trim(api_split(&c->line, ",\t"));
    api_span field = api_head(c->line, c->width);
    c->line = api_after(c->line, c->width);
    return api_trim(field);
}

static bool next_dmig(card *c) {
    for (api_span line; (line = take_line(c->call, &c->rest)).size > 0;)
        if (begins_dmig(line)) {
            open_line(c, line);
            return true;
        }
    return false;
}

static long whole_or_blank(card *c, const char *what) {
    api_span field = next_field(c);
    return field.size ? api_read_whole(c->call, field, 0, LONG_MAX, what) : 0;
}

typedef struct {
    long form, type;
    bool polar;
} header;

static api_members list_matrices(api_call *call, api_span text) {
    api_members members = {.call = call, .noun = "variable"};
    for (card c = {.call = call, .rest = text}; next_dmig(&c);) {
        api_span name = next_field(&c);
        if (whole_or_blank(&c, "a grid point") != 0)
            continue;
        long form = whole_or_blank(&c, "the form");
        api_add_member(
            &members, (api_member){.name = name,
                                   .rank = form == FORM_SQUARE || form == FORM_SYMMETRIC ? API_MATRIX : API_NO_MATRIX});
    }
    return members;
}

/* Moves to the next entry of this name, and returns its grid point, which is 0 in a header; or −1 at the end. */
static long next_of(card *c, const char *name) {
    while (next_dmig(c))
        if (api_matches(next_field(c), name))
            return whole_or_blank(c, "a grid point");
    return -1;
}

/* Entries may come in any order, so the header is looked for first. */
static header read_header(api_call *call, api_span text, const char *name) {
    header h = {0};
    card c = {.call = call, .rest = text};
    for (long point; (point = next_of(&c, name)) >= 0;) {
        if (point > 0)
            continue;
        if (h.form)
            api_fail_at(call, API_INVALID_MATRIX, c.line.data, "this is a second header for the matrix %s.", name);
        h.form = whole_or_blank(&c, "the form");
        h.type = whole_or_blank(&c, "the type");
        next_field(&c);
        h.polar = whole_or_blank(&c, "the flag POLAR") > 0;
    }
    if (h.form != FORM_SQUARE && h.form != FORM_SYMMETRIC)
        api_fail(call, API_INVALID_MATRIX, "The matrix %s has the form %ld, and only 1 and 6 are square.", name,
                 h.form);
    return h;
}

static void read_value(card *c, header h, api_entry *entry) {
    api_read_real(c->call, next_field(c), entry);
    api_span field = next_field(c);
    api_entry second;
    if (field.size == 0)
        return;
    api_read_real(c->call, field, &second);
    if (h.type < FIRST_COMPLEX_TYPE && second.value != 0)
        api_fail_at(c->call, API_INVALID_MATRIX, field.data, "this is an imaginary part, in a matrix that is real.");
    if (!h.polar) {
        api_join_parts(entry, &second);
        return;
    }
    entry->literal = api_span_of(api_format_text(c->call, "%.*s*exp(i*pi*%.*s/180)", (int)entry->literal.size,
                                                 entry->literal.data, (int)second.literal.size, second.literal.data));
    eig_evaluate(entry->literal.data, entry->literal.size, &entry->value, &(eig_syntax_error){0});
}

static void read_column(card *c, long point, header h, api_names *names, api_sparse *entries) {
    int column = api_name_add_node(names, point, whole_or_blank(c, "a component"));
    api_entry entry;
    next_field(c);
    while (has_field(c)) {
        api_span field = next_field(c);
        if (field.size == 0) /* the rest of the line, or of a group of four */
            continue;
        long row_point = api_read_whole(c->call, field, 1, LONG_MAX, "a grid point");
        int row = api_name_add_node(names, row_point, whole_or_blank(c, "a component"));
        read_value(c, h, &entry);
        api_sparse_add(entries, row, column, entry.value, entry.literal);
    }
}

/* The text up to ENDDATA. Of other entries, only those matter that bring in more or scale a matrix. */
static api_span bulk_data(api_call *call, api_span text) {
    for (api_span rest = text, line; (line = take_line(call, &rest)).size > 0;) {
        api_span head = api_head(api_trim_start(line), SMALL + DATA_COLUMNS), after = head,
                 name = api_split(&after, " =,*");
        if (api_matches(name, "ENDDATA"))
            return api_between(text.data, line.data);
        bool scales = api_matches(name, "PARAM")
                          ? api_mentions(after, "CK2") || api_mentions(after, "CM2") || api_mentions(after, "CB2")
                          : api_is_among(name, "K2GG M2GG B2GG K2PP M2PP B2PP") && api_find(after, "*");
        if (scales || api_matches(name, "INCLUDE"))
            api_doubt(call, "The line \"%.*s\" was not followed, and may change the matrix. Send a file without it.",
                      API_QUOTED(head));
    }
    return text;
}

api_file api_read_dmig(api_call *call, api_span text, api_wish wish) {
    text = bulk_data(call, text);
    api_members members = list_matrices(call, text);
    const char *name = api_copy(call, api_head(api_choose(&members, wish)->name, LARGE));
    header h = read_header(call, text, name);
    api_names names = {.call = call};
    api_sparse entries = api_sparse_new(call, 0, 0);
    card c = {.call = call, .rest = text};
    for (long point; (point = next_of(&c, name)) >= 0;) {
        if (point > 0)
            read_column(&c, point, h, &names, &entries);
        if (c.rest.size == 0 && c.width == LARGE)
            api_remark_on_cut(call, text, SMALL, LARGE);
    }
    size_t added = entries.numbers.count;
    api_file file = api_named_file(&names, &entries, "dmig");
    if (api_stored(&file.matrix) < added)
        api_fail(call, API_INVALID_MATRIX, "The matrix %s gives a term twice, which Nastran does not allow.", name);
    file.variable = name;
    file.triangles = API_MEANT;
    if (h.form == FORM_SYMMETRIC)
        api_mirror_file(call, &file);
    return file;
}
