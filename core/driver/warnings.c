#include "core/driver/warnings.h"

#include <stdio.h>

enum { MOST_NAMED = 8, NAMES_SIZE = 140 };

/* Such as "eigenvalue 2" or "eigenvalues 0, 1 and 5", by their places in the reply. */
typedef struct {
    int count;
    char text[NAMES_SIZE];
} names;

static names name_those(const eig_draft *draft, bool (*has_fault)(const eig_verdict *v)) {
    names found = {0};
    int places[MOST_NAMED] = {0};
    for (int j = 0; j < draft->pairs.count; j++) {
        if (!has_fault(&draft->verdicts[j]))
            continue;
        if (found.count < MOST_NAMED)
            places[found.count] = j;
        found.count++;
    }
    if (found.count == 0)
        return found;
    size_t used = (size_t)snprintf(found.text, NAMES_SIZE, "eigenvalue%s %d", found.count > 1 ? "s" : "", places[0]);
    for (int k = 1; k < EIG_MIN(found.count, MOST_NAMED); k++) {
        const char *separator = k == found.count - 1 ? " and" : ",";
        used += (size_t)snprintf(found.text + used, NAMES_SIZE - used, "%s %d", separator, places[k]);
    }
    if (found.count > MOST_NAMED)
        snprintf(found.text + used, NAMES_SIZE - used, " and %d more", found.count - MOST_NAMED);
    return found;
}

static bool is_ill_conditioned(const eig_verdict *v) {
    return v->ill_conditioned;
}

static bool has_inaccurate_value(const eig_verdict *v) {
    return v->value == EIG_INACCURATE;
}

static bool has_inaccurate_vector(const eig_verdict *v) {
    return v->vector == EIG_INACCURATE;
}

static void warn_of_stop(eig_run *run, const eig_draft *draft) {
    static const char *const WHAT[] = {[EIG_MAX_ITERATIONS] = "reached its cap",
                                       [EIG_STAGNATED] = "stopped making progress",
                                       [EIG_BREAKDOWN] = "broke down"};
    eig_warn(run, "not_converged", "The iteration %s after %ld iterations; these are its best estimates. %s",
             WHAT[draft->pairs.stop], draft->pairs.iterations, draft->method->advice);
}

/* Whether it is, to rounding, a fraction that someone may have typed. Its convergents are tried in turn. */
static bool is_short_fraction(double x) {
    static const double LARGEST_TERM = 1e6;
    double rest = fabs(x), denominators[2] = {0, 1};
    while (denominators[1] <= LARGEST_TERM && fabs(x) <= LARGEST_TERM) {
        double numerator = fabs(x) * denominators[1];
        if (fabs(numerator - rint(numerator)) <= 2 * EIG_EPS * numerator)
            return true;
        rest = 1 / (rest - floor(rest));
        double next = floor(rest) * denominators[1] + denominators[0];
        denominators[0] = denominators[1];
        denominators[1] = next;
    }
    return false;
}

static bool invites_exact_answer(eig_run *run, const eig_model *model) {
    enum { LARGEST_ORDER = 12 };
    if (model->kind != EIG_STANDARD || model->n > LARGEST_ORDER)
        return false;
    eig_array a = eig_dense_copy(run, model->sent, true);
    eig_array_ldexp(a, model->exponent);
    bool is_rational = true;
    for (int k = 0; k < 2 * a.rows * a.columns; k++)
        is_rational = is_rational && is_short_fraction(((const double *)a.values)[k]);
    eig_free(run, a.values);
    return is_rational;
}

static const char *advice_on_condition(eig_run *run, const eig_model *model, const eig_draft *draft) {
    bool has_bounds = run->options->error_bounds;
    if (draft->pairs.multiplicity)
        return "The values are exact for the entries as written.";
    if (invites_exact_answer(run, model))
        return has_bounds ? "Set exact=true for the exact values and the Jordan form."
                          : "Set exact=true for the exact values and the Jordan form, or ask for error_bounds.";
    return has_bounds ? "See the error bounds." : "Ask for error_bounds.";
}

