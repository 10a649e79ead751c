/* LaTeX: a matrix or array in a formula, whose entries are expressions; or a tabular, which is read as a table. */
#include "api/formats/builder.h"
#include "api/formats/formats.h"
#include "api/formats/table/sheet.h"
#include "api/formats/text/asides.h"

/* Takes a group in braces or brackets, if one comes next, and returns its inside. */
static api_span take_group(api_span *rest, const char *brackets) {
    api_span ahead = api_trim_start(*rest);
    if (ahead.size == 0 || *ahead.data != brackets[0])
        return api_head(ahead, 0);
    size_t size = 1;
    for (long depth = 1; size < ahead.size && depth > 0; size++)
        depth += (ahead.data[size] == brackets[0]) - (ahead.data[size] == brackets[1]);
    *rest = api_after(ahead, size);
    return api_after(api_head(ahead, size - 1), 1);
}

/* The text from the first environment that holds cells, or nothing. */
static api_span find_environment(api_span text) {
    enum { LONGEST_NAME = 20 };
    for (const char *at; (at = api_find(text, "\\begin{")); text = api_between(at + 1, api_end(text))) {
        api_span rest = api_head(api_between(at + strlen("\\begin{"), api_end(text)), LONGEST_NAME);
        api_span name = api_split(&rest, "*}");
        if (api_ends_with(name, "matrix") || api_is_among(name, "array tabular"))
            return api_between(at, api_end(text));
    }
    return api_after(text, text.size);
}

bool api_is_latex(api_span text) {
    return find_environment(text).size > 0;
}

/* Takes what only sets the type: spaces, rules, comments and the marks of a formula. */
static bool take_decoration(api_span *rest) {
    static const char *const PLAIN[] = {
        " ",   "\t",     "\r",      "\n",      "$",       "~",         "\\,",       "\\;",          "\\!",
        "\\ ", "\\quad", "\\qquad", "\\hline", "\\hfill", "\\toprule", "\\midrule", "\\bottomrule", "\\displaystyle"};
    if (api_starts_with(*rest, "%")) {
        api_take_line(rest);
        return true;
    }
    if (api_take(rest, "\\phantom") || api_take(rest, "\\hphantom") || api_take(rest, "\\cline")) {
        take_group(rest, "{}");
        return true;
    }
    for (size_t k = 0; k < API_COUNT(PLAIN); k++)
        if (api_take(rest, PLAIN[k]))
            return true;
    return false;
}

static void skip_decorations(api_span *rest) {
    while (rest->size > 0 && !api_is_digit(*rest->data) && take_decoration(rest))
        continue;
}

/* Takes a cell and the mark after it, which is & or \\ or \end. */
static api_span take_cell(api_call *call, api_span *rest, char *mark) {
    skip_decorations(rest);
    api_span cell = {rest->data, 0};
    for (long depth = 0; depth > 0 || !(api_starts_with(*rest, "&") || api_starts_with(*rest, "\\\\") ||
                                        api_starts_with(*rest, "\\end"));) {
        if (rest->size == 0)
            api_fail_at(call, API_MALFORMED, rest->data, "the text ends before \\end closes the matrix.");
        depth += (*rest->data == '{') - (*rest->data == '}');
        *rest = api_after(*rest, *rest->data == '\\' ? 2 : 1);
        cell = api_between(cell.data, rest->data);
        skip_decorations(rest);
    }
    *mark = api_take(rest, "&") ? '&' : api_take(rest, "\\\\") ? '\\' : 'e';
    if (*mark == '\\' && api_starts_with(*rest, "["))
        take_group(rest, "[]");
    api_tick(call, 16 * cell.size + 16);
    if (api_take(&cell, "\\textbf") || api_take(&cell, "\\mathbf"))
        cell = api_ends_with(cell, "}") ? api_after(api_head(cell, cell.size - 1), 1) : cell;
    return cell;
}

static bool take_bracket(api_span *rest, const char *brackets) {
    static const char *const SIZES[] = {"\\left", "\\right", "\\biggl", "\\biggr",
                                        "\\bigg", "\\bigl",  "\\bigr",  "\\big"};
    api_span ahead = *rest;
    for (size_t k = 0; k < API_COUNT(SIZES) && !api_take(&ahead, SIZES[k]);)
        k++;
    ahead = api_trim_start(ahead);
    api_take(&ahead, "\\");
    if (ahead.size == 0 || !api_is_one_of(*ahead.data, brackets))
        return false;
    *rest = api_after(ahead, 1);
    return true;
}

