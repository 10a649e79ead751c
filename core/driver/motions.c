/* A mode is rigid if its strain energy xᴴKx is no more than rounding the entries of K could make of it. */
#include "core/driver/motions.h"

#include "core/judge/doubt.h"

#include <stdio.h>

/* Above this ratio of the inertial forces to the norm of the stiffness, a mode is plainly not a rigid body's. */
static const double PLAINLY_ELASTIC = 1e-6;

#define WORKING_PRECISION (EIG_ROUNDINGS * EIG_EPS)

typedef struct {
    eig_run *run;
    const eig_model *model;
    const eig_pairs *pairs;
    eig_examiner examiner; /* made when it is first needed */
    eig_array spare;
} inspection;

static int digits_in(double x) {
    char text[32];
    int digits = 1;
    while (digits < DBL_DECIMAL_DIG && (snprintf(text, sizeof text, "%.*e", digits - 1, x), strtod(text, NULL) != x))
        digits++;
    return digits;
}

/* A program that exports d digits has rounded to them, and most entries then use them all. Errors that are as likely up
 * as down add up to less than the worst case. Short entries are taken as exact. */
static double precision_of_stiffness(const eig_model *model) {
    enum { SAMPLES = 64, FEWEST_ROUNDED = 7 };
    const eig_operand *k = model->sent;
    int counts[DBL_DECIMAL_DIG + 1] = {0}, total = 0, most = 0;
    uint64_t seed = 0;
    for (int sample = 0; sample < SAMPLES && eig_stored(k) > 0; sample++) {
        double entry = creal(eig_entry(k, (size_t)(fabs(eig_random(&seed)) * (double)eig_stored(k))));
        int digits = entry != 0 ? digits_in(ldexp(entry, model->exponent + model->derivative_exponent)) : 0;
        counts[digits]++;
        total += digits > 0;
        most = EIG_MAX(most, digits);
    }
    bool is_rounded = most >= FEWEST_ROUNDED && 3 * (counts[most] + counts[most - 1]) > 2 * total;
    return fmax(WORKING_PRECISION, is_rounded ? 4 * pow(10, -most) : 0);
}

/* That of a real symmetric problem is the conjugate of the right one. */
static eig_array left_vector(inspection *in, int j) {
    const eig_pairs *pairs = in->pairs;
    if (!in->examiner.model)
        in->examiner = eig_examiner_new(in->run, in->model);
    if (pairs->definite || j < pairs->left.columns)
        return eig_array_columns(pairs->definite ? pairs->right : pairs->left, j, 1);
    for (int i = 0; i < in->spare.rows; i++)
        eig_set(in->spare, i, 0, conj(eig_get(pairs->right, i, j)));
    return in->spare;
}

/* Whether a part of the value is positive beyond doubt. */
static bool is_surely_positive(inspection *in, int j, double part, double precision) {
    if (part <= 0)
        return false;
    eig_array y = left_vector(in, j), x = eig_array_columns(in->pairs->right, j, 1);
    return part > eig_doubt_of(in->run, &in->examiner, in->pairs->values[j], x, y, precision);
}

static bool may_be_rigid(const inspection *in, int j) {
    const eig_model *model = in->model;
    double mass = model->kind == EIG_STANDARD ? 1 : model->terms[model->degree].norm;
    return pow(eig_abs(in->pairs->values[j]), model->degree) * mass <= PLAINLY_ELASTIC * model->terms->norm;
}

/* With damping, a motion that strains nothing can also decay or whirl. Its value is then not zero. */
static bool is_rigid(inspection *in, int j, double precision) {
    eig_array y = left_vector(in, j), x = eig_array_columns(in->pairs->right, j, 1);
    if (!eig_belongs_to_zero(in->run, &in->examiner, x, y, precision))
        return false;
    return !eig_is_damped(in->model) || !is_surely_positive(in, j, eig_abs(in->pairs->values[j]) / 2, precision);
}

static eig_motion damped_motion(inspection *in, int j) {
    static const double PLAINLY_COMPLEX = 1e-2;
    eig_complex value = in->pairs->values[j];
    double height = fabs(cimag(value));
    if (is_surely_positive(in, j, creal(value), WORKING_PRECISION))
        return EIG_UNSTABLE;
    bool swings = height > PLAINLY_COMPLEX * eig_abs(value) || is_surely_positive(in, j, height, WORKING_PRECISION);
    return swings ? EIG_OSCILLATING : EIG_OVERDAMPED;
}

/* A real problem's complex pair is flutter. A complex problem's imaginary part is its loss. */
static eig_motion undamped_motion(inspection *in, int j) {
    eig_complex value = in->pairs->values[j];
    bool flutters = !in->model->is_complex && is_surely_positive(in, j, fabs(cimag(value)), WORKING_PRECISION);
    return creal(value) < 0 || flutters ? EIG_UNSTABLE : EIG_OSCILLATING;
}

/* An export's rounding may be coarse enough to reach the lowest elastic modes too. So the modes within it count as
 * rigid only if they stand apart; or, where there are no others, if one of them could not be elastic. */
static void allow_for_short_entries(inspection *in, eig_motion *motions) {
    const eig_pairs *pairs = in->pairs;
    double precision = precision_of_stiffness(in->model), within = 0, beyond = INFINITY;
    bool *is_within = EIG_ZEROS(in->run, bool, pairs->count), has_witness = false;
    for (int j = 0; j < pairs->count && precision > WORKING_PRECISION; j++) {
        is_within[j] = motions[j] == EIG_RIGID || (may_be_rigid(in, j) && is_rigid(in, j, precision));
        has_witness = has_witness || (is_within[j] && motions[j] != EIG_OSCILLATING);
        within = is_within[j] ? fmax(within, eig_abs(pairs->values[j])) : within;
        beyond = is_within[j] || motions[j] != EIG_OSCILLATING ? beyond : fmin(beyond, eig_abs(pairs->values[j]));
    }
    double gap = pow(EIG_GAP_OVER_RIGID_MODES, eig_is_damped(in->model) ? 1 : 2);
    bool stand_apart = isfinite(beyond) ? gap * within <= beyond : has_witness;
    for (int j = 0; j < pairs->count && stand_apart; j++)
        motions[j] = is_within[j] ? EIG_RIGID : motions[j];
    eig_free(in->run, is_within);
}

eig_motion *eig_find_motions(eig_run *run, const eig_model *model, const eig_pairs *pairs) {
    eig_motion *motions = EIG_ZEROS(run, eig_motion, pairs->count);
    size_t mark = eig_arena_mark(run->arena);
    inspection in = {run, model, pairs, .spare = eig_array_new(run, model->n, 1, pairs->right.is_complex)};
    for (int j = 0; j < pairs->count; j++)
        if (eig_is_finite(pairs->values[j]))
            motions[j] = may_be_rigid(&in, j) && is_rigid(&in, j, WORKING_PRECISION) ? EIG_RIGID
                         : eig_is_damped(model)                                      ? damped_motion(&in, j)
                                                                                     : undamped_motion(&in, j);
    if (in.examiner.model)
        allow_for_short_entries(&in, motions);
    eig_arena_release(run->arena, mark);
    return motions;
}
