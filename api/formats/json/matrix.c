/* The JSON forms of a matrix. Numbers go straight from the text into the matrix. */
#include "api/formats/builder.h"
#include "api/formats/entry.h"
#include "api/formats/formats.h"
#include "api/numbers.h"

enum { RE, IM, DIAGONALS, ORDER, ROWS, COLS, VALUES, SYMMETRIC, HERMITIAN, MEMBER_COUNT };
static const char *const MEMBERS[] = {"re",   "im",     "diagonals", "order",    "rows",
                                      "cols", "values", "symmetric", "hermitian"};

/* Where an entry is, beneath call->pointer. It becomes text only if the entry is refused. */
typedef struct {
    int depth;
    size_t index[2];
} place;

static void point_at(api_call *call, place p) {
    for (int k = 0; k < p.depth; k++)
        api_descend_index(call, p.index[k]);
}

static _Noreturn void refuse_value(api_json *json, place p, const char *wanted) {
    const char *begin = json->at;
    api_span value = api_json_value(json);
    if (!api_is_one_of(*begin, "\"[{-0123456789") && !api_equals(value, "null") && !api_equals(value, "true") &&
        !api_equals(value, "false")) {
        json->at = begin;
        api_json_unexpected(json, "a value");
    }
    point_at(json->call, p);
    api_fail(json->call, API_INVALID_MATRIX, "Found %.*s where %s should be.", API_QUOTED(value), wanted);
}

/* Takes a bare number if there is one. */
static inline bool take_number(api_json *json, place p, double *value, api_span *literal) {
    api_json_peek(json);
    const char *end = api_read_double(json->at, json->end, value);
    if (!end)
        return false;
    *literal = api_between(json->at, end);
    if (!isfinite(*value)) {
        point_at(json->call, p);
        api_fail(json->call, API_NOT_FINITE, "%.*s %s", API_QUOTED(*literal),
                 api_entry_fault(json->call, API_ENTRY_NOT_FINITE, *literal));
    }
    json->at = end;
    return true;
}

static void read_string_entry(api_json *json, place p, api_entry *entry) {
    api_span text = api_json_string(json);
    api_entry_status status = api_parse_expression(text, API_DECIMAL_UNKNOWN, entry);
    if (status != API_ENTRY_OK) {
        point_at(json->call, p);
        api_fail(json->call, api_entry_code(status), "\"%.*s\" %s", API_QUOTED(text),
                 api_entry_fault(json->call, status, text));
    }
}

static api_span join_literals(api_call *call, api_span re, api_span im) {
    return api_span_of(api_format_text(call, "%.*s+(%.*s)*i", (int)re.size, re.data, (int)im.size, im.data));
}

static void read_object_entry(api_json *json, place p, api_entry *entry) {
    double parts[2] = {0};
    bool seen[2] = {false};
    api_json start = *json;
    api_span name, literals[2] = {api_span_of("0"), api_span_of("0")};
    for (size_t k = 0; api_json_member(json, k, &name); k++) {
        int part = api_equals(name, "im");
        if ((!part && !api_equals(name, "re")) || seen[part] || !take_number(json, p, &parts[part], &literals[part]))
            refuse_value(&start, p, "an entry such as {\"re\": 1, \"im\": 2}");
        seen[part] = true;
    }
    if (!seen[0] && !seen[1])
        refuse_value(&start, p, "an entry such as {\"re\": 1, \"im\": 2}");
    entry->value = CMPLX(parts[0], parts[1]);
    bool joins = json->call->how.keep_literals && parts[1] != 0;
    entry->literal = joins ? join_literals(json->call, literals[0], literals[1]) : literals[0];
}

static bool is_at_truth(const api_json *json) {
    api_json ahead = *json;
    return api_is_one_of(api_json_peek(&ahead), "tf") && api_is_among(api_json_value(&ahead), "true false");
}

