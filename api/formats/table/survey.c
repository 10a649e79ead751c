/* What the first lines of a text say of it as a list. */
#include "api/formats/elements/fortran.h"
#include "api/formats/remarks.h"
#include "api/formats/table/list.h"
#include "api/formats/text/asides.h"
#include "api/numbers.h"

#include <strings.h>

static const char IMAGINARY[] = "im imag imaginary";

enum { LONGEST_LINE = 4096, LONGEST_TABLE = 6 };

bool api_next_line(const api_list *list, api_span *rest, api_span *line) {
    while (api_next_row(list->call, rest, line)) {
        if (list->dialect.is_sheet || !(api_is_comment(*line) || api_starts_with(*line, "**")))
            return true;
        api_skip_comment(list->call, *line);
    }
    return false;
}

static api_span weight_in(api_call *call, api_span attributes) {
    const char *found = api_find(attributes, "'weight':");
    found = found ? found : api_find(attributes, "\"weight\":");
    if (!found && attributes.size > 2)
        api_doubt(call,
                  "The edges have attributes but no 'weight', and each counts 1. To weigh by another, write it as "
                  "the third column.");
    if (!found)
        return api_span_of("1");
    api_span rest = api_between(found + strlen("'weight':"), api_end(attributes));
    return api_trim(api_split(&rest, ",}"));
}

/* Where networkx's dictionary of attributes begins, or NULL. */
static const char *attributes_in(api_span line) {
    const char *brace = line.size > 0 && api_end(line)[-1] == '}' ? memchr(line.data, '{', line.size) : NULL;
    return brace && api_is_one_of(brace[1], "}'\"") ? brace : NULL;
}

size_t api_split_line(const api_list *list, api_span line, api_cell cells[API_WIDEST_LIST]) {
    const char *brace = attributes_in(line);
    api_cells walk = api_cells_of(brace ? api_between(line.data, brace) : line, list->dialect.delimiter);
    size_t count = 0, filled = 0;
    for (api_cell cell; filled <= API_WIDEST_LIST && api_next_cell(&walk, &cell); count++) {
        filled = cell.text.size > 0 ? count + 1 : filled;
        if (count < API_WIDEST_LIST)
            cells[count] = cell;
    }
    if (brace && filled < API_WIDEST_LIST) {
        api_span attributes = api_between(brace, api_end(line));
        cells[filled] = (api_cell){filled == 2 ? weight_in(list->call, attributes) : attributes, false};
        filled++;
    }
    return API_MIN(filled, API_WIDEST_LIST + 1);
}

bool api_parse_key(api_span cell, long *key) {
    double value;
    if (api_parse_whole(cell, key))
        return true;
    bool whole = api_find(cell, ".") && api_read_double(cell.data, api_end(cell), &value) == api_end(cell) &&
                 fabs(value) < 0x1p53 && value == floor(value);
    *key = whole ? (long)value : 0;
    return whole;
}

typedef struct {
    api_cell cells[API_WIDEST_LIST];
    size_t count;
} fields;

static fields fields_of(const api_list *list, api_span line) {
    fields f;
    f.count = api_split_line(list, line, f.cells);
    return f;
}

static bool is_number(const api_list *list, api_cell cell) {
    return api_looks_numeric(&list->dialect, cell.text);
}

static size_t count_numbers(const api_list *list, const fields *f) {
    size_t count = 0;
    for (size_t k = 0; k < API_MIN(f->count, API_WIDEST_LIST); k++)
        count += is_number(list, f->cells[k]);
    return count;
}

/* Among names, numbers do not tell the delimiter, and a space may be part of one. */
static void find_delimiter(api_list *list, const api_span *lines, size_t count) {
    api_find_delimiter(&list->dialect, lines, count);
    fields last = fields_of(list, lines[count - 1]);
    if (list->dialect.is_sheet || (last.count > 1 && count_numbers(list, &last) == last.count))
        return;
    for (const char *delimiter = "\t;,| "; *delimiter; delimiter++) {
        list->dialect.delimiter = *delimiter;
        last = fields_of(list, lines[count - 1]);
        if (last.count > 1 && last.count <= API_WIDEST_LIST)
            return;
    }
}

/* The place of the first of the names that the header has, or −1. */
static int place_of(const fields *header, const char *names) {
    for (api_span rest = api_span_of(names); rest.size > 0;) {
        api_span name = api_split(&rest, " ");
        for (size_t k = 0; k < API_MIN(header->count, API_WIDEST_LIST); k++)
            if (header->cells[k].text.size == name.size &&
                strncasecmp(header->cells[k].text.data, name.data, name.size) == 0)
                return (int)k;
    }
    return -1;
}

