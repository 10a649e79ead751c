/* The Matrix Market exchange format (Boisvert, Pozo and Remington, NISTIR 5935): coordinate and array; real, integer,
 * complex and pattern; general, symmetric, Hermitian and skew-symmetric. */
#include "api/formats/builder.h"
#include "api/formats/entry.h"
#include "api/formats/formats.h"

typedef struct {
    api_call *call;
    const char *at, *end;
    bool coordinate;
    int numbers_per_value; /* 0 for a pattern, 2 for complex */
    api_mirror mirror;
} reader;

bool api_is_matrix_market(api_span text) {
    text = api_trim(text);
    while (api_starts_with(text, "%"))
        text = api_trim_start(api_between(text.data + 1, api_end(text)));
    if (!api_starts_with(text, "MatrixMarket"))
        return false;
    text = api_between(text.data + strlen("MatrixMarket"), api_end(text));
    for (size_t space; (space = api_space_length(text.data, api_end(text))) > 0;)
        text = api_between(text.data + space, api_end(text));
    return api_starts_with(text, "matrix") || api_starts_with(text, "vector");
}

/* The next word on this line, which is empty at its end. */
static api_span word(reader *r) {
    while (r->at < r->end && !api_is_line_end(*r->at) && api_space_length(r->at, r->end))
        r->at += api_space_length(r->at, r->end);
    const char *begin = r->at;
    while (r->at < r->end && !api_is_space(*r->at) && *r->at != '%' &&
           !(*r->at & 0x80 && api_space_length(r->at, r->end)))
        r->at++;
    return api_between(begin, r->at);
}

/* Moves past blank lines and comments. Returns false at the end of the file. */
static bool next_line(reader *r) {
    for (bool comment = false; r->at < r->end; r->at++) {
        comment = !api_is_line_end(*r->at) && (comment || *r->at == '%' || *r->at == '#');
        if (!comment && !api_is_space(*r->at))
            return true;
    }
    return false;
}

static void end_line(reader *r, const char *what) {
    api_span extra = word(r);
    if (extra.size)
        api_fail_at(r->call, API_MALFORMED, extra.data, "\"%.*s\" follows %s, where the line should end.",
                    API_QUOTED(extra), what);
}

static int keyword(reader *r, const char *const *names, const char *choices) {
    api_span found = word(r);
    for (int i = 0; names[i]; i++)
        if (api_matches(found, names[i]))
            return i;
    api_fail_at(r->call, API_MALFORMED, found.data, "the Matrix Market banner has \"%.*s\" where %s should be.",
                API_QUOTED(found), choices);
}

static void read_banner(reader *r) {
    while (*r->at == '%' || api_is_space(*r->at))
        r->at++;
    r->at += strlen("MatrixMarket");
    keyword(r, (const char *const[]){"matrix", NULL}, "matrix");
    r->coordinate = keyword(r, (const char *const[]){"array", "coordinate", NULL}, "coordinate or array");
    int field =
        keyword(r, (const char *const[]){"pattern", "real", "complex", "integer", "double", "unsigned-integer", NULL},
                "real, integer, complex or pattern");
    r->numbers_per_value = field <= 2 ? field : 1;
    r->mirror =
        (api_mirror)keyword(r, (const char *const[]){"general", "symmetric", "hermitian", "skew-symmetric", NULL},
                            "general, symmetric, hermitian or skew-symmetric");
    end_line(r, "the banner");
    if (!r->coordinate && r->numbers_per_value == 0)
        api_fail_at(r->call, API_MALFORMED, r->at, "a pattern must be in coordinate format.");
}

static double whole_number(reader *r, const char *what) {
    api_span text = word(r);
    api_entry entry;
    double value = api_parse_entry(text, API_DECIMAL_UNKNOWN, &entry) == API_ENTRY_OK ? creal(entry.value) : -1;
    if (value < 0 || value != floor(value) || value > 1e18 || cimag(entry.value) != 0)
        api_fail_at(r->call, API_MALFORMED, text.data, "found \"%.*s\" where %s should be.", API_QUOTED(text), what);
    return value;
}