static void warn_of_condition(eig_run *run, const eig_model *model, const eig_draft *draft) {
    names ill = name_those(draft, is_ill_conditioned);
    if (ill.count > 0)
        eig_warn(run, "ill_conditioned",
                 "The problem is defective or nearly so at %s: a tiny change in the entries moves %s far, and the "
                 "vectors may be dependent. %s",
                 ill.text, ill.count > 1 ? "them" : "it", advice_on_condition(run, model, draft));
}

static void warn_of_accuracy(eig_run *run, const eig_model *model, const eig_draft *draft) {
    const char *method = run->options->method;
    bool named = method && eig_method_find(method)->solve != eig_auto && model->kind != EIG_NONLINEAR;
    const char *advice = run->options->tolerance > 0  ? "Lower tolerance, or ask for error_bounds."
                         : named                      ? "Use auto, or ask for error_bounds."
                         : run->options->error_bounds ? "See the error bounds."
                                                      : "Ask for error_bounds.";
    names values = name_those(draft, has_inaccurate_value), vectors = name_those(draft, has_inaccurate_vector);
    if (values.count > 0)
        eig_warn(
            run, "inaccurate",
            "Digits were lost in %s: the error may be over %.0e of the value, or another was missed in its place. %s",
            values.text, eig_warned_error(run->options->tolerance), advice);
    else if (vectors.count > 0)
        eig_warn(run, "inaccurate", "Digits were lost in the vector%s of %s: see the residuals. %s",
                 vectors.count > 1 ? "s" : "", vectors.text, advice);
    else if (draft->doubtful_cut)
        eig_warn(run, "inaccurate",
                 "An eigenvalue that was left out has lost so many digits that it may belong to the selection. %s",
                 named ? "Use auto." : "Ask for all eigenvalues, with error_bounds.");
}

/* The power method and inverse iteration make no claim about the rest of the spectrum. */
static void warn_of_selection(eig_run *run, const eig_draft *draft) {
    bool is_auto = !run->options->method || eig_method_find(run->options->method)->solve == eig_auto;
    bool searches = draft->method->solve == eig_arnoldi_real && draft->pairs.stop == EIG_CONVERGED;
    bool is_unknown = draft->pairs.completeness == EIG_COMPLETENESS_UNKNOWN || draft->pairs.stop != EIG_CONVERGED;
    if (is_unknown && (is_auto || searches))
        eig_warn(run, "incomplete",
                 "An eigenvalue that fits the request better may have been missed: the search for one was not "
                 "conclusive. To settle it, look in smaller discs with shift and within, or ask for all eigenvalues if "
                 "the order is within the dense limit.");
    if (draft->pairs.tie)
        eig_warn(
            run, "tie",
            "count cuts between different eigenvalues that rank alike. Those with the larger real parts were kept; "
            "raise count to see the others.");
}

/* Whoever gives a count alone is seldom after the eigenvalues that a singular B makes infinite. */
static void warn_of_infinity(eig_run *run, const eig_model *model, const eig_pairs *pairs) {
    const eig_options *o = run->options;
    if (o->count > 0 && o->count < eig_model_order(model) && !o->which && pairs->count > 0 &&
        !eig_is_finite(pairs->values[0]))
        eig_warn(
            run, "infinite",
            "A count alone takes the largest magnitudes, and those are infinite, since B or the leading coefficient "
            "is singular. For the lowest modes set modal=true; else give which=smallest_magnitude, or a shift.");
}

void eig_warn_of_faults(eig_run *run, const eig_model *model, const eig_draft *draft) {
    if (draft->pairs.singular)
        eig_warn(run, "singular_pencil",
                 "The determinant vanishes for every λ, as when an unknown has neither stiffness nor mass. The finite "
                 "values are those at which the rank drops further; the rest are given as infinite. For a nearly "
                 "dependent basis, set b_cutoff.");
    if (draft->pairs.stop != EIG_CONVERGED)
        warn_of_stop(run, draft);
    warn_of_condition(run, model, draft);
    if (draft->pairs.stop == EIG_CONVERGED)
        warn_of_accuracy(run, model, draft);
    warn_of_selection(run, draft);
    warn_of_infinity(run, model, &draft->pairs);
}