/* Takes the columns from a header that names them. R leaves out the cell above an index, and pandas leaves it empty. */
static bool follow_header(api_list *list, const fields *header, api_span line) {
    static const struct {
        const char *row, *column;
        bool are_edges;
    } NAMES[] = {
        {"row rows row_index", "col cols column columns col_index", false},
        {"i", "j", false},
        {"source src from origin node1 node_1 id1 var1", "target dst to destination node2 node_2 id2 var2", true}};
    if (header->count != list->width && header->count + 1 != list->width)
        return false;
    bool ends_empty = list->dialect.delimiter != ' ' && api_end(line)[-1] == list->dialect.delimiter;
    int shift = ends_empty ? 0 : (int)(list->width - header->count), first = shift || header->cells[0].text.size == 0;
    for (size_t k = 0; k < API_COUNT(NAMES); k++) {
        int row = place_of(header, NAMES[k].row), column = place_of(header, NAMES[k].column);
        bool labels_axes = k == 1 && (place_of(header, "k") >= 0 || list->width - (size_t)first < 3);
        if (row < 0 || column < 0 || labels_axes)
            continue;
        int value = place_of(header, "weight value values val data x v re real freq"),
            imaginary = place_of(header, IMAGINARY);
        list->row = row + shift;
        list->column = column + shift;
        list->imaginary = imaginary < 0 ? -1 : imaginary + shift;
        list->value = value >= 0                                     ? value + shift
                      : !ends_empty && (int)list->width - first == 3 ? 3 * first + 3 - list->row - list->column
                                                                     : -1;
        list->keys = NAMES[k].are_edges ? API_NAMES : API_INDICES;
        list->is_from_r = k == 1 && place_of(header, "x") >= 0;
        list->is_certain = value >= 0 && (int)list->width - first == 3 + (imaginary >= 0);
        return list->is_declared = true;
    }
    return false;
}

static bool is_key(api_cell cell) {
    return api_parse_key(cell.text, &(long){0});
}

/* Abaqus writes commas, and a point in each value. Without those, five whole columns are rather a table with a slip. */
static bool lists_nodes(const api_list *list, const fields *last) {
    bool keyed = list->width == 5;
    for (int k = 0; keyed && k < 4; k++)
        keyed = is_key(last->cells[k]);
    return keyed &&
           (list->call->how.layout == API_TRIPLETS ||
            (list->dialect.delimiter == ',' && api_find(last->cells[4].text, ".") &&
             !api_find(last->cells[0].text, ".") && (!list->is_short || api_mentions(last->cells[4].text, "e"))));
}

static bool follow_places(api_list *list, const fields *last) {
    api_arrangement layout = list->call->how.layout;
    list->row = 0;
    list->column = 1;
    list->value = list->width > 2 || layout == API_EDGES ? 2 : -1;
    list->imaginary = list->width == 4 ? 3 : -1;
    list->keys = list->width == 2 && layout != API_TRIPLETS ? API_NAMES : API_INDICES;
    if (layout != API_EDGES && lists_nodes(list, last)) {
        list->keys = API_NODES;
        list->column = 2;
        list->value = 4;
        return true;
    }
    return list->width == 2 || list->width == 3 || (list->width == 4 && layout == API_TRIPLETS);
}

/* The first lines of a text, and the cells of the last of them, which show what an entry looks like. */
typedef struct {
    api_span lines[API_SAMPLED_LINES];
    size_t count;
    fields last;
} sample;

static bool is_named_later(const api_list *list, const sample *s, size_t index, api_cell name) {
    for (size_t k = index + 1; k < s->count && name.text.size > 0; k++) {
        fields f = fields_of(list, s->lines[k]);
        for (size_t j = 0; j < API_MIN(f.count, 2); j++)
            if (f.cells[j].text.size == name.text.size &&
                memcmp(f.cells[j].text.data, name.text.data, name.text.size) == 0)
                return true;
    }
    return false;
}

/* "4", "4 4" or "4 14" above triplets: a number that no index passes. */
static bool gives_size(const api_list *list, const sample *s, const fields *f, long *order) {
    bool gives = list->width > 2 && list->call->how.layout != API_EDGES && f->count > 0 && f->count <= 2 &&
                 count_numbers(list, f) == f->count && api_parse_key(f->cells[0].text, order) && *order > 0;
    long index = 0;
    for (int k = 0; gives && k < 2; k++)
        gives = !api_parse_key(s->last.cells[k].text, &index) || index <= *order;
    return gives;
}

/* A line that may be an entry with a fault counts as one, so that the fault is named and the entry not lost. */
static bool may_be_entry(const api_list *list, const sample *s, size_t index, const fields *f) {
    if (f->count < 2 || f->count + 1 < list->width || f->count > list->width + 1 || f->cells[0].text.size == 0)
        return false;
    if (is_number(list, s->last.cells[0]) && is_number(list, s->last.cells[1]))
        return 2 * count_numbers(list, f) >= f->count;
    bool has_value = f->count > 2 && (is_number(list, f->cells[2]) || api_is_gap(&list->dialect, f->cells[2].text));
    return has_value || (f->count == 2 && list->width == 2) || is_named_later(list, s, index, f->cells[0]) ||
           is_named_later(list, s, index, f->cells[1]);
}

