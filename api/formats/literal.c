/* A matrix as a language writes it: A = [1 2; 3 4]; or np.array([[1, 2], [3, 4]]) or [[1 2] [3 4]] or {{1, 2}, {3, 4}}.
 * Nothing is evaluated, so an operator after the brackets is refused rather than ignored. */
#include "api/formats/builder.h"
#include "api/formats/entry.h"
#include "api/formats/formats.h"

#include <ctype.h>

typedef struct {
    api_call *call;
    const char *at, *end;
    api_dense dense;
} reader;

static api_span rest_of(const reader *r) {
    return api_between(r->at, r->end);
}

static char current(const reader *r) {
    return r->at < r->end ? *r->at : '\0';
}

static void skip_line(reader *r) {
    while (r->at < r->end && !api_is_line_end(*r->at))
        r->at++;
}

/* Skips spaces and comments, and line ends too if asked. */
static void skip_blanks(reader *r, bool across_lines) {
    while (r->at < r->end && (across_lines || !api_is_line_end(*r->at))) {
        size_t space = api_space_length(r->at, r->end);
        if (space) {
            r->at += space;
        } else if (*r->at == '%' || *r->at == '#') {
            skip_line(r);
        } else if (api_starts_with(rest_of(r), "(*")) {
            const char *close = memmem(r->at, (size_t)(r->end - r->at), "*)", 2);
            r->at = close ? close + 2 : r->end;
        } else {
            return;
        }
    }
}

static bool is_name_character(char c) {
    return isalnum((unsigned char)c) || c == '_' || c == '.';
}

/* Moves past "A =" and "np.array(". Returns whether a bracket follows. */
static bool skip_prefix(reader *r) {
    for (int part = 0; part < 4; part++) {
        skip_blanks(r, true);
        if (current(r) == '[' || current(r) == '{')
            return true;
        const char *name = r->at;
        while (is_name_character(current(r)))
            r->at++;
        api_span word = api_between(name, r->at);
        skip_blanks(r, false);
        if (api_starts_with(rest_of(r), ":="))
            r->at++;
        bool constructor = false;
        static const char *const CONSTRUCTORS[] = {"array", "asarray", "matrix", "mat", "tensor", "sparse", "double"};
        while (memchr(word.data, '.', word.size))
            api_split(&word, ".");
        for (size_t i = 0; i < API_COUNT(CONSTRUCTORS); i++)
            constructor = constructor || api_matches(word, CONSTRUCTORS[i]);
        if (word.size == 0 || !(current(r) == '=' || (current(r) == '(' && constructor)))
            return false;
        r->at++;
    }
    return false;
}

/* A table may begin with a bracket too: a title such as "[kN/m]", or R's "[,1]" and "[1,]". */
bool api_is_literal(api_span text) {
    reader r = {.at = text.data, .end = api_end(text)};
    if (!skip_prefix(&r))
        return false;
    r.at++;
    skip_blanks(&r, true);
    api_span rest = rest_of(&r), first = api_split(&rest, " \t\r\n,;]}");
    api_entry entry;
    api_span whole = api_trim(text);
    if (api_is_one_of(current(&r), "[{]}") ||
        (!memchr(whole.data, '\n', whole.size) && !memchr(whole.data, '\r', whole.size) &&
         api_is_one_of(api_end(whole)[-1], "]};")))
        return true;
    api_entry_status status = api_parse_entry(first, API_DECIMAL_UNKNOWN, &entry);
    return (status == API_ENTRY_OK || status == API_ENTRY_NOT_FINITE || current(&r) == '(') &&
           !(rest.size > 0 && rest.data[-1] == ',' && *rest.data == ']');
}

static bool ends_entry(char c) {
    return api_is_one_of(c, ";[]{}%#") || c == '\0';
}

/* One run of text without a separator. Parentheses hold a run together. */
static api_span take_run(reader *r, bool spaces_separate) {
    const char *begin = r->at;
    for (int depth = 0; !ends_entry(current(r)); r->at++) {
        if (depth == 0 && (*r->at == ',' || (spaces_separate && api_space_length(r->at, r->end))))
            break;
        depth += (*r->at == '(') - (*r->at == ')' && depth > 0);
    }
    return api_trim(api_between(begin, r->at));
}

static bool ends_with(api_span text, const char *last) {
    return text.size > 0 && api_is_one_of(api_end(text)[-1], last);
}

