/* For a few vectors the BLAS spends most of its time on packing the large matrix, so they go to our kernels. */
#include "core/linalg/product.h"

#include "core/kernels/kernels.h"
#include "core/linalg/cost.h"
#include "core/linalg/triangular.h"
#include "core/spread.h"

#include <cblas.h>

/* Y = op(A) X, a column and a part at a time. */
static void real_times_complex(eig_array a, bool adjoint, eig_array x, eig_array y) {
    for (int k = 0; k < 2 * x.columns; k++)
        cblas_dgemv(CblasColMajor, adjoint ? CblasTrans : CblasNoTrans, a.rows, a.columns, 1, a.values, a.rows,
                    (double *)eig_array_columns(x, k / 2, 1).values + k % 2, 2, 0,
                    (double *)eig_array_columns(y, k / 2, 1).values + k % 2, 2);
}

/* A tall V with a few columns W, in pieces of rows. */
typedef struct {
    const eig_kernels *kernels;
    eig_array v, w, c;
    int pieces;
    eig_array shares; /* of C, from the pieces after the first */
} slim_product;

static slim_product slim_product_of(const eig_run *run, eig_array v, eig_array w, eig_array c) {
    int pieces = eig_piece_count(v.rows, EIG_SLIM_STRIP);
    return (slim_product){eig_kernels_of(run), v, w, c, .pieces = pieces > 1 ? pieces + pieces % 2 : 1};
}

static eig_tile rows_of(const slim_product *p, eig_array a, int piece) {
    long first = (long)a.rows * piece / p->pieces, end = (long)a.rows * (piece + 1) / p->pieces,
         parts = 1 + a.is_complex;
    eig_tile whole = eig_tile_of(a);
    return (eig_tile){whole.values + parts * first, (int)(parts * (end - first)), a.columns, whole.stride};
}

static eig_tile slim_columns(eig_tile w, int first) {
    return (eig_tile){eig_tile_column(w, first), w.rows, EIG_MIN(w.columns - first, EIG_SLIM_COLUMNS), w.stride};
}

static void project_piece(const void *job, int piece, void *scratch) {
    (void)scratch;
    const slim_product *p = job;
    const eig_typed_kernels *typed = &p->kernels->typed[p->v.is_complex];
    eig_tile v = rows_of(p, p->v, piece), w = rows_of(p, p->w, piece);
    eig_tile c = eig_tile_of(piece ? eig_array_columns(p->shares, (piece - 1) * w.columns, w.columns) : p->c);
    if (w.columns == 1)
        typed->pass(EIG_PASS_ADJOINT, v, w.values, memset(c.values, 0, (size_t)c.rows * sizeof(double)));
    else if (p->v.is_complex)
        typed->product("CN", 1, v, w, 0, c);
    else
        for (int j = 0; j < w.columns; j += EIG_SLIM_COLUMNS)
            p->kernels->project(v, slim_columns(w, j), eig_tile_column(c, j));
}

static void subtract_piece(const void *job, int piece, void *scratch) {
    const slim_product *p = job;
    const eig_typed_kernels *typed = &p->kernels->typed[p->v.is_complex];
    eig_tile v = rows_of(p, p->v, piece), w = rows_of(p, p->w, piece), c = eig_tile_of(p->c);
    if (w.columns == 1) {
        for (int k = 0; k < c.rows; k++)
            ((double *)scratch)[k] = -c.values[k];
        typed->pass(EIG_PASS_PLAIN, v, scratch, w.values);
    } else if (p->v.is_complex) {
        typed->product("NN", -1, v, c, 1, w);
    } else {
        for (int j = 0; j < w.columns; j += EIG_SLIM_COLUMNS)
            p->kernels->subtract(v, eig_tile_column(c, j), slim_columns(w, j));
    }
}

static double cost_of_a_piece(const slim_product *p) {
    return eig_block_cost(EIG_DENSE_ENTRY_COST * (double)eig_array_doubles(p->v), p->w.columns) / p->pieces;
}

void eig_project(eig_run *run, eig_array v, eig_array w, eig_array c) {
    slim_product p = slim_product_of(run, v, w, c);
    p.shares = eig_array_new(run, c.rows, (p.pieces - 1) * c.columns, c.is_complex);
    eig_spread(run, (eig_pieces){project_piece, &p, p.pieces, .cost = cost_of_a_piece(&p)});
    for (int first = 0; first < p.shares.columns; first += c.columns)
        eig_array_add(c, 1, eig_array_columns(p.shares, first, c.columns));
    eig_free(run, p.shares.values);
}

/* It follows a projection, whose last rows are still in the cache. */
void eig_subtract_combination(eig_run *run, eig_array v, eig_array c, eig_array w) {
    slim_product p = slim_product_of(run, v, w, c);
    size_t scratch = w.columns == 1 ? (1 + eig_array_doubles(c)) * sizeof(double) : 0;
    eig_spread(run, (eig_pieces){subtract_piece, &p, p.pieces, cost_of_a_piece(&p), scratch, .backwards = true});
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
    } else if (a->is_complex != x.is_complex) {
        real_times_complex(eig_operand_values(a), adjoint, x, y);
        eig_tick(run, 4.0 * x.columns * (double)eig_stored(a), 0);
    } else if (adjoint) {
        eig_project(run, eig_operand_values(a), x, y);
    } else { /* Y = 0 − A (−X) */
        eig_array negated = eig_array_zeros(run, x.rows, x.columns, x.is_complex);
        eig_array_add(negated, -1, x);
        memset(y.values, 0, eig_array_doubles(y) * sizeof(double));
        eig_subtract_combination(run, eig_operand_values(a), negated, y);
        eig_free(run, negated.values);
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

void eig_orthonormalize_in(eig_run *run, const eig_operand *b, eig_array x) {
    eig_array image = eig_array_new(run, x.rows, 1, x.is_complex),
              shares = eig_array_new(run, x.columns, 1, x.is_complex);
    for (int j = 0; j < x.columns; j++) {
        eig_array own = eig_array_columns(x, j, 1), earlier = eig_array_columns(x, 0, j);
        shares.rows = j;
        eig_multiply(run, b, false, own, image);
        if (j > 0) {
            eig_project(run, earlier, image, shares);
            eig_subtract_combination(run, earlier, shares, own);
        }
        eig_column_scale(x, j, 1 / sqrt(eig_abs(eig_column_dot(own, 0, image, 0))));
    }
    eig_free(run, image.values);
    eig_free(run, shares.values);
}
