#include "core/judge/residual.h"

#include "core/linalg/product.h"
#include "core/problem/matrix_function.h"

#include <cblas.h>

/* Columns are taken in groups, so that the products need no second matrix. */
enum { GROUP = 384 };

/* So many random projections give a length to within a quarter, as a rule. They fall short by a factor of 3 with a
 * chance below 10⁻⁹ (Johnson and Lindenstrauss). A residual that they put above the level is measured in full. */
enum { PROBES = 32, PROJECTIONS_FROM_ORDER = 256 };
static const double ROUNDING_LEVEL = 16 * EIG_EPS;

/* Past this a condition number says no more, and a reply can still carry it. */
static const double MOST_CONDITION = 1 / (EIG_EPS * EIG_EPS);

double eig_natural_size(const eig_model *model) {
    if (model->kind == EIG_NONLINEAR)
        return model->radius;
    double first = model->sent[0].norm, last = model->kind == EIG_STANDARD ? 1 : model->sent[model->degree].norm;
    if (!(first > 0 && last > 0))
        return 1;
    return model->degree == 1 ? first / last : pow(first / last, 1.0 / model->degree);
}

/* Where the functions themselves vanish, as the one of a single term does at each eigenvalue, their parts count. */
static double size_of_nonlinear(const eig_model *model, eig_complex value) {
    static const double VANISHING = 1e-3;
    long double plain = 0, uncancelled = 0;
    for (int k = 0; k < model->term_count; k++) {
        eig_jet f = eig_jet_of(model, k, value);
        plain += eig_wide_abs(f.value) * model->sent[k].norm;
        uncancelled += f.size * model->sent[k].norm;
    }
    return (double)(plain < VANISHING * uncancelled ? uncancelled : plain);
}

double eig_problem_size(const eig_model *model, eig_complex value) {
    if (model->kind == EIG_NONLINEAR)
        return size_of_nonlinear(model, value);
    double size = 0;
    for (int k = model->term_count - 1; k >= 0; k--)
        size = (size > 0 ? size * eig_abs(value) : 0) + model->sent[k].norm;
    return size;
}

/* The factor of term k in P(λ)/λᵈ if |λ| > 1, else in P(λ): at most 1 in modulus, and right for an infinite λ too. */
static eig_complex weight(const eig_model *model, int k, eig_complex value) {
    if (model->kind == EIG_STANDARD)
        return 1;
    if (model->kind == EIG_NONLINEAR)
        return (eig_complex)eig_jet_of(model, k, value).value;
    bool large = eig_abs(value) > 1;
    eig_complex base = !large ? value : eig_is_finite(value) ? 1 / value : 0;
    eig_complex product = model->kind == EIG_PENCIL && k == 1 ? -1 : 1;
    for (int power = large ? model->degree - k : k; power > 0; power--)
        product *= base;
    return product;
}

/* Column j of `sum` += factor · column j of x. Both have one type. */
static void add_column(eig_array sum, int j, eig_complex factor, eig_array x) {
    void *from = eig_array_columns(x, j, 1).values, *to = eig_array_columns(sum, j, 1).values;
    if (sum.is_complex)
        cblas_zaxpy(x.rows, &factor, from, 1, to, 1);
    else
        cblas_daxpy(x.rows, creal(factor), from, 1, to, 1);
}

/* Cₖ X; or Ω Cₖ X, if the adjoint of Ω is given. */
static eig_array image_of(eig_run *run, const eig_model *model, int k, eig_array probes, eig_array x) {
    if (!probes.values)
        return eig_apply(run, &model->sent[k], false, x);
    return eig_array_product(run, eig_apply(run, &model->sent[k], true, probes), true, x);
}

static void measure(eig_run *run, const eig_model *model, const eig_complex *values, eig_array x, eig_array probes,
                    double *residuals) {
    size_t mark = eig_arena_mark(run->arena);
    eig_array r = image_of(run, model, 0, probes, x);
    eig_array seen = probes.values && model->kind == EIG_STANDARD ? eig_array_product(run, probes, true, x) : x;
    for (int j = 0; j < x.columns; j++)
        if (model->kind == EIG_STANDARD)
            add_column(r, j, -values[j], seen);
        else
            eig_column_scale(r, j, weight(model, 0, values[j]));
    for (int k = 1; k < model->term_count; k++) {
        eig_array image = image_of(run, model, k, probes, x);
        for (int j = 0; j < x.columns; j++)
            add_column(r, j, weight(model, k, values[j]), image);
        eig_free(run, image.values);
    }
    for (int j = 0; j < x.columns; j++) {
        double size = 0, length = eig_column_norm(x, j), misfit = eig_column_norm(r, j);
        for (int k = 0; k < model->term_count; k++)
            size += eig_abs(weight(model, k, values[j])) * model->sent[k].norm;
        size = model->kind == EIG_NONLINEAR ? size_of_nonlinear(model, values[j]) : size;
        residuals[j] = !(length > 0 && isfinite(misfit)) ? INFINITY : misfit == 0 ? 0 : misfit / length / size;
    }
    eig_arena_release(run->arena, mark);
}

