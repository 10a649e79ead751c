/* The Laplacian D − A of an adjacency matrix, where D has the sums of A's rows; normalized, D^(−1/2) (D − A) D^(−1/2),
 * in which a node without edges keeps a row of zeros. */
#include "api/formats/stages/remake.h"
#include "api/formats/stages/stages.h"

static void write_literals(api_remake *laplacian, const eig_matrix *a) {
    for (const eig_literal *l = a->literals; l && l < a->literals + a->literal_count; l++) {
        api_remake_literal(laplacian, *l, l->row, l->row);
        api_remake_literal(laplacian, (eig_literal){.text = l->text, .negated = !l->negated}, l->row, l->column);
    }
}

/* Entry (i, j) of the plain Laplacian is divided by the root of two degrees, each of them a sum of literals. */
static void normalize_literals(api_call *call, api_literals *laplacian, const eig_matrix *a, const double *roots) {
    laplacian->overflowed |=
        a->order > EIG_CLOSED_MAX_ORDER || a->literal_count > 2 * (size_t)a->order * (size_t)a->order;
    if (!a->literals || laplacian->overflowed)
        return;
    const char *degrees[EIG_CLOSED_MAX_ORDER] = {0};
    for (const eig_literal *l = a->literals; l < a->literals + a->literal_count; l++)
        if (strcmp(l->text, "0") != 0)
            degrees[l->row] = api_format_text(call, "%s%c(%s)", degrees[l->row] ? degrees[l->row] : "0",
                                              l->negated ? '-' : '+', l->text);
    for (eig_literal *l = laplacian->items; l < laplacian->items + laplacian->count; l++)
        l->text = roots[l->row] * roots[l->column] == 0
                      ? "0"
                      : api_format_text(call, "(%s)/sqrt((%s)*(%s))", l->text, degrees[l->row], degrees[l->column]);
}

/* A loop counts in its node's degree, and cancels on the diagonal. */
void api_make_laplacian(api_call *call, api_file *file) {
    const eig_matrix *a = &file->matrix;
    bool normalized = call->how.graph == API_NORMALIZED_LAPLACIAN;
    double *leaving = api_zeros(call, (size_t)a->order, sizeof(double));
    double *roots = api_zeros(call, (size_t)a->order, sizeof(double));
    for (api_cursor c = api_entries(a); api_next_entry(&c); api_tick(call, 8)) {
        if (cimag(c.value) != 0 || (normalized && creal(c.value) < 0))
            api_fail(call, API_INVALID_MATRIX, "The weight in row %d, column %d (from 0) is %s.", c.row, c.column,
                     cimag(c.value) != 0 ? "complex, and a graph's are real"
                                         : "negative, which a normalized Laplacian does not allow");
        leaving[c.row] += c.row == c.column ? 0 : creal(c.value);
        roots[c.row] += creal(c.value);
    }
    api_remake laplacian = api_remake_new(call, a, a->order, api_stored(a) + (size_t)a->order);
    for (int i = 0; i < a->order; i++) {
        api_remake_add(&laplacian, i, i, normalized && roots[i] != 0 ? leaving[i] / roots[i] : leaving[i]);
        roots[i] = normalized ? sqrt(roots[i]) : 1;
    }
    for (api_cursor c = api_entries(a); api_next_entry(&c);)
        if (c.row != c.column && roots[c.column] != 0)
            api_remake_add(&laplacian, c.row, c.column, -creal(c.value) / (roots[c.row] * roots[c.column]));
    write_literals(&laplacian, a);
    if (normalized)
        normalize_literals(call, &laplacian.sparse.literals, a, roots);
    api_remake_replace(&laplacian, &file->matrix);
    eig_arena_free(call->arena, leaving);
    eig_arena_free(call->arena, roots);
}
