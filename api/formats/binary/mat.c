/* MATLAB's MAT-file of level 5, which versions 5 to 7 write: tagged elements, each variable perhaps deflated. Fields of
 * structures and items of cells are variables too, named as in Problem.A and C{2}. */
#include "api/formats/binary/arrays.h"
#include "api/formats/formats.h"
#include "api/formats/packing/unpack.h"

enum { HEADER_SIZE = 128, TAG_SIZE = 8, LONGEST_NAME = 63, DEEPEST_FIELD = 4 };
enum { TYPE_MATRIX = 14, TYPE_COMPRESSED = 15 };
enum { CLASS_CELL = 1, CLASS_STRUCT = 2, CLASS_SPARSE = 5, CLASS_LAST_NUMERIC = 15, CLASS_OPAQUE = 17 };
enum { FLAG_LOGICAL = 0x200, FLAG_COMPLEX = 0x800 };

typedef struct {
    api_call *call;
    bool swapped;
    api_members members;
} reader;

typedef struct {
    uint32_t type;
    api_span data;
} element;

typedef struct {
    uint32_t flags, kind;
    double rows, columns; /* the second is NaN if there are more than two dimensions */
    api_span name, rest;
} variable;

bool api_is_mat(api_span bytes) {
    return bytes.size >= HEADER_SIZE && (memcmp(bytes.data + HEADER_SIZE - 4, "\0\1IM", 4) == 0 ||
                                         memcmp(bytes.data + HEADER_SIZE - 4, "\1\0MI", 4) == 0);
}

static _Noreturn void refuse(const reader *r) {
    api_fail(r->call, API_MALFORMED, "The MAT-file is damaged or cut short.");
}

static uint32_t word_at(const reader *r, api_span bytes, size_t index) {
    if (bytes.size / 4 <= index)
        refuse(r);
    return (uint32_t)api_bits_at(&(api_array){bytes.data, .item_size = 4, .swapped = r->swapped}, index);
}

/* Up to four bytes may lie within the tag. All but deflated elements are padded to eight. */
static element take_element(const reader *r, api_span *rest) {
    uint32_t first = word_at(r, *rest, 0), second = word_at(r, *rest, 1);
    bool small = first >> 16;
    element e = {first & 0xFFFF, {rest->data + (small ? 4 : TAG_SIZE), small ? first >> 16 : second}};
    if (e.data.size > (small ? 4 : rest->size - TAG_SIZE))
        refuse(r);
    size_t padded = e.type == TYPE_COMPRESSED ? e.data.size : (e.data.size + 7) / 8 * 8;
    *rest = api_after(*rest, TAG_SIZE + (small ? 0 : padded));
    api_tick(r->call, 64);
    return e;
}

static api_array take_array(const reader *r, api_span *rest) {
    static const char *const TYPES[] = {[1] = "i1", "u1", "i2", "u2", "i4", "u4", "f4", [9] = "f8", [12] = "i8", "u8"};
    element e = take_element(r, rest);
    const char *type = e.type < API_COUNT(TYPES) ? TYPES[e.type] : NULL;
    if (!type)
        refuse(r);
    size_t size = (size_t)(type[1] - '0');
    return (api_array){e.data.data, e.data.size / size, type[0], size, r->swapped};
}

/* The content may be cut off after the name. */
static variable describe(const reader *r, api_span content) {
    variable v = {.name = {"", 0}};
    if (content.size == 0)
        return v;
    v.flags = word_at(r, take_element(r, &content).data, 0);
    v.kind = v.flags & 0xFF;
    if (v.kind != CLASS_OPAQUE) {
        api_span sizes = take_element(r, &content).data;
        v.rows = word_at(r, sizes, 0);
        v.columns = sizes.size == 8 ? (double)word_at(r, sizes, 1) : NAN;
    }
    v.name = api_head(take_element(r, &content).data, LONGEST_NAME);
    v.rest = content;
    return v;
}

static bool is_numeric(variable v) {
    return v.kind >= CLASS_SPARSE && v.kind <= CLASS_LAST_NUMERIC;
}

static bool has_parts(variable v) {
    return v.kind == CLASS_CELL || (v.kind == CLASS_STRUCT && v.rows == 1 && v.columns == 1);
}

static api_span content_of(const reader *r, const api_member *member) {
    if (member->method != TYPE_COMPRESSED)
        return member->data;
    return api_after(api_inflate(r->call, member->data, API_ZLIB, member->size), TAG_SIZE);
}

