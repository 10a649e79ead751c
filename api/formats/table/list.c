#include "api/formats/table/list.h"

#include "api/formats/entries.h"
#include "api/formats/names.h"
#include "api/formats/remarks.h"
#include "api/formats/stages/stages.h"
#include "api/formats/text/asides.h"
#include "api/numbers.h"

enum { AS_ROW = 1, AS_COLUMN = 2 };

typedef struct {
    const api_list *list;
    api_call *call;
    api_sparse entries;
    api_names names;
    size_t lines;
    bool weighted;
    api_sides zeros; /* a zero that is written shows that its triangle is not left out */

    unsigned char *seen; /* for each index, AS_ROW and AS_COLUMN */
    size_t seen_count, seen_capacity;
} reader;

static int index_of(reader *r, api_span cell, unsigned side) {
    long index;
    int limit = r->call->request->limits->max_sparse_order;
    if (!api_parse_key(cell, &index) || index < 0)
        api_fail_at(r->call, API_INVALID_MATRIX, cell.data, "\"%.*s\" is no index. If it is a name, set layout=edges.",
                    API_QUOTED(cell));
    if (index > limit)
        api_fail_at(r->call, r->call->how.layout ? API_ORDER_LIMIT : API_INVALID_MATRIX, cell.data,
                    "the index %ld is past the limit of %d (--max-sparse-order). If it is a name, set layout=edges.",
                    index, limit);
    if ((size_t)index >= r->seen_count) {
        r->seen = api_grow(r->call, r->call->arena, r->seen, &r->seen_capacity, (size_t)index + 1, 1);
        memset(r->seen + r->seen_count, 0, (size_t)index + 1 - r->seen_count);
        r->seen_count = (size_t)index + 1;
    }
    r->seen[index] |= side;
    return (int)index;
}

/* numpy.savetxt writes the node 3 as 3.000000000000000000e+00. */
static int name_of(reader *r, api_cell cell) {
    char digits[API_INTEGER_ROOM];
    long key;
    if (cell.text.size == 0)
        api_fail_at(r->call, API_INVALID_MATRIX, cell.text.data, "a name is missing here.");
    if (memchr(cell.text.data, '.', cell.text.size) && api_parse_key(cell.text, &key))
        return api_name_add(&r->names, api_between(digits, api_write_integer(key, digits)));
    bool has_quotes = cell.quoted && api_find(cell.text, "\"");
    return api_name_add(&r->names, has_quotes ? api_span_of(api_copy_cell(r->call, cell)) : cell.text);
}

static int node_of(reader *r, const api_cell *cells) {
    long keys[2];
    for (int k = 0; k < 2; k++)
        if (!api_parse_key(cells[k].text, &keys[k]))
            api_fail_at(r->call, API_INVALID_MATRIX, cells[k].text.data, "\"%.*s\" is no %s.",
                        API_QUOTED(cells[k].text), k ? "direction" : "node");
    return api_name_add_node(&r->names, keys[0], keys[1]);
}

static int key_of(reader *r, const api_cell *cells, unsigned side) {
    cells += side == AS_ROW ? r->list->row : r->list->column;
    return r->list->keys == API_INDICES ? index_of(r, cells->text, side)
           : r->list->keys == API_NAMES ? name_of(r, *cells)
                                        : node_of(r, cells);
}

