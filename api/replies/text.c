/* An eigensystem for a reader at a terminal. */
#include "api/replies/grid.h"
#include "api/replies/replies.h"

static void put_heading(api_buffer *out, const api_solution *s) {
    const eig_result *r = s->result;
    api_printf(out, "Order %d, %s. Method %s: %s.\n", r->order, api_structure_name(r->structure), r->method,
               r->algorithm);
    if (r->stop_reason != EIG_CONVERGED)
        api_printf(out, "NOT CONVERGED (%s) after %ld iterations.\n", api_stop_name(r->stop_reason), r->iterations);
    else if (r->iterations > 0 && strcmp(r->method, "auto") != 0)
        api_printf(out, "Converged in %ld iteration%s.\n", r->iterations, r->iterations == 1 ? "" : "s");
    if (api_selects(s->options) || r->completeness != EIG_COMPLETENESS_PROVEN)
        api_printf(out, "Completeness: %s.\n", api_completeness_name(r->completeness));
    const api_findings *found = &out->call->found;
    for (const api_input *input = found->inputs; input < found->inputs + found->input_count; input++)
        if (strcmp(input->format, "json") != 0 && strcmp(input->format, "literal") != 0) /* those were no files */
            api_printf(out, "Read %s.\n", api_describe_input(out->call, input));
    const eig_warning *warning;
    for (int k = 0; (warning = api_warning_at(out->call, r->warnings, r->warning_count, k)); k++)
        api_printf(out, "Warning (%s): %s\n", warning->code, warning->message);
}

static void put_eigenvalues(api_buffer *out, const api_solution *s) {
    api_grid grid = {.cells = {.call = out->call}};
    api_grid_text(&grid, "#");
    api_grid_text(&grid, "eigenvalue");
    for (int k = 0; k < API_MEASURE_COUNT; k++)
        if (api_measure_of(s, 0, k).present)
            api_grid_text(&grid, api_measure_of(s, 0, k).name);
    api_grid_end_row(&grid);
    for (int j = 0; j < s->result->count; j++) {
        api_grid_integer(&grid, j);
        api_grid_number(&grid, s->result->eigenvalues[j].value, 15, false);
        for (int k = 0; k < API_MEASURE_COUNT; k++) {
            api_measure measure = api_measure_of(s, j, k);
            if (measure.present && strstr(measure.name, "multiplicity"))
                api_grid_integer(&grid, (long)measure.value);
            else if (measure.present)
                api_grid_error(&grid, measure.value);
        }
        api_grid_end_row(&grid);
    }
    api_put(out, "\n");
    api_grid_flush(&grid, out);
}

/* A few columns at a time, so that no line wraps. */
static void put_vectors(api_buffer *out, const char *title, eig_array vectors) {
    int group = api_has_imaginary(vectors, 0, vectors.columns) ? 3 : 6;
    api_grid grid = {.cells = {.call = out->call}};
    for (int first = 0; vectors.values && first < vectors.columns; first += group) {
        int end = API_MIN(first + group, vectors.columns);
        bool fixed = true;
        api_grid_text(&grid, "");
        for (int j = first; j < end; j++) {
            double largest = 0;
            for (int i = 0; i < vectors.rows; i++)
                largest = fmax(largest, cabs(api_element(vectors, (size_t)i, (size_t)j)));
            fixed = fixed && largest > 0.01 && largest < 100;
            api_printf(&grid.cells, "#%d", j);
            api_grid_end_cell(&grid);
        }
        api_grid_end_row(&grid);
        for (int i = 0; i < vectors.rows; i++) {
            if (out->call->found.labels)
                api_grid_text(&grid, out->call->found.labels[i]);
            else
                api_grid_integer(&grid, i);
            for (int j = first; j < end; j++)
                api_grid_number(&grid, api_element(vectors, (size_t)i, (size_t)j), 6, fixed);
            api_grid_end_row(&grid);
        }
        api_printf(out, first ? "\n" : "\n%s, one in each column:\n", title);
        api_grid_flush(&grid, out);
    }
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

void api_write_text(api_buffer *out, const api_solution *s) {
    const eig_result *r = s->result;
    put_heading(out, s);
    put_eigenvalues(out, s);
    if (r->polynomial.coefficients.values)
        put_polynomial(out, &r->polynomial);
    put_vectors(out, "Eigenvectors", r->vectors);
    put_vectors(out, "Left eigenvectors", r->left_vectors);
    if (r->traced)
        api_write_trace_tables(out, s->trace);
}
