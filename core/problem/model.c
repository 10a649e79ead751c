#include "core/problem/model.h"

#include "core/problem/symmetry.h"

#include <limits.h>

/* Up to this order a sparse matrix is made dense, so that the form it was sent in changes no digit. So is a
 * larger one that is hardly sparse. */
enum { ALWAYS_DENSE = 64, NO_SIZE = INT_MIN };

/* From this order, a dense matrix is sparse in fact if no more than one in so many entries is nonzero. */
enum { SPARSE_FROM_ORDER = 200, SPARSE_SHARE = 16 };

/* For each row, as a stretch: a sparse problem may be far larger than its text, and sorting its rows has no events. */
static const double SORTING_COST = 4000;

static void check_pattern(eig_run *run, const eig_matrix *m, const char *field) {
    if (!m->column_start || m->column_start[0] != 0 || (m->column_start[m->order] > 0 && !m->row_index))
        eig_fail(run, EIG_INVALID_MATRIX, field, "A sparse matrix needs column offsets from 0, and row indices.");
    for (int j = 0; j < m->order; j++)
        if (m->column_start[j + 1] < m->column_start[j])
            eig_fail(run, EIG_INVALID_MATRIX, field, "The offset of column %d is below the one before it.", j + 1);
    for (int j = 0; j < m->order; j++)
        for (int k = m->column_start[j], previous = -1; k < m->column_start[j + 1]; previous = m->row_index[k++])
            if (m->row_index[k] <= previous || m->row_index[k] >= m->order)
                eig_fail(run, EIG_INVALID_MATRIX, field, "The rows of column %d must ascend within the order.", j);
}

static void check_finite(eig_run *run, const eig_operand *a, bool by_rows, const char *field) {
    if (eig_array_is_finite(eig_operand_values(a)))
        return;
    for (int j = 0; j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++)
            if (!eig_is_finite(eig_entry(a, k)))
                eig_fail(run, EIG_INVALID_MATRIX, field, "The entry in row %d, column %d (from 0) is not finite.",
                         by_rows ? j : eig_row_of(a, j, k), by_rows ? eig_row_of(a, j, k) : j);
}

static void drop_zero_imaginary_parts(eig_run *run, eig_operand *a) {
    for (size_t k = 0; k < eig_stored(a); k++)
        if (cimag(eig_entry(a, k)) != 0)
            return;
    double *real = EIG_NEW(run, double, eig_stored(a));
    for (size_t k = 0; k < eig_stored(a); k++)
        real[k] = creal(eig_entry(a, k));
    a->values = real;
    a->is_complex = false;
}

static eig_operand in_best_storage(eig_run *run, eig_operand a) {
    int n = a.n;
    if (!eig_is_sparse(&a)) {
        if (n > ALWAYS_DENSE && eig_is_banded(&a))
            eig_operand_compress(run, &a, (size_t)n * (size_t)(a.lower + a.upper + 1), &a);
        return a;
    }
    bool hardly_sparse = 6 * (double)eig_stored(&a) > (double)n * n;
    if ((n <= ALWAYS_DENSE || hardly_sparse) && !eig_past_dense_limit(run, n))
        return eig_operand_of(eig_dense_copy(run, &a, false), false);
    return a;
}

/* A few entries at random spare most dense matrices the pass. */
static void compress_if_sparse_in_fact(eig_run *run, eig_operand *a) {
    enum { SAMPLES = 64 };
    size_t stored = eig_stored(a), most = EIG_MIN(stored / SPARSE_SHARE, INT_MAX / 2);
    uint64_t seed = 0;
    int nonzero = 0;
    for (int k = 0; k < SAMPLES; k++)
        nonzero += eig_entry(a, (size_t)(fabs(eig_random(&seed)) * (double)stored)) != 0;
    if (nonzero < SAMPLES / 4)
        eig_operand_compress(run, a, most, a);
}

static eig_operand transposed(eig_run *run, const eig_operand *a) {
    eig_operand transpose = eig_operand_adjoint(run, a);
    eig_array values = eig_operand_values(&transpose);
    for (size_t k = 1; values.is_complex && k < eig_array_doubles(values); k += 2)
        ((double *)values.values)[k] *= -1;
    return transpose;
}