static void read_line(reader *r, api_span line) {
    const api_list *list = r->list;
    api_cell cells[API_WIDEST_LIST];
    size_t count = api_split_line(list, line, cells);
    bool is_plain_edge = list->keys == API_NAMES && list->value == 2 && list->width <= 3 && (count == 2 || count == 3);
    bool ends_in_blanks = list->is_declared && count < list->width &&
                          (int)count > API_MAX(API_MAX(list->row, list->column), API_MAX(list->value, list->imaginary));
    if (count != list->width && !ends_in_blanks && !(is_plain_edge && r->call->how.layout == API_EDGES))
        api_fail_at(r->call, API_INVALID_MATRIX, line.data, "this line does not have the %zu cells of the others.",
                    list->width);
    int row = key_of(r, cells, AS_ROW), column = key_of(r, cells, AS_COLUMN);
    api_entry entry, imaginary;
    entry.value = 1;
    entry.literal = api_span_of("1");
    if (list->value >= 0 && (size_t)list->value < count) {
        api_read_cell(r->call, &list->dialect, cells[list->value].text, &entry);
        r->weighted = true;
    }
    if (list->imaginary >= 0) {
        api_read_cell(r->call, &list->dialect, cells[list->imaginary].text, &imaginary);
        api_join_parts(&entry, &imaginary);
    }
    r->zeros.above |= entry.value == 0 && row < column;
    r->zeros.below |= entry.value == 0 && row > column;
    api_sparse_add(&r->entries, row, column, entry.value, entry.literal);
    r->lines++;
}

/* The order and the number of entries, if a line could give them as Matrix Market's does. */
static bool parse_size_line(const reader *r, api_span line, long sizes[3]) {
    api_cell cells[API_WIDEST_LIST];
    bool whole = r->list->keys == API_INDICES && !r->list->has_header && api_split_line(r->list, line, cells) == 3;
    for (int k = 0; whole && k < 3; k++)
        whole = api_parse_key(cells[k].text, &sizes[k]);
    return whole && sizes[0] == sizes[1] && sizes[0] > 1;
}

/* A first line such as "4 4 14" is held until the others show whether it is an entry. Returns the order that it gave,
 * or 0. */
static double read_lines(reader *r) {
    api_span rest = r->list->body, line, first;
    long sizes[3];
    api_next_line(r->list, &rest, &first);
    bool is_held = parse_size_line(r, first, sizes);
    if (!is_held)
        read_line(r, first);
    while (api_next_line(r->list, &rest, &line))
        read_line(r, line);
    bool is_largest = is_held && (size_t)sizes[0] + 1 >= r->seen_count;
    if (is_largest && (size_t)sizes[2] == r->lines) {
        api_remark(r->call, "labels_skipped", "The first line was taken for the size and the number of entries.");
        return (double)sizes[0];
    }
    if (is_largest && (size_t)sizes[0] < r->seen_count + 1 && r->lines > 2)
        api_doubt(r->call, "The first line was read as an entry, but may give the size and a number of entries that is "
                           "not that of the lines. If it does, remove it.");
    if (is_held)
        read_line(r, first);
    return 0;
}

/* Unasked, three columns are triplets only if their indices leave no row empty. One triangle stands for both. */
static void require_every_row(const reader *r, size_t base, size_t order, bool one_sided) {
    unsigned wanted = one_sided ? AS_ROW | AS_COLUMN : AS_ROW;
    for (size_t i = base; i < base + order; i++)
        if (i >= r->seen_count || !(r->seen[i] & wanted))
            api_fail(r->call, API_INVALID_MATRIX,
                     "This is no square table, and as a list of row, column and value it would leave row %zu empty. "
                     "If that is meant, set layout=triplets; if the numbers are names of nodes, layout=edges.",
                     i);
}

