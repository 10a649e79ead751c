/* An eigensystem for a reader. */
#include "api/replies/readable/parts.h"

static void put_heading(api_page page, const api_solution *s) {
    const eig_result *r = s->result;
    api_page_line(page, "Order %d, %s. Method %s: %s.", r->order, api_structure_name(r->structure), r->method,
                  r->algorithm);
    if (r->stop_reason != EIG_CONVERGED)
        api_page_line(page, "NOT CONVERGED (%s) after %ld iterations.", api_stop_name(r->stop_reason), r->iterations);
    else if (r->iterations > 0 && strcmp(r->method, "auto") != 0 && !r->exact)
        api_page_line(page, "Converged in %ld iteration%s.", r->iterations, r->iterations == 1 ? "" : "s");
    if (api_selects(s->options) || r->completeness != EIG_COMPLETENESS_PROVEN)
        api_page_line(page, "Completeness: %s.", api_completeness_name(r->completeness));
    api_page_remarks(page, r->warnings, r->warning_count, NULL);
}

static void put_eigenvalues(api_page page, const api_solution *s) {
    api_grid grid = api_page_grid(page);
    api_grid_text(&grid, "#");
    api_grid_text(&grid, "eigenvalue");
    for (int k = 0; k < API_FIRST_OF_A_MODE; k++)
        if (api_measure_of(s, 0, k).present)
            api_grid_text(&grid, api_measure_of(s, 0, k).name);
    api_grid_end_row(&grid);
    for (int j = 0; j < s->result->count; j++) {
        api_grid_integer(&grid, j);
        api_grid_number(&grid, s->result->eigenvalues[j].value, 15, false);
        for (int k = 0; k < API_FIRST_OF_A_MODE; k++) {
            api_measure measure = api_measure_of(s, j, k);
            if (measure.present && strstr(measure.name, "multiplicity"))
                api_grid_integer(&grid, (long)measure.value);
            else if (measure.present)
                api_grid_error(&grid, measure.value);
        }
        api_grid_end_row(&grid);
    }
    api_page_gap(page);
    api_grid_flush(&grid, page.out);
}

/* Such as x^3 - 6 x^2 + 549/50 x - 744/125, from exact coefficients if there are any. */
static void put_terms(api_buffer *out, int degree, const char **exact, eig_array rounded) {
    for (int k = 0; k <= degree; k++) {
        eig_complex c = exact ? 0 : api_element(rounded, (size_t)k, 0);
        if (exact ? strcmp(exact[k], "0") == 0 : c == 0)
            continue;
        bool negative = exact ? *exact[k] == '-' : creal(c) < 0 && cimag(c) == 0;
        bool unit = k < degree && (exact ? strcmp(exact[k] + negative, "1") == 0 : c == 1 || c == -1);
        api_put(out, k == 0 ? "" : negative ? " - " : " + ");
        if (exact && !unit) {
            api_put(out, exact[k] + negative);
        } else if (!unit) {
            api_put(out, cimag(c) != 0 ? "(" : "");
            api_put_number(out, negative ? -c : c, 15, false);
            api_put(out, cimag(c) != 0 ? ")" : "");
        }
        api_put(out, k == degree ? "" : unit ? "x" : " x");
        if (degree - k > 1)
            api_printf(out, "^%d", degree - k);
    }
}

static void put_polynomial(api_buffer *out, const eig_polynomial *p) {
    api_put(out, "\nCharacteristic polynomial:\n  ");
    put_terms(out, p->coefficients.rows - 1, p->exact, p->coefficients);
    bool factored = p->factor_count > 1 || (p->factor_count == 1 && p->factors->multiplicity > 1);
    for (int k = 0; factored && k < p->factor_count; k++) {
        api_put(out, k ? " (" : "\n  = (");
        put_terms(out, p->factors[k].degree, p->factors[k].coefficients, p->coefficients);
        api_put(out, ")");
        if (p->factors[k].multiplicity > 1)
            api_printf(out, "^%d", p->factors[k].multiplicity);
    }
    api_put(out, "\n");
}

static void put_numerical(api_page page, const api_solution *s) {
    const eig_result *r = s->result;
    put_heading(page, s);
    if (r->modes)
        api_write_modes(page, s);
    if (!r->modes || r->vectors.values || s->options->error_bounds || s->options->certify)
        put_eigenvalues(page, s);
    if (r->exact)
        api_write_worked(page, r->exact);
    else if (r->polynomial.coefficients.values && !page.latex)
        put_polynomial(page.out, &r->polynomial);
    api_page_columns(page, "Eigenvectors, one in each column", r->vectors, true);
    api_page_columns(page, "Left eigenvectors, one in each column", r->left_vectors, true);
    if (r->traced)
        api_write_trace_tables(page.out, s->trace);
}

void api_write_readable(api_buffer *out, api_format format, const api_solution *s) {
    const eig_result *r = s->result;
    api_page page = api_page_open(out, format);
    if (r->exact && page.latex) { /* which is for handing in, and has no rounding to be sensitive to */
        api_page_remarks(page, r->warnings, r->warning_count, "ill_conditioned");
        api_write_worked(page, r->exact);
    } else {
        put_numerical(page, s);
    }
    api_page_close(page);
}
