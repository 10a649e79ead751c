#include "core/driver/report.h"

#include "core/driver/certify.h"
#include "core/driver/normalize.h"
#include "core/driver/warnings.h"
#include "core/exact/exact.h"
#include "core/judge/clusters.h"
#include "core/judge/residual.h"

/* An overlap below so many roundings of its terms is noise, as at a Jordan block, and nothing to divide by. */
static const double ROUNDINGS_OF_AN_OVERLAP = 8;

/* Scales the left vectors to yᴴw = 1 where that can be, and returns the condition numbers. */
static double *pair_vectors(eig_run *run, const eig_model *model, eig_pairs *pairs) {
    double *conditions = EIG_NEW(run, double, pairs->right.columns);
    if (pairs->right.columns == 0)
        return conditions;
    if (pairs->definite)
        pairs->left = eig_array_copy(run, pairs->right, false);
    eig_array x = pairs->right, y = pairs->left, w = eig_derivative(run, model, pairs->values, x);
    if (!pairs->definite)
        eig_biorthogonalize(run, model, pairs->values, w, y);
    for (int j = 0; j < x.columns; j++) {
        bool orthonormal = pairs->definite && model->kind == EIG_STANDARD;
        conditions[j] = orthonormal ? 1 : eig_condition(model, pairs->values[j], eig_sensitivity(x, y, w, j));

        eig_complex overlap = eig_column_dot(y, j, w, j);
        eig_complex factor = eig_ldexp(1 / conj(overlap), -model->derivative_exponent);
        double length = eig_column_norm(y, j), terms = 0;
        for (int i = 0; i < y.rows; i++)
            terms += eig_abs(eig_get(y, i, j)) * eig_abs(eig_get(w, i, j));
        bool paired = eig_is_finite(pairs->values[j]) && eig_abs(overlap) > ROUNDINGS_OF_AN_OVERLAP * EIG_EPS * terms;
        if (paired && isfinite(eig_abs(factor) * length))
            eig_column_scale(y, j, factor);
    }
    return conditions;
}

static const char *describe(eig_run *run, const eig_draft *draft) {
    if (!draft->pairs.refinement)
        return eig_algorithm_of(draft);
    return eig_format(run, "%s; refined by %s", eig_algorithm_of(draft), draft->pairs.refinement);
}

static void fill_vectors(eig_run *run, const eig_model *model, const eig_draft *draft, eig_result *result) {
    const eig_options *options = run->options;
    const eig_pairs *pairs = &draft->pairs;
    int count = options->vectors ? EIG_MIN(options->vectors, pairs->count) : pairs->count;
    for (int j = 0; j < count; j++)
        if (!isfinite(draft->residuals[j]))
            eig_fail(run, EIG_FAILED, NULL,
                     "The method %s produced no finite eigenvectors for this problem. Try another.",
                     draft->method->info.name);
    eig_array none = count ? (eig_array){0} : eig_array_new(run, model->n, 0, false);
    result->vectors = count ? eig_array_columns(pairs->right, 0, count) : none;
    if (options->left_vectors)
        result->left_vectors = count ? eig_array_columns(pairs->left, 0, count) : none;
}

static void fill_eigenvalues(eig_run *run, const eig_draft *draft, const double *conditions, eig_result *result) {
    const eig_pairs *pairs = &draft->pairs;
    result->count = pairs->count;
    result->eigenvalues = EIG_NEW(run, eig_eigenvalue, pairs->count);
    for (int j = 0; j < pairs->count; j++) {
        bool bounded = conditions && run->options->error_bounds && eig_is_finite(pairs->values[j]);
        result->eigenvalues[j] =
            (eig_eigenvalue){.value = pairs->values[j],
                             .residual = j < result->vectors.columns ? draft->residuals[j] : NAN,
                             .condition = bounded ? conditions[j] : NAN,
                             .error_bound = bounded ? draft->verdicts[j].bound : NAN,
                             .radius = NAN,
                             .multiplicity = pairs->multiplicity ? pairs->multiplicity[j].algebraic : 0,
                             .geometric_multiplicity = pairs->multiplicity ? pairs->multiplicity[j].geometric : 0};
    }
}

/* A bound is rounded upwards, since a subnormal eigenvalue has been rounded too. */
static double unscaled_bound(double bound, int exponent) {
    return bound > 0 ? fmin(ldexp(bound, exponent) + (exponent ? 2 * DBL_TRUE_MIN : 0), DBL_MAX) : bound;
}

static void unscale(eig_run *run, const eig_model *model, eig_result *result) {
    for (eig_eigenvalue *e = result->eigenvalues; e < result->eigenvalues + result->count; e++) {
        eig_complex value = eig_ldexp(e->value, model->exponent);
        if (!eig_is_finite(value) && (eig_is_finite(e->value) || model->kind == EIG_STANDARD))
            eig_fail(run, EIG_OUT_OF_RANGE, "matrix",
                     "An eigenvalue is too large for a double. Scale the matrix down.");
        e->value = value;
        e->error_bound = unscaled_bound(e->error_bound, model->exponent);
        e->radius = unscaled_bound(e->radius, model->exponent);
    }
}

void eig_report(eig_run *run, const eig_model *model, eig_draft *draft, eig_result *result) {
    const eig_options *options = run->options;
    eig_pairs *pairs = &draft->pairs;
    *result =
        (eig_result){.method = draft->method->info.name,
                     .variant = draft->method->info.variants[pairs->variant].name,
                     .algorithm = describe(run, draft),
                     .order = model->n,
                     .structure = eig_model_structure(model),
                     .stop_reason = pairs->stop,
                     .iterations = pairs->iterations,
                     .traced = eig_tracing(run),
                     .polynomial = pairs->polynomial,
                     .completeness = pairs->stop == EIG_CONVERGED ? pairs->completeness : EIG_COMPLETENESS_UNKNOWN};
    eig_normalize_as_asked(run, model, pairs);
    const double *conditions = options->left_vectors || options->error_bounds ? pair_vectors(run, model, pairs) : NULL;
    if (options->vectors != EIG_NO_VECTORS)
        fill_vectors(run, model, draft, result);
    fill_eigenvalues(run, draft, conditions, result);
    eig_warn_of_faults(run, model, draft);
    if (options->certify)
        eig_certify(run, model, draft->residuals, result);
    unscale(run, model, result);
    result->exact = pairs->system ? eig_describe_exactly(run, pairs) : NULL;
    result->warnings = run->warnings;
    result->warning_count = run->warning_count;
}
