/* A matrix as the methods see it: finite, column-major or sparse, with its structure known. */
#ifndef EIG_OPERAND_H
#define EIG_OPERAND_H

#include "core/linalg/array.h"

typedef struct {
    int n;
    bool is_complex, hermitian;
    int lower, upper; /* bandwidths */
    double norm;      /* Frobenius */
    const void *values;
    const int *column_start, *row_index; /* NULL when dense */
} eig_operand;

static inline bool eig_is_sparse(const eig_operand *a) {
    return a->column_start != NULL;
}

/* One loop serves both storages: column j holds the entries k from eig_column_begin(a, j) up to
 * eig_column_begin(a, j + 1), and entry k lies in row eig_row_of(a, j, k). */
static inline size_t eig_column_begin(const eig_operand *a, int j) {
    return eig_is_sparse(a) ? (size_t)a->column_start[j] : (size_t)j * (size_t)a->n;
}

static inline int eig_row_of(const eig_operand *a, int j, size_t k) {
    return eig_is_sparse(a) ? a->row_index[k] : (int)(k - (size_t)j * (size_t)a->n);
}

static inline eig_complex eig_entry(const eig_operand *a, size_t k) {
    return eig_value_at(a->values, a->is_complex, k);
}

static inline double eig_modulus(const eig_operand *a, size_t k) {
    return a->is_complex ? eig_abs(eig_entry(a, k)) : fabs(((const double *)a->values)[k]);
}

static inline size_t eig_stored(const eig_operand *a) {
    return eig_column_begin(a, a->n);
}

/* The stored entries as an array: the matrix itself when it is dense. Not to be written to. */
static inline eig_array eig_operand_values(const eig_operand *a) {
    bool sparse = eig_is_sparse(a);
    return (eig_array){sparse ? a->column_start[a->n] : a->n, sparse ? 1 : a->n, a->is_complex, (void *)a->values};
}

/* Entry (i, j), which in sparse storage takes a search. */
eig_complex eig_entry_at(const eig_operand *a, int i, int j);

static inline eig_complex eig_diagonal_entry(const eig_operand *a, int j) {
    return eig_entry_at(a, j, j);
}

/* A sparse matrix under construction. Entries are put a column at a time, with their rows ascending. */
typedef struct {
    int n, columns_done, used;
    eig_array values;
    int *start, *rows;
} eig_builder;

/* The capacity must fit an int. */
eig_builder eig_builder_new(eig_run *run, int n, size_t capacity, bool is_complex);
eig_operand eig_builder_finish(const eig_builder *b, bool hermitian);

static inline void eig_builder_put(eig_builder *b, int row, eig_complex value) {
    b->rows[b->used] = row;
    eig_set(b->values, b->used++, 0, value);
}

static inline void eig_builder_end_column(eig_builder *b) {
    b->start[++b->columns_done] = b->used;
}

/* Whether band storage pays: the band is narrow, and not mostly zeros beyond a width that is cheap anyway. */
bool eig_is_banded(const eig_operand *a);

/* Sets the norm and the bandwidths from the entries. */
void eig_operand_measure(eig_operand *a);
eig_operand eig_operand_of(eig_array a, bool hermitian);
/* A dense copy, complex if `a` is or `make_complex` is set. It counts against max_order. */
eig_array eig_dense_copy(eig_run *run, const eig_operand *a, bool make_complex);
/* The nonzero entries of a dense operand, which need not have been measured. Returns false if they are over `most`. */
bool eig_operand_compress(eig_run *run, const eig_operand *a, size_t most, eig_operand *sparse);
eig_operand eig_operand_adjoint(eig_run *run, const eig_operand *a);
/* αA + βB, where NULL for B is the identity. It is sparse if both are, and then stores the union of their patterns. */
eig_operand eig_operand_sum(eig_run *run, eig_complex alpha, const eig_operand *a, eig_complex beta,
                            const eig_operand *b);
eig_operand eig_operand_identity(eig_run *run, int n);
/* The square part in the given rows, which ascend, and columns. It is stored as `a` is. */
eig_operand eig_operand_part(eig_run *run, const eig_operand *a, const int *rows, const int *columns, int count);
/* A 2^exponent; and the same with entry (i, j) also times 2^(rows[i] + columns[j]). Both share A's pattern. */
eig_operand eig_operand_ldexp(eig_run *run, const eig_operand *a, int exponent);
eig_operand eig_operand_scaled(eig_run *run, const eig_operand *a, const int *rows, const int *columns, int exponent);
/* Frees an operand that owns all its arrays. */
void eig_operand_free(eig_run *run, const eig_operand *a);

/* The sum of the moduli in column j. */
double eig_column_sum(const eig_operand *a, int j);
/* Widens an interval to the Gershgorin disc of column j, whose moduli have this sum. */
void eig_include_disc(const eig_operand *a, int j, double sum, double *low, double *high);
/* An interval that holds the spectrum of a Hermitian matrix, from its Gershgorin discs. */
void eig_spectrum_bounds(const eig_operand *a, double *low, double *high);

#endif