static inline void read_entry(api_json *json, place p, api_entry *entry) {
    double value;
    if (take_number(json, p, &value, &entry->literal))
        entry->value = value;
    else if (api_json_peek(json) == '"')
        read_string_entry(json, p, entry);
    else if (api_json_peek(json) == '{')
        read_object_entry(json, p, entry);
    else if (is_at_truth(json))
        api_read_expression(json->call, api_json_value(json), entry);
    else
        refuse_value(json, p, "a number");
}

static void require_list(api_json *json, place p, const char *wanted) {
    if (api_json_peek(json) != '[')
        refuse_value(json, p, wanted);
}

/* Takes the plain numbers that follow in a list, up to `most` and as far as there is room. Returns how many. */
static size_t take_run(api_json *json, api_numbers *numbers, size_t most) {
    if (numbers->is_complex || json->call->how.keep_literals)
        return 0;
    size_t room = API_MIN(most, numbers->capacity - numbers->count);
    size_t count = api_read_run(&json->at, json->end, numbers->values + numbers->count, room);
    numbers->count += count;
    return count;
}

/* A symmetric matrix spells each entry twice, and comparing is quicker than converting. Takes the entries of a row
 * from the second up to the diagonal, if they repeat their mirror images, which follow `mirrors[j]` in row j. */
static bool take_mirrored(api_json *json, api_dense *dense, const char **mirrors) {
    api_numbers *numbers = &dense->numbers;
    size_t i = dense->rows, n = dense->columns;
    if (numbers->is_complex || i >= n)
        return false;
    for (size_t j = 1; j < i; j++, dense->in_row++) {
        const char *mirror = mirrors[j], *comma = memchr(mirror + 1, ',', (size_t)(json->at - mirror - 1));
        size_t size = comma ? (size_t)(comma - mirror) : 0;
        if (!comma || size >= (size_t)(json->end - json->at) || !api_is_digit(comma[-1]) ||
            !api_is_one_of(mirror[1 + (mirror[1] == ' ')], "-0123456789") || memcmp(mirror, json->at, size + 1) != 0)
            return false;
        numbers->values[numbers->count++] = numbers->values[j * n + i];
        mirrors[j] = comma;
        json->at += size;
    }
    dense->in_row += take_run(json, numbers, 1);
    mirrors[i] = json->at;
    return dense->in_row == i + 1 && json->at < json->end && *json->at == ',';
}

static api_dense read_rows(api_json *json) {
    api_dense dense = api_dense_new(json->call, (size_t)(json->end - json->at));
    const char **mirrors = NULL;
    api_entry entry;
    require_list(json, (place){0}, "a list of rows");
    for (size_t i = 0; api_json_item(json, i); i++) {
        require_list(json, (place){1, {i}}, "a row, as in [[2, 1], [1, 3]],");
        while (api_json_item(json, dense.in_row)) {
            read_entry(json, (place){2, {i, dense.in_row}}, &entry);
            api_dense_add(&dense, entry.value, entry.literal);
            if (dense.in_row == 1 && mirrors && !take_mirrored(json, &dense, mirrors))
                mirrors = NULL;
            if (dense.in_row < dense.columns)
                dense.in_row += take_run(json, &dense.numbers, dense.columns - dense.in_row);
        }
        api_dense_end_row(&dense, NULL);
        if (i == 0 && dense.columns > 16 && dense.numbers.capacity >= dense.columns * dense.columns &&
            !json->call->how.keep_literals)
            mirrors = API_NEW(json->call, const char *, dense.columns);
    }
    api_require_square(json->call, dense.rows, dense.columns);
    return dense;
}

/* Collects an object's members by name. Those that are absent or null have no data. */
static void read_members(api_json *json, unsigned allowed, api_span *members) {
    api_span name;
    for (size_t k = 0; api_json_member(json, k, &name); k++) {
        api_span value = api_json_value(json);
        size_t m = 0;
        while (m < MEMBER_COUNT && !(allowed >> m & 1 && api_equals(name, MEMBERS[m])))
            m++;
        if (m < MEMBER_COUNT && !members[m].data) {
            members[m] = api_equals(value, "null") ? (api_span){0} : value;
            continue;
        }
        api_descend(json->call, name);
        api_fail(json->call, m < MEMBER_COUNT ? API_INVALID_MATRIX : API_UNKNOWN_FIELD,
                 "\"%.*s\" is %s. The forms are {re, im}, {diagonals} and {order, rows, cols, values}.",
                 API_QUOTED(name), m < MEMBER_COUNT ? "given twice" : "no member of this form");
    }
}