/* Takes what may stand round a formula or a matrix without changing it. */
static void skip_frame(api_span *rest, const char *brackets) {
    for (skip_decorations(rest); true; skip_decorations(rest)) {
        if (api_take(rest, "\\begin") || api_take(rest, "\\end") || api_take(rest, "\\label"))
            take_group(rest, "{}");
        else if (!take_bracket(rest, brackets))
            return;
    }
}

/* Between the last equals sign and the matrix, a factor may stand. */
static void read_factor(api_call *call, api_span before, api_entry *factor) {
    enum { LONGEST = 200 };
    while (api_find(before, "="))
        api_skip_comment(call, api_split(&before, "="));
    skip_frame(&before, "[(|");
    api_span text = {before.data, 0};
    for (api_span rest = before; rest.size > 0 && text.size < LONGEST; skip_frame(&rest, "[(|")) {
        if (api_take(&rest, "\\cdot") || api_take(&rest, "\\times"))
            continue;
        rest = api_after(rest, 1);
        text = api_between(text.data, rest.data);
    }
    factor->literal.data = NULL;
    if (text.size > 0 && !api_parse_coefficient(text, factor))
        api_fail_at(call, API_MALFORMED, text.data,
                    "\"%.*s\" stands before the matrix, and is no factor. Send the matrix alone.", API_QUOTED(text));
}

static api_file read_formula(api_call *call, api_span before, api_span rest) {
    api_dense dense = api_dense_new(call, rest.size);
    api_entry entry, factor;
    read_factor(call, before, &factor);
    for (char mark = '\\'; mark != 'e';) {
        api_span cell = take_cell(call, &rest, &mark);
        if (cell.size == 0 && mark != '&' && dense.in_row == 0)
            continue;
        api_read_expression(call, cell, &entry);
        api_dense_add(&dense, entry.value, entry.literal);
        if (mark != '&')
            api_dense_end_row(&dense, cell.data);
    }
    skip_frame(&rest, "])|.,;");
    if (rest.size > 0)
        api_fail_at(call, API_MALFORMED, rest.data,
                    "\"%.*s\" follows the matrix. Expressions are not evaluated: send the matrix alone.",
                    API_QUOTED(rest));
    if (factor.literal.data)
        api_scale(call, &dense.numbers, &dense.literals, factor.value, factor.literal);
    return (api_file){.matrix = api_dense_finish(&dense), .format = "latex"};
}

static api_file read_tabular(api_call *call, api_span before, api_span rest) {
    api_sheet sheet = {.call = call};
    for (char mark = '\\'; mark != 'e';) {
        api_span cell = take_cell(call, &rest, &mark);
        bool is_percentage = api_ends_with(cell, "\\%");
        api_sheet_cell(&sheet, api_head(cell, cell.size - (is_percentage ? 2 : 0)));
        api_sheet_put(&sheet, api_span_of(is_percentage ? "%" : ""));
        if (mark != '&')
            api_sheet_end_row(&sheet);
    }
    if (api_is_latex(rest))
        api_fail_at(call, API_INVALID_MATRIX, find_environment(rest).data, "a second table begins here. Send one.");
    api_file file = api_read_sheet(&sheet, API_LABELS_UNKNOWN);
    while (before.size > 0 || rest.size > 0)
        api_skip_comment(call, api_take_line(before.size ? &before : &rest));
    file.format = "latex";
    return file;
}

api_file api_read_latex(api_call *call, api_span text, api_wish wish) {
    (void)wish;
    api_span rest = find_environment(text), before = api_between(text.data, rest.data);
    api_take(&rest, "\\begin");
    api_span name = take_group(&rest, "{}");
    if (!api_ends_with(name, "matrix")) { /* the alignment, and the columns */
        take_group(&rest, "[]");
        if (!api_ends_with(name, "matrix*"))
            take_group(&rest, "{}");
    }
    return (api_starts_with(name, "tabular") ? read_tabular : read_formula)(call, before, rest);
}
