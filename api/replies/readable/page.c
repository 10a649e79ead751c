#include "api/replies/readable/page.h"

#include "api/replies/readable/latex.h"
#include "api/replies/words.h"

#include <stdarg.h>
#include <stdio.h>

/* In digits: a line of LaTeX's article class, and one of a terminal. */
enum { LATEX_WIDTH = 66, TEXT_WIDTH = 110 };

/* Within a document, \documentclass and \usepackage are the same error message. */
api_page api_page_open(api_buffer *out, api_format format) {
    if (format == API_LATEX)
        api_put(out, "% Compile this as it is, or paste it into a document. It needs no package.\n"
                     "\\ifx\\documentclass\\usepackage \\def\\eigenend{}\\else\n"
                     "\\documentclass{article}\\begin{document}\\def\\eigenend{\\end{document}}\\fi\n"
                     "{\\raggedright\\renewcommand{\\arraystretch}{1.25}\\lineskiplimit=3pt \\lineskip=5pt\n\n");
    return (api_page){out, format == API_LATEX};
}

void api_page_close(api_page page) {
    if (page.latex)
        api_put(page.out, "\\par}\\eigenend\n");
}

static void put_words(api_page page, api_span words) {
    if (page.latex)
        api_latex_text(page.out, words);
    else
        api_put_bytes(page.out, words.data, words.size);
}

static void end_line(api_page page) {
    api_put(page.out, page.latex ? "\n\n" : "\n");
}