/* A cursor over a member, which call->pointer now points at beneath its first `base` characters. */
static api_json enter(api_call *call, size_t base, const api_span *members, int m) {
    call->pointer[base] = '\0';
    api_descend(call, api_span_of(MEMBERS[m]));
    if (!members[m].data)
        api_fail(call, API_INVALID_MATRIX, "This form needs the member \"%s\".", MEMBERS[m]);
    return api_json_over(call, members[m]);
}

static api_mirror read_mirror(api_call *call, size_t base, const api_span *members) {
    api_mirror mirror = API_AS_GIVEN;
    for (int m = SYMMETRIC; m <= HERMITIAN; m++) {
        if (!members[m].data || api_equals(members[m], "false"))
            continue;
        api_json json = enter(call, base, members, m);
        if (!api_equals(members[m], "true"))
            refuse_value(&json, (place){0}, "true or false");
        mirror = m == SYMMETRIC ? API_MIRROR : API_MIRROR_CONJUGATE;
    }
    return mirror;
}

static long read_index(api_json *json, place p, double least, double most, const char *wanted) {
    api_json start = *json;
    api_span literal;
    double value;
    if (!take_number(json, p, &value, &literal) || value < least || value > most || value != (double)(long)value) {
        api_json_peek(&start);
        refuse_value(&start, p, wanted);
    }
    return (long)value;
}

/* Adds i times the numbers of `im` to those of `re`. */
static api_numbers combine(api_call *call, const api_numbers *re, const api_numbers *im) {
    if (re->count != im->count)
        api_fail(call, API_INVALID_MATRIX, "\"re\" has %zu entries and \"im\" has %zu.", re->count, im->count);
    if (re->is_complex || im->is_complex)
        api_fail(call, API_INVALID_MATRIX, "The entries of \"re\" and \"im\" must be real.");
    api_numbers sum = {0};
    api_numbers_reserve(call, &sum, re->count + 1);
    for (size_t k = 0; k < re->count; k++)
        api_numbers_add(call, &sum, CMPLX(re->values[k], im->values[k]));
    eig_arena_free(call->arena, re->values);
    eig_arena_free(call->arena, im->values);
    return sum;
}

/* A list of entries in either notation, with a literal for each whose row is its index. */
typedef struct {
    api_numbers numbers;
    api_span *literals;
    size_t capacity;
} list;

static list read_plain_list(api_json *json) {
    enum { MOST_LITERALS = 16 * EIG_EXACT_MAX_ORDER * EIG_EXACT_MAX_ORDER };
    api_call *call = json->call;
    list l = {0};
    api_entry entry;
    require_list(json, (place){0}, "a list of numbers");
    for (size_t k = 0; api_json_item(json, k); k++) {
        read_entry(json, (place){1, {k}}, &entry);
        api_numbers_add(call, &l.numbers, entry.value);
        size_t run = take_run(json, &l.numbers, 1024);
        k += run;
        api_tick(call, 16 * (1 + run));
        if (call->how.keep_literals && k < MOST_LITERALS) {
            l.literals = api_grow(call, call->arena, l.literals, &l.capacity, k + 1, sizeof *l.literals);
            l.literals[k] = api_span_of(api_copy(call, entry.literal));
        }
    }
    l.literals = l.numbers.count <= MOST_LITERALS ? l.literals : NULL;
    return l;
}

