#include "api/replies/readable/parts.h"

static const eig_formula A = {"A", "A"}, UNKNOWN = {"x", "\\lambda"}, EQUALS = {"=", "="};

static void put_labels(api_page page) {
    const api_findings *found = &page.out->call->found;
    if (!found->labels)
        return;
    api_grid grid = api_page_grid(page);
    api_grid_text(&grid, "row");
    api_grid_text(&grid, "unknown");
    api_grid_end_row(&grid);
    for (int i = 0; i < found->label_count; i++) {
        api_grid_integer(&grid, i + 1);
        api_grid_text(&grid, found->labels[i]);
        api_grid_end_row(&grid);
    }
    api_page_gap(page);
    api_grid_flush(&grid, page.out);
}

static void put_polynomial(api_page page, const eig_exact *e) {
    static const eig_formula DETERMINANT = {"det(xI - A)", "\\det(\\lambda I - A)"};
    api_page_heading(page, "Characteristic polynomial");
    API_SAY(page, "$ $ $", DETERMINANT, EQUALS, e->polynomial);
    if (strcmp(e->factored.text, e->polynomial.text) != 0)
        API_SAY(page, "$ $ $", (eig_formula){"           ", "\\phantom{\\det(\\lambda I - A)}"}, EQUALS, e->factored);
}

static eig_formula decimal_of(api_call *call, const eig_eigenspace *s) {
    bool negative = *s->im == '-';
    if (strcmp(s->im, "0") == 0)
        return api_formula_of(call, s->re);
    return api_formula_of(call, api_format_text(call, "%s %c %si", s->re, negative ? '-' : '+', s->im + negative));
}

static void put_value(api_page page, const eig_eigenspace *s) {
    api_call *call = page.out->call;
    bool is_plain = !s->root_of.text && !strpbrk(s->value.text, "/s"); /* neither a fraction nor a sqrt */
    if (s->root_of.text)
        API_SAY(page, "$ $ $, a root of $", UNKNOWN, EQUALS, s->value, s->root_of);
    else
        API_SAY(page, "$ $ $", UNKNOWN, EQUALS, s->value);
    if (!is_plain)
        API_SAY(page, "$ $ $", (eig_formula){" ", "\\phantom{\\lambda}"}, (eig_formula){"~", "\\approx"},
                decimal_of(call, s));
}

/* An earlier root of the same polynomial, whose steps differ only in the name. */
static const eig_eigenspace *sibling_of(const eig_exact *e, const eig_eigenspace *s) {
    for (const eig_eigenspace *other = e->spaces; s->root_of.text && other < s; other++)
        if (other->root_of.text && strcmp(other->root_of.text, s->root_of.text) == 0)
            return other;
    return NULL;
}

static void put_elimination(api_page page, const eig_exact *e, const eig_eigenspace *s) {
    static const eig_formula SHIFTED = {"A - xI", "A - \\lambda I"}, ECHELON = {"R", "R"};
    const eig_eigenspace *sibling = sibling_of(e, s);
    int n = e->order;
    api_page_gap(page);
    if (sibling) {
        API_SAY(page, "The row reduction is that for $, with $ in its place.", sibling->value, s->value);
        return;
    }
    API_SAY(page, "Row reduction takes $ to its reduced echelon form $.", SHIFTED, ECHELON);
    api_page_matrices(page, (api_named_matrix[]){{SHIFTED, n, n, s->shifted}, {ECHELON, n, n, s->echelon}}, 2);
}

static void put_basis(api_page page, int n, const eig_eigenspace *s, int *numbered) {
    api_call *call = page.out->call;
    api_named_matrix *vectors = API_NEW(call, api_named_matrix, s->dimension);
    for (int k = 0; k < s->dimension; k++)
        vectors[k] = (api_named_matrix){api_indexed(call, "v", ++*numbered), n, 1, s->basis + k * n};
    API_SAY(page, api_format_text(call, "The eigenspace, where $, has dimension %d and the basis", s->dimension),
            {"R v = 0", "R v = 0"});
    api_page_matrices(page, vectors, s->dimension);
}

static void put_blocks(api_page page, const eig_eigenspace *s) {
    const char *sizes = "";
    for (int k = 0; k < s->dimension; k++)
        sizes = api_format_text(page.out->call, "%s%s%d", sizes,
                                k == 0                 ? ""
                                : k + 1 < s->dimension ? ", "
                                                       : " and ",
                                s->blocks[k]);
    api_page_line(page, "That is less than the multiplicity. Its Jordan %s %s.",
                  s->dimension > 1 ? "blocks have the sizes" : "block has the size", sizes);
}

static void put_jordan_form(api_page page, const eig_exact *e) {
    static const eig_formula P = {"P", "P"}, J = {"J", "J"};
    bool is_whole = e->size == e->order;
    api_page_heading(page, e->diagonalizable ? "Diagonalization" : "Jordan form");
    API_SAY(page,
            api_format_text(page.out->call, "$ is %sdiagonalizable. %s $ with", e->diagonalizable ? "" : "not ",
                            is_whole ? "It is" : "For these eigenvalues,"),
            A, is_whole ? (eig_formula){"P J P^-1", "P J P^{-1}"} : (eig_formula){"A P = P J", "A P = P J"});
    api_page_matrices(page,
                      (api_named_matrix[]){{P, e->order, e->size, e->transform}, {J, e->size, e->size, e->jordan}}, 2);
}

void api_write_worked(api_page page, const eig_exact *e) {
    api_page_gap(page);
    api_page_matrices(page, &(api_named_matrix){A, e->order, e->order, e->matrix}, 1);
    put_labels(page);
    put_polynomial(page, e);
    for (int k = 0, numbered = 0; k < e->count; k++) {
        const eig_eigenspace *s = &e->spaces[k];
        api_page_heading(page, api_format_text(page.out->call, "Eigenvalue %d of %d, with multiplicity %d", k + 1,
                                               e->count, s->multiplicity));
        put_value(page, s);
        put_elimination(page, e, s);
        put_basis(page, e->order, s, &numbered);
        if (s->dimension < s->multiplicity)
            put_blocks(page, s);
    }
    if (e->size > 0)
        put_jordan_form(page, e);
}
