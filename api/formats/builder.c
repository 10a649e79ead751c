#include "api/formats/builder.h"

#include "api/formats/entries.h"

#include <limits.h>

static void move_numbers(api_call *call, api_numbers *numbers, size_t capacity, bool is_complex) {
    double *values = api_alloc_in(call, call->arena, capacity, (is_complex ? 2 : 1) * sizeof(double));
    if (is_complex != numbers->is_complex)
        for (size_t k = 0; k < numbers->count; k++)
            ((eig_complex *)values)[k] = numbers->values[k];
    else if (numbers->count)
        memcpy(values, numbers->values, numbers->count * (is_complex ? 2 : 1) * sizeof(double));
    eig_arena_free(call->arena, numbers->values);
    *numbers = (api_numbers){values, numbers->count, capacity, is_complex};
}

void api_numbers_reserve(api_call *call, api_numbers *numbers, size_t capacity) {
    if (capacity > numbers->capacity)
        move_numbers(call, numbers, capacity, numbers->is_complex);
}

void api_numbers_add_slowly(api_call *call, api_numbers *numbers, eig_complex value) {
    if (numbers->count == numbers->capacity)
        api_numbers_reserve(call, numbers, API_MAX(2 * numbers->capacity, 32));
    if (cimag(value) != 0 && !numbers->is_complex)
        move_numbers(call, numbers, numbers->capacity, true);
    if (numbers->is_complex)
        ((eig_complex *)numbers->values)[numbers->count++] = value;
    else
        numbers->values[numbers->count++] = creal(value);
}

void api_literals_add(api_call *call, api_literals *literals, int row, int column, api_span text, bool negated) {
    enum { MOST = 16 * EIG_EXACT_MAX_ORDER * EIG_EXACT_MAX_ORDER };
    literals->overflowed |= literals->count == MOST || API_MAX(row, column) > EIG_EXACT_MAX_ORDER;
    if (!call->how.keep_literals || literals->overflowed)
        return;
    literals->items =
        api_grow(call, call->arena, literals->items, &literals->capacity, literals->count + 1, sizeof(eig_literal));
    literals->items[literals->count++] = (eig_literal){row, column, api_copy(call, text), negated};
}

void api_literals_renumber(api_literals *literals, const int *map) {
    for (eig_literal *l = literals->items; l && l < literals->items + literals->count; l++) {
        l->row = map[l->row];
        l->column = map[l->column];
    }
}

void api_literals_attach(const api_literals *literals, eig_matrix *matrix) {
    matrix->literals = literals->overflowed ? NULL : literals->items;
    matrix->literal_count = literals->count;
}

void api_scale(api_call *call, api_numbers *numbers, api_literals *literals, eig_complex factor, api_span literal) {
    api_numbers scaled = {0};
    api_numbers_reserve(call, &scaled, numbers->count + 1);
    for (size_t k = 0; k < numbers->count; k++)
        api_numbers_add(call, &scaled, factor * api_number_at(numbers, k));
    eig_arena_free(call->arena, numbers->values);
    *numbers = scaled;
    for (eig_literal *l = literals->items; l && l < literals->items + literals->count; l++)
        l->text = api_format_text(call, "(%.*s)*(%s)", (int)literal.size, literal.data, l->text);
}

void api_require_square(api_call *call, size_t rows, size_t columns) {
    if (rows == 0 || columns == 0)
        api_fail(call, API_INVALID_MATRIX, "The matrix is empty. Give at least one row, as in [[2, 1], [1, 3]].");
    if (rows != columns)
        api_fail(call, API_INVALID_MATRIX, "The matrix must be square, but it has %zu row%s and %zu column%s.", rows,
                 rows == 1 ? "" : "s", columns, columns == 1 ? "" : "s");
}