static list read_list(api_json *json) {
    if (api_json_peek(json) != '{')
        return read_plain_list(json);
    api_call *call = json->call;
    api_span members[MEMBER_COUNT] = {0};
    size_t base = strlen(call->pointer);
    read_members(json, 1 << RE | 1 << IM, members);
    api_json part = enter(call, base, members, RE);
    list re = read_plain_list(&part);
    if (members[IM].data) {
        part = enter(call, base, members, IM);
        list im = read_plain_list(&part);
        re.numbers = combine(call, &re.numbers, &im.numbers);
        for (size_t k = 0; re.literals && im.literals && k < re.numbers.count; k++)
            if (cimag(api_number_at(&re.numbers, k)) != 0)
                re.literals[k] = join_literals(call, re.literals[k], im.literals[k]);
    }
    call->pointer[base] = '\0';
    return re;
}

static void add_from(api_sparse *sparse, long row, long column, const list *l, size_t k) {
    sparse->literals.overflowed |= !l->literals;
    api_sparse_add(sparse, (int)row, (int)column, api_number_at(&l->numbers, k),
                   l->literals ? l->literals[k] : (api_span){0});
}

static eig_matrix read_split(api_call *call, size_t base, const api_span *members, api_mirror mirror) {
    api_json json = enter(call, base, members, RE);
    api_dense dense = read_rows(&json);
    if (members[IM].data) {
        json = enter(call, base, members, IM);
        api_dense im = read_rows(&json);
        dense.numbers = combine(call, &dense.numbers, &im.numbers);
        for (size_t k = 0; !dense.literals.overflowed && k < dense.literals.count; k++) {
            eig_literal *l = &dense.literals.items[k];
            if (cimag(api_number_at(&dense.numbers, k)) != 0)
                l->text = join_literals(call, api_span_of(l->text), api_span_of(im.literals.items[k].text)).data;
        }
    }
    call->pointer[base] = '\0';
    if (mirror == API_AS_GIVEN)
        return api_dense_finish(&dense);
    api_sparse sparse = api_sparse_new(call, (double)dense.rows, dense.numbers.count);
    for (size_t k = 0; k < dense.numbers.count; k++)
        api_sparse_add(&sparse, (int)(k / dense.rows), (int)(k % dense.rows), api_number_at(&dense.numbers, k),
                       (api_span){0});
    sparse.literals = dense.literals;
    return api_sparse_finish(&sparse, mirror);
}

static long read_order(api_call *call, size_t base, const api_span *members) {
    api_json json = enter(call, base, members, ORDER);
    long order = read_index(&json, (place){0}, 1, 1e18, "a positive whole number");
    api_json_finish(&json);
    return order;
}

static eig_matrix read_diagonals(api_call *call, size_t base, const api_span *members, api_mirror mirror) {
    api_sparse sparse =
        members[ORDER].data ? api_sparse_new(call, (double)read_order(call, base, members), 0) : (api_sparse){0};
    api_json json = enter(call, base, members, DIAGONALS);
    bool *seen = NULL;
    api_span name;
    if (api_json_peek(&json) != '{')
        refuse_value(&json, (place){0}, "an object such as {\"0\": [2, 2], \"1\": [-1]}");
    for (size_t k = 0; api_json_member(&json, k, &name); k++) {
        size_t outer = api_descend(call, name);
        double offset;
        if (api_read_double(name.data + api_starts_with(name, "+"), api_end(name), &offset) != api_end(name) ||
            offset != floor(offset) || fabs(offset) > 1e15)
            api_fail(call, API_INVALID_MATRIX, "A diagonal is named by its offset, such as \"0\", \"1\" or \"-1\".");
        list l = read_list(&json);
        if (!sparse.call)
            sparse = api_sparse_new(call, (double)l.numbers.count + fabs(offset), 2 * l.numbers.count);
        if ((double)l.numbers.count + fabs(offset) != sparse.order || sparse.order == 0)
            api_fail(call, API_INVALID_MATRIX, "This diagonal has %zu entries, where a matrix of order %d has %.0f.",
                     l.numbers.count, sparse.order, fmax(sparse.order - fabs(offset), 0));
        seen = seen ? seen : memset(API_NEW(call, bool, 2 * (size_t)sparse.order + 1), 0, 2 * (size_t)sparse.order + 1);
        if (seen[(long)offset + sparse.order])
            api_fail(call, API_INVALID_MATRIX, "This diagonal is given twice.");
        seen[(long)offset + sparse.order] = true;
        for (size_t i = 0; i < l.numbers.count; i++)
            add_from(&sparse, (long)i + API_MAX(-(long)offset, 0), (long)i + API_MAX((long)offset, 0), &l, i);
        eig_arena_free(call->arena, l.numbers.values);
        call->pointer[outer] = '\0';
    }
    if (!sparse.call)
        api_fail(call, API_INVALID_MATRIX, "There are no diagonals.");
    call->pointer[base] = '\0';
    return api_sparse_finish(&sparse, mirror);
}

