/* Whether a matrix is Hermitian, exactly or but for the rounding of its entries. */
#include "core/problem/model.h"

static eig_complex mirror_entry(const eig_operand *a, int i, int j) {
    if (!eig_is_sparse(a))
        return eig_get(eig_operand_values(a), j, i);
    int low = a->column_start[i], high = a->column_start[i + 1];
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (a->row_index[middle] == j)
            return eig_entry(a, (size_t)middle);
        if (a->row_index[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return 0;
}

/* By strips, so that the rows that are read across stay in cache. */
static bool is_dense_symmetric(size_t n, const double *a) {
    enum { STRIP = 16 };
    for (size_t first = 0; first < n; first += STRIP) {
        bool differs = false;
        for (size_t i = first; i < n; i++)
            for (size_t j = first; j < EIG_MIN(first + STRIP, n); j++)
                differs |= a[i * n + j] != a[j * n + i];
        if (differs)
            return false;
    }
    return true;
}

bool eig_is_exactly_hermitian(const eig_operand *a) {
    if (!eig_is_sparse(a) && !a->is_complex)
        return is_dense_symmetric((size_t)a->n, a->values);
    for (int j = 0; j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++)
            if (eig_entry(a, k) != conj(mirror_entry(a, eig_row_of(a, j, k), j)))
                return false;
    return true;
}

static double largest_in_column(const eig_operand *a, int j) {
    double largest = 0;
    for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++)
        largest = fmax(largest, eig_abs(eig_entry(a, k)));
    return largest;
}

/* Each difference must be small beside the entries of its own two columns: measured against the norm alone, one large
 * entry would hide a plainly nonsymmetric block of small ones. */
static bool is_hermitian_but_for_rounding(eig_run *run, const eig_operand *a) {
    double *sizes = EIG_ZEROS(run, double, a->n), sum = 0;
    bool near = true;
    for (int j = 0; near && j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); near && k < eig_column_begin(a, j + 1); k++) {
            int i = eig_row_of(a, j, k);
            double difference = eig_abs(eig_entry(a, k) - conj(mirror_entry(a, i, j)));
            if (difference == 0)
                continue;
            sizes[i] = sizes[i] > 0 ? sizes[i] : sqrt(largest_in_column(a, i));
            sizes[j] = sizes[j] > 0 ? sizes[j] : sqrt(largest_in_column(a, j));
            sum += (difference / a->norm) * (difference / a->norm);
            near = difference <= 64 * EIG_EPS * sizes[i] * sizes[j] && sqrt(sum) <= 32 * EIG_EPS;
        }
    eig_free(run, sizes);
    return near;
}

double eig_find_symmetry(eig_run *run, eig_operand *a) {
    a->hermitian = eig_is_exactly_hermitian(a);
    bool asked = run->options->symmetrize;
    if (a->hermitian || (!asked && !is_hermitian_but_for_rounding(run, a)))
        return 0;
    eig_operand adjoint = eig_operand_adjoint(run, a), skew = eig_operand_sum(run, 0.5, a, -0.5, &adjoint);
    eig_operand_free(run, &skew);
    *a = eig_operand_sum(run, 0.5, a, 0.5, &adjoint);
    a->hermitian = true;
    eig_operand_free(run, &adjoint);
    if (asked)
        return 0;
    eig_warn(run, "symmetrized",
             "The matrix differs from its adjoint by rounding alone (%.1e of its norm), and was solved as Hermitian.",
             skew.norm / a->norm);
    return skew.norm;
}
