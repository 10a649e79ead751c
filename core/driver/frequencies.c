#include "core/driver/frequencies.h"

#include "core/driver/motions.h"
#include "core/linalg/product.h"
#include "core/problem/matrix_function.h"

/* λ = ω², and the motion is e^(±iωt). */
static eig_mode undamped_mode(eig_complex value, eig_motion motion) {
    eig_mode mode = {motion, .damping_ratio = NAN, .damped_frequency = NAN};
    mode.angular_frequency = motion == EIG_RIGID ? 0 : sqrt(fmax(creal(value), 0));
    mode.growth_rate = motion == EIG_UNSTABLE ? fabs(cimag(csqrt(value))) : 0;
    return mode;
}

/* λ = −ζω + iω√(1 − ζ²), and the motion is e^(λt). */
static eig_mode damped_mode(eig_complex value, eig_motion motion) {
    if (motion == EIG_RIGID || value == 0)
        return (eig_mode){motion, .damping_ratio = NAN};
    double decay = motion == EIG_UNSTABLE ? -creal(value) : fmax(0 - creal(value), 0);
    return (eig_mode){motion, .angular_frequency = eig_abs(value), .damping_ratio = decay / eig_abs(value),
                      .damped_frequency = cimag(value) / (2 * M_PI), .growth_rate = fmax(0 - decay, 0)};
}

static void add_participation(eig_run *run, const eig_model *model, const eig_pairs *pairs, eig_result *result) {
    if (!pairs->definite)
        eig_fail(
            run, EIG_UNSUPPORTED, "directions",
            "directions needs a definite problem, whose mass matrix is semidefinite, and a method that treats it so.");
    eig_array r = run->options->directions;
    eig_model pencil = eig_as_pencil(run, model);
    const eig_operand *mass = &pencil.terms[1];
    result->participation = eig_array_new(run, r.columns, pairs->count, false);
    result->effective_mass = eig_array_new(run, r.columns, pairs->count, false);
    const double *totals = eig_quadratic_forms(run, mass, r);
    for (int k = 0; k < r.columns; k++)
        if (!(totals[k] > 0 && isfinite(totals[k])))
            eig_fail(run, EIG_INVALID_OPTION, "directions", "Direction %d moves no mass.", k);
    if (pairs->count == 0)
        return;
    const double *masses = eig_quadratic_forms(run, mass, pairs->right);
    eig_array products = eig_array_product(run, eig_apply(run, mass, false, r), true, pairs->right);
    for (int j = 0; j < pairs->count; j++)
        for (int k = 0; k < r.columns; k++) {
            double factor = creal(eig_get(products, k, j)) / sqrt(fabs(masses[j]));
            eig_set(result->participation, k, j, ldexp(factor, model->derivative_exponent / 2));
            eig_set(result->effective_mass, k, j, factor / totals[k] * factor);
        }
}

/* In a very stiff model the lowest elastic modes are within rounding of zero too. Rigid ones leave a wide gap. */
static void check_the_gap(eig_run *run, const eig_result *result) {
    double rigid = 0, elastic = INFINITY;
    for (int j = 0; j < result->count; j++) {
        double modulus = eig_abs(result->eigenvalues[j].value), omega = result->is_damped ? modulus : sqrt(modulus);
        rigid = result->modes[j].motion == EIG_RIGID ? fmax(rigid, omega) : rigid;
        elastic = result->modes[j].motion == EIG_OSCILLATING ? fmin(elastic, omega) : elastic;
    }
    if (EIG_GAP_OVER_RIGID_MODES * rigid > elastic)
        eig_warn(
            run, "inaccurate",
            "A mode counts as rigid because rounding the stiffness could bring it to zero, but it came out at %.3g "
            "Hz, which is near the others. It may be elastic. A coarser mesh, or softer links, would tell.",
            rigid / (2 * M_PI));
}

void eig_describe_modes(eig_run *run, const eig_model *model, const eig_draft *draft, const eig_motion *motions,
                        eig_result *result) {
    result->is_damped = eig_is_damped(model);
    result->modes = EIG_NEW(run, eig_mode, result->count);
    for (int j = 0; j < result->count; j++) {
        eig_mode *mode = &result->modes[j];
        *mode = (result->is_damped ? damped_mode : undamped_mode)(result->eigenvalues[j].value, motions[j]);
        mode->frequency = mode->angular_frequency / (2 * M_PI);
        mode->period = mode->frequency > 0 ? 1 / mode->frequency : NAN;
    }
    if (run->options->directions.values)
        add_participation(run, model, &draft->pairs, result);
    check_the_gap(run, result);
    result->warnings = run->warnings;
    result->warning_count = run->warning_count;
}
