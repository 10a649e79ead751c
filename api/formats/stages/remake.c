#include "api/formats/stages/remake.h"

api_remake api_remake_new(api_call *call, const eig_matrix *like, int order, size_t expected_entries) {
    if (like->layout == EIG_SPARSE)
        return (api_remake){.sparse = api_sparse_new(call, order, expected_entries)};
    api_require_order(call, order, false);
    size_t size = like->is_complex ? sizeof(eig_complex) : sizeof(double);
    return (api_remake){{.call = call, .order = order},
                        {.order = order,
                         .layout = like->layout,
                         .is_complex = like->is_complex,
                         .values = api_zeros(call, (size_t)order * (size_t)order, size)}};
}

void api_remake_add(api_remake *r, int row, int column, eig_complex value) {
    if (!r->dense.values) {
        api_sparse_add(&r->sparse, row, column, value, (api_span){0});
        return;
    }
    size_t n = (size_t)r->dense.order, i = (size_t)row, j = (size_t)column;
    size_t k = r->dense.layout == EIG_ROW_MAJOR ? i * n + j : j * n + i;
    if (r->dense.is_complex)
        ((eig_complex *)r->dense.values)[k] += value;
    else
        ((double *)r->dense.values)[k] += creal(value);
    api_tick(r->sparse.call, 8);
}

void api_remake_literal(api_remake *r, eig_literal literal, int row, int column) {
    api_literals_add(r->sparse.call, &r->sparse.literals, row, column, api_span_of(literal.text), literal.negated);
}

void api_remake_replace(api_remake *r, eig_matrix *old) {
    if (r->dense.values) { /* the old one may lie in the request's body */
        *old = r->dense;
        api_literals_attach(&r->sparse.literals, old);
        return;
    }
    eig_arena *arena = r->sparse.call->arena;
    eig_arena_free(arena, (void *)old->values);
    eig_arena_free(arena, (void *)old->row_index);
    eig_arena_free(arena, (void *)old->column_start);
    *old = api_sparse_finish(&r->sparse, API_AS_GIVEN);
}