static void add_variable(reader *r, element e, const char *name) {
    char room[API_GLIMPSE];
    api_member member = {.data = e.data, .method = (int)e.type};
    if (e.type == TYPE_COMPRESSED) {
        api_span head = api_inflate_glimpse(r->call, e.data, API_ZLIB, room);
        member.size = TAG_SIZE + (size_t)word_at(r, head, 1);
        e = (element){word_at(r, head, 0), api_after(head, TAG_SIZE)};
    }
    if (e.type != TYPE_MATRIX)
        refuse(r);
    variable v = describe(r, e.data);
    member.name = api_span_of(name ? name : api_copy(r->call, v.name));
    member.rank = is_numeric(v) ? api_rank_of(v.rows, v.columns) : API_NO_MATRIX;
    member.rank = member.rank && api_equals(member.name, "Problem.A") ? API_MAIN_MATRIX : member.rank;
    member.has_parts = has_parts(v);
    if (member.name.size > 0)
        api_add_member(&r->members, member);
}

static void add_parts(reader *r, api_member whole) {
    variable v = describe(r, content_of(r, &whole));
    size_t width = v.kind == CLASS_STRUCT ? word_at(r, take_element(r, &v.rest).data, 0) : 0;
    api_span fields = v.kind == CLASS_STRUCT ? take_element(r, &v.rest).data : (api_span){"", 0};
    for (size_t k = 1; v.rest.size > 0; k++, fields = api_after(fields, width)) {
        int length = (int)strnlen(fields.data, API_MIN(API_MIN(fields.size, width), LONGEST_NAME));
        element part = take_element(r, &v.rest);
        if (part.type != TYPE_MATRIX)
            refuse(r);
        add_variable(r, part,
                     v.kind == CLASS_STRUCT ? api_format_text(r->call, "%s.%.*s", whole.name.data, length, fields.data)
                                            : api_format_text(r->call, "%s{%zu}", whole.name.data, k));
    }
}

/* Level by level, and no further than to the name that is asked for: a structure has to be unpacked whole. */
static void list_variables(reader *r, api_span bytes, api_span wanted) {
    for (api_span rest = api_after(bytes, HEADER_SIZE); rest.size > 0;)
        add_variable(r, take_element(r, &rest), NULL);
    size_t done = 0;
    for (int depth = 0; depth < DEEPEST_FIELD && !api_has_member(&r->members, wanted); depth++)
        for (size_t count = r->members.count; done < count; done++)
            if (r->members.items[done].has_parts)
                add_parts(r, r->members.items[done]);
}

static eig_matrix read_sparse(const reader *r, variable v) {
    api_compressed c = {.all_ones = v.flags & FLAG_LOGICAL, .block_rows = 1, .block_columns = 1};
    c.indices = take_array(r, &v.rest);
    c.starts = take_array(r, &v.rest);
    c.values = take_array(r, &v.rest); /* of a logical matrix MATLAB misstates their type, and all are true */
    if (v.flags & FLAG_COMPLEX)
        c.imaginary = take_array(r, &v.rest);
    return api_read_compressed(r->call, v.rows, &c);
}

static eig_matrix read_dense(const reader *r, variable v) {
    api_require_order(r->call, v.rows, false);
    size_t n = (size_t)v.rows, parts = v.flags & FLAG_COMPLEX ? 2 : 1;
    api_array arrays[2];
    for (size_t part = 0; part < parts; part++) {
        arrays[part] = take_array(r, &v.rest);
        if (arrays[part].count != n * n)
            refuse(r);
    }
    double *values = api_alloc_in(r->call, r->call->arena, n * n, parts * sizeof(double));
    for (size_t j = 0; j < n; j++) {
        for (size_t part = 0; part < parts; part++)
            for (size_t k = j * n; k < (j + 1) * n; k++)
                values[parts * k + part] = creal(api_array_at(&arrays[part], k));
        api_tick(r->call, 8 * n);
    }
    return (eig_matrix){.order = (int)n, .layout = EIG_COLUMN_MAJOR, .is_complex = parts == 2, .values = values};
}

api_file api_read_mat(api_call *call, api_span bytes, api_wish wish) {
    bool little = bytes.data[HEADER_SIZE - 2] == 'I';
    reader r = {call, little != (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__), {.call = call, .noun = "variable"}};
    list_variables(&r, bytes, wish.name);
    const api_member *member = api_choose(&r.members, wish);
    variable v = describe(&r, content_of(&r, member));
    if (!is_numeric(v) || isnan(v.columns))
        api_fail(call, API_INVALID_MATRIX,
                 "The variable \"%.*s\" is no matrix of numbers. Name a field as in S.K, and an item of a cell as in "
                 "C{2}; save a table as table2array(T).",
                 API_QUOTED(member->name));
    api_require_square(call, (size_t)v.rows, (size_t)v.columns);
    bool sparse = v.kind == CLASS_SPARSE;
    return (api_file){sparse ? read_sparse(&r, v) : read_dense(&r, v), "mat", member->name.data,
                      .triangles = sparse ? API_OPEN : API_ARRAY};
}
