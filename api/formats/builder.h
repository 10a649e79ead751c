/* Matrices under construction. Each checks a size against the limits before it allocates for it. */
#ifndef API_BUILDER_H
#define API_BUILDER_H

#include "api/call.h"

/* Numbers that stay real until the first complex one arrives. */
typedef struct {
    double *values;
    size_t count, capacity;
    bool is_complex;
} api_numbers;

void api_numbers_reserve(api_call *call, api_numbers *numbers, size_t capacity);
void api_numbers_add_slowly(api_call *call, api_numbers *numbers, eig_complex value);

static inline void api_numbers_add(api_call *call, api_numbers *numbers, eig_complex value) {
    if (numbers->count < numbers->capacity && !numbers->is_complex && cimag(value) == 0)
        numbers->values[numbers->count++] = creal(value);
    else
        api_numbers_add_slowly(call, numbers, value);
}

static inline eig_complex api_number_at(const api_numbers *numbers, size_t k) {
    return numbers->is_complex ? CMPLX(numbers->values[2 * k], numbers->values[2 * k + 1]) : numbers->values[k];
}

/* Entries as they were written, kept for the exact characteristic polynomial while they are few enough to be of use. */
typedef struct {
    eig_literal *items;
    size_t count, capacity;
    bool overflowed;
} api_literals;

void api_literals_add(api_call *call, api_literals *literals, int row, int column, api_span text, bool negated);
/* Row and column i become map[i]. */
void api_literals_renumber(api_literals *literals, const int *map);
void api_literals_attach(const api_literals *literals, eig_matrix *matrix);

/* Multiplies both by a factor, which is written as `literal`. */
void api_scale(api_call *call, api_numbers *numbers, api_literals *literals, eig_complex factor, api_span literal);

/* A dense matrix, row by row; the first row sets the order. */
typedef struct {
    api_call *call;
    size_t most; /* entries that the text can hold */
    size_t rows, columns, in_row;
    api_numbers numbers;
    api_literals literals;
} api_dense;

api_dense api_dense_new(api_call *call, size_t text_size);

static inline void api_dense_add(api_dense *d, eig_complex value, api_span literal) {
    size_t room = d->rows ? d->columns : (size_t)d->call->request->limits->max_order;
    if (d->in_row++ >= room || (d->rows && d->numbers.count == d->numbers.capacity))
        return; /* only counted: the matrix is going to be refused */
    api_numbers_add(d->call, &d->numbers, value);
    if (d->call->how.keep_literals)
        api_literals_add(d->call, &d->literals, (int)d->rows, (int)d->in_row - 1, literal, false);
}

/* Refuses a row of another length than the first. `at` is its place in call->text; or NULL, to point at it by index. */
void api_dense_end_row(api_dense *d, const char *at);
/* Refuses a matrix that is empty or not square. */
eig_matrix api_dense_finish(api_dense *d);
/* Likewise, where what was added as rows were columns. */
eig_matrix api_dense_finish_transposed(api_dense *d);
void api_require_square(api_call *call, size_t rows, size_t columns);
void api_require_order(api_call *call, double order, bool sparse);

typedef enum { API_AS_GIVEN, API_MIRROR, API_MIRROR_CONJUGATE, API_MIRROR_NEGATED } api_mirror;

/* A sparse matrix, from entries in any order. Duplicates add up. */
typedef struct {
    api_call *call;
    int order;
    int (*places)[2]; /* row and column */
    size_t capacity;
    api_numbers numbers;
    api_literals literals;
} api_sparse;

api_sparse api_sparse_new(api_call *call, double order, size_t expected_entries);
void api_sparse_add(api_sparse *s, int row, int column, eig_complex value, api_span literal);
/* For entries that were added before the order was known: row and column i become map[i]. */
void api_sparse_renumber(api_sparse *s, const int *map, int order);
/* Mirrors each entry whose image was not given too; if it was, the two must agree. Frees what `s` holds. */
eig_matrix api_sparse_finish(api_sparse *s, api_mirror mirror);

#endif