/* Where spaces separate, "1 + 2i" is still one entry, and so is NumPy's padded "1. +2.j". */
static api_span take_entry(reader *r, bool spaces_separate, bool nested) {
    api_span entry = take_run(r, spaces_separate);
    reader ahead = *r;
    skip_blanks(&ahead, false);
    if (!spaces_separate || !api_is_one_of(current(&ahead), "+-"))
        return entry;
    api_span next = take_run(&ahead, true);
    if (next.size == 1) {
        skip_blanks(&ahead, false);
        take_run(&ahead, true);
    } else if (!nested || !ends_with(next, "j") || ends_with(entry, "j")) {
        return entry;
    }
    r->at = ahead.at;
    return api_between(entry.data, r->at);
}

/* MATLAB's "..." at the end of a line continues the row. */
static bool take_continuation(reader *r) {
    if (!api_starts_with(rest_of(r), "..."))
        return false;
    reader ahead = *r;
    ahead.at += 3;
    skip_blanks(&ahead, false);
    if (!api_is_line_end(current(&ahead)))
        return false;
    ahead.at += api_starts_with(rest_of(&ahead), "\r\n") ? 2 : 1;
    r->at = ahead.at;
    return true;
}

/* Reads entries up to a bracket; or, unless the row has brackets of its own, up to a semicolon or a line end. */
static void read_row(reader *r, bool nested) {
    const char *begin = r->at;
    api_span rest = rest_of(r), row = nested ? api_split(&rest, "]}") : (api_span){begin, 0};
    bool spaces_separate = !memchr(row.data, ',', row.size);
    api_entry entry;
    for (;;) {
        skip_blanks(r, nested);
        if (!nested && take_continuation(r))
            continue;
        if (ends_entry(current(r)) || api_is_line_end(current(r)))
            break;
        api_read_entry(r->call, take_entry(r, spaces_separate, nested), API_DECIMAL_UNKNOWN, &entry);
        api_dense_add(&r->dense, entry.value, entry.literal);
        skip_blanks(r, nested);
        r->at += current(r) == ',';
    }
    if (r->dense.in_row > 0 || nested)
        api_dense_end_row(&r->dense, begin);
}

static void close_bracket(reader *r, char opener) {
    char closer = opener == '[' ? ']' : '}';
    if (current(r) != closer) {
        api_span rest = rest_of(r), found = api_split(&rest, " \r\n");
        if (api_starts_with(found, "..."))
            api_read_entry(r->call, found, API_DECIMAL_UNKNOWN, &(api_entry){0});
        api_fail_at(r->call, API_MALFORMED, r->at, "found %s%.*s%s where %c should close the %c.",
                    found.size ? "\"" : "the end", API_QUOTED(found), found.size ? "\"" : "", closer, opener);
    }
    r->at++;
}

static void check_suffix(reader *r) {
    for (skip_blanks(r, true); r->at < r->end; skip_blanks(r, true)) {
        api_span rest = rest_of(r);
        if (api_is_one_of(*r->at, ",;)"))
            r->at++;
        else if (api_starts_with(rest, "dtype") || api_starts_with(rest, "float") || api_starts_with(rest, "complex"))
            r->at += api_split(&rest, ")").size;
        else if (api_starts_with(rest, "//") && api_starts_with(api_trim(api_between(r->at + 2, r->end)), "MatrixForm"))
            skip_line(r);
        else
            api_fail_at(r->call, API_MALFORMED, r->at,
                        "\"%.*s\" follows the matrix. Expressions are not evaluated: send the entries alone.",
                        API_QUOTED(rest));
    }
}

eig_matrix api_read_literal(api_call *call, api_span text) {
    reader r = {call, text.data, api_end(text), api_dense_new(call, text.size)};
    skip_prefix(&r);
    char outer = *r.at++;
    skip_blanks(&r, true);
    if (current(&r) == '[' || current(&r) == '{') {
        while (current(&r) == '[' || current(&r) == '{') {
            char inner = *r.at++;
            read_row(&r, true);
            close_bracket(&r, inner);
            skip_blanks(&r, true);
            r.at += current(&r) == ',' || current(&r) == ';';
            skip_blanks(&r, true);
        }
    } else {
        for (read_row(&r, false); current(&r) == ';' || api_is_line_end(current(&r)); read_row(&r, false))
            r.at++;
    }
    close_bracket(&r, outer);
    check_suffix(&r);
    return api_dense_finish(&r.dense);
}
