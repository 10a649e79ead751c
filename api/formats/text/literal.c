/* A matrix as a language writes it: A = [1 2; 3 4]; or np.array([[1, 2], [3, 4]]) or [[1 2] [3 4]] or {{1, 2}, {3, 4}},
 * as tuples, or as one bracket a line. A factor may stand before it. No operator on the matrix is evaluated, so one
 * after the brackets is refused rather than ignored. */
#include "api/formats/builder.h"
#include "api/formats/entries.h"
#include "api/formats/formats.h"
#include "api/formats/remarks.h"
#include "api/formats/stages/stages.h"
#include "api/formats/text/asides.h"

#include <ctype.h>

typedef struct {
    api_call *call;
    const char *at, *end;
    api_dense dense;
    api_span factor; /* with its sign of multiplication */
    bool lists_rows; /* whatever calls it, if anything, takes its rows as arguments */
    bool truncates;  /* its dtype is one of whole numbers */
    char closer;     /* of a row that is a tuple, or NUL */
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

/* SymPy draws a tall bracket from these, a piece a line. */
static bool take_piece(reader *r, bool opening) {
    static const char *const PIECES[2][3] = {{"\u23A4", "\u23A5", "\u23A6"}, {"\u23A1", "\u23A2", "\u23A3"}};
    for (int k = 0; k < 3; k++)
        if (api_starts_with(rest_of(r), PIECES[opening][k])) {
            r->at += strlen(PIECES[opening][k]);
            return true;
        }
    return false;
}

static bool is_at_piece(reader r, bool opening) {
    return current(&r) & 0x80 && take_piece(&r, opening);
}

static api_span take_name(reader *r) {
    const char *begin = r->at;
    while (is_name_character(current(r)))
        r->at++;
    return api_between(begin, r->at);
}

/* Whether rows are tuples: "((1, 2), (3, 4))" or "[(1, 2), (3, 4)]". As complex numbers they would make one row. */
static bool is_at_tuples(reader r) {
    enum { GLANCE = 1 << 16 };
    if (!api_is_one_of(current(&r), "(["))
        return false;
    bool in_list = *r.at++ == '[';
    skip_blanks(&r, true);
    api_span rest = api_head(rest_of(&r), GLANCE), first = api_split(&rest, ")");
    if (!api_take(&first, "(") || !api_find(first, ",") || (in_list && !api_starts_with(api_trim(rest), ",")))
        return false;
    api_split(&first, ",");
    if (!in_list || api_find(first, ","))
        return true;
    api_split(&rest, ")");
    rest = api_trim(rest);
    api_take(&rest, ",");
    return api_starts_with(api_trim(rest), "]");
}

static bool is_at_matrix(const reader *r) {
    return current(r) == '[' || current(r) == '{' || is_at_piece(*r, true) || is_at_tuples(*r);
}

/* Takes "1e3 *", "(1/3)*" or a minus, which a matrix must follow. */
static bool take_factor(reader *r) {
    enum { LONGEST = 60 };
    api_span rest = api_head(rest_of(r), LONGEST), before = api_split(&rest, "[{=\r\n");
    const char *star = before.size ? memrchr(before.data, '*', before.size) : NULL;
    if (api_equals(api_trim(before), "-") && !r->factor.data && api_end(before) < r->end && *api_end(before) == '[') {
        r->factor = api_span_of("-1*");
        r->at = api_end(before);
        return true;
    }
    if (!star || r->factor.data || !api_parse_factor(api_between(r->at, star + 1), &(api_entry){0}))
        return false;
    r->factor = api_between(r->at, star + 1);
    r->at = star + 1;
    return true;
}

/* Moves past "A =", a factor, "np.array(" and Julia's "Float64". Returns whether a matrix follows. */
static bool skip_prefix(reader *r) {
    enum { MOST_PARTS = 5 };
    r->lists_rows = true;
    for (int part = 0; part < MOST_PARTS; part++) {
        skip_blanks(r, true);
        if (is_at_matrix(r))
            return true;
        if (take_factor(r))
            continue;
        api_span word = take_name(r);
        if (api_is_among(word, "Complex Rational") && current(r) == '{')
            r->at += api_split(&(api_span){r->at, (size_t)(r->end - r->at)}, "[").size;
        if (current(r) == '[' &&
            api_is_among(word, "Float64 Float32 Int64 Int32 Int Bool Any Real ComplexF64 ComplexF32 "
                               "Complex Rational BigFloat BigInt"))
            return true;
        skip_blanks(r, false);
        if (api_starts_with(rest_of(r), ":="))
            r->at++;
        while (memchr(word.data, '.', word.size))
            api_split(&word, ".");
        bool constructor = api_is_among(word, "array asarray matrix mat tensor sparse double");
        if (word.size == 0 || !(current(r) == '=' || (current(r) == '(' && constructor)))
            return false;
        r->lists_rows = !constructor || api_matches(word, "matrix");
        r->at++;
    }
    return false;
}

/* A table may begin with a bracket too: a title such as "[kN/m]", or R's "[,1]" and "[1,]". */
bool api_is_literal(api_span text) {
    reader r = {.at = text.data, .end = api_end(text)};
    if (!skip_prefix(&r))
        return false;
    if (is_at_piece(r, true) || is_at_tuples(r))
        return true;
    r.at++;
    skip_blanks(&r, true);
    if (api_is_one_of(current(&r), "[{]}("))
        return true;
    api_span rest = api_head(rest_of(&r), API_ENTRY_LENGTH), first = api_split(&rest, " \t\r\n,;]}");
    api_entry entry;
    api_entry_status status = api_parse_expression(first, API_DECIMAL_UNKNOWN, &entry);
    bool is_row_label = rest.size > 0 && rest.data[-1] == ',' && *rest.data == ']';
    if ((status == API_ENTRY_OK || status == API_ENTRY_NOT_FINITE) && !is_row_label)
        return true;
    api_span whole = api_trim(text);
    return api_is_one_of(api_end(whole)[-1], "]};") && api_take_line(&whole).size > 0 && whole.size == 0;
}

static bool ends_entry(const reader *r) {
    char c = current(r);
    return api_is_one_of(c, ";[]{}%#") || c == '\0' || c == r->closer || is_at_piece(*r, false);
}

/* One run of text without a separator. Brackets hold a run together: round ones, and those that follow a name, as in
 * Sqrt[2] and \frac{1}{2}. */
static api_span take_run(reader *r, bool spaces_separate) {
    const char *begin = r->at;
    for (long depth = 0; r->at < r->end; r->at++) {
        char c = *r->at;
        if (api_is_digit(c) || c == '.')
            continue;
        bool follows_name = r->at > begin && (api_is_letter(r->at[-1]) || api_is_one_of(r->at[-1], "}^"));
        if (c == '(' || ((c == '[' || c == '{') && follows_name))
            depth++;
        else if (depth > 0 && api_is_one_of(c, ")]}"))
            depth--;
        else if (depth > 0 ? c == ';'
                           : ends_entry(r) || c == ',' || (spaces_separate && api_space_length(r->at, r->end)))
            break;
    }
    return api_trim(api_between(begin, r->at));
}

static bool ends_with(api_span text, const char *last) {
    return text.size > 0 && api_is_one_of(api_end(text)[-1], last);
}

/* Where spaces separate, "1 + 2i" and "pi / 4" are still one entry, and so is NumPy's padded "1. +2.j". */
static api_span take_entry(reader *r, bool spaces_separate, bool nested) {
    api_span entry = take_run(r, spaces_separate);
    while (spaces_separate) {
        reader ahead = *r;
        skip_blanks(&ahead, false);
        if (!api_is_one_of(current(&ahead), "+-*/^"))
            break;
        api_span next = take_run(&ahead, true);
        if (next.size == 1) {
            skip_blanks(&ahead, false);
            take_run(&ahead, true);
        } else if (!nested || !ends_with(next, "j") || ends_with(entry, "j")) {
            break;
        }
        r->at = ahead.at;
        entry = api_between(entry.data, r->at);
    }
    return entry;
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
    reader ahead = *r;
    if (nested)
        take_run(&ahead, false);
    bool spaces_separate = !nested || current(&ahead) != ',';
    api_entry entry;
    for (;;) {
        skip_blanks(r, nested);
        if (!nested && take_continuation(r))
            continue;
        if (ends_entry(r) || api_is_line_end(current(r)))
            break;
        api_read_expression(r->call, take_entry(r, spaces_separate, nested), &entry);
        api_dense_add(&r->dense, entry.value, entry.literal);
        skip_blanks(r, nested);
        r->at += current(r) == ',';
    }
    if (r->dense.in_row > 0 || (nested && r->at == begin)) /* SymPy draws blank rows between the others */
        api_dense_end_row(&r->dense, begin);
}

static void close_bracket(reader *r, char opener) {
    char closer = opener == '(' ? ')' : opener == '{' ? '}' : ']';
    if (take_piece(r, false))
        return;
    if (current(r) != closer) {
        api_span rest = rest_of(r), found = api_split(&rest, " \r\n");
        if (api_starts_with(found, "..."))
            api_refuse_entry(r->call, found, API_ENTRY_UNREADABLE);
        api_fail_at(r->call, API_MALFORMED, r->at, "found %s%.*s%s where %c should close the %c.",
                    found.size ? "\"" : "the end", API_QUOTED(found), found.size ? "\"" : "", closer, opener);
    }
    r->at++;
}

/* Takes an argument that says how the matrix is kept, and nothing of its entries. */
static bool take_keeping(reader *r) {
    reader ahead = *r;
    api_span word = take_name(&ahead);
    if (!api_is_among(word, "dtype device requires_grad grad_fn storage datatype") && !api_starts_with(word, "float") &&
        !api_starts_with(word, "complex"))
        return false;
    api_span rest = rest_of(&ahead);
    api_span value = api_split(&rest, ",)");
    r->truncates |= api_matches(word, "dtype") && (api_find(value, "int") || api_find(value, "bool"));
    r->at = api_end(value);
    return true;
}

static void check_suffix(reader *r) {
    for (skip_blanks(r, true); r->at < r->end; skip_blanks(r, true)) {
        api_span rest = rest_of(r);
        if (take_keeping(r))
            continue;
        if (api_is_one_of(*r->at, ",;)"))
            r->at++;
        else if (api_starts_with(rest, "//") &&
                 api_starts_with(api_trim_start(api_between(r->at + 2, r->end)), "MatrixForm"))
            skip_line(r);
        else
            api_fail_at(r->call, API_MALFORMED, r->at,
                        "\"%.*s\" follows the matrix. Expressions are not evaluated: send the entries alone.",
                        API_QUOTED(rest));
    }
}

static char take_opener(reader *r, bool tuples) {
    if (take_piece(r, true))
        return '[';
    return api_is_one_of(current(r), tuples ? "(" : "[{") ? *r->at++ : '\0';
}

/* Rows in brackets of their own. Returns whether they are Julia's columns: lists with commas, side by side. */
static bool read_bracketed_rows(reader *r, bool tuples) {
    bool side_by_side = true;
    for (char opener; (opener = take_opener(r, tuples));) {
        const char *begin = r->at;
        r->closer = tuples ? ')' : '\0';
        read_row(r, true);
        side_by_side = side_by_side && opener == '[' && api_find(api_between(begin, r->at), ",");
        close_bracket(r, opener);
        skip_blanks(r, false);
        side_by_side = side_by_side && api_is_one_of(current(r), "[]");
        skip_blanks(r, true);
        r->at += current(r) == ',' || current(r) == ';';
        skip_blanks(r, true);
    }
    return side_by_side;
}

/* Whether a first bracket closes on its own line, and another follows. */
static bool has_no_outer_bracket(reader r) {
    if (is_at_piece(r, true))
        return true;
    api_span rest = api_after(rest_of(&r), 1), row = api_split(&rest, "[];\r\n");
    if (current(&r) != '[' || api_end(row) == r.end || *api_end(row) != ']')
        return false;
    rest = api_trim(rest);
    api_take(&rest, ",");
    return api_starts_with(api_trim(rest), "[");
}

/* Returns whether what was read as rows are columns. */
static bool read_matrix(reader *r) {
    if (r->lists_rows && has_no_outer_bracket(*r)) {
        read_bracketed_rows(r, false);
        return false;
    }
    bool tuples = is_at_tuples(*r), by_columns = false;
    char outer = *r->at++;
    skip_blanks(r, true);
    if (tuples || current(r) == '[' || current(r) == '{')
        by_columns = read_bracketed_rows(r, tuples);
    else
        for (read_row(r, false); current(r) == ';' || api_is_line_end(current(r)); read_row(r, false))
            r->at++;
    close_bracket(r, outer);
    return by_columns;
}

api_file api_read_literal(api_call *call, api_span text, api_wish wish) {
    (void)wish;
    reader r = {call, text.data, api_end(text), .dense = api_dense_new(call, text.size)};
    skip_prefix(&r);
    bool by_columns = read_matrix(&r);
    check_suffix(&r);
    api_entry factor;
    if (r.factor.data && api_parse_factor(r.factor, &factor))
        api_scale(call, &r.dense.numbers, &r.dense.literals, factor.value, factor.literal);
    api_file file = {by_columns ? api_dense_finish_transposed(&r.dense) : api_dense_finish(&r.dense),
                     .format = "literal"};
    if (by_columns && !api_is_symmetric(call, &file.matrix))
        api_doubt(call, "Lists side by side were taken for columns, as in Julia. For rows, put commas between them.");
    if (r.truncates && api_has_fractions(&file.matrix))
        api_doubt(call, "The entries were read as they are written, but their dtype would cut them to whole numbers. "
                        "Leave it out, or write those.");
    return file;
}
