/* What Octave's save writes by default: each variable under lines such as "# name: K", "# type: matrix", "# rows: 3".
 */
#include "api/formats/builder.h"
#include "api/formats/entry.h"
#include "api/formats/formats.h"

typedef struct {
    api_call *call;
    api_span rest, type;
    double rows, columns, count; /* the last of a sparse matrix */
    bool by_columns;
} variable;

/* Whether a line gives this key, and its value. */
static bool gives(api_span line, const char *key, api_span *value) {
    if (!api_take(&line, "#") && !api_take(&line, "%"))
        return false;
    line = api_trim(line);
    if (!api_take(&line, key) || !api_take(&line, ":"))
        return false;
    *value = api_trim(line);
    return true;
}

bool api_is_octave(api_span text) {
    enum { GLANCE = 2000 };
    api_span value;
    for (text = api_trim(api_head(text, GLANCE)); api_starts_with(text, "#") || api_starts_with(text, "%");)
        if (gives(api_take_line(&text), "name", &value))
            return gives(api_take_line(&text), "type", &value);
    return false;
}

static double whole_of(api_span text) {
    api_entry entry;
    bool read = api_parse_entry(text, API_DECIMAL_UNKNOWN, &entry) == API_ENTRY_OK;
    double value = read ? creal(entry.value) : -1;
    return value >= 0 && value < 0x1p53 && value == floor(value) ? value : NAN;
}

static api_span next_word(variable *v) {
    v->rest = api_trim_start(v->rest);
    api_tick(v->call, 16);
    return api_split(&v->rest, " \t\r\n");
}

/* Takes the lines between a variable's name and its numbers. Under "ndims" the sizes are the first of those. */
static variable describe(api_call *call, api_span text) {
    variable v = {call, text, {text.data, 0}, NAN, NAN, NAN, false};
    api_span value, dimensions = {0};
    for (api_span ahead = text; api_starts_with(ahead, "#") || api_starts_with(ahead, "%"); v.rest = ahead) {
        api_span line = api_take_line(&ahead);
        if (gives(line, "name", &value))
            break;
        v.type = gives(line, "type", &value) ? value : v.type;
        v.rows = gives(line, "rows", &value) || gives(line, "size", &value) ? whole_of(value) : v.rows;
        v.columns = gives(line, "columns", &value) || gives(line, "size", &value) ? whole_of(value) : v.columns;
        v.count = gives(line, "nnz", &value) ? whole_of(value) : v.count;
        v.by_columns |= gives(line, "ndims", &dimensions) || (gives(line, "orient", &value) && api_equals(value, "c"));
    }
    if (api_equals(dimensions, "2")) {
        v.rows = whole_of(next_word(&v));
        v.columns = whole_of(next_word(&v));
    }
    if (api_ends_with(v.type, "scalar") || api_ends_with(v.type, "bool"))
        v.rows = v.columns = 1;
    else if (!api_ends_with(v.type, "matrix"))
        v.rows = v.columns = NAN;
    return v;
}

static api_members list_variables(api_call *call, api_span text) {
    api_members members = {.call = call, .noun = "variable"};
    for (api_span name; text.size > 0;) {
        api_span line = api_take_line(&text);
        api_tick(call, line.size + 1);
        if (!gives(line, "name", &name))
            continue;
        if (members.count > 0)
            members.items[members.count - 1].data.size -= (size_t)(api_end(text) - line.data);
        variable v = describe(call, text);
        api_add_member(&members, (api_member){name, text, .rank = api_rank_of(v.rows, v.columns)});
    }
    return members;
}

static api_span require_word(variable *v) {
    api_span word = next_word(v);
    if (word.size == 0)
        api_fail_at(v->call, API_MALFORMED, word.data, "the variable ends before all the numbers that it declares.");
    return word;
}

static int next_index(variable *v) {
    api_span word = require_word(v);
    double index = whole_of(word);
    if (!(index >= 1 && index <= v->rows))
        api_fail_at(v->call, API_INVALID_MATRIX, word.data, "\"%.*s\" is no index from 1 to %.0f.", API_QUOTED(word),
                    v->rows);
    return (int)index - 1;
}

static eig_matrix read_sparse(variable *v) {
    bool listed = api_mentions(v->type, "sparse"), permutes = api_mentions(v->type, "permutation");
    double count = listed ? v->count : v->rows;
    if (isnan(count))
        api_fail(v->call, API_MALFORMED, "This sparse matrix lacks its line \"# nnz:\".");
    api_sparse sparse = api_sparse_new(v->call, v->rows, (size_t)fmin(count, (double)v->rest.size / 2));
    api_entry entry = {.value = 1, .literal = api_span_of("1")};
    for (size_t k = 0; (double)k < count; k++) {
        int row = listed || (permutes && v->by_columns) ? next_index(v) : (int)k;
        int column = listed || (permutes && !v->by_columns) ? next_index(v) : (int)k;
        if (!permutes)
            api_read_entry(v->call, require_word(v), &entry);
        api_sparse_add(&sparse, row, column, entry.value, entry.literal);
    }
    return api_sparse_finish(&sparse, API_AS_GIVEN);
}

static eig_matrix read_dense(variable *v) {
    api_require_order(v->call, v->rows, false);
    api_dense dense = api_dense_new(v->call, v->rest.size);
    api_entry entry;
    for (int i = 0; i < v->rows; i++) {
        for (int j = 0; j < v->rows; j++) {
            api_read_entry(v->call, require_word(v), &entry);
            api_dense_add(&dense, entry.value, entry.literal);
        }
        api_dense_end_row(&dense, v->rest.data);
    }
    return v->by_columns ? api_dense_finish_transposed(&dense) : api_dense_finish(&dense);
}

api_file api_read_octave(api_call *call, api_span text, api_wish wish) {
    api_members members = list_variables(call, text);
    const api_member *member = api_choose(&members, wish);
    variable v = describe(call, member->data);
    if (isnan(v.rows) || isnan(v.columns))
        api_fail(call, API_INVALID_MATRIX, "The variable \"%.*s\" is no matrix of numbers with its size.",
                 API_QUOTED(member->name));
    api_require_square(call, (size_t)v.rows, (size_t)v.columns);
    bool sparse =
        api_mentions(v.type, "sparse") || api_mentions(v.type, "diagonal") || api_mentions(v.type, "permutation");
    eig_matrix matrix = sparse ? read_sparse(&v) : read_dense(&v);
    api_span extra = next_word(&v);
    if (extra.size > 0 && !api_is_one_of(*extra.data, "#%"))
        api_fail_at(call, API_MALFORMED, extra.data, "the variable has more numbers than it declares.");
    return (api_file){matrix, "octave", api_copy(call, member->name), .triangles = sparse ? API_OPEN : API_ARRAY};
}