static int *read_indices(api_call *call, size_t base, const api_span *members, int m, int order, size_t count) {
    api_json json = enter(call, base, members, m);
    int *indices = API_NEW(call, int, count);
    size_t k = 0;
    require_list(&json, (place){0}, "a list of indices");
    for (; api_json_item(&json, k); k++) {
        long index = read_index(&json, (place){1, {k}}, 0, order - 1, "an index from 0 to order - 1");
        if (k < count)
            indices[k] = (int)index;
        api_tick(call, 8);
    }
    if (k != count)
        api_fail(call, API_INVALID_MATRIX, "\"%s\" has %zu entries and \"values\" has %zu.", MEMBERS[m], k, count);
    return indices;
}

static eig_matrix read_sparse(api_call *call, size_t base, const api_span *members, api_mirror mirror) {
    double order = (double)read_order(call, base, members);
    api_require_order(call, order, true);
    api_json json = enter(call, base, members, VALUES);
    list l = read_list(&json);
    size_t count = l.numbers.count;
    int *rows = read_indices(call, base, members, ROWS, (int)order, count);
    int *columns = read_indices(call, base, members, COLS, (int)order, count);
    call->pointer[base] = '\0';
    api_sparse sparse = api_sparse_new(call, order, mirror == API_AS_GIVEN ? count : 2 * count);
    for (size_t k = 0; k < count; k++)
        add_from(&sparse, rows[k], columns[k], &l, k);
    eig_arena_free(call->arena, rows);
    eig_arena_free(call->arena, columns);
    eig_arena_free(call->arena, l.numbers.values);
    return api_sparse_finish(&sparse, mirror);
}

static eig_matrix read_object(api_json *json) {
    api_call *call = json->call;
    api_span members[MEMBER_COUNT] = {0};
    size_t base = strlen(call->pointer);
    read_members(json, ~0U, members);
    bool split = members[RE].data || members[IM].data, diagonals = members[DIAGONALS].data;
    bool sparse = members[ROWS].data || members[COLS].data || members[VALUES].data;
    if (split + diagonals + sparse != 1 || (split && members[ORDER].data))
        api_fail(call, API_INVALID_MATRIX,
                 "Give one of the forms {re, im}, {diagonals} and {order, rows, cols, values}.");
    api_mirror mirror = read_mirror(call, base, members);
    return (split ? read_split : diagonals ? read_diagonals : read_sparse)(call, base, members, mirror);
}

api_file api_read_json_matrix(api_json *json, api_wish wish) {
    if (api_json_peek(json) == '"') {
        api_span text = api_json_string(json);
        api_take(&text, "\uFEFF");
        return api_read_text(json->call, text, wish);
    }
    if (api_is_frame(*json))
        return api_read_frame(*json);
    api_file file = {.format = "json", .triangles = API_MEANT};
    if (api_json_peek(json) == '{') {
        file.matrix = read_object(json);
    } else {
        api_dense dense = read_rows(json);
        file.matrix = api_dense_finish(&dense);
    }
    return file;
}

eig_array api_read_json_vector(api_json *json) {
    api_numbers numbers = read_list(json).numbers;
    api_numbers_reserve(json->call, &numbers, 1);
    return (eig_array){(int)API_MIN(numbers.count, INT32_MAX), 1, numbers.is_complex, numbers.values};
}

bool api_is_matrix_member(api_span name) {
    for (size_t m = 0; m < MEMBER_COUNT; m++)
        if (api_equals(name, MEMBERS[m]))
            return true;
    return false;
}
