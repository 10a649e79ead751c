#include "core/linalg/operand.h"

#include <cblas.h>
#include <limits.h>

eig_complex eig_entry_at(const eig_operand *a, int i, int j) {
    if (!eig_is_sparse(a))
        return eig_get(eig_operand_values(a), i, j);
    int low = a->column_start[j], high = a->column_start[j + 1];
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (a->row_index[middle] == i)
            return eig_entry(a, (size_t)middle);
        if (a->row_index[middle] < i)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

bool eig_is_banded(const eig_operand *a) {
    double width = (double)a->lower + a->upper + 1;
    return 8 * width <= a->n && (width <= 65 || width * a->n <= 4 * (double)eig_stored(a));
}

void eig_operand_measure(eig_operand *a) {
    a->norm = eig_array_norm(eig_operand_values(a));
    a->lower = a->upper = 0;
    for (int j = 0; j < a->n; j++) {
        size_t first = eig_column_begin(a, j), end = eig_column_begin(a, j + 1);
        while (first < end && eig_entry(a, first) == 0)
            first++;
        while (first < end && eig_entry(a, end - 1) == 0)
            end--;
        if (first < end) {
            a->upper = EIG_MAX(a->upper, j - eig_row_of(a, j, first));
            a->lower = EIG_MAX(a->lower, eig_row_of(a, j, end - 1) - j);
        }
    }
}

eig_operand eig_operand_of(eig_array a, bool hermitian) {
    eig_operand operand = {.n = a.rows, .is_complex = a.is_complex, .hermitian = hermitian, .values = a.values};
    eig_operand_measure(&operand);
    return operand;
}

/* sum += alpha A */
static void accumulate(eig_array sum, eig_complex alpha, const eig_operand *a) {
    if (!eig_is_sparse(a) && cimag(alpha) == 0 && sum.is_complex == a->is_complex) {
        eig_array_add(sum, creal(alpha), eig_operand_values(a));
        return;
    }
    for (int j = 0; j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++) {
            int i = eig_row_of(a, j, k);
            eig_set(sum, i, j, eig_get(sum, i, j) + alpha * eig_entry(a, k));
        }
}

eig_array eig_dense_copy(eig_run *run, const eig_operand *a, bool make_complex) {
    eig_require_dense(run, a->n, a->n);
    if (!eig_is_sparse(a))
        return eig_array_copy(run, eig_operand_values(a), make_complex);
    eig_array dense = eig_array_zeros(run, a->n, a->n, a->is_complex || make_complex);
    accumulate(dense, 1, a);
    return dense;
}

eig_builder eig_builder_new(eig_run *run, int n, size_t capacity, bool is_complex) {
    if (capacity > INT_MAX)
        eig_fail(run, EIG_NO_MEMORY, "matrix", "A sparse matrix holds at most %d entries.", INT_MAX);
    return (eig_builder){.n = n,
                         .values = eig_array_new(run, (int)capacity, 1, is_complex),
                         .start = EIG_ZEROS(run, int, (size_t)n + 2),
                         .rows = EIG_NEW(run, int, capacity)};
}

eig_operand eig_builder_finish(const eig_builder *b, bool hermitian) {
    eig_operand a = {.n = b->n, .is_complex = b->values.is_complex, .hermitian = hermitian};
    a.values = b->values.values;
    a.column_start = b->start;
    a.row_index = b->rows;
    eig_operand_measure(&a);
    return a;
}

eig_operand eig_operand_identity(eig_run *run, int n) {
    eig_builder b = eig_builder_new(run, n, (size_t)n, false);
    for (int j = 0; j < n; j++) {
        eig_builder_put(&b, j, 1);
        eig_builder_end_column(&b);
    }
    return eig_builder_finish(&b, true);
}

/* Whether so many doubles are all +0, which is quick to see from their bits. */
static bool are_zeros(const double *x, int count) {
    uint64_t any = 0;
    for (int k = 0; k < count; k++) {
        uint64_t bits;
        memcpy(&bits, &x[k], sizeof bits);
        any |= bits;
    }
    return any == 0;
}

bool eig_operand_compress(eig_run *run, const eig_operand *a, size_t most, eig_operand *sparse) {
    enum { RUN = 4 };
    size_t mark = eig_arena_mark(run->arena);
    eig_builder b = eig_builder_new(run, a->n, most + RUN, a->is_complex);
    eig_array dense = eig_operand_values(a);
    for (int j = 0; j < a->n; j++) {
        const double *column = eig_array_columns(dense, j, 1).values;
        for (int first = 0; first < a->n && (size_t)b.used <= most; first += RUN) {
            if (!a->is_complex && first + RUN <= a->n && are_zeros(column + first, RUN))
                continue;
            for (int i = first; i < EIG_MIN(first + RUN, a->n); i++)
                if (eig_get(dense, i, j) != 0)
                    eig_builder_put(&b, i, eig_get(dense, i, j));
        }
        eig_builder_end_column(&b);
    }
    if ((size_t)b.used > most) {
        eig_arena_release(run->arena, mark);
        return false;
    }
    *sparse = eig_builder_finish(&b, a->hermitian);
    return true;
}

static int compare_indices(const void *x, const void *y) {
    return *(const int *)x - *(const int *)y;
}

/* A large part finds the place of each row in a table, and a small one by a search. */
static eig_operand sparse_part(eig_run *run, const eig_operand *a, const int *rows, const int *columns, int count) {
    size_t capacity = 0;
    for (int j = 0; j < count; j++)
        capacity += (size_t)EIG_MIN(a->column_start[columns[j] + 1] - a->column_start[columns[j]], count);
    eig_builder b = eig_builder_new(run, count, capacity, a->is_complex);
    int *places = capacity > (size_t)a->n / 8 ? EIG_ZEROS(run, int, a->n) : NULL; /* from 1 */
    for (int i = 0; places && i < count; i++)
        places[rows[i]] = i + 1;
    for (int j = 0; j < count; j++) {
        for (int k = a->column_start[columns[j]]; k < a->column_start[columns[j] + 1]; k++) {
            const int *row =
                places ? NULL : bsearch(&a->row_index[k], rows, (size_t)count, sizeof *rows, compare_indices);
            int place = places ? places[a->row_index[k]] - 1 : row ? (int)(row - rows) : -1;
            if (place >= 0)
                eig_builder_put(&b, place, eig_entry(a, (size_t)k));
        }
        eig_builder_end_column(&b);
    }
    eig_free(run, places);
    return eig_builder_finish(&b, false);
}

eig_operand eig_operand_part(eig_run *run, const eig_operand *a, const int *rows, const int *columns, int count) {
    if (eig_is_sparse(a))
        return sparse_part(run, a, rows, columns, count);
    eig_array part = eig_array_new(run, count, count, a->is_complex);
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++)
            eig_set(part, i, j, eig_get(eig_operand_values(a), rows[i], columns[j]));
    return eig_operand_of(part, false);
}