static int index_within(reader *r, int order, const char *what) {
    const char *at = r->at;
    double index = whole_number(r, what);
    if (index < 1 || index > order)
        api_fail_at(r->call, API_INVALID_MATRIX, api_trim(api_between(at, r->at)).data,
                    "%s is %.0f, outside 1 to %d. Matrix Market counts from 1.", what, index, order);
    return (int)index - 1;
}

static void read_value(reader *r, api_entry *entry) {
    entry->value = 1;
    entry->literal = api_span_of("1");
    for (int part = 0; part < r->numbers_per_value; part++) {
        api_entry imaginary;
        api_span text = word(r);
        if (text.size == 0)
            api_fail_at(r->call, API_MALFORMED, text.data, "the line ends before the %s.",
                        part ? "imaginary part" : "value");
        api_read_entry(r->call, text, part ? &imaginary : entry);
        if (part)
            api_join_parts(entry, &imaginary);
    }
}

static void require_more(reader *r, double found, double declared) {
    if (!next_line(r))
        api_fail_at(r->call, API_MALFORMED, r->at, "the file ends after %.0f of the %.0f entries that it declares.",
                    found, declared);
}

/* No more entries than the rest of the text could hold are allocated for. */
static size_t plausible(const reader *r, double declared) {
    return (size_t)fmin(declared, (double)(r->end - r->at) / (r->coordinate ? 4 : 2) + 1);
}

static eig_matrix read_coordinates(reader *r, double order, double count) {
    api_sparse sparse = api_sparse_new(r->call, order, plausible(r, count) * (r->mirror == API_AS_GIVEN ? 1 : 2));
    api_entry entry;
    for (size_t k = 0; (double)k < count; k++) {
        require_more(r, (double)k, count);
        int row = index_within(r, sparse.order, "the row index"),
            column = index_within(r, sparse.order, "the column index");
        read_value(r, &entry);
        end_line(r, "the entry");
        api_sparse_add(&sparse, row, column, entry.value, entry.literal);
    }
    return api_sparse_finish(&sparse, r->mirror);
}

/* Column by column; with a symmetry, the lower triangle alone. */
static eig_matrix read_array(reader *r, double order) {
    api_require_order(r->call, order, false);
    int n = (int)order, skipped = r->mirror == API_MIRROR_NEGATED;
    bool general = r->mirror == API_AS_GIVEN;
    double count = general ? order * order : order * (order + 1) / 2 - skipped * order, found = 0;
    api_sparse triangle = api_sparse_new(r->call, 0, general ? 0 : 2 * plausible(r, count));
    api_numbers all = {0};
    api_numbers_reserve(r->call, &all, general ? plausible(r, count) : 0);
    triangle.order = n;
    api_entry entry;
    for (int j = 0; j < n; j++)
        for (int i = general ? 0 : j + skipped; i < n; i++) {
            require_more(r, found++, count);
            read_value(r, &entry);
            if (general)
                api_numbers_add(r->call, &all, entry.value);
            api_sparse_add(&triangle, i, j, general ? 0 : entry.value, entry.literal);
            api_tick(r->call, 16);
        }
    if (!general)
        return api_sparse_finish(&triangle, r->mirror);
    eig_matrix matrix = {.order = n, .layout = EIG_COLUMN_MAJOR, .is_complex = all.is_complex, .values = all.values};
    api_literals_attach(&triangle.literals, &matrix);
    return matrix;
}

api_file api_read_matrix_market(api_call *call, api_span text, api_wish wish) {
    (void)wish;
    reader r = {.call = call, .at = text.data, .end = api_end(text)};
    read_banner(&r);
    if (!next_line(&r))
        api_fail_at(call, API_MALFORMED, r.at, "the file ends before the line with its size.");
    double rows = whole_number(&r, "the number of rows"), columns = whole_number(&r, "the number of columns");
    double count = r.coordinate ? whole_number(&r, "the number of entries") : 0;
    end_line(&r, "the size");
    api_require_square(call, (size_t)rows, (size_t)columns);
    eig_matrix matrix = r.coordinate ? read_coordinates(&r, rows, count) : read_array(&r, rows);
    if (next_line(&r))
        api_fail_at(call, API_MALFORMED, r.at, "there are more entries than the file declares.");
    return (api_file){matrix, "matrix_market", .triangles = r.mirror == API_AS_GIVEN ? API_OPEN : API_SETTLED};
}
