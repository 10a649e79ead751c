#include "api/formats/table/dialect.h"

#include "api/formats/remarks.h"

enum { SAMPLED_ROWS = 6, SAMPLED_CELLS = 64 };

/* In a cell, "5-9" is a range and "1/2/2020" a date. */
static bool has_more_than_signs(api_span cell) {
    while (cell.size > 0 && (api_take(&cell, "\u2013") || api_is_one_of(*cell.data, "0123456789+-/. ")))
        cell = api_after(cell, cell.size > 0 && api_is_one_of(*cell.data, "0123456789+-/. "));
    return cell.size > 0;
}

static api_entry_status parse_cell(api_span cell, api_decimal decimal, api_entry *entry) {
    api_entry_status status = api_parse_entry(cell, decimal, entry);
    if (status != API_ENTRY_UNREADABLE)
        return status;
    api_span bare = cell; /* without the stars of a significant correlation */
    while (cell.size - bare.size < 3 && api_ends_with(bare, "*"))
        bare.size--;
    if (bare.size > 0 && bare.size < cell.size && api_is_digit(api_end(bare)[-1]))
        return api_parse_entry(bare, decimal, entry);
    return has_more_than_signs(cell) ? api_parse_expression(cell, decimal, entry) : status;
}

static bool is_read(api_entry_status status) {
    return status == API_ENTRY_OK || status == API_ENTRY_NOT_FINITE;
}

bool api_looks_numeric(const api_dialect *dialect, api_span cell) {
    api_entry entry;
    if (cell.size > 0 && api_is_letter(*cell.data) && api_is_among(cell, "i j im"))
        return false;
    if (is_read(api_parse_entry(cell, API_DECIMAL_POINT, &entry)) ||
        is_read(api_parse_entry(cell, API_DECIMAL_COMMA, &entry)))
        return true;
    if (api_equals(cell, "."))
        return dialect->dots_are_zero;
    bool is_call = api_ends_with(cell, ")") || api_find(cell, ")/") || api_find(cell, "\\");
    return (dialect->has_figures || is_call) && (is_read(parse_cell(cell, API_DECIMAL_POINT, &entry)) ||
                                                 is_read(parse_cell(cell, API_DECIMAL_COMMA, &entry)));
}

bool api_is_gap(const api_dialect *dialect, api_span cell) {
    return cell.size == 0 || (api_equals(cell, ".") && !dialect->dots_are_zero) ||
           (!api_is_digit(api_end(cell)[-1]) && api_is_among(cell, "na nan n/a #n/a <na> null none ? - -- \u2013 \u2014"));
}

void api_read_cell(api_call *call, const api_dialect *dialect, api_span cell, api_entry *entry) {
    api_span text = dialect->dots_are_zero && api_equals(cell, ".") ? api_span_of("0") : cell;
    api_entry_status status = parse_cell(text, dialect->decimal, entry);
    if (status == API_ENTRY_UNREADABLE && dialect->is_sheet && call->how.decimal) /* a number that is held as text */
        status = parse_cell(text, call->how.decimal, entry);
    if (status != API_ENTRY_OK)
        api_refuse_entry(call, cell, status);
}

/* Adds up, for the last rows, how many more of their cells are numbers than not. */
static long score_of(const api_dialect *dialect, const api_span *rows, size_t count) {
    long score = 0;
    for (size_t i = count - API_MIN(count, SAMPLED_ROWS); i < count; i++) {
        api_cells cells = api_cells_of(rows[i], dialect->delimiter);
        api_cell cell;
        long numbers = 0, others = 0;
        for (int k = 0; k < SAMPLED_CELLS && api_next_cell(&cells, &cell); k++) {
            bool numeric = api_looks_numeric(dialect, cell.text);
            numbers += numeric;
            others += !numeric && k > 0 && !api_is_gap(dialect, cell.text);
        }
        score += API_MAX(2 * numbers - 2 * others, numbers > 0);
    }
    return score;
}

/* The first row and column may be labels, and are no evidence. */
static bool shows_figures(const api_dialect *dialect, const api_span *rows, size_t count) {
    api_dialect plain = *dialect;
    plain.has_figures = false;
    for (size_t i = count - API_MIN(count - (count > 1), SAMPLED_ROWS); i < count; i++) {
        api_cells cells = api_cells_of(rows[i], dialect->delimiter);
        api_cell cell;
        bool in_numbers = false, figures = false, words = false;
        for (int k = 0; k < SAMPLED_CELLS && api_next_cell(&cells, &cell); k++) {
            bool numeric = api_looks_numeric(dialect, cell.text);
            figures |= (in_numbers || count == 1) && numeric && !api_looks_numeric(&plain, cell.text);
            words |= in_numbers && !numeric && !api_is_gap(dialect, cell.text);
            in_numbers |= cell.text.size > 0;
        }
        if (figures && !words)
            return true;
    }
    return false;
}

