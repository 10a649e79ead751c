/* A matrix polynomial as a pencil (Higham, Li and Tisseur, SIAM J. Matrix Anal. Appl. 29, 2007):
 *
 *     A = | −Cₑ ... −C₁ −C₀ |     B = | C_d         |
 *         |  I              |         |     I       |        with e = d − 1.
 *         |      ...  I   0 |         |       ... I |
 *
 * It is backward stable when the coefficients have norms near 1, which the driver's scaling sees to. */
#include "core/reduce/pencil.h"

/* A sparse matrix of block columns: `sign` times a term on top, if there is one, and an identity block `drop` blocks
 * below the diagonal, if that is within the lower block rows. */
static eig_operand assemble(eig_run *run, const eig_operand *const *tops, int degree, double sign, int drop,
                            bool is_complex) {
    int n = tops[0]->n, order = n * degree;
    size_t stored = (size_t)order;
    for (int block = 0; block < degree; block++)
        stored += tops[block] ? eig_stored(tops[block]) : 0;
    if (stored > INT32_MAX)
        eig_fail(run, EIG_ORDER_LIMIT, "matrix_polynomial", "The linearization has too many entries.");
    eig_builder built = eig_builder_new(run, order, stored, is_complex);
    for (int column = 0; column < order; column++) {
        const eig_operand *top = tops[column / n];
        int j = column % n, unit = column + drop * n;
        for (size_t k = top ? eig_column_begin(top, j) : 0; top && k < eig_column_begin(top, j + 1); k++)
            eig_builder_put(&built, eig_row_of(top, j, k), sign * eig_entry(top, k));
        if (unit >= n && unit < order)
            eig_builder_put(&built, unit, 1);
        eig_builder_end_column(&built);
    }
    return eig_builder_finish(&built, false);
}

void eig_linearize(eig_run *run, const eig_operand *terms, int degree, eig_operand *a, eig_operand *b) {
    const eig_operand **tops = EIG_ZEROS(run, const eig_operand *, 2 * degree);
    bool is_complex = false, sparse = true;
    for (int k = 0; k <= degree; k++) {
        is_complex = is_complex || terms[k].is_complex;
        sparse = sparse && eig_is_sparse(&terms[k]);
        tops[k < degree ? degree - 1 - k : degree] = &terms[k];
    }
    int order = (int)fmin((double)terms->n * degree, INT32_MAX);
    if (!sparse || order == INT32_MAX)
        eig_require_dense(run, order, order);
    for (int side = 0; side < 2; side++) {
        eig_operand *m = side ? b : a,
                    built = assemble(run, tops + side * degree, degree, side ? 1 : -1, !side, is_complex);
        *m = sparse ? built : eig_operand_of(eig_dense_copy(run, &built, false), false);
        m->hermitian = degree == 1 && terms[0].hermitian && terms[1].hermitian;
        if (!sparse)
            eig_operand_free(run, &built);
    }
}

/* Errors are in proportion to the whole vector, so the longer of its two outer blocks has the most digits. */
static int best_block(eig_array z, int j, int n) {
    eig_array blocks = {n, z.rows / n, z.is_complex, eig_array_columns(z, j, 1).values};
    int last = blocks.columns - 1;
    return eig_column_norm(blocks, 0) >= eig_column_norm(blocks, last) ? 0 : last;
}

eig_array eig_delinearize(eig_run *run, int n, eig_array z, bool left) {
    eig_array x = eig_array_new(run, n, z.columns, z.is_complex);
    for (int j = 0; j < z.columns; j++) {
        int first = left ? 0 : n * best_block(z, j, n);
        for (int i = 0; i < n; i++)
            eig_set(x, i, j, eig_get(z, first + i, j));
    }
    eig_free(run, z.values);
    return x;
}
