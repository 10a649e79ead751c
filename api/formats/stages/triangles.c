/* Symmetric matrices that come as one triangle. */
#include "api/formats/remarks.h"
#include "api/formats/stages/remake.h"
#include "api/formats/stages/stages.h"

api_sides api_sides_of(api_call *call, const eig_matrix *m) {
    api_sides sides = {0};
    for (api_cursor c = api_entries(m); !(sides.above && sides.below) && api_next_entry(&c); api_tick(call, 8)) {
        sides.above |= c.row < c.column;
        sides.below |= c.row > c.column;
    }
    return sides;
}

bool api_has_pairs(api_call *call, const eig_matrix *m) {
    for (api_cursor c = api_entries(m); api_next_entry(&c); api_tick(call, 16))
        if (c.row < c.column && api_entry_at(m, c.column, c.row) != 0)
            return true;
    return false;
}

bool api_is_symmetric(api_call *call, const eig_matrix *m) {
    for (api_cursor c = api_entries(m); api_next_entry(&c); api_tick(call, 16))
        if (api_entry_at(m, c.column, c.row) != c.value)
            return false;
    return true;
}

static const char *row_name(api_call *call, const api_file *file, int row) {
    return file->labels ? api_format_text(call, "%.40s", file->labels[row]) : api_format_text(call, "%d", row + 1);
}

static _Noreturn void refuse_pair(api_call *call, const api_file *file, api_cursor c) {
    enum { WIDEST_LIST = 5 };
    const char *row = row_name(call, file, c.row), *column = row_name(call, file, c.column);
    api_fail(call, API_INVALID_MATRIX,
             "The entries (%s, %s) and (%s, %s) are both given, and differ, so the matrix cannot be mirrored. %s", row,
             column, column, row,
             strcmp(file->format, "table") == 0 && file->matrix.order <= WIDEST_LIST && !call->how.layout
                 ? "It was read as a square table; if it is a list, set layout."
                 : "To take it as it stands, set mirror=false; to average the two, add symmetrize.");
}

void api_mirror_file(api_call *call, api_file *file) {
    const eig_matrix *m = &file->matrix;
    api_sides sides = api_sides_of(call, m);
    bool may_meet = sides.above && sides.below, imaginary[2] = {false}; /* off the diagonal, and on it */
    api_remake whole = api_remake_new(call, m, m->order, 2 * api_stored(m));
    for (api_cursor c = api_entries(m); api_next_entry(&c);) {
        eig_complex image = c.row == c.column ? c.value : may_meet ? api_entry_at(m, c.column, c.row) : 0;
        if (image != 0 && image != c.value && !isnan(cabs(image - c.value)))
            refuse_pair(call, file, c);
        api_remake_add(&whole, c.row, c.column, c.value);
        if (image == 0)
            api_remake_add(&whole, c.column, c.row, c.value);
        imaginary[c.row == c.column] |= cimag(c.value) != 0 && (image == 0 || c.row == c.column);
    }
    for (const eig_literal *l = m->literals; l && l < m->literals + m->literal_count; l++) {
        if (api_entry_at(m, l->row, l->column) == 0)
            continue;
        api_remake_literal(&whole, *l, l->row, l->column);
        if (api_entry_at(m, l->column, l->row) == 0)
            api_remake_literal(&whole, *l, l->column, l->row);
    }
    if (imaginary[0] && !imaginary[1])
        api_doubt(call, "The triangle was mirrored as it is, though with a real diagonal the matrix may be Hermitian. "
                        "For that, send both triangles, or Matrix Market with \"hermitian\" in its banner.");
    api_remake_replace(&whole, &file->matrix);
    file->triangles = API_SETTLED;
}

void api_complete_triangle(api_call *call, api_file *file) {
    api_sides sides = api_sides_of(call, &file->matrix);
    if (sides.above != sides.below && call->how.mirror != API_NO)
        api_mirror_file(call, file);
}

/* What one types for an exercise. */
static bool is_small_and_whole(const eig_matrix *m) {
    enum { LARGEST_ORDER = 8, LARGEST_ENTRY = 100 };
    bool plain = m->order <= LARGEST_ORDER;
    for (api_cursor c = api_entries(m); plain && api_next_entry(&c);)
        plain = cabs(c.value) < LARGEST_ENTRY && c.value == CMPLX(rint(creal(c.value)), rint(cimag(c.value)));
    return plain;
}

/* A Markov chain that never goes back, whose rows or columns sum to 1 as far as they were printed. */
static bool is_stochastic(api_call *call, const eig_matrix *m) {
    static const double PRINTED = 1e-3;
    double(*sums)[2] = api_zeros(call, (size_t)m->order, sizeof *sums);
    for (api_cursor c = api_entries(m); api_next_entry(&c); api_tick(call, 8)) {
        sums[c.row][0] += creal(c.value) > 0 ? creal(c.value) : NAN;
        sums[c.column][1] += creal(c.value) > 0 ? creal(c.value) : NAN;
    }
    bool holds[2] = {true, true};
    for (int i = 0; i < m->order; i++)
        for (int side = 0; side < 2; side++)
            holds[side] = holds[side] && fabs(sums[i][side] - 1) < PRINTED;
    eig_arena_free(call->arena, sums);
    return holds[0] || holds[1];
}

bool api_resembles_a_half(api_call *call, const eig_matrix *m) {
    static const double PRINTED = 1.001;
    bool definite = true, distances = true;
    for (api_cursor c = api_entries(m); (definite || distances) && api_next_entry(&c); api_tick(call, 16)) {
        double scale = sqrt(creal(api_entry_at(m, c.row, c.row))) * sqrt(creal(api_entry_at(m, c.column, c.column)));
        definite = definite && cabs(c.value) <= PRINTED * scale;
        distances = distances && c.row != c.column && c.value == cabs(c.value);
    }
    return (definite || distances) && !is_stochastic(call, m);
}

/* A sparse file is where halves are kept, and nobody needs a solver for a large triangular table. */
static bool may_be_a_half(api_call *call, const api_file *file) {
    enum { LARGEST_EXAMPLE = 8, SMALLEST_HALF = 3 };
    const eig_matrix *m = &file->matrix;
    if (m->layout == EIG_SPARSE)
        return true;
    if ((m->order < SMALLEST_HALF && !file->labels) || is_small_and_whole(m) || is_stochastic(call, m))
        return false;
    return (file->triangles == API_OPEN && m->order > LARGEST_EXAMPLE) || api_resembles_a_half(call, m);
}

void api_settle_triangles(api_call *call, api_file *file) {
    if (file->triangles == API_SETTLED || call->how.mirror == API_NO)
        return;
    if (call->how.mirror == API_YES) {
        api_mirror_file(call, file);
        return;
    }
    api_sides sides = file->triangles == API_MEANT ? (api_sides){0} : api_sides_of(call, &file->matrix);
    if (sides.above != sides.below && may_be_a_half(call, file))
        api_doubt(call,
                  "All entries %s the diagonal are zero, and the matrix was taken as triangular. If it is one half of "
                  "a symmetric matrix, set mirror=true; mirror=false confirms this reading.",
                  sides.above ? "below" : "above");
}