void api_find_delimiter(api_dialect *dialect, const api_span *rows, size_t count) {
    api_dialect trial = *dialect;
    long best_score = 0;
    trial.has_figures = dialect->has_figures = true;
    dialect->delimiter = dialect->is_sheet ? '\t' : ',';
    for (const char *delimiter = dialect->is_sheet ? "" : "\t;|, "; *delimiter; delimiter++) {
        trial.delimiter = *delimiter;
        long score = score_of(&trial, rows, count);
        dialect->delimiter = score > best_score ? *delimiter : dialect->delimiter;
        best_score = API_MAX(score, best_score);
    }
    dialect->has_figures = shows_figures(dialect, rows, count);
}

enum { EITHER = API_DECIMAL_POINT | API_DECIMAL_COMMA };

/* The first cell of each kind that has been seen. */
typedef struct {
    api_span with[EITHER + 1]; /* by the marks that it can be read with */
    api_span likely;           /* readable with both, where the delimiter makes one likely */
    bool padded, bare;         /* one of those ends in a zero; some number has no mark */
} evidence;

static void weigh(evidence *e, api_span cell, char delimiter) {
    bool comma = memchr(cell.data, ',', cell.size), point = memchr(cell.data, '.', cell.size);
    e->bare |= !comma && !point && cell.size > 0 && api_is_digit(api_end(cell)[-1]);
    if (!comma && !point)
        return;
    api_entry entry;
    unsigned marks = (unsigned)(parse_cell(cell, API_DECIMAL_POINT, &entry) == API_ENTRY_OK) * API_DECIMAL_POINT |
                     (unsigned)(parse_cell(cell, API_DECIMAL_COMMA, &entry) == API_ENTRY_OK) * API_DECIMAL_COMMA;
    /* Semicolons are a sign of decimal commas; without them, a point is the likely mark. */
    bool has_likely_mark = marks == EITHER && (delimiter == ';' ? comma : point);
    api_span *first = has_likely_mark ? &e->likely : &e->with[marks];
    *first = first->data ? *first : cell;
    e->padded |= has_likely_mark && api_ends_with(cell, "0");
}

/* A spreadsheet may have grouped thousands. With tabs, the sign is 2.400 beside 0: no format of decimals gives both. */
static void remark_on_thousands(api_call *call, const evidence *e, char delimiter) {
    if (e->likely.data && (delimiter == ';' || (delimiter != ',' && delimiter != ' ' && e->padded && e->bare)))
        api_doubt(call,
                  "In \"%.*s\" the mark was taken to part decimals, but it may part thousands. For that, set "
                  "decimal=%s; decimal=%s confirms this reading.",
                  API_QUOTED(e->likely), delimiter == ';' ? "point" : "comma", delimiter == ';' ? "comma" : "point");
}

void api_find_decimal(api_call *call, api_dialect *dialect, const api_span *rows, size_t count, size_t first) {
    dialect->decimal = dialect->is_sheet ? API_DECIMAL_UNKNOWN : call->how.decimal;
    if (dialect->is_sheet || call->how.decimal)
        return;
    evidence e = {0};
    const api_span *point = &e.with[API_DECIMAL_POINT], *comma = &e.with[API_DECIMAL_COMMA];
    for (size_t i = 0; i < count && !point->data && !comma->data; i++) {
        api_cells cells = api_cells_of(rows[i], dialect->delimiter);
        api_cell cell;
        for (size_t k = 0; api_next_cell(&cells, &cell); k++)
            if (k >= first)
                weigh(&e, cell.text, dialect->delimiter);
        api_tick(call, rows[i].size);
    }
    if (point->data && comma->data)
        api_fail_at(call, API_AMBIGUOUS, API_MAX(point->data, comma->data),
                    "\"%.*s\" has a decimal point and \"%.*s\" a decimal comma. Use one of them throughout.",
                    API_QUOTED(*point), API_QUOTED(*comma));
    if (point->data || comma->data) {
        dialect->decimal = point->data ? API_DECIMAL_POINT : API_DECIMAL_COMMA;
        return;
    }
    if (e.with[EITHER].data)
        api_fail_at(call, API_AMBIGUOUS, e.with[EITHER].data,
                    "in \"%.*s\" the mark may part decimals or thousands. Set the option decimal to point or comma.",
                    API_QUOTED(e.with[EITHER]));
    remark_on_thousands(call, &e, dialect->delimiter);
    if (e.likely.data)
        dialect->decimal = dialect->delimiter == ';' ? API_DECIMAL_COMMA : API_DECIMAL_POINT;
}
