#include "core/driver/estimate.h"

#include "core/linalg/cost.h"
#include "core/reduce/tridiagonal.h"

/* In units of the order cubed: the tridiagonal form of a pencil, and the Schur form with the selected vectors. */
static const double DEFINITE_PENCIL_COST = 5, GENERAL_COST = 25;

/* For each value and row; and for its vector in a band, times the square of the width. */
static const double BISECTION_COST = 4000, BAND_LU_COST = 30;

/* The Krylov method may spend this share of the dense route's cost, which is lost if it then gives way. */
static const double SHARE_ON_TRIAL = 0.5;

/* It takes at least so many steps, and so many more for each value; and it has this much to set up. */
static const double LEAST_STEPS = 20, STEPS_A_VALUE = 3, SETTING_UP = 3e7;

static bool is_hermitian_band(const eig_model *model) {
    return model->kind == EIG_STANDARD && model->hermitian && eig_is_banded(model->terms);
}

/* One for a range whose number is not known. */
static int least_count(const eig_selection *s) {
    int range = s->has_indices ? s->indices[1] - s->indices[0] + 1 : 1;
    return s->count && !eig_has_range(s) ? s->count : range;
}

double eig_dense_cost(const eig_job *job) {
    const eig_model *model = job->model;
    double n = eig_model_order(model), weight = eig_weight_of_type(model->is_complex);
    if (!model->hermitian || model->degree > 1)
        return weight * (model->kind == EIG_STANDARD ? GENERAL_COST : EIG_QZ_COST) * pow(n, 3);
    double reduction =
        model->kind == EIG_STANDARD ? eig_tridiagonal_cost(model->terms) : weight * DEFINITE_PENCIL_COST * pow(n, 3);
    double band_lu = job->vectors && is_hermitian_band(model) ? BAND_LU_COST * pow(model->terms->lower, 2) : 0;
    return reduction + (BISECTION_COST + weight * band_lu) * n * least_count(&job->selection);
}

static double least_krylov_cost(const eig_job *job) {
    double count = least_count(&job->selection), steps = LEAST_STEPS + STEPS_A_VALUE * count, products = 0;
    for (int k = 0; k < job->model->term_count; k++)
        products += eig_product_cost(&job->model->terms[k]);
    double orthogonalization = 2 * EIG_DENSE_ENTRY_COST * eig_model_order(job->model) * steps;
    return SETTING_UP + steps * (products + orthogonalization) / 2;
}

/* A trace of a dense matrix is asked for to see a reduction at work. */
double eig_krylov_budget(const eig_run *run, const eig_job *job) {
    const eig_model *model = job->model;
    const eig_selection *s = &job->selection;
    bool is_tridiagonal = is_hermitian_band(model) && model->terms->lower <= 1;
    if (!eig_is_partial(s) || is_tridiagonal || eig_past_dense_limit(run, s->count))
        return 0;
    if (eig_past_dense_limit(run, eig_model_order(model)) && !is_hermitian_band(model))
        return INFINITY;
    bool by_place = s->has_interval || s->has_indices;
    bool shows_steps = eig_tracing(run) && (!eig_is_sparse(model->terms) || by_place);
    if (shows_steps || (by_place && (!model->hermitian || model->degree > 1)))
        return 0;
    double budget = SHARE_ON_TRIAL * eig_dense_cost(job);
    return least_krylov_cost(job) < budget ? budget : 0;
}