/* The caller's entries are used where they lie, unless their layout or storage does not suit. */
static eig_operand load(eig_run *run, const eig_matrix *m, int n, const char *field) {
    if (m->order < 1 || !m->values || m->layout > EIG_SPARSE)
        eig_fail(run, EIG_INVALID_MATRIX, field, "The matrix is empty.");
    if (m->order != n)
        eig_fail(run, EIG_INVALID_MATRIX, field, "The matrices have different orders: %d and %d.", n, m->order);
    eig_operand a = {.n = n, .is_complex = m->is_complex, .values = m->values};
    if (m->layout == EIG_SPARSE) {
        eig_plan_stretch(run, SORTING_COST * n);
        check_pattern(run, m, field);
        a.column_start = m->column_start;
        a.row_index = m->row_index;
    } else if (eig_past_dense_limit(run, n)) {
        eig_fail(run, EIG_ORDER_LIMIT, field,
                 "A dense matrix is limited to order %d, and this has %d. Send a sparse one, and ask for a few "
                 "eigenvalues with count and which.",
                 run->options->max_order, n);
    }
    if (m->layout != EIG_SPARSE && n >= SPARSE_FROM_ORDER)
        compress_if_sparse_in_fact(run, &a);
    check_finite(run, &a, m->layout == EIG_ROW_MAJOR, field);
    if (a.is_complex)
        drop_zero_imaginary_parts(run, &a);
    bool by_rows = m->layout == EIG_ROW_MAJOR;
    a.hermitian = by_rows && !a.is_complex && eig_is_exactly_hermitian(run, &a);
    if (by_rows && !a.hermitian)
        return in_best_storage(run, transposed(run, &a));
    if (a.is_complex && !eig_is_sparse(&a))
        a.values = eig_dense_copy(run, &a, true).values; /* for the spare column */
    eig_operand_measure(&a);
    return in_best_storage(run, a);
}

/* The binary exponent of the norm, which may itself be past the range of a double. */
static int size_of(const eig_operand *a) {
    if (isfinite(a->norm))
        return a->norm > 0 ? ilogb(a->norm) : NO_SIZE;
    return DBL_MAX_EXP + ilogb(a->n);
}

static int excess(int size, int top) {
    if (size == NO_SIZE || (size >= -EIG_USUAL_TOP_EXPONENT && size <= top))
        return 0;
    return (size > top && top > EIG_USUAL_TOP_EXPONENT ? size - top : size) / 2 * 2;
}

/* λ = 2^exponent μ makes the first and last coefficient alike in norm, and a common factor brings the largest near 1
 * (Fan, Lin and Van Dooren, SIAM J. Matrix Anal. Appl. 26, 2004). */
static void scale_polynomial(eig_run *run, eig_model *model) {
    int low = 0, high = model->degree, top = NO_SIZE;
    while (low < high && size_of(&model->terms[low]) == NO_SIZE)
        low++;
    while (low < high && size_of(&model->terms[high]) == NO_SIZE)
        high--;
    if (low < high)
        model->exponent =
            (int)lround((double)(size_of(&model->terms[low]) - size_of(&model->terms[high])) / (high - low));
    for (int k = low; k <= high; k++)
        if (size_of(&model->terms[k]) != NO_SIZE)
            top = EIG_MAX(top, size_of(&model->terms[k]) + k * model->exponent);
    top = top == NO_SIZE ? 0 : top - ilogb(model->n) / 2; /* the identity blocks have norm √n */
    for (int k = low; k <= high; k++)
        model->terms[k] = eig_operand_ldexp(run, &model->terms[k], k * model->exponent - top);
    model->derivative_exponent = top - model->exponent;
}

static void scale(eig_run *run, eig_model *model, int top_exponent) {
    if (model->kind == EIG_POLYNOMIAL)
        scale_polynomial(run, model);
    if (model->kind > EIG_PENCIL)
        return;
    model->exponent =
        excess(size_of(&model->terms[0]), model->kind == EIG_PENCIL ? EIG_USUAL_TOP_EXPONENT : top_exponent);
    model->terms[0] = eig_operand_ldexp(run, &model->terms[0], -model->exponent);
    if (model->kind == EIG_PENCIL) {
        model->derivative_exponent = excess(size_of(&model->terms[1]), EIG_USUAL_TOP_EXPONENT);
        model->terms[1] = eig_operand_ldexp(run, &model->terms[1], -model->derivative_exponent);
        model->exponent -= model->derivative_exponent;
    }
}

static eig_model load_nonlinear(eig_run *run, const eig_problem *problem) {
    const eig_options *o = run->options;
    if (problem->a || problem->b || problem->polynomial)
        eig_fail(run, EIG_INVALID_MATRIX, "nonlinear", "nonlinear takes the place of matrix, b and matrix_polynomial.");
    if (problem->nonlinear_terms < 1 || problem->nonlinear_terms > EIG_MAX_POLYNOMIAL_TERMS)
        eig_fail(run, EIG_INVALID_MATRIX, "nonlinear", "A nonlinear problem has from 1 to %d terms.",
                 EIG_MAX_POLYNOMIAL_TERMS);
    eig_function *functions = EIG_NEW(run, eig_function, problem->nonlinear_terms);
    eig_model model = {EIG_NONLINEAR,          problem->nonlinear->matrix.order,     1, problem->nonlinear_terms,
                       .functions = functions, .centre = o->has_shift ? o->shift : 0};
    model.radius = o->within > 0 ? o->within : model.centre != 0 ? eig_abs(model.centre) / 8 : 1;
    model.terms = EIG_NEW(run, eig_operand, 2 * model.term_count);
    model.sent = model.terms + model.term_count;
    bool varies = false;
    for (int k = 0; k < model.term_count; k++) {
        model.terms[k] = load(run, &problem->nonlinear[k].matrix, model.n, "nonlinear");
        if (!isfinite(model.terms[k].norm))
            eig_fail(run, EIG_OUT_OF_RANGE, "nonlinear", "The norm of matrix %d is too large for a double.", k);
        functions[k] = eig_function_new(run, problem->nonlinear[k].function, k);
        model.is_complex = model.is_complex || !functions[k].is_real;
        varies = varies || (!eig_function_is_constant(&functions[k]) && model.terms[k].norm > 0);
    }
    if (!varies)
        eig_fail(run, EIG_INVALID_MATRIX, "nonlinear", "No term depends on z, so there are no eigenvalues to find.");
    return model;
}

