/* A canonical form for a reader. */
#include "api/replies/readable/parts.h"
#include "api/replies/replies.h"

enum { DIGITS = 6, LARGEST_DISPLAY = 24 /* rows that a page of LaTeX holds */ };

static api_named_matrix spelled(api_call *call, const char *name, eig_array a) {
    eig_formula *entries = API_NEW(call, eig_formula, a.rows * a.columns);
    api_buffer number = {.call = call};
    for (int k = 0; k < a.rows * a.columns; k++, number.size = 0) {
        api_put_number(&number, api_element(a, (size_t)(k / a.columns), (size_t)(k % a.columns)), DIGITS, false);
        entries[k] = api_formula_of(call, api_copy(call, (api_span){number.data, number.size}));
    }
    eig_arena_free(call->kept, number.data);
    return (api_named_matrix){{name, name}, a.rows, a.columns, entries};
}

static void put_numbers(api_page page, const eig_reduced *r) {
    api_call *call = page.out->call;
    if (r->matrix.rows > LARGEST_DISPLAY) {
        api_page_columns(page, "R", r->matrix, false);
        api_page_columns(page, "Z", r->transform, true);
        return;
    }
    api_page_gap(page);
    api_page_matrices(page, (api_named_matrix[]){spelled(call, "R", r->matrix), spelled(call, "Z", r->transform)}, 2);
}

void api_write_readable_reduced(api_buffer *out, api_format format, const eig_reduced *r, eig_form form,
                                const api_trace *trace) {
    api_page page = api_page_open(out, format);
    api_page_line(page, "Order %d, %s. Form: %s.", r->matrix.rows, api_structure_name(r->structure),
                  api_form_name(form));
    if (r->stop_reason != EIG_CONVERGED)
        api_page_line(page, "NOT CONVERGED (%s).", api_stop_name(r->stop_reason));
    api_page_remarks(page, r->warnings, r->warning_count, NULL);
    if (r->exact) {
        api_write_worked(page, r->exact);
    } else {
        API_SAY(page, "$, with the residual $.", {"A Z = Z R", "A Z = Z R"},
                api_formula_of(out->call, api_format_text(out->call, "%.2g", r->residual)));
        put_numbers(page, r);
    }
    if (trace)
        api_write_trace_tables(out, trace);
    api_page_close(page);
}