static api_file finish_indices(reader *r, double stated) {
    const api_list *list = r->list;
    size_t base = r->seen_count > 0 && !r->seen[0], least = r->seen_count - base;
    if (stated > 0 && stated < (double)least)
        api_fail(r->call, API_INVALID_MATRIX, "The list states the order %.0f, and has indices for %zu.", stated,
                 least);
    api_require_order(r->call, fmax(stated, (double)least), true);
    size_t order = (size_t)fmax(stated, (double)least);
    api_require_square(r->call, order, order);
    int *map = API_NEW(r->call, int, r->seen_count);
    for (size_t i = 0; i < r->seen_count; i++)
        map[i] = (int)i - (int)base;
    api_sparse_renumber(&r->entries, map, (int)order);
    eig_arena_free(r->call->arena, map);
    api_file file = {api_sparse_finish(&r->entries, API_AS_GIVEN), .format = "triplets"};
    bool is_certain = r->call->how.layout || list->is_declared;
    bool is_half =
        r->call->how.mirror != API_NO && !(r->zeros.above && r->zeros.below) && !api_has_pairs(r->call, &file.matrix);
    if (!is_certain)
        require_every_row(r, base, order, is_half);
    /* In so few lines, a zero or a place that comes twice is the sign of a table. */
    if (!is_certain && list->is_short && api_stored(&file.matrix) < r->lines)
        api_fail(r->call, API_INVALID_MATRIX, "This is neither a square table nor a list.");
    file.numbering = stated > 0 || !is_certain ? API_BY_PLACE : base ? API_FROM_1 : API_FROM_0;
    return file;
}

/* Entries at one place add up, as in assembly. But an edge without a weight is there or not. */
static void settle_repeats(const reader *r, api_file *file, size_t added) {
    size_t stored = api_stored(&file->matrix);
    if (stored == added)
        return;
    if (!r->weighted) {
        for (size_t k = 0; k < stored; k++)
            ((double *)file->matrix.values)[k] = 1;
        file->matrix.literals = NULL;
        api_doubt(r->call,
                  "An edge that is listed again was counted once (repeats: %zu). To add them up, give each line the "
                  "weight 1.",
                  added - stored);
    } else if (r->list->keys != API_NODES && !r->call->how.layout) {
        api_doubt(r->call,
                  "Lines with the same row and column were added up (repeats: %zu). layout=%s confirms this reading.",
                  added - stored, r->list->keys == API_NAMES ? "edges" : "triplets");
    }
}

static _Noreturn void ask_for_mirror(const reader *r) {
    api_fail(
        r->call, API_INVALID_MATRIX, "%s",
        r->list->keys == API_NAMES
            ? "This is a list of edges. Set mirror=true if each goes both ways, or mirror=false if they are directed."
            : "This list has no entry together with its mirror image, so it may be one triangle of a symmetric "
              "matrix, as finite-element programs write it. Set mirror=true if it is, or mirror=false if the "
              "other entries are zero.");
}

static bool has_a_diagonal(const eig_matrix *m) {
    for (int i = 0; i < m->order; i++)
        if (api_entry_at(m, i, i) != 0)
            return true;
    return false;
}

static void settle_triangles(const reader *r, api_file *file) {
    api_call *call = r->call;
    const eig_matrix *m = &file->matrix;
    file->triangles = API_MEANT;
    bool says_unsymmetric = api_mentions(api_head(r->list->titles, API_ENTRY_LENGTH), "UNSYMMETRIC");
    if (r->list->keys == API_NODES && call->how.mirror != API_NO && !says_unsymmetric && !api_has_pairs(call, m))
        api_mirror_file(call, file);
    if (r->list->keys == API_NODES || call->how.mirror || api_is_symmetric(call, m))
        return;
    api_sides sides = api_sides_of(call, m);
    bool is_complete = r->lines == (size_t)m->order * (size_t)m->order;
    bool shows_zeros =
        r->list->keys == API_INDICES && ((r->zeros.below && !sides.below) || (r->zeros.above && !sides.above));
    if (is_complete || shows_zeros) {
        file->triangles = API_OPEN;
    } else if (r->list->is_from_r && !sides.below) {
        api_mirror_file(call, file);
        api_remark(call, "mirrored", "R's summary of a symmetric matrix lists the upper triangle, which was mirrored.");
        api_doubt(call, "R's summary of a triangular matrix looks the same. For that, set mirror=false; mirror=true "
                        "confirms this reading.");
    } else if (r->list->keys == API_NAMES || !api_has_pairs(call, m)) {
        ask_for_mirror(r);
    } else if (!call->how.layout && !r->list->is_declared && !has_a_diagonal(m)) {
        api_doubt(call, "This list has no diagonal entry, and was read as directed edges. If each goes both ways, set "
                        "mirror=true; mirror=false confirms this reading.");
    }
}

