/* What the first lines of a text say of it as a list. */
#include "api/formats/elements/fortran.h"
#include "api/formats/remarks.h"
#include "api/formats/table/list.h"
#include "api/formats/text/asides.h"
#include "api/numbers.h"

enum { LONGEST_LINE = 4096, LONGEST_TABLE = 6 };

bool api_next_line(const api_list *list, api_span *rest, api_span *line) {
    while (api_next_row(list->call, rest, line)) {
        if (list->dialect.is_sheet || !(api_is_comment(*line) || api_starts_with(*line, "**")))
            return true;
        api_skip_comment(list->call, *line, 0);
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

size_t api_split_line(const api_list *list, api_span line, api_cell cells[API_WIDEST_LIST]) {
    const char *brace = line.size > 0 && api_end(line)[-1] == '}' ? memchr(line.data, '{', line.size) : NULL;
    api_cells walk = api_cells_of(brace ? api_between(line.data, brace) : line, list->dialect.delimiter);
    size_t count = 0, filled = 0;
    for (api_cell cell; api_next_cell(&walk, &cell); count++) {
        filled = cell.text.size > 0 ? count + 1 : filled;
        if (filled > API_WIDEST_LIST)
            return API_WIDEST_LIST + 1;
        if (count < API_WIDEST_LIST)
            cells[count] = cell;
    }
    if (!brace || filled != 2)
        return filled + (brace ? API_WIDEST_LIST + 1 - filled : 0);
    cells[2] = (api_cell){weight_in(list->call, api_between(brace, api_end(line))), false};
    return 3;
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

static int place_of(const fields *header, const char *names) {
    for (size_t k = 0; k < API_MIN(header->count, API_WIDEST_LIST); k++)
        if (api_is_among(header->cells[k].text, names))
            return (int)k;
    return -1;
}

/* Takes the columns from a header that names them. R leaves out the cell above an index, and pandas leaves it empty. */
static bool follow_header(api_list *list, const fields *header) {
    static const struct {
        const char *row, *column;
        bool are_edges;
    } NAMES[] = {
        {"row rows row_index", "col cols column columns col_index", false},
        {"i", "j", false},
        {"source src from origin node1 node_1 id1 var1", "target dst to destination node2 node_2 id2 var2", true}};
    if (header->count != list->width && header->count + 1 != list->width)
        return false;
    int shift = (int)(list->width - header->count), first = shift || header->cells[0].text.size == 0;
    for (size_t k = 0; k < API_COUNT(NAMES); k++) {
        int row = place_of(header, NAMES[k].row), column = place_of(header, NAMES[k].column);
        bool labels_axes = k == 1 && (place_of(header, "k") >= 0 || list->width - (size_t)first < 3);
        if (row < 0 || column < 0 || labels_axes)
            continue;
        int value = place_of(header, "weight value values val data x v re real freq"),
            imaginary = place_of(header, "im imag");
        list->row = row + shift;
        list->column = column + shift;
        list->imaginary = imaginary < 0 ? -1 : imaginary + shift;
        list->value = value >= 0                      ? value + shift
                      : (int)list->width - first == 3 ? 3 * first + 3 - list->row - list->column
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

/* Whether a line is like the last in its width and in which of its cells are numbers. */
static bool is_entry(const api_list *list, const fields *f, const fields *last) {
    bool may_lack_weight = list->call->how.layout == API_EDGES && f->count + last->count == 5;
    if (f->count != last->count && !may_lack_weight)
        return false;
    if (f->cells[0].text.size == 0)
        return false;
    bool named = !is_number(list, last->cells[0]) || !is_number(list, last->cells[1]);
    for (size_t k = named ? 2 : 0; k < f->count; k++)
        if ((k >= last->count || is_number(list, last->cells[k])) && !is_number(list, f->cells[k]))
            return false;
    return true;
}

/* "4", "4 4" or "4 14" above triplets. */
static void take_size(api_list *list, const fields *f) {
    long order;
    if (list->width > 2 && f->count <= 2 && count_numbers(list, f) == f->count &&
        api_parse_key(f->cells[0].text, &order))
        list->order = (double)order;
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
    return asked || (is_key(row) && is_key(column)) || (!is_number(list, row) && !is_number(list, column));
}

static bool survey(api_list *list, api_span text) {
    api_span lines[API_SAMPLED_LINES], rest = text;
    size_t count = 0, first = 0;
    while (count < API_SAMPLED_LINES && api_next_line(list, &rest, &lines[count]))
        if (lines[count++].size > LONGEST_LINE)
            return false;
    if (count == 0)
        return false;
    find_delimiter(list, lines, count);
    fields last = fields_of(list, lines[count - 1]);
    list->width = last.count;
    list->is_short = count <= LONGEST_TABLE;
    if (list->width < 2 || list->width > API_WIDEST_LIST)
        return false;
    for (; first + 1 < count && !list->is_declared; first++) {
        fields f = fields_of(list, lines[first]);
        if (!follow_header(list, &f) && is_entry(list, &f, &last))
            break;
        list->has_header = f.count + 1 >= list->width && count_numbers(list, &f) < f.count;
        take_size(list, &f);
    }
    list->body = api_between(lines[first].data, api_end(text));
    list->titles = api_between(text.data, lines[first - list->has_header].data);
    if ((!list->is_declared && !follow_places(list, &last)) || !has_keys(list, &last))
        return false;
    bool has_attributes = api_ends_with(lines[count - 1], "}") && api_find(lines[count - 1], "{") && list->row == 0;
    list->is_short = count - first < LONGEST_TABLE && count_numbers(list, &last) == last.count && !has_attributes;
    list->keys = has_attributes ? API_NAMES : list->keys;
    list->is_declared |= has_attributes;
    list->is_certain |= has_attributes;
    list->is_even = count - first > 1;
    for (size_t k = first; k < count; k++)
        list->is_even = list->is_even && fields_of(list, lines[k]).count == last.count;
    list->lines_sampled = count - first;
    memcpy(list->sample, lines + first, list->lines_sampled * sizeof *lines);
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
