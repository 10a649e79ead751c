#include "core/problem/matrix_function.h"

#include "core/linalg/scaling.h"

eig_model eig_as_pencil(eig_run *run, const eig_model *model) {
    if (model->kind != EIG_STANDARD)
        return *model;
    eig_model pencil = *model;
    pencil.kind = EIG_PENCIL;
    pencil.term_count = 2;
    pencil.terms = pencil.sent = EIG_NEW(run, eig_operand, 2);
    pencil.terms[0] = model->terms[0];
    pencil.terms[1] = eig_operand_identity(run, model->n);
    return pencil;
}

eig_jet eig_jet_of(const eig_model *model, int k, eig_complex z) {
    if (model->kind == EIG_NONLINEAR)
        return model->terms[k].norm > 0 ? eig_function_at(&model->functions[k], z) : (eig_jet){0};
    eig_jet f = {.value = eig_term_sign(model, k)};
    for (int i = 0; i < k; i++) {
        f.slope = f.slope * z + f.value;
        f.value *= z;
    }
    f.size = eig_wide_abs(f.value);
    return f;
}

long double eig_slope_size(const eig_model *model, int k, eig_complex z, double scale) {
    static const double STEP = 0x1p-20;
    eig_wide here = eig_jet_of(model, k, z).slope, beside = eig_jet_of(model, k, z + STEP * (eig_abs(z) + scale)).slope;
    return eig_wide_abs(here) + (eig_wide_is_finite(beside) ? eig_wide_abs(beside - here) / STEP : 0);
}

/* The significand's modulus is within √2 of 1, so its thousandth power is still a double. */
eig_point eig_point_at(eig_complex value) {
    if (!eig_is_finite(value))
        return (eig_point){.reversed = true};
    int exponent = eig_abs(value) > 1 ? ilogb(eig_abs(value) / M_SQRT2) + 1 : 0;
    return (eig_point){.exponent = exponent, .significand = eig_ldexp(value, -exponent)};
}

/* λᵏ, divided as P is. */
static eig_complex power(const eig_model *model, eig_point z, int k) {
    eig_complex product = 1;
    for (int i = 0; i < k; i++)
        product *= z.significand;
    return eig_ldexp(product, (k - model->degree) * z.exponent);
}

eig_complex eig_weight(const eig_model *model, eig_point z, int k) {
    if (model->kind == EIG_NONLINEAR)
        return (eig_complex)eig_jet_of(model, k, eig_ldexp(z.significand, z.exponent)).value;
    return eig_term_sign(model, k) * power(model, z, z.reversed ? model->degree - k : k);
}

eig_complex eig_slope_weight(const eig_model *model, eig_point z, int k) {
    if (model->kind == EIG_NONLINEAR)
        return (eig_complex)eig_jet_of(model, k, eig_ldexp(z.significand, z.exponent)).slope;
    int degree = z.reversed ? model->degree - k : k;
    return degree ? eig_term_sign(model, k) * degree * power(model, z, degree - 1) : 0;
}

eig_operand eig_combination(eig_run *run, const eig_model *model, const eig_complex *weights) {
    if (model->term_count == 1)
        return eig_operand_sum(run, weights[0], model->terms, 0, NULL);
    eig_operand sum = eig_operand_sum(run, weights[0], &model->terms[0], weights[1], &model->terms[1]);
    for (int k = 2; k < model->term_count; k++) {
        eig_operand before = sum;
        sum = eig_operand_sum(run, 1, &before, weights[k], &model->terms[k]);
        eig_operand_free(run, &before);
    }
    return sum;
}

static void even_out(eig_run *run, const eig_model *model, const eig_complex *weights, const eig_factored *f) {
    size_t mark = eig_arena_mark(run->arena);
    eig_scaling s = eig_scaling_new(run, EIG_EQUIVALENCE, model->terms, model->term_count);
    for (int k = 0; k < model->term_count; k++)
        s.levels[k] = log2(eig_abs(weights[k]));
    eig_scaling_even_out(run, &s);
    for (int i = 0; i < model->n; i++) {
        f->rows[i] = (int)lround(s.rows[i]);
        f->columns[i] = (int)lround(s.columns[i]);
    }
    eig_arena_release(run->arena, mark);
}

eig_factored eig_factor_at(eig_run *run, const eig_model *model, eig_complex value, bool is_complex, bool even) {
    eig_factored f = {is_complex, EIG_ZEROS(run, int, model->n), EIG_ZEROS(run, int, model->n), NULL};
    eig_complex *weights = EIG_NEW(run, eig_complex, model->term_count);
    for (int k = 0; k < model->term_count; k++)
        weights[k] = eig_weight(model, eig_point_at(value), k);
    eig_operand p = eig_combination(run, model, weights);
    if (even) {
        even_out(run, model, weights, &f);
        p = eig_operand_scaled(run, &p, f.rows, f.columns, 0);
        p.hermitian = false;
    }
    f.lu = EIG_PICK(is_complex, eig_lu_new)(run, &p, 0);
    return f;
}

static void scale_rows(eig_array x, const int *exponents, int sign) {
    for (int i = 0; i < x.rows; i++)
        eig_set(x, i, 0, eig_ldexp(eig_get(x, i, 0), sign * exponents[i]));
}

double eig_factored_solve(eig_run *run, const eig_factored *f, bool adjoint, eig_array x) {
    scale_rows(x, adjoint ? f->columns : f->rows, 1);
    double factor = EIG_PICK(f->is_complex, eig_lu_solve)(run, f->lu, adjoint, x.values);
    scale_rows(x, adjoint ? f->rows : f->columns, 1);
    return factor;
}

/* to ← the solution for `from`, at unit length. */
static void solve_into(eig_run *run, const eig_factored *f, bool adjoint, eig_array from, eig_array to) {
    eig_copy_column(from, 0, to, 0);
    eig_column_normalize(to, 0);
    EIG_PICK(f->is_complex, eig_lu_solve)(run, f->lu, adjoint, to.values);
    eig_column_normalize(to, 0);
}

void eig_factored_null_vectors(eig_run *run, const eig_factored *f, eig_array x, eig_array y) {
    scale_rows(x, f->columns, -1);
    solve_into(run, f, true, x, y);
    solve_into(run, f, false, y, x);
    scale_rows(x, f->columns, 1);
    scale_rows(y, f->rows, 1);
}
