#include "api/formats/table/dialect.h"

#include "api/formats/remarks.h"

enum { SAMPLED_ROWS = 6, SAMPLED_CELLS = 64 };

/* In a cell, "5-9" is a range and "1/2/2020" a date. */
static bool has_more_than_signs(api_span cell) {
    static const char PLAIN[] = "0123456789+-/.eEij \t,;|";
    while (cell.size > 0 && (api_take(&cell, "\u2013") || api_is_one_of(*cell.data, PLAIN)))
        cell = api_after(cell, cell.size > 0 && api_is_one_of(*cell.data, PLAIN));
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
    if (api_is_unit(cell))
        return false;
    if (is_read(api_parse_entry(cell, API_DECIMAL_POINT, &entry)) ||
        is_read(api_parse_entry(cell, API_DECIMAL_COMMA, &entry)))
        return true;
    if (api_equals(cell, "."))
        return dialect->dots_are_zero;
    bool is_no_label =
        api_ends_with(cell, "*") || api_ends_with(cell, ")") || api_find(cell, ")/") || api_find(cell, "\\");
    return (dialect->has_figures || is_no_label) && (is_read(parse_cell(cell, API_DECIMAL_POINT, &entry)) ||
                                                     is_read(parse_cell(cell, API_DECIMAL_COMMA, &entry)));
}

bool api_is_gap(const api_dialect *dialect, api_span cell) {
    return cell.size == 0 || (api_equals(cell, ".") && !dialect->dots_are_zero) ||
           (!api_is_digit(api_end(cell)[-1]) &&
            api_is_among(cell, "na nan n/a #n/a <na> null none ? - -- \u2013 \u2014"));
}

void api_read_cell(api_call *call, const api_dialect *dialect, api_span cell, api_entry *entry) {
    api_span text = dialect->dots_are_zero && api_equals(cell, ".") ? api_span_of("0") : cell;
    api_entry_status status = parse_cell(text, dialect->decimal, entry);
    if (status == API_ENTRY_UNREADABLE && dialect->is_sheet && call->how.decimal) /* a number that is held as text */
        status = parse_cell(text, call->how.decimal, entry);
    if (status != API_ENTRY_OK)
        api_refuse_entry(call, cell, status);
}

/* How the last rows fall apart at a delimiter. */
typedef struct {
    long score;    /* grows with their numbers, and falls with words that are no label */
    bool is_clean; /* the last two have several cells, with numbers and no such word */
} trial;

static trial try_delimiter(const api_dialect *dialect, const api_span *rows, size_t count) {
    trial t = {0, true};
    for (size_t i = count - API_MIN(count, SAMPLED_ROWS); i < count; i++) {
        api_cells cells = api_cells_of(rows[i], dialect->delimiter);
        api_cell cell;
        long numbers = 0, others = 0, k = 0;
        for (; k < SAMPLED_CELLS && api_next_cell(&cells, &cell); k++) {
            bool numeric = api_looks_numeric(dialect, cell.text);
            numbers += numeric;
            others += !numeric && k > 0 && !api_is_gap(dialect, cell.text);
        }
        t.score += API_MAX(2 * numbers - 2 * others, numbers > 0);
        t.is_clean = t.is_clean && (i + 2 < count || (k > 1 && numbers > 0 && others == 0));
    }
    return t;
}

/* The first column may be labels, and a row of nothing but figures a header, unless it is the last. */
static bool shows_figures(const api_dialect *dialect, const api_span *rows, size_t count) {
    api_dialect plain = *dialect;
    plain.has_figures = false;
    for (size_t i = count - API_MIN(count, SAMPLED_ROWS); i < count; i++) {
        api_cells cells = api_cells_of(rows[i], dialect->delimiter);
        api_cell cell;
        size_t filled = 0, numbers = 0, figures = 0;
        for (int k = 0; k < SAMPLED_CELLS && api_next_cell(&cells, &cell); k++) {
            bool is_alone = count == 1 && k == 0 && !cells.at;
            if (api_is_gap(dialect, cell.text) || (filled++ == 0 && !is_alone))
                continue;
            bool is_number = api_looks_numeric(&plain, cell.text);
            numbers += is_number;
            figures += !is_number && api_looks_numeric(dialect, cell.text);
        }
        if (figures > 0 && numbers + figures + 1 >= filled && (numbers > 0 || i + 1 == count))
            return true;
    }
    return false;
}

void api_find_delimiter(api_dialect *dialect, const api_span *rows, size_t count) {
    dialect->has_figures = true;
    dialect->delimiter = '\t';
    /* Tabs are spaces too, and at those the label "Item 1" would give one more number. */
    api_span last = api_trim(rows[count - 1]);
    bool is_labelled = last.size > 0 && (api_is_letter(*last.data) || *last.data & 0x80);
    bool has_tabs = dialect->is_sheet || (is_labelled && try_delimiter(dialect, rows, count).is_clean);
    char best = has_tabs ? '\t' : ',';
    long best_score = 0;
    for (const char *delimiter = has_tabs ? "" : "\t;|, "; *delimiter; delimiter++) {
        dialect->delimiter = *delimiter;
        trial t = try_delimiter(dialect, rows, count);
        best = t.score > best_score ? *delimiter : best;
        best_score = API_MAX(t.score, best_score);
        if (best == '|' && *delimiter == '|' && t.is_clean) /* spaces would pass over a lone bar */
            break;
    }
    dialect->delimiter = best;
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
