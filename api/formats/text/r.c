/* R's ways to write a matrix: matrix(c(...), ...), dput's structure(c(...), dim = ...), and rbind or cbind of vectors.
 * The entries are laid out as a table, with the labels from dimnames. */
#include "api/formats/builder.h"
#include "api/formats/elements/fortran.h"
#include "api/formats/formats.h"
#include "api/formats/table/sheet.h"

enum { LONGEST_RANGE = 10000 };

typedef struct {
    api_span *items;
    size_t count, capacity;
} vector;

typedef struct {
    api_call *call;
    api_span rest;
    size_t ranged; /* numbers that ranges such as 1:9 have stood for */
    vector values, labels[2];
    long sizes[2];
    bool by_rows;
} reader;

static api_span skip_blanks(api_span text) {
    for (text = api_trim_start(text); api_starts_with(text, "#"); text = api_trim_start(text))
        api_take_line(&text);
    return text;
}

static bool take(api_span *rest, const char *token) {
    *rest = skip_blanks(*rest);
    return api_take(rest, token);
}

/* Takes "name =" or "name <-" and returns the name; or else nothing. */
static api_span take_tag(api_span *rest) {
    api_span ahead = skip_blanks(*rest), name = {ahead.data, 0};
    while (name.size < ahead.size && (api_is_letter(*api_end(name)) || api_is_one_of(*api_end(name), "._0123456789")))
        name.size++;
    ahead = api_after(ahead, name.size);
    if (name.size == 0 || !(take(&ahead, "=") || take(&ahead, "<-")))
        return api_head(name, 0);
    *rest = ahead;
    return name;
}

bool api_is_r(api_span text) {
    take_tag(&text);
    if (take(&text, "rbind(") || take(&text, "cbind(") || take(&text, "structure("))
        return true;
    if (!take(&text, "matrix("))
        return false;
    return take_tag(&text).size > 0 || take(&text, "c(") || (text.size > 0 && api_is_digit(*text.data));
}

static void expect(reader *r, const char *token) {
    if (!take(&r->rest, token))
        api_fail_at(r->call, API_MALFORMED, r->rest.data, "found \"%.*s\" where %s should be. R's calls are not run.",
                    API_QUOTED(api_take_line(&(api_span){r->rest.data, r->rest.size})), token);
}

/* A string without its quotes, or whatever comes before the next comma or closing bracket. */
static api_span take_item(reader *r) {
    api_tick(r->call, 64);
    if (take(&r->rest, "\""))
        return api_split(&r->rest, "\"");
    if (take(&r->rest, "'"))
        return api_split(&r->rest, "'");
    const char *at = r->rest.data;
    for (long depth = 0; at < api_end(r->rest) && *at != '#' && (depth > 0 || !api_is_one_of(*at, ",)")); at++)
        depth += (*at == '(') - (*at == ')');
    api_span item = api_trim(api_between(r->rest.data, at));
    r->rest = api_between(at, api_end(r->rest));
    item.size -= item.size > 1 && api_end(item)[-1] == 'L' && api_is_digit(api_end(item)[-2]);
    return item;
}

static void append(reader *r, vector *v, api_span item) {
    v->items = api_grow(r->call, r->call->arena, v->items, &v->capacity, v->count + 1, sizeof item);
    v->items[v->count++] = item;
}

static void take_items(reader *r, vector *v) {
    api_span item = take_item(r), last = item, first = api_split(&last, ":");
    long from, to;
    if (!api_parse_whole(first, &from) || !api_parse_whole(last, &to)) {
        append(r, v, item);
        return;
    }
    r->ranged += (size_t)labs(to - from) + 1;
    if (r->ranged > LONGEST_RANGE)
        api_fail_at(r->call, API_MALFORMED, item.data, "ranges may stand for at most %d numbers.", LONGEST_RANGE);
    for (long k = 0; k <= labs(to - from); k++)
        append(r, v, api_span_of(api_format_text(r->call, "%ld", from < to ? from + k : from - k)));
}

static void take_vector(reader *r, vector *v) {
    if (take(&r->rest, "NULL"))
        return;
    if (!take(&r->rest, "c(")) {
        take_items(r, v);
        return;
    }
    do
        take_items(r, v);
    while (take(&r->rest, ","));
    expect(r, ")");
}

static void take_labels(reader *r) {
    expect(r, "list(");
    for (int side = 0; side < 2; side++) {
        take_tag(&r->rest);
        take_vector(r, &r->labels[side]);
        expect(r, side ? ")" : ",");
    }
}

static long take_size(reader *r) {
    return api_read_whole(r->call, take_item(r), 1, INT32_MAX, "a size");
}

