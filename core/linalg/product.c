/* For a few vectors the BLAS spends most of its time on packing the large matrix, so real ones go to our kernels. */
#include "core/linalg/product.h"

#include "core/kernels/kernels.h"
#include "core/linalg/triangular.h"

#include <cblas.h>

static eig_tile tile_of(eig_array a, int first, int count) {
    return (eig_tile){eig_array_columns(a, first, count).values, a.rows, count, (size_t)a.rows};
}

/* Y = α op(A) X + β Y */
static void by_blas(eig_array a, bool adjoint, double alpha, eig_array x, double beta, eig_array y) {
    enum CBLAS_TRANSPOSE op = adjoint ? CblasConjTrans : CblasNoTrans;
    const eig_complex complex_alpha = alpha, complex_beta = beta;
    if (a.is_complex && x.columns > 1)
        cblas_zgemm(CblasColMajor, op, CblasNoTrans, y.rows, y.columns, x.rows, &complex_alpha, a.values, a.rows,
                    x.values, x.rows, &complex_beta, y.values, y.rows);
    else if (a.is_complex)
        cblas_zgemv(CblasColMajor, op, a.rows, a.columns, &complex_alpha, a.values, a.rows, x.values, 1, &complex_beta,
                    y.values, 1);
    else
        for (int j = 0, step = x.is_complex ? 2 : 1; j < x.columns; j++)
            for (int part = 0; part < step; part++)
                cblas_dgemv(CblasColMajor, op, a.rows, a.columns, alpha, a.values, a.rows,
                            (double *)eig_array_columns(x, j, 1).values + part, step, beta,
                            (double *)eig_array_columns(y, j, 1).values + part, step);
}

static bool suits_the_kernels(eig_array w) {
    return !w.is_complex && w.columns > 1;
}

void eig_project(eig_run *run, eig_array v, eig_array w, eig_array c) {
    if (!suits_the_kernels(w))
        by_blas(v, true, 1, w, 0, c);
    for (int j = 0; suits_the_kernels(w) && j < w.columns; j += EIG_SLIM_COLUMNS)
        eig_kernels_of(run)->project(tile_of(v, 0, v.columns), tile_of(w, j, EIG_MIN(w.columns - j, EIG_SLIM_COLUMNS)),
                                     eig_array_columns(c, j, 1).values);
    eig_tick(run, 2.0 * v.rows * v.columns * w.columns, 0);
}

void eig_subtract_combination(eig_run *run, eig_array v, eig_array c, eig_array w) {
    if (!suits_the_kernels(w))
        by_blas(v, false, -1, c, 1, w);
    for (int j = 0; suits_the_kernels(w) && j < w.columns; j += EIG_SLIM_COLUMNS)
        eig_kernels_of(run)->subtract(tile_of(v, 0, v.columns), eig_array_columns(c, j, 1).values,
                                      tile_of(w, j, EIG_MIN(w.columns - j, EIG_SLIM_COLUMNS)));
    eig_tick(run, 2.0 * v.rows * v.columns * w.columns, 0);
}

/* By columns, a product with the adjoint is a list of dot products, which is the faster way round. */
static INLINED void real_dot_products(const eig_operand *a, int columns, const double *restrict x, double *restrict y) {
    const double *values = a->values;
    size_t n = (size_t)a->n;
    for (size_t j = 0; j < n; j++) {
        double sums[EIG_SLIM_COLUMNS] = {0};
        for (int k = a->column_start[j]; k < a->column_start[j + 1]; k++)
            for (int c = 0; c < columns; c++)
                sums[c] += values[k] * x[c * n + (size_t)a->row_index[k]];
        for (int c = 0; c < columns; c++)
            y[c * n + j] = sums[c];
    }
}

static void sparse_product(const eig_operand *a, bool adjoint, eig_array from, eig_array to) {
    const int *start = a->column_start, *row = a->row_index;
    const eig_complex *x = from.values;
    memset(to.values, 0, eig_array_doubles(to) * sizeof(double));
    for (int j = 0; j < a->n; j++)
        for (int k = start[j]; k < start[j + 1]; k++) {
            if (!to.is_complex)
                ((double *)to.values)[row[k]] += ((const double *)a->values)[k] * ((const double *)from.values)[j];
            else if (adjoint)
                ((eig_complex *)to.values)[j] += conj(eig_entry(a, (size_t)k)) * x[row[k]];
            else
                ((eig_complex *)to.values)[row[k]] += eig_entry(a, (size_t)k) * x[j];
        }
}

static void sparse_multiply(eig_run *run, const eig_operand *a, bool adjoint, eig_array x, eig_array y) {
    bool by_dots = adjoint && !x.is_complex;
    for (int j = 0, width; j < x.columns; j += width) {
        width = by_dots && x.columns - j >= EIG_SLIM_COLUMNS ? EIG_SLIM_COLUMNS : 1;
        eig_array from = eig_array_columns(x, j, width), to = eig_array_columns(y, j, width);
        if (width > 1)
            real_dot_products(a, EIG_SLIM_COLUMNS, from.values, to.values);
        else if (by_dots)
            real_dot_products(a, 1, from.values, to.values);
        else
            sparse_product(a, adjoint, from, to);
        eig_tick(run, 2.0 * width * (double)eig_stored(a), 0);
    }
}

void eig_multiply(eig_run *run, const eig_operand *a, bool adjoint, eig_array x, eig_array y) {
    adjoint = adjoint || a->hermitian;
    if (eig_is_sparse(a)) {
        sparse_multiply(run, a, adjoint, x, y);
    } else if (adjoint) {
        eig_project(run, eig_operand_values(a), x, y);
    } else {
        by_blas(eig_operand_values(a), false, 1, x, 0, y);
        eig_tick(run, 2.0 * x.columns * (double)eig_stored(a), 0);
    }
}

eig_array eig_apply(eig_run *run, const eig_operand *a, bool adjoint, eig_array x) {
    if (!eig_is_sparse(a) && x.columns != 1)
        return eig_array_product(run, eig_operand_values(a), adjoint, x);
    eig_array source = a->is_complex && !x.is_complex ? eig_array_copy(run, x, true) : x;
    eig_array y = eig_array_new(run, a->n, x.columns, source.is_complex);
    eig_multiply(run, a, adjoint, source, y);
    if (source.values != x.values)
        eig_free(run, source.values);
    return y;
}

double *eig_quadratic_forms(eig_run *run, const eig_operand *a, eig_array x) {
    double *forms = EIG_NEW(run, double, x.columns);
    if (!eig_is_sparse(a) && a->is_complex == x.is_complex && x.columns > EIG_SLIM_COLUMNS) {
        EIG_PICK(x.is_complex, eig_hermitian_forms)(run, eig_operand_values(a), x, forms);
        return forms;
    }
    eig_array image = eig_apply(run, a, false, x);
    for (int j = 0; j < x.columns; j++)
        forms[j] = creal(eig_column_dot(x, j, image, j));
    eig_free(run, image.values);
    return forms;
}