/* Two words that no other line has may be a header. */
static void remark_on_first_names(const reader *r) {
    const api_list *list = r->list;
    size_t uses = 0;
    for (size_t k = 0; k < r->entries.numbers.count; k++)
        uses += r->entries.places[k][0] < 2 || r->entries.places[k][1] < 2;
    if (!list->has_header && !r->weighted && uses == 1 && r->lines > 2 && r->names.count > 1 &&
        !api_is_digit(*r->names.texts[0]))
        api_doubt(r->call,
                  "\"%.40s\" and \"%.40s\" were read as an edge, but are in no other, and may be a header. If they "
                  "are, call them source and target.",
                  r->names.texts[0], r->names.texts[1]);
}

/* Lists of edges often begin with the numbers of nodes and of edges. */
static void remark_on_first_numbers(const reader *r) {
    api_cell cells[API_WIDEST_LIST];
    size_t count = api_split_line(r->list, r->list->sample[0], cells);
    long nodes, edges;
    if (count >= 2 && count <= 3 && !r->list->has_header && api_parse_key(cells[0].text, &nodes) &&
        api_parse_key(cells[count - 1].text, &edges) && (size_t)edges + 1 == r->lines && edges > 1 &&
        (size_t)nodes + 2 >= r->names.count)
        api_doubt(r->call, "The first line was read as an edge, but may give the numbers of nodes and of edges. If it "
                           "does, remove it; if not, move it down.");
}

static double read_titles(const api_list *list, api_entry *factor) {
    enum { GLANCE = 400 };
    const char *banner = api_find(list->titles, "MatrixMarket");
    if (banner)
        api_fail_at(list->call, API_MALFORMED, banner, "a Matrix Market banner must begin the file.");
    for (api_span rest = list->titles, line; api_next_line(list, &rest, &line);)
        if (factor->literal.data || !api_parse_factor(line, factor))
            api_skip_title(list->call, line, (size_t)list->order);
    api_span head = api_head(list->titles, GLANCE);
    bool states_size = list->keys == API_INDICES && (api_mentions(head, "sparse") || api_mentions(head, "size"));
    return list->order > 0 ? list->order : states_size ? api_stated_order(list->call, head) : 0;
}

api_file api_read_list(api_list *list) {
    api_call *call = list->call;
    if (list->value >= 0)
        api_find_decimal(call, &list->dialect, list->sample, list->lines_sampled, (size_t)list->value);
    if (list->unused >= 0)
        api_doubt(call,
                  "Column %d holds numbers that were %s. Call the one that is meant value or weight, an imaginary "
                  "part im, and remove any other.",
                  list->unused + 1, list->unused == list->imaginary ? "taken for imaginary parts" : "not used");
    reader r = {list, call, api_sparse_new(call, 0, 0), .names.call = call};
    api_entry factor = {0};
    double stated = read_titles(list, &factor), sized = read_lines(&r);
    if (factor.literal.data)
        api_scale(call, &r.entries.numbers, &r.entries.literals, factor.value, factor.literal);
    size_t added = r.entries.numbers.count;
    if (stated > 0)
        api_check_stated_count(call, list->titles, r.lines);
    if (list->keys == API_NAMES) {
        remark_on_first_names(&r);
        remark_on_first_numbers(&r);
    }
    api_file file = list->keys == API_INDICES
                        ? finish_indices(&r, fmax(stated, sized))
                        : api_named_file(&r.names, &r.entries, list->keys == API_NODES ? "abaqus" : "edges");
    settle_repeats(&r, &file, added);
    settle_triangles(&r, &file);
    return file;
}
