#include "api/formats/table/cells.h"

#include "api/formats/builder.h"
#include "api/formats/entry.h"

enum { MOST_TITLE_ROWS = 1000, LONGEST_QUOTED = 2000, SAMPLED_ROWS = 6, SAMPLED_CELLS = 64 };

/* The quote that closes the one at `at`, or NULL. A doubled quote stands for itself. */
static const char *closing_quote(const char *at, const char *end) {
    end = end - at > LONGEST_QUOTED ? at + LONGEST_QUOTED : end;
    for (at++; at < end; at++)
        if (*at == '"' && (at + 1 == end || *++at != '"'))
            return at[0] == '"' ? at : at - 1;
    return NULL;
}

static void skip_spaces(api_cells *c) {
    for (size_t length; (length = api_space_length(c->at, c->end)) > 0 && (*c->at != c->delimiter || *c->at == ' ');)
        c->at += length;
}

static void skip_word(api_cells *c) {
    for (int depth = 0; c->at < c->end && (depth > 0 || !api_is_space(*c->at)); c->at++)
        depth += (*c->at == '(') - (*c->at == ')' && depth > 0);
}

/* Between spaces, "1.5 + 2i" as MATLAB shows it is still one cell. */
static void skip_spaced_cell(api_cells *c) {
    skip_word(c);
    api_cells ahead = *c;
    skip_spaces(&ahead);
    if (ahead.end - ahead.at < 3 || !api_is_one_of(*ahead.at, "+-") || ahead.at[1] != ' ')
        return;
    ahead.at++;
    skip_spaces(&ahead);
    skip_word(&ahead);
    if (api_is_one_of(ahead.at[-1], "ij"))
        *c = ahead;
}

bool api_next_cell(api_cells *c, api_cell *cell) {
    if (!c->at)
        return false;
    skip_spaces(c);
    if (c->delimiter == ' ' && (c->at == c->end || *c->at == '#'))
        return false;
    const char *begin = c->at, *close = c->at < c->end && *c->at == '"' ? closing_quote(c->at, c->end) : NULL;
    c->at = close ? close + 1 : c->at;
    if (c->delimiter == ' ') {
        skip_spaced_cell(c);
    } else {
        const char *found = memchr(c->at, c->delimiter, (size_t)(c->end - c->at));
        c->at = found ? found : c->end;
    }
    cell->text = api_trim(api_between(begin, c->at));
    if (c->at == c->end && cell->text.size > 0 &&
        !close) { /* a remark, or a separator of another kind, may end a row */
        const char *remark = memmem(cell->text.data, cell->text.size, " #", 2);
        cell->text = api_trim(api_between(begin, remark ? remark : api_end(cell->text)));
        cell->text.size -= api_end(cell->text)[-1] == ';';
    }
    cell->quoted = close && close + 1 == api_end(cell->text);
    if (cell->quoted)
        cell->text = api_trim(api_between(begin + 1, close));
    c->at = c->at == c->end ? NULL : c->at + (c->delimiter != ' ');
    return true;
}

bool api_looks_numeric(api_span cell) {
    api_entry entry;
    if (api_matches(cell, "i") || api_matches(cell, "j") || api_matches(cell, "im"))
        return false;
    api_entry_status status = api_parse_entry(cell, API_DECIMAL_POINT, &entry);
    if (status == API_ENTRY_UNREADABLE)
        status = api_parse_entry(cell, API_DECIMAL_COMMA, &entry);
    return status == API_ENTRY_OK || status == API_ENTRY_NOT_FINITE;
}

/* A line end within quotes does not end the row. */
static api_span take_row(api_span *rest) {
    const char *at = rest->data, *end = api_end(*rest);
    for (; at < end && !api_is_line_end(*at); at++) {
        const char *close =
            *at == '"' && (at == rest->data || api_is_one_of(at[-1], ",;\t| ")) ? closing_quote(at, end) : NULL;
        if (close && (close + 1 == end || api_is_one_of(close[1], ",;\t| \r\n")))
            at = close;
    }
    api_span row = api_between(rest->data, at);
    *rest = api_between(at + (at < end), end);
    return row;
}

static bool is_comment(api_span row) {
    static const char *const SPREADSHEET_ERRORS[] = {"#N/A", "#NUM!", "#NAME?", "#NULL!", "#DIV/", "#VALUE!", "#REF!"};
    api_span unquoted = api_starts_with(row, "\"") ? api_between(row.data + 1, api_end(row)) : row;
    for (size_t k = 0; k < API_COUNT(SPREADSHEET_ERRORS); k++)
        if (api_starts_with(unquoted, SPREADSHEET_ERRORS[k]))
            return false;
    return api_starts_with(unquoted, "#") || api_starts_with(row, "%") || api_starts_with(row, "//") ||
           api_starts_with(row, "!") || api_starts_with(row, "```");
}