static void measure_in_full(eig_run *run, const eig_model *model, const eig_complex *values, eig_array x,
                            double *residuals) {
    for (int first = 0; first < x.columns; first += GROUP)
        measure(run, model, values + first, eig_array_columns(x, first, EIG_MIN(GROUP, x.columns - first)),
                (eig_array){0}, residuals + first);
}

/* Their entries have the variance that makes ‖Ω r‖ an estimate of ‖r‖. */
static eig_array fixed_probes(eig_run *run, int n) {
    eig_array probes = eig_array_new(run, n, PROBES, false);
    uint64_t seed = 0;
    for (size_t k = 0; k < eig_array_doubles(probes); k++)
        ((double *)probes.values)[k] = eig_random(&seed) * sqrt(3.0 / PROBES);
    return probes;
}

static void measure_by_projection(eig_run *run, const eig_model *model, const eig_complex *values, eig_array x,
                                  double *residuals) {
    size_t mark = eig_arena_mark(run->arena);
    measure(run, model, values, x, fixed_probes(run, model->n), residuals);
    int *doubtful = EIG_NEW(run, int, x.columns), count = 0;
    for (int j = 0; j < x.columns; j++)
        if (!(residuals[j] <= ROUNDING_LEVEL))
            doubtful[count++] = j;
    double *exact = EIG_NEW(run, double, count);
    measure_in_full(run, model, eig_gather(run, values, sizeof *values, doubtful, count),
                    eig_array_gather(run, x, doubtful, count), exact);
    for (int k = 0; k < count; k++)
        residuals[doubtful[k]] = exact[k];
    eig_arena_release(run->arena, mark);
}

/* Bounds and proofs rest on the residuals, and a sparse product is cheaper than its projection. */
static bool may_project(const eig_run *run, const eig_model *model, eig_array x) {
    bool is_dense = false;
    for (int k = 0; k < model->term_count; k++)
        is_dense = is_dense || !eig_is_sparse(&model->sent[k]);
    bool is_large = model->n >= PROJECTIONS_FROM_ORDER && x.columns >= 4 * PROBES;
    return is_dense && is_large && !run->options->error_bounds && !run->options->certify;
}

double *eig_residuals(eig_run *run, const eig_model *model, const eig_complex *values, eig_array x) {
    double *residuals = EIG_NEW(run, double, x.columns);
    (may_project(run, model, x) ? measure_by_projection : measure_in_full)(run, model, values, x, residuals);
    return residuals;
}

double *eig_left_residuals(eig_run *run, const eig_model *model, const eig_complex *values, eig_array y) {
    eig_model adjoint = *model;
    adjoint.sent = EIG_NEW(run, eig_operand, model->term_count);
    for (int k = 0; k < model->term_count; k++)
        adjoint.sent[k] = eig_operand_adjoint(run, &model->sent[k]);
    eig_complex *conjugates = EIG_NEW(run, eig_complex, y.columns);
    for (int j = 0; j < y.columns; j++)
        conjugates[j] = conj(values[j]);
    double *residuals = eig_residuals(run, &adjoint, conjugates, y);
    for (int k = 0; k < model->term_count; k++)
        eig_operand_free(run, &adjoint.sent[k]);
    return residuals;
}

static eig_array derivative_of_nonlinear(eig_run *run, const eig_model *model, const eig_complex *values, eig_array x) {
    eig_array w = eig_array_zeros(run, x.rows, x.columns, x.is_complex);
    for (int k = 0; k < model->term_count; k++) {
        eig_array image = eig_apply(run, &model->terms[k], false, x);
        for (int j = 0; j < x.columns; j++)
            add_column(w, j, (eig_complex)eig_jet_of(model, k, values[j]).slope, image);
        eig_free(run, image.values);
    }
    return w;
}

eig_array eig_derivative(eig_run *run, const eig_model *model, const eig_complex *values, eig_array x) {
    if (model->kind == EIG_STANDARD)
        return x;
    if (model->kind == EIG_NONLINEAR)
        return derivative_of_nonlinear(run, model, values, x);
    eig_array w = eig_apply(run, &model->terms[1], false, x);
    for (int k = 2; k <= model->degree; k++) {
        eig_array image = eig_apply(run, &model->terms[k], false, x);
        for (int j = 0; j < x.columns; j++) {
            eig_complex factor = k;
            for (int power = 1; power < k; power++)
                factor *= eig_is_finite(values[j]) ? values[j] : 0;
            add_column(w, j, factor, image);
        }
        eig_free(run, image.values);
    }
    return w;
}

double eig_sensitivity(eig_array x, eig_array y, eig_array w, int j) {
    double overlap = eig_abs(eig_column_dot(y, j, w, j));
    return overlap > 0 ? eig_column_norm(x, j) * eig_column_norm(y, j) / overlap : INFINITY;
}

double eig_condition(const eig_model *model, eig_complex value, double sensitivity) {
    double least = model->kind != EIG_NONLINEAR || value == 0 ? eig_natural_size(model) : 0;
    if (model->kind != EIG_STANDARD)
        sensitivity *= eig_problem_size(model, value) / fmax(least, eig_abs(value));
    return fmin(sensitivity, MOST_CONDITION);
}
