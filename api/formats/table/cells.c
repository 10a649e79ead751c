#include "api/formats/table/cells.h"

#include "api/formats/entry.h"

enum { LONGEST_QUOTED = 2000 };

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

/* Stata draws one bar in each row, after its label. */
static void skip_lone_bar(api_cells *c) {
    if (c->at == c->end || *c->at != '|' || c->past_a_bar)
        return;
    c->past_a_bar = true;
    if (!api_starts_with(api_between(c->at, c->end), "| ") || memchr(c->at + 1, '|', (size_t)(c->end - c->at - 1)))
        return;
    c->at++;
    skip_spaces(c);
}

bool api_next_cell(api_cells *c, api_cell *cell) {
    if (!c->at)
        return false;
    skip_spaces(c);
    if (c->delimiter == ' ')
        skip_lone_bar(c);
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

const char *api_copy_cell(api_call *call, api_cell cell) {
    char *text = api_copy(call, cell.text), *out = text;
    for (const char *in = text; *in; in++) {
        in += cell.quoted && in[0] == '"' && in[1] == '"';
        *out++ = *in;
    }
    *out = '\0';
    return text;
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

bool api_is_comment(api_span row) {
    static const char *const SPREADSHEET_ERRORS[] = {"#N/A", "#NUM!", "#NAME?", "#NULL!", "#DIV/", "#VALUE!", "#REF!"};
    row = api_trim(row);
    if (row.size == 0 || !api_is_one_of(*row.data, "\"#%/!`"))
        return false;
    api_span unquoted = api_starts_with(row, "\"") ? api_between(row.data + 1, api_end(row)) : row;
    for (size_t k = 0; k < API_COUNT(SPREADSHEET_ERRORS); k++)
        if (api_starts_with(unquoted, SPREADSHEET_ERRORS[k]))
            return false;
    return api_starts_with(unquoted, "#") || api_starts_with(row, "%") || api_starts_with(row, "//") ||
           api_starts_with(row, "!") || api_starts_with(row, "```");
}

static bool says_nothing(api_span row) {
    for (const char *at = row.data; at < api_end(row); at++) {
        size_t space = api_space_length(at, api_end(row));
        if (!space && !api_is_one_of(*at, ",;|\"-=:+_"))
            return false;
        at += space ? space - 1 : 0;
    }
    return true;
}

bool api_next_row(api_call *call, api_span *rest, api_span *row) {
    while (rest->size > 0) {
        *row = take_row(rest);
        api_tick(call, row->size + 1);
        if (!says_nothing(*row))
            return true;
    }
    return false;
}