void api_require_order(api_call *call, double order, bool sparse) {
    const api_limits *limits = call->request->limits;
    if (sparse && order > limits->max_sparse_order)
        api_fail(call, API_ORDER_LIMIT,
                 "The order %.0f is past the limit of %d for a sparse matrix (--max-sparse-order).", order,
                 limits->max_sparse_order);
    if (!sparse && order > limits->max_order)
        api_fail(call, API_ORDER_LIMIT,
                 "The order %.0f is past the limit of %d for a dense matrix (--max-order). Send a larger one in sparse "
                 "form, and ask for a few eigenvalues with count.",
                 order, limits->max_order);
}

api_dense api_dense_new(api_call *call, size_t text_size) {
    return (api_dense){.call = call, .most = text_size / 2 + 1};
}

void api_dense_end_row(api_dense *d, const char *at) {
    api_call *call = d->call;
    if (d->rows == 0) {
        d->columns = d->in_row;
        if (d->columns > 0 && d->columns <= d->most / d->columns) { /* else the text is too short for a square */
            api_require_order(call, (double)d->columns, false);
            api_numbers_reserve(call, &d->numbers, d->columns * d->columns);
        }
    } else if (d->in_row != d->columns) {
        const char *entries = d->in_row == 1 ? "entry" : "entries";
        if (at)
            api_fail_at(call, API_INVALID_MATRIX, at, "this row has %zu %s, but the first has %zu.", d->in_row, entries,
                        d->columns);
        api_descend_index(call, d->rows);
        api_fail(call, API_INVALID_MATRIX, "Row %zu has %zu %s, but row 0 has %zu.", d->rows, d->in_row, entries,
                 d->columns);
    }
    api_tick(call, 16 * d->in_row + 16);
    d->rows++;
    d->in_row = 0;
}

eig_matrix api_dense_finish(api_dense *d) {
    api_require_square(d->call, d->rows, d->columns);
    eig_matrix matrix = {.order = (int)d->rows,
                         .layout = EIG_ROW_MAJOR,
                         .is_complex = d->numbers.is_complex,
                         .values = d->numbers.values};
    api_literals_attach(&d->literals, &matrix);
    return matrix;
}

eig_matrix api_dense_finish_transposed(api_dense *d) {
    for (eig_literal *l = d->literals.items; l && l < d->literals.items + d->literals.count; l++)
        *l = (eig_literal){l->column, l->row, l->text, l->negated};
    eig_matrix matrix = api_dense_finish(d);
    matrix.layout = EIG_COLUMN_MAJOR;
    return matrix;
}

api_sparse api_sparse_new(api_call *call, double order, size_t expected_entries) {
    api_require_order(call, order, true);
    api_sparse s = {.call = call, .order = (int)order};
    api_numbers_reserve(call, &s.numbers, expected_entries + 1);
    s.places = api_grow(call, call->arena, NULL, &s.capacity, expected_entries + 1, sizeof *s.places);
    return s;
}

static void append(api_sparse *s, int row, int column, eig_complex value) {
    size_t k = s->numbers.count;
    if (k == INT_MAX)
        api_fail(s->call, API_ORDER_LIMIT, "A sparse matrix holds at most %d entries.", INT_MAX);
    if (k == s->capacity)
        s->places = api_grow(s->call, s->call->arena, s->places, &s->capacity, k + 1, sizeof *s->places);
    s->places[k][0] = row;
    s->places[k][1] = column;
    api_numbers_add(s->call, &s->numbers, value);
    api_tick(s->call, 16);
}

void api_sparse_add(api_sparse *s, int row, int column, eig_complex value, api_span literal) {
    if (value != 0)
        append(s, row, column, value);
    if (s->call->how.keep_literals && literal.data)
        api_literals_add(s->call, &s->literals, row, column, literal, false);
}

void api_sparse_renumber(api_sparse *s, const int *map, int order) {
    for (size_t k = 0; k < s->numbers.count; k++)
        for (int side = 0; side < 2; side++)
            s->places[k][side] = map[s->places[k][side]];
    api_literals_renumber(&s->literals, map);
    s->order = order;
}