static bool says_nothing(api_span row) {
    row = api_trim(row);
    if (is_comment(row))
        return true;
    for (const char *at = row.data; at < api_end(row); at++) {
        size_t space = api_space_length(at, api_end(row));
        if (!space && !api_is_one_of(*at, ",;|\"-=:+_"))
            return false;
        at += space ? space - 1 : 0;
    }
    return true;
}

api_span *api_find_rows(api_call *call, api_span text, size_t *count) {
    api_span *rows = NULL;
    size_t capacity = 0;
    for (*count = 0; text.size > 0;) {
        api_span row = take_row(&text);
        api_tick(call, row.size + 1);
        if (says_nothing(row))
            continue;
        if (*count > (size_t)call->request->limits->max_order + MOST_TITLE_ROWS)
            api_fail_at(call, API_ORDER_LIMIT, row.data, "the table has more rows than the limit of %d (--max-order).",
                        call->request->limits->max_order);
        rows = api_grow(call, call->arena, rows, &capacity, *count + 1, sizeof *rows);
        rows[(*count)++] = row;
    }
    return rows;
}

char api_find_delimiter(const api_span *rows, size_t count) {
    char best = ',';
    long best_score = 0;
    for (const char *delimiter = "\t;|, "; *delimiter; delimiter++) {
        long score = 0;
        for (size_t i = count - API_MIN(count, SAMPLED_ROWS); i < count; i++) {
            api_cells cells = api_cells_of(rows[i], *delimiter);
            api_cell cell;
            long numbers = 0, others = 0;
            for (int k = 0; k < SAMPLED_CELLS && api_next_cell(&cells, &cell); k++) {
                bool numeric = api_looks_numeric(cell.text);
                numbers += numeric;
                others += !numeric && cell.text.size > 0 && k > 0;
            }
            score += API_MAX(2 * numbers - 2 * others, numbers > 0);
        }
        if (score > best_score) {
            best = *delimiter;
            best_score = score;
        }
    }
    return best;
}

/* Which marks a cell can be read with: bit 1 for a point, bit 2 for a comma. */
static unsigned possible_marks(api_span cell) {
    api_entry entry;
    return (unsigned)(api_parse_entry(cell, API_DECIMAL_POINT, &entry) == API_ENTRY_OK) * API_DECIMAL_POINT |
           (unsigned)(api_parse_entry(cell, API_DECIMAL_COMMA, &entry) == API_ENTRY_OK) * API_DECIMAL_COMMA;
}

api_decimal api_find_decimal(api_call *call, const api_span *rows, size_t count, char delimiter, size_t first) {
    api_span shown[4] = {0}; /* the first cell with each set of possible marks */
    for (size_t i = 0; !call->decimal && i < count && !shown[API_DECIMAL_POINT].data && !shown[API_DECIMAL_COMMA].data;
         i++) {
        api_cells cells = api_cells_of(rows[i], delimiter);
        api_cell cell;
        for (size_t k = 0; api_next_cell(&cells, &cell); k++) {
            bool comma = memchr(cell.text.data, ',', cell.text.size),
                 point = memchr(cell.text.data, '.', cell.text.size);
            unsigned marks = k >= first && (comma || point) ? possible_marks(cell.text) : 0;
            /* Semicolons are a sign of decimal commas; without them, a point needs no second thought. */
            if (marks == 3 && (delimiter == ';' ? comma : point))
                continue;
            shown[marks] = shown[marks].data ? shown[marks] : cell.text;
        }
        api_tick(call, rows[i].size);
    }
    if (call->decimal)
        return call->decimal;
    if (shown[API_DECIMAL_POINT].data && shown[API_DECIMAL_COMMA].data)
        api_fail_at(call, API_AMBIGUOUS, API_MAX(shown[1].data, shown[2].data),
                    "\"%.*s\" has a decimal point and \"%.*s\" a decimal comma. Use one of them throughout.",
                    API_QUOTED(shown[1]), API_QUOTED(shown[2]));
    if (shown[API_DECIMAL_POINT].data || shown[API_DECIMAL_COMMA].data)
        return shown[API_DECIMAL_POINT].data ? API_DECIMAL_POINT : API_DECIMAL_COMMA;
    if (shown[3].data)
        api_fail_at(call, API_AMBIGUOUS, shown[3].data,
                    "in \"%.*s\" the mark may part decimals or thousands. Set the option decimal to point or comma.",
                    API_QUOTED(shown[3]));
    return delimiter == ';' ? API_DECIMAL_COMMA : API_DECIMAL_POINT;
}