static eig_model load_terms(eig_run *run, const eig_problem *problem) {
    if (problem->nonlinear)
        return load_nonlinear(run, problem);
    if (problem->polynomial && (problem->a || problem->b))
        eig_fail(run, EIG_INVALID_MATRIX, "matrix_polynomial", "Give matrix_polynomial or matrix, not both.");
    if (problem->polynomial && (problem->polynomial_terms < 2 || problem->polynomial_terms > EIG_MAX_POLYNOMIAL_TERMS))
        eig_fail(run, EIG_INVALID_MATRIX, "matrix_polynomial", "A matrix polynomial has from 2 to %d matrices.",
                 EIG_MAX_POLYNOMIAL_TERMS);
    if (!problem->polynomial && !problem->a)
        eig_fail(run, EIG_INVALID_MATRIX, "matrix", "There is no matrix. Give matrix or matrix_polynomial.");

    eig_model model = {.kind = problem->polynomial ? EIG_POLYNOMIAL : problem->b ? EIG_PENCIL : EIG_STANDARD};
    model.n = (problem->polynomial ? problem->polynomial : problem->a)->order;
    model.degree = problem->polynomial ? problem->polynomial_terms - 1 : 1;
    if ((double)model.n * model.degree > INT_MAX)
        eig_fail(run, EIG_ORDER_LIMIT, "matrix_polynomial", "The order times the degree is limited to %d.", INT_MAX);
    model.term_count = model.kind == EIG_STANDARD ? 1 : model.degree + 1;
    model.terms = EIG_NEW(run, eig_operand, 2 * model.term_count);
    model.sent = model.terms + model.term_count;
    for (int k = 0; k < model.term_count; k++)
        model.terms[k] = problem->polynomial
                             ? load(run, &problem->polynomial[model.degree - k], model.n, "matrix_polynomial")
                             : load(run, k ? problem->b : problem->a, model.n, k ? "b" : "matrix");
    return model;
}

static void sum_up_structure(eig_model *model) {
    model->hermitian = true;
    for (int k = 0; k < model->term_count; k++) {
        model->hermitian = model->hermitian && model->terms[k].hermitian;
        model->is_complex = model->is_complex || model->terms[k].is_complex;
    }
}

eig_model eig_model_new(eig_run *run, const eig_problem *problem, int top_exponent) {
    eig_model model = load_terms(run, problem);
    scale(run, &model, top_exponent);
    for (int k = 0; k < model.term_count; k++) {
        eig_operand before = model.terms[k];
        eig_asymmetry change = before.hermitian ? (eig_asymmetry){0} : eig_find_symmetry(run, &model.terms[k]);
        model.sent[k] = change.norm > 0 ? before : model.terms[k];
        model.asymmetry = change.norm;
        model.skew = fmax(model.skew, change.share);
    }
    sum_up_structure(&model);
    return model;
}

eig_model eig_model_of_terms(eig_run *run, const eig_model *like, const eig_operand *terms) {
    eig_model model = {.kind = like->kind, .n = terms->n, .degree = like->degree, .skew = like->skew};
    model.term_count = like->term_count;
    model.terms = model.sent = EIG_NEW(run, eig_operand, model.term_count);
    for (int k = 0; k < model.term_count; k++) {
        model.terms[k] = in_best_storage(run, terms[k]);
        model.terms[k].hermitian = terms[k].hermitian || eig_is_exactly_hermitian(run, &model.terms[k]);
    }
    scale(run, &model, EIG_USUAL_TOP_EXPONENT);
    sum_up_structure(&model);
    return model;
}

eig_model eig_model_of_pencil(eig_operand *terms, int count) {
    eig_model model = {.kind = count == 1 ? EIG_STANDARD : EIG_PENCIL, .n = terms->n, .degree = 1, .term_count = count};
    model.terms = model.sent = terms;
    sum_up_structure(&model);
    return model;
}
