/* The result: values in the caller's units, bounds, and a warning wherever the answer may mislead. */
#include "core/driver/answer.h"

#include "core/verify/verify.h"

/* A double eigenvalue with one eigenvector, split by rounding, has a condition number near 1/√ε. */
static const double ILL_CONDITIONED = 1e6;

double eig_stable_residual(const eig_model *model) {
    return 16 * fmax((double)model->n * model->degree, 4) * EIG_EPS;
}

/* ‖x‖‖y‖/|yᴴw| for each pair of vectors; the left ones are scaled to yᴴw = 1 on the way, where that can be. */
static double *pair_vectors(eig_run *run, const eig_model *model, eig_answer_draft *draft) {
    eig_pairs *pairs = &draft->pairs;
    if (draft->definite && pairs->right.values && (run->options->left_vectors || model->kind != EIG_STANDARD))
        pairs->left = eig_array_copy(run, pairs->right, false);
    if (!pairs->left.values)
        return NULL;
    eig_array x = pairs->right, y = pairs->left, w = eig_derivative(run, model, pairs->values, x);
    if (!draft->definite)
        eig_biorthogonalize(run, model, pairs->values, w, y);
    if (!draft->definite && draft->method->traits & EIG_FRAGILE && !pairs->multiplicity)
        draft->duplicates = eig_has_duplicates(model, pairs->values, w, y);
    double *sensitivities = EIG_NEW(run, double, x.columns);
    for (int j = 0; j < x.columns; j++) {
        eig_complex overlap = eig_column_dot(y, j, w, j);
        double length = eig_column_norm(y, j);
        sensitivities[j] = eig_column_norm(x, j) * length / eig_abs(overlap);
        eig_complex factor = eig_ldexp(1 / conj(overlap), -model->derivative_exponent);
        if (eig_is_finite(pairs->values[j]) && eig_abs(overlap) > 8 * EIG_EPS * length * eig_column_norm(w, j) &&
            isfinite(eig_abs(factor) * length))
            eig_column_scale(y, j, factor);
    }
    return sensitivities;
}

static void warn_of_stop(eig_run *run, const eig_answer_draft *draft) {
    static const char *const WHAT[] = {[EIG_MAX_ITERATIONS] = "reached its cap",
                                       [EIG_STAGNATED] = "stopped making progress",
                                       [EIG_BREAKDOWN] = "broke down"};
    if (draft->pairs.stop != EIG_CONVERGED)
        eig_warn(run, "not_converged", "The iteration %s after %ld iterations; these are its best estimates. %s",
                 WHAT[draft->pairs.stop], draft->pairs.iterations, draft->method->advice);
}

static void warn_of_accuracy(eig_run *run, const eig_model *model, const eig_answer_draft *draft,
                             const double *sensitivities) {
    const eig_pairs *pairs = &draft->pairs;
    bool partial = draft->method->traits & EIG_PARTIAL, fragile = draft->method->traits & EIG_FRAGILE;
    double tolerance = run->options->tolerance > 0 ? run->options->tolerance : partial ? EIG_PARTIAL_TOLERANCE : 0;
    double stable = eig_stable_residual(model), worst_condition = 0, worst_error = 0;
    int ill = 0;
    for (int j = 0; !draft->definite && j < pairs->count; j++) {
        bool measured = sensitivities && j < pairs->right.columns;
        if (!eig_is_finite(pairs->values[j]) || (!measured && !pairs->conditions))
            continue;
        double condition = measured ? eig_condition(model, pairs->values[j], sensitivities[j]) : INFINITY;
        if (pairs->conditions && (!measured || (model->kind == EIG_STANDARD && !partial)))
            condition = pairs->conditions[j]; /* of the balanced matrix, which is what the errors came from */
        if (pairs->multiplicity && pairs->multiplicity[j][1] < pairs->multiplicity[j][0])
            condition = INFINITY;
        ill += condition > ILL_CONDITIONED;
        worst_condition = fmax(worst_condition, condition);
        if (measured && (fragile || partial) && draft->residuals[j] > stable)
            worst_error = fmax(worst_error, condition * draft->residuals[j]);
    }
    if (ill > 0)
        eig_warn(
            run, "ill_conditioned",
            "%d of the eigenvalues are defective or nearly so (condition number %.1e or more): a change in the last "
            "digit of an entry moves them far, and their vectors may be dependent. %s",
            ill, fmin(worst_condition, 1 / EIG_EPS),
            pairs->multiplicity ? "The values are exact for the entries as written." : "Ask for error_bounds.");

    if (eig_is_unresolved(run, draft))
        eig_warn(run, "inaccurate",
                 "The modes span too many decades for all of these to be resolved. Ask for the lowest or the highest "
                 "alone, with count and which.");
    if (draft->duplicates && !ill && pairs->stop == EIG_CONVERGED)
        eig_warn(run, "inaccurate", "One eigenvalue was found more than once, so others are missing. Use auto.");

    double allowed = fmax(fragile || model->kind != EIG_STANDARD ? fmax(1e-11, stable) : 4 * stable, 10 * tolerance);
    if (pairs->stop == EIG_CONVERGED && (draft->worst > allowed || (!ill && worst_error > fmax(1e-7, 1e3 * tolerance))))
        eig_warn(run, "inaccurate", "Digits were lost: the largest residual is %.1e, where %.0e would be usual. %s",
                 draft->worst, fmax(stable / 16, tolerance),
                 draft->method->solve == eig_auto ? "Scale the rows and columns, or ask for error_bounds."
                                                  : "Use auto, or ask for error_bounds.");
}

