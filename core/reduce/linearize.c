/* A matrix polynomial as a pencil (Higham, Li and Tisseur, SIAM J. Matrix Anal. Appl. 29, 2007):
 *
 *     A = | −Cₑ ... −C₁ −C₀ |     B = | C_d         |
 *         |  I              |         |     I       |        with e = d − 1.
 *         |      ...  I   0 |         |       ... I |
 *
 * It is backward stable when the coefficients have norms near 1, which the driver's scaling sees to. */
#include "core/reduce/pencil.h"

static void place(eig_array target, int first_column, double sign, const eig_operand *term) {
    for (int j = 0; j < term->n; j++)
        for (size_t k = eig_column_begin(term, j); k < eig_column_begin(term, j + 1); k++)
            eig_set(target, eig_row_of(term, j, k), first_column + j, sign * eig_entry(term, k));
}

void eig_linearize(eig_run *run, const eig_operand *terms, int degree, eig_operand *a, eig_operand *b) {
    int n = terms->n, order = (int)fmin((double)n * degree, INT32_MAX);
    bool is_complex = false, hermitian = degree == 1 && terms[0].hermitian && terms[1].hermitian;
    for (int k = 0; k <= degree; k++)
        is_complex = is_complex || terms[k].is_complex;
    eig_require_dense(run, order, order);
    eig_array left = eig_array_zeros(run, order, order, is_complex),
              right = eig_array_zeros(run, order, order, is_complex);
    for (int k = 0; k < degree; k++)
        place(left, (degree - 1 - k) * n, -1, &terms[k]);
    place(right, 0, 1, &terms[degree]);
    for (int i = n; i < order; i++) {
        eig_set(left, i, i - n, 1);
        eig_set(right, i, i, 1);
    }
    *a = eig_operand_of(left, hermitian);
    *b = eig_operand_of(right, hermitian);
}

eig_array eig_delinearize(eig_run *run, int n, const eig_complex *values, eig_array z, bool left) {
    eig_array x = eig_array_new(run, n, z.columns, z.is_complex);
    for (int j = 0; j < z.columns; j++) {
        int first = left || eig_abs(values[j]) >= 1 ? 0 : z.rows - n;
        for (int i = 0; i < n; i++)
            eig_set(x, i, j, eig_get(z, first + i, j));
    }
    eig_free(run, z.values);
    return x;
}
