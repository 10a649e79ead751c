/* The member `exact` of a JSON reply. */
#include "api/replies/json.h"

static void put_rows(api_buffer *out, const char *name, const eig_formula *entries, int rows, int columns) {
    api_json_raw(out, name, "[");
    for (int i = 0; i < rows; i++) {
        api_json_raw(out, NULL, "[");
        for (const eig_formula *entry = entries + i * columns; entry < entries + (i + 1) * columns; entry++) {
            api_json_word(out, NULL, entry->text);
            api_tick(out->call, strlen(entry->text));
        }
        api_put(out, "]");
    }
    api_put(out, "]");
}

static void put_space(api_buffer *out, int n, const eig_eigenspace *s) {
    api_json_raw(out, NULL, "{");
    api_json_word(out, "value", s->value.text);
    api_json_text(out, "latex", s->value.latex);
    if (s->root_of.text)
        api_json_word(out, "root_of", s->root_of.text);
    api_json_words(out, "minimal_polynomial", s->minimal_polynomial, s->degree + 1);
    api_json_raw(out, "decimal", "{");
    api_json_word(out, "re", s->re);
    api_json_word(out, "im", s->im);
    api_put(out, "}");
    api_json_integer(out, "multiplicity", s->multiplicity);
    api_json_raw(out, "blocks", "[");
    for (int k = 0; k < s->dimension; k++)
        api_json_integer(out, NULL, s->blocks[k]);
    api_put(out, "]");
    put_rows(out, "basis", s->basis, s->dimension, n);
    put_rows(out, "shifted", s->shifted, n, n);
    put_rows(out, "echelon", s->echelon, n, n);
    api_put(out, "}");
}

void api_json_exact(api_buffer *out, const eig_exact *e) {
    api_json_raw(out, "exact", "{");
    api_json_bool(out, "diagonalizable", e->diagonalizable);
    put_rows(out, "matrix", e->matrix, e->order, e->order);
    api_json_word(out, "polynomial", e->polynomial.text);
    api_json_word(out, "factored", e->factored.text);
    api_json_raw(out, "eigenspaces", "[");
    for (int k = 0; k < e->count; k++)
        put_space(out, e->order, &e->spaces[k]);
    api_put(out, "],\"jordan\":{");
    put_rows(out, "matrix", e->jordan, e->size, e->size);
    put_rows(out, "transform", e->transform, e->order, e->size);
    api_put(out, "}}");
}