static void fill_eigenvalues(eig_run *run, const eig_model *model, const eig_answer_draft *draft,
                             const double *sensitivities, eig_result *result) {
    const eig_pairs *pairs = &draft->pairs;
    result->count = pairs->count;
    result->eigenvalues = EIG_NEW(run, eig_eigenvalue, pairs->count);
    for (int j = 0; j < pairs->count; j++) {
        eig_eigenvalue *e = &result->eigenvalues[j];
        *e = (eig_eigenvalue){pairs->values[j],
                              j < result->vectors.columns ? draft->residuals[j] : NAN,
                              NAN,
                              NAN,
                              NAN,
                              .multiplicity = pairs->multiplicity ? pairs->multiplicity[j][0] : 0,
                              .geometric_multiplicity = pairs->multiplicity ? pairs->multiplicity[j][1] : 0};
        if (!run->options->error_bounds || !eig_is_finite(e->value))
            continue;
        double sensitivity = sensitivities ? sensitivities[j] : 1;
        e->condition = eig_condition(model, e->value, sensitivity);
        e->error_bound = eig_error_bound(model, e->value, draft->residuals[j], sensitivity);
    }
}

/* A bound is rounded upwards, since a subnormal eigenvalue has been rounded too. */
static double unscaled_bound(double bound, int exponent) {
    return exponent && bound > 0 ? fmin(ldexp(bound, exponent) + 2 * DBL_TRUE_MIN, DBL_MAX) : bound;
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

void eig_report(eig_run *run, const eig_model *model, const eig_operand *a, const eig_operand *b,
                eig_answer_draft *draft, eig_result *result) {
    const eig_options *options = run->options;
    const eig_pairs *pairs = &draft->pairs;
    const eig_variant_info *variant = &draft->method->info.variants[pairs->variant];
    if (!isfinite(draft->worst))
        eig_fail(run, EIG_FAILED, NULL, "The method %s produced no finite eigenvectors for this problem. Try another.",
                 draft->method->info.name);
    const double *sensitivities = pair_vectors(run, model, draft);
    *result = (eig_result){.method = draft->method->info.name,
                           .variant = variant->name,
                           .algorithm = pairs->algorithm ? pairs->algorithm : variant->algorithm,
                           .order = model->n,
                           .structure = eig_model_structure(model),
                           .stop_reason = pairs->stop,
                           .iterations = pairs->iterations,
                           .traced = eig_tracing(run),
                           .polynomial = pairs->polynomial};
    if (options->vectors != EIG_NO_VECTORS) {
        int count = options->vectors ? EIG_MIN(options->vectors, pairs->count) : pairs->count;
        eig_array none = eig_array_new(run, model->n, 0, false);
        result->vectors = count ? eig_array_columns(pairs->right, 0, count) : none;
        if (options->left_vectors)
            result->left_vectors = count ? eig_array_columns(pairs->left, 0, count) : none;
    }
    fill_eigenvalues(run, model, draft, sensitivities, result);
    if (pairs->singular)
        eig_warn(run, "singular_pencil",
                 "The determinant vanishes for every λ, as when an unknown has neither stiffness nor mass. The finite "
                 "values are those at which the rank drops further; the rest are given as infinite.");
    warn_of_stop(run, draft);
    warn_of_accuracy(run, model, draft, sensitivities);
    if (options->certify)
        eig_certify(run, model, a, b, draft->residuals, result);
    unscale(run, model, result);
    result->warnings = run->warnings;
    result->warning_count = run->warning_count;
}