/* A stable counting sort of the entries `from` (NULL for all, in order) by row or by column. */
static int *sort_by(const api_sparse *s, int key, const int *from, int *start) {
    int count = (int)s->numbers.count, *sorted = API_NEW(s->call, int, count);
    memset(start, 0, ((size_t)s->order + 2) * sizeof *start);
    for (int k = 0; k < count; k++)
        start[s->places[k][key] + 2]++;
    for (int i = 0; i < s->order; i++)
        start[i + 2] += start[i + 1];
    for (int k = 0; k < count; k++)
        sorted[start[s->places[from ? from[k] : k][key] + 1]++] = from ? from[k] : k;
    api_tick(s->call, 16 * (size_t)count);
    return sorted;
}

static eig_matrix compress(const api_sparse *s) {
    api_call *call = s->call;
    int *start = API_NEW(call, int, (size_t)s->order + 2), used = 0;
    int *rows = sort_by(s, 0, NULL, start), *sorted = sort_by(s, 1, rows, start);
    api_numbers sums = {0};
    move_numbers(call, &sums, s->numbers.count + 1, s->numbers.is_complex);
    for (int j = 0, k = 0; j < s->order; j++) {
        int end = start[j + 1];
        for (start[j] = used; k < end;) {
            eig_complex sum = 0;
            for (rows[used] = s->places[sorted[k]][0]; k < end && s->places[sorted[k]][0] == rows[used]; k++)
                sum += api_number_at(&s->numbers, (size_t)sorted[k]);
            api_numbers_add(call, &sums, sum);
            used++;
        }
    }
    start[s->order] = used;
    eig_arena_free(call->arena, sorted);
    return (eig_matrix){s->order, EIG_SPARSE, sums.is_complex, sums.values, start, rows, NULL, 0};
}

static eig_complex image_of(eig_complex value, api_mirror mirror) {
    return mirror == API_MIRROR_CONJUGATE ? conj(value) : mirror == API_MIRROR_NEGATED ? -value : value;
}

static void add_images(api_sparse *s, api_mirror mirror) {
    bool sides[2] = {false};
    size_t count = s->numbers.count;
    for (size_t k = 0; k < count; k++)
        sides[s->places[k][0] > s->places[k][1]] |= s->places[k][0] != s->places[k][1];
    eig_matrix given = sides[0] && sides[1] ? compress(s) : (eig_matrix){0};
    eig_complex own = 0, opposite;
    for (size_t k = 0; k < count; k++) {
        int row = s->places[k][0], column = s->places[k][1];
        own = opposite = api_number_at(&s->numbers, k);
        if (row != column && !api_look_up(&given, column, row, &opposite)) {
            append(s, column, row, image_of(own, mirror));
            continue;
        }
        api_look_up(&given, row, column, &own);
        if (image_of(own, mirror) != (row == column ? own : opposite))
            api_fail(s->call, API_INVALID_MATRIX,
                     "The entry in row %d, column %d (from 0) contradicts the symmetry that is declared. Give one "
                     "triangle, or declare none.",
                     row, column);
    }
    for (size_t k = 0, literal_count = s->literals.count; k < literal_count; k++) {
        eig_literal l = s->literals.items[k];
        if (l.row == l.column || api_look_up(&given, l.column, l.row, &opposite))
            continue;
        const char *image = mirror == API_MIRROR_CONJUGATE ? api_format_text(s->call, "conj(%s)", l.text) : l.text;
        api_literals_add(s->call, &s->literals, l.column, l.row, api_span_of(image), mirror == API_MIRROR_NEGATED);
    }
    eig_arena_free(s->call->arena, (void *)given.values);
    eig_arena_free(s->call->arena, (void *)given.row_index);
}

eig_matrix api_sparse_finish(api_sparse *s, api_mirror mirror) {
    if (mirror != API_AS_GIVEN)
        add_images(s, mirror);
    eig_matrix matrix = compress(s);
    api_literals_attach(&s->literals, &matrix);
    eig_arena_free(s->call->arena, s->places);
    eig_arena_free(s->call->arena, s->numbers.values);
    return matrix;
}