void api_page_line(api_page page, const char *format, ...) {
    enum { LONGEST_LINE = 4096 };
    char line[LONGEST_LINE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    put_words(page, api_span_of(line));
    end_line(page);
}

/* One that follows another, after a blank, continues it. */
static void put_mathematics(api_buffer *out, const char *latex) {
    bool continues = api_ends_with((api_span){out->data, out->size}, "$ ");
    if (continues)
        out->size -= strlen("$ ");
    api_printf(out, "%s%s%s$", continues ? " " : "$", strstr(latex, "\\frac") ? "\\displaystyle " : "", latex);
}

/* What no line could hold is typed out, in pieces. */
static void put_formula(api_page page, eig_formula formula) {
    enum { PIECE = 30 };
    api_tick(page.out->call, 4 * strlen(formula.latex));
    if (!page.latex) {
        api_put(page.out, formula.text);
    } else if (api_latex_width(formula.latex).unbroken <= LATEX_WIDTH) {
        put_mathematics(page.out, formula.latex);
    } else {
        for (api_span rest = api_span_of(formula.text); rest.size > 0; rest = api_after(rest, PIECE))
            api_printf(page.out, "\\texttt{%.*s}\\allowbreak%s", (int)api_head(rest, PIECE).size, rest.data,
                       rest.size > PIECE ? "\n" : "{}");
    }
}

void api_page_say(api_page page, const char *words, const eig_formula *formulas, size_t count) {
    for (const char *mark; count > 0 && (mark = strchr(words, '$')); words = mark + 1, count--) {
        put_words(page, api_between(words, mark));
        put_formula(page, *formulas++);
    }
    put_words(page, api_span_of(words));
    end_line(page);
}

void api_page_gap(api_page page) {
    api_put(page.out, page.latex ? "\\par\\medskip\n" : "\n");
}

void api_page_heading(api_page page, const char *title) {
    api_put(page.out, page.latex ? "\\par\\addvspace{\\bigskipamount}\\textbf{" : "\n");
    put_words(page, api_span_of(title));
    api_put(page.out, page.latex ? "}\\nopagebreak\\par\\nopagebreak\\smallskip\n" : ":\n");
}

void api_page_remarks(api_page page, const eig_warning *warnings, int count, const char *except) {
    api_call *call = page.out->call;
    for (const api_input *input = call->found.inputs; input < call->found.inputs + call->found.input_count; input++)
        if (!page.latex && !api_is_among(api_span_of(input->format), "json literal")) /* those were no files */
            api_page_line(page, "Read %s.", api_describe_input(call, input));
    const eig_warning *warning;
    for (int k = 0; (warning = api_warning_at(call, warnings, count, k)); k++)
        if (!except || strcmp(warning->code, except) != 0)
            api_page_line(page, "Warning (%s): %s", warning->code, warning->message);
}

eig_formula api_formula_of(api_call *call, const char *number) {
    api_buffer latex = {.call = call};
    api_latex_number(&latex, api_span_of(number));
    eig_formula formula = {number, api_copy(call, (api_span){latex.data, latex.size})};
    eig_arena_free(call->kept, latex.data);
    return formula;
}

eig_formula api_indexed(api_call *call, const char *letter, int index) {
    return (eig_formula){api_format_text(call, "%s%d", letter, index), api_format_text(call, "%s_{%d}", letter, index)};
}

static double width_of(api_page page, eig_formula formula) {
    return page.latex ? api_latex_width(formula.latex).whole : (double)strlen(formula.text);
}

static double width_of_columns(api_page page, const api_named_matrix *m, int first, int end) {
    enum { BETWEEN_COLUMNS = 2, AROUND_THEM = 8 };
    double width = AROUND_THEM + width_of(page, m->name);
    for (int j = first; j < end; j++) {
        double widest = 0;
        for (int i = 0; i < m->rows; i++)
            widest = fmax(widest, width_of(page, m->entries[i * m->columns + j]));
        width += BETWEEN_COLUMNS + widest;
    }
    return width;
}

static bool fits(api_page page, double width) {
    return width <= (page.latex ? LATEX_WIDTH : TEXT_WIDTH);
}

static void put_array(api_buffer *out, const api_named_matrix *m, int first, int end) {
    api_printf(out, "\\left(\\begin{array}{*{%d}{c}}\n", end - first);
    for (int i = 0; i < m->rows; i++)
        for (int j = first; j < end; j++)
            api_printf(out, "%s%s%s", j == first ? "  " : " & ", m->entries[i * m->columns + j].latex,
                       j + 1 < end       ? ""
                       : i + 1 < m->rows ? " \\\\\n"
                                         : "\n");
    api_put(out, "\\end{array}\\right)");
}

static void put_rows(api_page page, const api_named_matrix *m, int first, int end) {
    api_grid grid = api_page_grid(page);
    for (int i = 0; i < m->rows; i++) {
        for (int j = first; j < end; j++) {
            api_put(&grid.cells, m->entries[i * m->columns + j].text);
            api_grid_end_cell(&grid);
        }
        api_grid_end_row(&grid);
    }
    api_grid_flush(&grid, page.out);
}

static void put_entry_by_entry(api_page page, const api_named_matrix *m, int j) {
    for (int i = 0; i < m->rows; i++)
        API_SAY(page, api_format_text(page.out->call, "  row %d: $", i + 1), m->entries[i * m->columns + j]);
}

static void put_in_pieces(api_page page, const api_named_matrix *m) {
    api_call *call = page.out->call;
    for (int first = 0, end = 1; first < m->columns; first = end++) {
        while (end < m->columns && fits(page, width_of_columns(page, m, first, end + 1)))
            end++;
        API_SAY(page,
                end - first == m->columns ? "$:"
                : end - first == 1        ? api_format_text(call, "$, column %d:", end)
                                          : api_format_text(call, "$, columns %d to %d:", first + 1, end),
                m->name);
        if (!fits(page, width_of_columns(page, m, first, end))) {
            put_entry_by_entry(page, m, first);
        } else if (page.latex) {
            api_put(page.out, "\\[ ");
            put_array(page.out, m, first, end);
            api_put(page.out, " \\]\n\n");
        } else {
            put_rows(page, m, first, end);
        }
    }
}

static void put_side_by_side(api_buffer *out, const api_named_matrix *matrices, int count) {
    if (api_ends_with((api_span){out->data, out->size}, "\n\n"))
        out->size--; /* a display belongs to the paragraph before it */
    for (int k = 0; k < count; k++) {
        api_printf(out, "%s%s = ", k ? ", \\quad\n" : "\\[ ", matrices[k].name.latex);
        put_array(out, &matrices[k], 0, matrices[k].columns);
    }
    api_put(out, " \\]\n");
}

static void put_plainly(api_page page, const api_named_matrix *m) {
    api_printf(page.out, m->columns > 1 ? "%s =\n" : "  %s = (", m->name.text);
    if (m->columns > 1)
        put_rows(page, m, 0, m->columns);
    for (int i = 0; m->columns == 1 && i < m->rows; i++)
        api_printf(page.out, "%s%s", m->entries[i].text, i + 1 < m->rows ? ", " : ")\n");
}

void api_page_matrices(api_page page, const api_named_matrix *matrices, int count) {
    for (int first = 0, end = 0; first < count; first = end) {
        double width = 0;
        while (end < count && fits(page, width += width_of_columns(page, &matrices[end], 0, matrices[end].columns)))
            end++;
        if (end == first)
            put_in_pieces(page, &matrices[end++]);
        else if (page.latex)
            put_side_by_side(page.out, matrices + first, end - first);
        else
            for (int k = first; k < end; k++)
                put_plainly(page, &matrices[k]);
    }
}

static bool suits_fixed_decimals(eig_array a, int first, int end) {
    for (int j = first; j < end; j++) {
        double largest = 0;
        for (int i = 0; i < a.rows; i++)
            largest = fmax(largest, cabs(api_element(a, (size_t)i, (size_t)j)));
        if (largest <= 0.01 || largest >= 100)
            return false;
    }
    return true;
}

void api_page_columns(api_page page, const char *title, eig_array a, bool labelled) {
    enum { DECIMALS = 6 };
    int group = (page.latex ? 4 : 6) / (api_has_imaginary(a, 0, a.columns) ? 2 : 1);
    api_grid grid = api_page_grid(page);
    for (int first = 0; a.values && first < a.columns; first += group) {
        int end = API_MIN(first + group, a.columns);
        bool fixed = suits_fixed_decimals(a, first, end);
        api_grid_text(&grid, "");
        for (int j = first; j < end; j++) {
            api_printf(&grid.cells, page.latex ? "\\#%d" : "#%d", j);
            api_grid_end_cell(&grid);
        }
        api_grid_end_row(&grid);
        for (int i = 0; i < a.rows; i++) {
            if (labelled)
                api_grid_unknown(&grid, i);
            else
                api_grid_integer(&grid, i);
            for (int j = first; j < end; j++)
                api_grid_number(&grid, api_element(a, (size_t)i, (size_t)j), DECIMALS, fixed);
            api_grid_end_row(&grid);
        }
        if (first == 0)
            api_page_heading(page, title);
        else
            api_page_gap(page);
        api_grid_flush(&grid, page.out);
    }
}