eig_operand eig_operand_adjoint(eig_run *run, const eig_operand *a) {
    if (!eig_is_sparse(a))
        return eig_operand_of(eig_array_adjoint(run, eig_operand_values(a)), a->hermitian);
    eig_builder b = eig_builder_new(run, a->n, eig_stored(a), a->is_complex);
    for (size_t k = 0; k < eig_stored(a); k++)
        b.start[a->row_index[k] + 2]++;
    for (int i = 0; i < a->n; i++)
        b.start[i + 2] += b.start[i + 1];
    for (int j = 0; j < a->n; j++)
        for (int k = a->column_start[j]; k < a->column_start[j + 1]; k++) {
            int place = b.start[a->row_index[k] + 1]++;
            b.rows[place] = j;
            eig_set(b.values, place, 0, conj(eig_entry(a, (size_t)k)));
        }
    return eig_builder_finish(&b, a->hermitian);
}

static eig_builder sparse_sum(eig_run *run, eig_complex alpha, const eig_operand *a, eig_complex beta,
                              const eig_operand *b, bool is_complex) {
    int n = a->n;
    eig_builder sums = eig_builder_new(run, n, eig_stored(a) + (b ? eig_stored(b) : (size_t)n), is_complex);
    for (int j = 0; j < n; j++) {
        int p = a->column_start[j], q = b ? b->column_start[j] : 0;
        int p_end = a->column_start[j + 1], q_end = b ? b->column_start[j + 1] : 1;
        while (p < p_end || q < q_end) {
            int row_a = p < p_end ? a->row_index[p] : n, row_b = q == q_end ? n : b ? b->row_index[q] : j;
            eig_complex sum = row_a <= row_b ? alpha * eig_entry(a, (size_t)p++) : 0;
            if (row_b <= row_a) {
                sum += b ? beta * eig_entry(b, (size_t)q) : beta;
                q++;
            }
            eig_builder_put(&sums, EIG_MIN(row_a, row_b), sum);
        }
        eig_builder_end_column(&sums);
    }
    return sums;
}

