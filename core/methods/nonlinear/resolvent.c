#include "core/methods/nonlinear/resolvent.h"

#include "core/linalg/factor/elimination.h"

/* What the smallest factorization costs, with the functions and the sums before it. */
static const double OVERHEAD = 2e5;

eig_complex eig_narrowed(eig_wide z, int exponent) {
    return CMPLX((double)ldexpl(creall(z), -exponent), (double)ldexpl(cimagl(z), -exponent));
}

/* The factors of the terms, the largest of which then has a norm near 1. NULL if one is not finite. */
static eig_complex *weights_at(eig_run *run, const eig_model *model, eig_complex z, int *exponent) {
    eig_wide *values = EIG_NEW(run, eig_wide, model->term_count);
    long double size = 0;
    for (int k = 0; k < model->term_count; k++) {
        values[k] = eig_jet_of(model, k, z).value;
        size += eig_wide_abs(values[k]) * model->terms[k].norm;
    }
    eig_complex *weights = isfinite(size) ? EIG_NEW(run, eig_complex, model->term_count) : NULL;
    *exponent = weights && size > 0 ? ilogbl(size) : 0;
    for (int k = 0; weights && k < model->term_count; k++)
        weights[k] = eig_narrowed(values[k], *exponent);
    eig_free(run, values);
    return weights;
}

eig_resolvent eig_resolvent_at(eig_run *run, const eig_model *model, eig_complex z) {
    eig_resolvent r = {.at = z, .log_determinant = NAN};
    eig_tick(run, OVERHEAD, 0);
    eig_complex *weights = weights_at(run, model, z, &r.exponent);
    if (!weights)
        return r;
    eig_operand t = eig_combination(run, model, weights);
    t.hermitian = false; /* only the LU gives a determinant */
    r.norm = t.norm;
    r.lu = eig_lu_as_it_is_complex(run, &t);
    r.log_determinant =
        t.norm > 0 ? eig_lu_log_determinant_complex(run, r.lu) + M_LN2 * model->n * r.exponent : -INFINITY;
    eig_operand_free(run, &t);
    eig_free(run, weights);
    return r;
}

void eig_resolvent_free(eig_run *run, eig_resolvent *r) {
    if (r->lu)
        eig_lu_free_complex(run, r->lu);
    r->lu = NULL;
}

void eig_resolvent_solve(eig_run *run, const eig_resolvent *r, bool adjoint, eig_array x) {
    for (int j = 0; j < x.columns; j++)
        eig_lu_solve_complex(run, r->lu, adjoint, eig_array_columns(x, j, 1).values);
}

double eig_resolvent_cost(eig_run *run, const eig_model *model) {
    double products = 0;
    for (int k = 0; k < model->term_count; k++)
        products += eig_product_cost(&model->terms[k]);
    double factors = eig_guess_elimination(run, model->terms, model->term_count).cost;
    return OVERHEAD + eig_weight_of_type(true) * (2 * factors + 20 * products);
}