/* Passes titles, a size and a header, and returns the number of the first entry's line. */
static size_t find_entries(api_list *list, const sample *s) {
    size_t first = 0;
    for (long order; first + 1 < s->count && !list->is_declared; first++) {
        fields f = fields_of(list, s->lines[first]);
        if (gives_size(list, s, &f, &order))
            list->order = (double)order;
        else if (!follow_header(list, &f, s->lines[first]) && may_be_entry(list, s, first, &f))
            break;
        list->has_header = f.count + 1 >= list->width && count_numbers(list, &f) < f.count;
        list->names_imaginary = place_of(&f, IMAGINARY) >= 0;
    }
    return first;
}

/* A column of numbers that is neither used nor an index may be the one that is meant. */
static int find_unused(const api_list *list, const fields *last) {
    if (list->keys == API_NODES)
        return -1;
    if (list->imaginary >= 0 && list->has_header && !list->names_imaginary)
        return list->imaginary;
    for (int k = 0; k < (int)last->count; k++) {
        bool is_used = k == list->row || k == list->column || k == list->value || k == list->imaginary;
        if (!is_used && is_number(list, last->cells[k]) && !(k == 0 && is_key(last->cells[0])))
            return k;
    }
    return -1;
}

static bool has_keys(api_list *list, const fields *last) {
    api_cell row = last->cells[list->row], column = last->cells[list->column];
    bool asked = list->call->how.layout != API_ANY_LAYOUT;
    if (list->keys != API_NODES && (list->call->how.layout == API_EDGES || !is_key(row) || !is_key(column)))
        list->keys = API_NAMES;
    if (list->value >= 0 && (size_t)list->value < last->count && !is_number(list, last->cells[list->value]) && !asked)
        return false;
    bool is_indexed = list->is_declared && API_MIN(list->row, list->column) == 1 && list->value != 0;
    if (is_indexed && list->is_short && !is_key(last->cells[0]) && !asked)
        return false;
    if (api_is_unit(row.text) && api_is_unit(column.text) && !list->is_declared)
        return asked;
    return asked || (is_key(row) && is_key(column)) || (!is_number(list, row) && !is_number(list, column));
}

static void describe_body(api_list *list, const sample *s, size_t first) {
    bool has_attributes = attributes_in(s->lines[s->count - 1]) && list->width == 3 && !list->is_declared;
    list->keys = has_attributes ? API_NAMES : list->keys;
    list->is_declared |= has_attributes;
    list->is_certain |= has_attributes;
    list->lines_sampled = s->count - first;
    memcpy(list->sample, s->lines + first, list->lines_sampled * sizeof *s->lines);
    list->is_short =
        list->lines_sampled < LONGEST_TABLE && count_numbers(list, &s->last) == list->width && !has_attributes;
    list->is_even = list->lines_sampled > 1;
    for (size_t k = 0; k < list->lines_sampled; k++)
        list->is_even = list->is_even && fields_of(list, list->sample[k]).count == list->width;
    list->unused = find_unused(list, &s->last);
}

static bool survey(api_list *list, api_span text) {
    sample s = {.count = 0};
    for (api_span rest = text; s.count < API_SAMPLED_LINES && api_next_line(list, &rest, &s.lines[s.count]);)
        if (s.lines[s.count++].size > LONGEST_LINE)
            return false;
    if (s.count == 0)
        return false;
    find_delimiter(list, s.lines, s.count);
    s.last = fields_of(list, s.lines[s.count - 1]);
    list->width = s.last.count;
    list->is_short = s.count <= LONGEST_TABLE;
    if (list->width < 2 || list->width > API_WIDEST_LIST)
        return false;
    size_t first = find_entries(list, &s);
    list->body = api_between(s.lines[first].data, api_end(text));
    list->titles = api_between(text.data, s.lines[first - list->has_header].data);
    if ((!list->is_declared && !follow_places(list, &s.last)) || !has_keys(list, &s.last))
        return false;
    describe_body(list, &s, first);
    return true;
}

bool api_survey_list(api_list *list, api_span text) {
    bool found = survey(list, text);
    if (!found && list->call->how.layout == API_TRIPLETS)
        api_fail(list->call, API_INVALID_MATRIX,
                 "With layout=triplets each line must have a row, a column and a value, and perhaps its imaginary "
                 "part; or a header must name them row, col and value.");
    if (!found && list->call->how.layout == API_EDGES)
        api_fail(list->call, API_INVALID_MATRIX,
                 "With layout=edges each line must have two names and perhaps a weight; or a header must name them "
                 "source, target and weight.");
    return found;
}