eig_operand eig_operand_sum(eig_run *run, eig_complex alpha, const eig_operand *a, eig_complex beta,
                            const eig_operand *b) {
    bool real_factors = cimag(alpha) == 0 && cimag(beta) == 0;
    bool is_complex = a->is_complex || (b && b->is_complex) || !real_factors;
    bool hermitian = a->hermitian && (!b || b->hermitian) && real_factors;
    if (eig_is_sparse(a) && (!b || eig_is_sparse(b))) {
        eig_builder sums = sparse_sum(run, alpha, a, beta, b, is_complex);
        return eig_builder_finish(&sums, hermitian);
    }
    eig_array sum = eig_array_zeros(run, a->n, a->n, is_complex);
    accumulate(sum, alpha, a);
    if (b)
        accumulate(sum, beta, b);
    for (int i = 0; !b && i < a->n; i++)
        eig_set(sum, i, i, eig_get(sum, i, i) + beta);
    return eig_operand_of(sum, hermitian);
}

eig_operand eig_operand_ldexp(eig_run *run, const eig_operand *a, int exponent) {
    eig_operand scaled = *a;
    if (exponent) {
        eig_array values = eig_array_copy(run, eig_operand_values(a), false);
        eig_array_ldexp(values, exponent);
        scaled.values = values.values;
        eig_operand_measure(&scaled);
    }
    return scaled;
}

eig_operand eig_operand_scaled(eig_run *run, const eig_operand *a, const int *rows, const int *columns, int exponent) {
    eig_array shape = eig_operand_values(a), values = eig_array_new(run, shape.rows, shape.columns, a->is_complex);
    for (int j = 0; j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++) {
            int power = rows[eig_row_of(a, j, k)] + columns[j] + exponent;
            eig_value_put(values.values, a->is_complex, k, eig_ldexp(eig_entry(a, k), power));
        }
    eig_operand scaled = *a;
    scaled.values = values.values;
    eig_operand_measure(&scaled);
    return scaled;
}

void eig_operand_free(eig_run *run, const eig_operand *a) {
    eig_free(run, (void *)a->values);
    eig_free(run, (void *)a->column_start);
    eig_free(run, (void *)a->row_index);
}

double eig_column_sum(const eig_operand *a, int j) {
    size_t first = eig_column_begin(a, j), end = eig_column_begin(a, j + 1);
    if (!a->is_complex && !eig_is_sparse(a))
        return cblas_dasum(a->n, (const double *)a->values + first, 1);
    double sum = 0;
    for (size_t k = first; k < end; k++)
        sum += eig_modulus(a, k);
    return sum;
}

void eig_include_disc(const eig_operand *a, int j, double sum, double *low, double *high) {
    double center = creal(eig_diagonal_entry(a, j)), radius = sum - fabs(center);
    *low = fmin(*low, center - radius);
    *high = fmax(*high, center + radius);
}

void eig_spectrum_bounds(const eig_operand *a, double *low, double *high) {
    *low = INFINITY;
    *high = -INFINITY;
    for (int j = 0; j < a->n; j++)
        eig_include_disc(a, j, eig_column_sum(a, j), low, high);
}