static void take_argument(reader *r, api_span name) {
    if (api_is_among(name, "data .Data")) {
        take_vector(r, &r->values);
    } else if (api_is_among(name, "nrow nr ncol nc")) {
        r->sizes[api_starts_with(name, "nc")] = take_size(r);
    } else if (api_is_among(name, "dim .Dim")) {
        vector sizes = {0};
        take_vector(r, &sizes);
        if (sizes.count != 2)
            api_fail_at(r->call, API_INVALID_MATRIX, name.data, "a matrix has two dimensions, and this has %zu.",
                        sizes.count);
        for (size_t k = 0; k < 2; k++)
            if (!api_parse_whole(sizes.items[k], &r->sizes[k]) || r->sizes[k] < 1 || r->sizes[k] > INT32_MAX)
                api_fail_at(r->call, API_INVALID_MATRIX, name.data, "a dimension is no whole number from 1.");
    } else if (api_is_among(name, "byrow by")) {
        r->by_rows = take(&r->rest, "TRUE") || take(&r->rest, "T") || take(&r->rest, "1");
        if (!r->by_rows && !take(&r->rest, "FALSE"))
            expect(r, "F");
    } else if (api_is_among(name, "dimnames .Dimnames")) {
        take_labels(r);
    } else if (api_matches(name, "class")) {
        take_vector(r, &(vector){0});
    } else {
        api_fail_at(r->call, API_MALFORMED, r->rest.data, "this argument is not one that is read.");
    }
}

/* Arguments without names fill the places that no name has taken so far. */
static void take_arguments(reader *r) {
    do {
        api_span name = take_tag(&r->rest);
        const char *free = !r->values.count ? "data" : !r->sizes[0] ? "nrow" : !r->sizes[1] ? "ncol" : "byrow";
        take_argument(r, name.size ? name : api_span_of(free));
    } while (take(&r->rest, ","));
}

static void take_bound_vectors(reader *r) {
    long *own = &r->sizes[!r->by_rows], *length = &r->sizes[r->by_rows];
    do {
        api_span name = take_tag(&r->rest);
        if (name.size > 0)
            append(r, &r->labels[!r->by_rows], name);
        take_vector(r, &r->values);
        *length = ++*own == 1 ? (long)r->values.count : *length;
        if (r->values.count != (size_t)(*own * *length))
            api_fail_at(r->call, API_INVALID_MATRIX, r->rest.data, "this vector is not as long as the first.");
    } while (take(&r->rest, ","));
}

static size_t order_of(reader *r) {
    size_t count = r->values.count, rows = (size_t)r->sizes[0], columns = (size_t)r->sizes[1];
    rows = rows ? rows : columns ? count / columns : count;
    columns = columns ? columns : count / API_MAX(rows, 1);
    if (rows * columns != count)
        api_fail(r->call, API_INVALID_MATRIX, "The %zu values do not fill %zu rows and %zu columns.", count, rows,
                 columns);
    api_require_square(r->call, rows, columns);
    for (int side = 0; side < 2; side++)
        if (r->labels[side].count != 0 && r->labels[side].count != rows)
            api_fail(r->call, API_INVALID_MATRIX, "There are %zu names for %zu rows and columns.",
                     r->labels[side].count, rows);
    return rows;
}

api_file api_read_r(api_call *call, api_span text, api_wish wish) {
    (void)wish;
    reader r = {.call = call, .rest = text};
    take_tag(&r.rest);
    r.rest = skip_blanks(r.rest);
    api_span function = api_split(&r.rest, "(");
    r.by_rows = api_matches(function, "rbind");
    (api_ends_with(function, "bind") ? take_bound_vectors : take_arguments)(&r);
    expect(&r, ")");
    take(&r.rest, ";");
    if (skip_blanks(r.rest).size > 0)
        expect(&r, "the end");

    size_t n = order_of(&r);
    api_sheet sheet = {.call = call};
    for (size_t j = 0; j < r.labels[1].count; j++)
        api_sheet_label(&sheet, r.labels[1].items[j]);
    api_sheet_end_row(&sheet);
    for (size_t i = 0; i < n; i++) {
        if (r.labels[0].count)
            api_sheet_label(&sheet, r.labels[0].items[i]);
        for (size_t j = 0; j < n; j++)
            api_sheet_cell(&sheet, r.values.items[r.by_rows ? i * n + j : j * n + i]);
        api_sheet_end_row(&sheet);
    }
    api_file file =
        api_read_sheet(&sheet, (r.labels[0].count ? API_ROW_LABELS : 0) | (r.labels[1].count ? API_HEADER : 0));
    file.format = "r";
    return file;
}
