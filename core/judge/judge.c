/* With right and left vectors x and y, δ = yᴴP(λ)x / yᴴP′(λ)x is the error of λ to first order, in any units. What
 * first order leaves out is about the product of the two residuals over the gap to the next eigenvalue (Kahan, Parlett
 * and Jiang, SIAM J. Numer. Anal. 19, 1982).
 *
 * That takes products in twice the precision, so each value is first screened in norms. Most pass, and pay no more. */
#include "core/judge/judge.h"

#include "core/judge/clusters.h"
#include "core/judge/evidence.h"
#include "core/judge/residual.h"

/* The contract's limit for a silent error, which grows with the caller's tolerance until no digit would be left. */
static const double WARNED_ERROR = 1e-6, TOLERANCES_WARNED = 100, LOOSEST_WARNED_ERROR = 0.1;

/* A double eigenvalue with one vector, split by rounding, has a condition near 1/√ε. */
static const double ILL_CONDITIONED = 1e6;

/* EIG_ROUNDINGS, for errors that are measured through a residual, which shows them in all directions at once. */
static const double ROUNDINGS_IN_NORM = 64;

/* How many roundings forming a singular matrix, as V Vᴴ, leaves in a null direction. */
static const double ROUNDINGS_OF_A_NULL_SPACE = 8;

/* Rounding moves a Jordan block of order m at infinity to ε^(−1/m) natural units. This covers orders up to 5. */
static const double AS_GOOD_AS_INFINITE = 1e3;

/* Where the next eigenvalue is not known, an estimate takes it to be this far off, relative to the value; a bound
 * takes it to be anywhere. */
static const double PRESUMED_GAP = 1e-3;

/* So many neighbours may each add to the second order as much as the worst does. */
static const double NEIGHBOURS = 8;

/* Up to so many products of entries, about 10 ms, one doubtful value has all of them examined. */
static const double CHEAP_EXAMINATION = 2e7;

/* Norms overstate the error of a large problem by about this. So it gets that benefit where nothing is at stake but
 * the goal. */
static const double OVERSTATED = 100;

double eig_warned_error(double tolerance) {
    return fmin(fmax(WARNED_ERROR, TOLERANCES_WARNED * tolerance), LOOSEST_WARNED_ERROR);
}

eig_grade eig_grade_residual(const eig_hearing *hearing, double residual) {
    if (residual <= hearing->usual_residual)
        return EIG_SOUND;
    return residual > hearing->warned_residual ? EIG_INACCURATE : EIG_WANTING;
}

static eig_grade grade_error(const eig_hearing *hearing, eig_complex value, double error) {
    if (error <= hearing->goal * eig_abs(value))
        return EIG_SOUND;
    return error <= eig_warned_error(hearing->tolerance) * eig_abs(value) ? EIG_WANTING : EIG_INACCURATE;
}

eig_verdict eig_verdict_ldexp(eig_verdict v, int exponent) {
    v.correction = eig_ldexp(v.correction, exponent);
    v.error = eig_times_power_of_two(v.error, exponent);
    v.bound = eig_times_power_of_two(v.bound, exponent);
    v.magnitude = eig_times_power_of_two(v.magnitude, exponent);
    return v;
}

typedef struct {
    eig_run *run;
    const eig_hearing *hearing;
    const eig_model *model;
    eig_pairs *pairs;
    const double *residuals;
    eig_array left;       /* the right vectors, if the problem is definite */
    eig_array derivative; /* of the right vectors, unless the problem is definite */
    eig_answer well_scaled;
    eig_cut cut;
    eig_verdict *verdicts;
    const eig_evidence **evidence; /* NULL for a value that is not examined */
} court;

/* ---- The screen ---- */

static bool examination_is_cheap(const court *c) {
    double entries = 0;
    for (int k = 0; k < c->model->term_count; k++)
        entries += (double)eig_stored(&c->model->terms[k]);
    return entries * c->pairs->count <= CHEAP_EXAMINATION;
}

/* In a well scaled matrix, errors in proportion to the norm are no more than rounding the entries would cause. */
static bool is_as_good_as_the_entries(court *c) {
    if (!c->hearing->backward_stable)
        return false;
    if (c->pairs->entrywise)
        return true;
    if (c->well_scaled == EIG_UNKNOWN)
        c->well_scaled = eig_is_well_scaled(c->run, c->model->terms) ? EIG_YES : EIG_NO;
    return c->well_scaled == EIG_YES;
}

static eig_verdict screen(court *c, int j) {
    const eig_pairs *pairs = c->pairs;
    eig_complex value = pairs->values[j];
    bool has_residual = j < pairs->right.columns;
    eig_verdict v = {.magnitude = eig_abs(value)};
    v.vector = has_residual ? eig_grade_residual(c->hearing, c->residuals[j]) : EIG_SOUND;
    if (!eig_is_finite(value)) {
        v.value = EIG_INACCURATE;
        v.unseen = true;
        return v;
    }

    double sensitivity = 1, condition = 1;
    if (j < c->left.columns && (pairs->masses || c->derivative.values)) {
        sensitivity = pairs->masses ? pow(eig_column_norm(pairs->right, j), 2) / fabs(pairs->masses[j])
                                    : eig_sensitivity(pairs->right, c->left, c->derivative, j);
        condition = eig_condition(c->model, value, sensitivity);
    } else if (pairs->conditions) {
        sensitivity = condition = pairs->conditions[j];
    }
    double misfit = has_residual ? c->residuals[j] * eig_problem_size(c->model, value) : c->hearing->resolution;
    v.error = misfit > 0 ? sensitivity * misfit : 0;
    v.ill_conditioned = !(condition <= ILL_CONDITIONED);
    v.value = grade_error(c->hearing, value, v.error);
    if (v.value == EIG_WANTING && !examination_is_cheap(c) && v.error <= OVERSTATED * c->hearing->goal * eig_abs(value))
        v.value = EIG_SOUND;
    if (v.value != EIG_SOUND && !v.ill_conditioned && is_as_good_as_the_entries(c))
        v.value = EIG_SOUND;
    v.unseen = v.value != EIG_SOUND || v.ill_conditioned;
    return v;
}

/* ---- The examination ---- */

/* The evidence on a finite value, as distances in the plane of λ. */
typedef struct {
    eig_complex first;  /* δ */
    double right, left; /* how far each residual alone could put λ off */
    double rounding;    /* how far one rounding of each entry could move it */
    double noise;       /* the same for roundings in proportion to the envelope */
    double reach;       /* how far a change as large as the envelope would move it */
} distances;

static distances distances_of(const eig_evidence *e) {
    double slope = fmax(eig_abs(e->slope), DBL_MIN);
    return (distances){.first = e->slope != 0 ? e->value / e->slope : e->value / slope,
                       .right = e->right / slope,
                       .left = e->left / slope,
                       .rounding = EIG_EPS * e->entrywise.value / slope,
                       .noise = EIG_EPS * e->envelope.value / slope,
                       .reach = e->envelope.value / slope};
}

/* What the other eigenvalues mean for one. */
typedef struct {
    double gap; /* to the nearest */
    /* A residual's part along another pair's vectors counts in proportion to that pair's reach, over its distance. This
     * is the largest such ratio, and so about the norm of the reduced resolvent. */
    double resolvent;
    bool overlapped; /* by what some neighbour's residual allows */
} neighbourhood;

/* An infinite value that heads no Jordan chain. */
static bool is_simple_infinity(const eig_evidence *e) {
    return ILL_CONDITIONED * eig_abs(e->slope) > e->envelope.slope;
}

/* Those that were not examined are taken to have the value's own reach. */
static neighbourhood neighbourhood_of(const court *c, int j, double own_reach) {
    const eig_complex *values = c->pairs->values;
    neighbourhood around = {INFINITY, 1, false};
    for (int i = 0; i < c->pairs->count; i++) {
        const eig_evidence *e = c->evidence[i];
        if (i == j || (!eig_is_finite(values[i]) && !(e && is_simple_infinity(e))))
            continue;
        double distance = eig_abs(values[i] - values[j]), ratio = own_reach / distance;
        if (e)
            ratio = (isinf(distance) ? e->envelope.slope : e->envelope.value / distance) / eig_abs(e->slope);
        around.gap = fmin(around.gap, distance);
        around.overlapped |= e && isfinite(distance) && e->right > distance * eig_abs(e->slope);
        around.resolvent = fmax(around.resolvent, distance > 0 ? ratio : INFINITY);
    }
    return around;
}

/* The error of λ − δ, if the values that were not computed are at least `rest` away. With no gap it is all that the
 * smaller residual allows; the left one is known only down to the noise. */
static double second_order(const distances *d, neighbourhood around, double rest) {
    double resolvent = fmax(around.resolvent, d->reach / rest);
    return fmin(d->right * fmin(1, d->left / d->reach * resolvent), d->left + d->noise);
}

/* Those that were not computed lie beyond the cut. */
static double gap_to_the_rest(const court *c, int j) {
    if (c->pairs->count == eig_eigenvalue_total(c->model))
        return INFINITY;
    return eig_distance_to_cut(&c->cut, c->pairs->values[j]) + c->pairs->clearance;
}

/* The condition in the norm of the envelope. It needs a slope of its own where λ is 0 and P has no constant term. */
static double condition_of(const eig_evidence *e, const distances *d) {
    if (e->slope == 0)
        return INFINITY;
    return e->envelope.natural > 0 ? d->reach / e->envelope.natural : e->envelope.slope / eig_abs(e->slope);
}

/* Rounding the entries would move λ to infinity, and δ does not say that it is well short of that. A definite pencil
 * has no Jordan block, so there a vanishing xᴴBx can mean nothing else. */
static bool is_really_infinite(const court *c, const eig_evidence *e, eig_complex value) {
    if (c->model->kind == EIG_STANDARD || c->model->kind == EIG_NONLINEAR)
        return false;
    if (c->pairs->definite)
        return eig_abs(e->slope) <= ROUNDINGS_OF_A_NULL_SPACE * EIG_EPS * e->envelope.slope;
    distances d = distances_of(e);
    bool far_out = e->envelope.leading > AS_GOOD_AS_INFINITE * (e->envelope.value - e->envelope.leading);
    bool within_rounding = ROUNDINGS_IN_NORM * d.noise >= eig_abs(value);
    return far_out && within_rounding && ROUNDINGS_OF_A_NULL_SPACE * (d.noise + eig_abs(d.first)) >= eig_abs(value);
}

/* Zero has no digits to lose. So a tiny value counts as right if λ − δ is zero, as far as that can be told. */
static bool is_really_zero(const eig_evidence *e, const distances *d, eig_complex value, double second) {
    double doubt = fmin(EIG_ROUNDINGS * d->rounding + NEIGHBOURS * second, ROUNDINGS_IN_NORM * d->noise);
    bool tiny = eig_abs(value) + second <= EIG_WARNED_RESIDUAL * d->reach && condition_of(e, d) <= ILL_CONDITIONED;
    return tiny && eig_abs(value - d->first) <= doubt + EIG_ROUNDINGS * EIG_EPS * eig_abs(value);
}

/* At a defect the slope vanishes. Either its terms cancel, in P and in the reversed polynomial alike; or, as in a
 * triangular Jordan block, the two vectors have nothing in common and another eigenvalue is within the noise. A large
 * λ is also undetermined when the slope of P alone cancels to its last digits, since infinity is then as near. */
static bool is_ill_conditioned(const court *c, const eig_evidence *e, const distances *d, bool isolated) {
    double slope = eig_abs(e->slope);
    bool near_infinity = EIG_EPS * e->entrywise.slope > WARNED_ERROR * slope;
    if (c->pairs->definite)
        return near_infinity;
    bool cancels = fmin(e->entrywise.slope, e->entrywise.reversed) > ILL_CONDITIONED * slope;
    bool merges = !isolated && condition_of(e, d) > ILL_CONDITIONED;
    return cancels || merges || near_infinity;
}

/* It holds whatever the condition: for a Hermitian matrix some eigenvalue lies within ‖r‖, and for another within
 * Elsner's bound (Stewart and Sun, Matrix Perturbation Theory, ch. 4). */
static double bound_in_norms(const court *c, int j) {
    const eig_model *model = c->model;
    if (model->kind != EIG_STANDARD)
        return (eig_natural_size(model) + eig_abs(c->pairs->values[j])) / (EIG_EPS * EIG_EPS);
    const eig_operand *a = model->sent;
    double terms_in_a_row = fmin(a->n, a->lower + a->upper + 1.0);
    double backward = c->residuals[j] + (2 + sqrt(terms_in_a_row)) * EIG_EPS;
    return model->hermitian ? backward * a->norm + model->asymmetry
                            : (2 * pow(backward, 1.0 / a->n) + backward) * a->norm;
}

/* A Jordan block that is split into a ring has gaps of about 2π first-order errors, and so looks isolated. */
static bool may_be_a_defect(const court *c, const eig_evidence *e, const distances *d, neighbourhood around,
                            bool isolated) {
    static const double LEAST_CONDITION = 1e3, CLEAR_OF_A_RING = 16;
    if (c->pairs->definite || condition_of(e, d) <= LEAST_CONDITION)
        return false;
    return !isolated || around.gap < CLEAR_OF_A_RING * eig_abs(d->first);
}

/* Twice the estimate, and the rounding of decimal entries as far as that leaves the bound within two digits of the
 * error. At a Jordan block of order m, first-order theory falls short by a factor of m. */
static double bound_of(const court *c, int j, const eig_evidence *e, const distances *d, neighbourhood around,
                       bool isolated) {
    static const double TWO_DIGITS = 100;
    double last_digit = EIG_EPS * eig_abs(c->pairs->values[j]);
    double bound = 2 * eig_abs(d->first) + NEIGHBOURS * second_order(d, around, gap_to_the_rest(c, j)) + last_digit;
    bound += fmin(d->rounding, TWO_DIGITS * fmax(eig_abs(d->first), last_digit));
    if (c->model->skew > 0)
        bound += c->model->skew * d->reach;
    if (may_be_a_defect(c, e, d, around, isolated))
        bound = fmax(bound, 2 * EIG_MAX(eig_model_order(c->model), c->pairs->count) * (d->right + d->noise));
    /* Within a neighbour's error, a fragile method's vectors tell nothing finer than the gap. */
    if (c->hearing->may_repeat && around.overlapped)
        bound = fmax(bound, around.gap);
    return fmin(bound, bound_in_norms(c, j));
}

/* An error that rounding the entries would cause is no fault. Nor is one at the level of the noise worth a warning, in
 * a value that is zero or that is ill conditioned. But unless the problem is definite, its pattern of zeros can fix a
 * value far below the noise, and other units may then find it. */
static eig_grade grade_finite(const court *c, eig_complex value, const eig_evidence *e, const distances *d,
                              double second, bool ill_conditioned) {
    double first = eig_abs(d->first);
    if (first + second <= EIG_ROUNDINGS * d->rounding)
        return EIG_SOUND;
    eig_grade grade = grade_error(c->hearing, value, first + second);
    bool within_rounding = first <= EIG_ROUNDINGS * d->rounding + second && second <= ROUNDINGS_IN_NORM * d->noise;
    if (within_rounding || is_really_zero(e, d, value, second)) {
        bool noise_is_rounding = c->pairs->definite || d->noise <= EIG_ROUNDINGS * d->rounding;
        return noise_is_rounding ? EIG_SOUND : EIG_MIN(grade, EIG_WANTING);
    }
    bool within_noise = c->hearing->backward_stable || first + second <= ROUNDINGS_IN_NORM * d->noise;
    return ill_conditioned && within_noise ? EIG_MIN(grade, EIG_WANTING) : grade;
}

static void judge_finite(const court *c, int j, const eig_evidence *e, eig_verdict *v) {
    static const double CLEAR_OF_ERRORS = 4, CLEAR_OF_NOISE = 8; /* a gap of so many of them is a real one */
    eig_complex value = c->pairs->values[j];
    distances d = distances_of(e);
    neighbourhood around = neighbourhood_of(c, j, d.reach);
    double rest = gap_to_the_rest(c, j);
    double first = eig_abs(d.first);
    double second = second_order(&d, around, fmax(rest, PRESUMED_GAP * eig_abs(value)));
    double gap = fmin(around.gap, fmax(rest, eig_abs(value)));
    v->error = first + second;
    v->isolated = gap > CLEAR_OF_ERRORS * v->error + CLEAR_OF_NOISE * d.noise;
    v->ill_conditioned = is_ill_conditioned(c, e, &d, v->isolated);
    v->bound = c->hearing->bounds ? bound_of(c, j, e, &d, around, v->isolated) : NAN;

    v->value = grade_finite(c, value, e, &d, second, v->ill_conditioned);

    bool vector_can_improve = c->pairs->definite && d.right > ROUNDINGS_IN_NORM * d.noise;
    if (vector_can_improve && d.right > c->hearing->vector_goal * eig_abs(value))
        v->vector = EIG_MAX(v->vector, EIG_WANTING);

    v->correction = c->pairs->definite ? creal(d.first) : d.first;
    v->magnitude = eig_abs(value - v->correction);
    bool keeps_residual = first * e->strain <= eig_stable_residual(c->model) / 4;
    bool is_zero_already = value == 0 && v->value != EIG_INACCURATE && first <= second + d.rounding;
    v->correctable = (c->pairs->definite || v->isolated) && keeps_residual && !is_zero_already;
    v->misses_goal = grade_error(c->hearing, value, v->correctable ? second : v->error) != EIG_SOUND;
}

/* Infinity is an eigenvalue if x and y are null vectors of the leading term, in that term's own units. */
static void judge_infinite(const eig_evidence *e, eig_verdict *v) {
    double size = e->envelope.value;
    double misfit = size > 0 ? eig_abs(e->value) + e->right / size * e->left : 0;
    bool agreed = misfit <= ROUNDINGS_IN_NORM * EIG_EPS * size;
    v->value = agreed ? EIG_SOUND : EIG_INACCURATE;
    v->error = agreed ? 0 : INFINITY;
    v->magnitude = eig_abs(e->slope) / eig_abs(e->value);
}

static eig_verdict verdict_on_evidence(const court *c, int j) {
    eig_verdict v = {.vector = c->verdicts[j].vector};
    if (eig_is_finite(c->pairs->values[j]))
        judge_finite(c, j, c->evidence[j], &v);
    else
        judge_infinite(c->evidence[j], &v);
    return v;
}

/* At a finite Jordan block the noise is boundless too. But its vectors are no null vectors of the leading term. */
static bool leans_to_infinity(const court *c, const eig_examiner *examiner, eig_array x, eig_array y) {
    eig_evidence e = eig_examine(c->run, examiner, INFINITY, x, y);
    return AS_GOOD_AS_INFINITE * e.right * e.left <= e.envelope.value * e.envelope.value;
}

/* A value that is made infinite is left with no evidence against that. */
static const eig_evidence *examine(const court *c, const eig_examiner *examiner, int j) {
    eig_array x = eig_array_columns(c->pairs->right, j, 1), y = eig_array_columns(c->left, j, 1);
    eig_complex *value = &c->pairs->values[j];
    eig_evidence *e = EIG_NEW(c->run, eig_evidence, 1);
    *e = eig_examine(c->run, examiner, *value, x, y);
    if (eig_is_finite(*value) && is_really_infinite(c, e, *value) && leans_to_infinity(c, examiner, x, y)) {
        *value = INFINITY;
        *e = (eig_evidence){0};
    }
    return e;
}

/* The evidence on a real problem's value is the mirror image of that on its conjugate. */
static const eig_evidence *mirror(const court *c, int partner, int j) {
    eig_evidence *e = EIG_NEW(c->run, eig_evidence, 1);
    *e = *c->evidence[partner];
    e->value = conj(e->value);
    e->slope = conj(e->slope);
    c->pairs->values[j] = eig_is_finite(c->pairs->values[partner]) ? c->pairs->values[j] : INFINITY;
    return e;
}

/* A value that the screen has passed keeps its grade, so that asking for bounds changes nothing else. */
static void examine_where_needed(court *c) {
    eig_pairs *pairs = c->pairs;
    bool doubts = false;
    for (int j = 0; j < pairs->count; j++)
        doubts = doubts || c->verdicts[j].unseen;
    if (!doubts && !c->hearing->bounds)
        return;

    eig_examiner examiner = eig_examiner_new(c->run, c->model);
    const int *partners = eig_conjugate_partners(c->run, pairs->values, pairs->count);
    bool all = doubts && examination_is_cheap(c);
    c->evidence = EIG_ZEROS(c->run, const eig_evidence *, pairs->count);
    for (int j = 0; j < pairs->count; j++) {
        int partner = c->model->is_complex ? -1 : partners[j];
        if (partner >= 0 && partner < j && c->evidence[partner])
            c->evidence[j] = mirror(c, partner, j);
        else if (c->verdicts[j].unseen || all || c->hearing->bounds)
            c->evidence[j] = examine(c, &examiner, j);
    }
    for (int j = 0; j < pairs->count; j++) {
        if (!c->evidence[j])
            continue;
        eig_verdict *v = &c->verdicts[j], closer = verdict_on_evidence(c, j);
        if (v->unseen)
            *v = closer;
        v->bound = closer.bound;
        v->correction = closer.correction;
        v->correctable = closer.correctable && (all || v->correctable);
    }
    for (int j = 0; j < pairs->count; j++) /* a real problem's conjugates are corrected together, or not at all */
        if (!c->model->is_complex && partners[j] >= 0)
            c->verdicts[j].correctable &= c->verdicts[partners[j]].correctable;
}

/* ---- What no single pair can show ---- */

/* Null vectors that head no Jordan chain stand for one infinite eigenvalue each, so they must be independent. One that
 * is not stands for a finite value that was lost. */
static void count_infinities(const court *c) {
    const eig_pairs *pairs = c->pairs;
    size_t mark = eig_arena_mark(c->run->arena);
    int *simple = EIG_NEW(c->run, int, pairs->count), count = 0;
    for (int j = 0; j < pairs->count; j++)
        if (!eig_is_finite(pairs->values[j]) && c->verdicts[j].value == EIG_SOUND && is_simple_infinity(c->evidence[j]))
            simple[count++] = j;
    const bool *dependent = eig_dependent_columns(c->run, pairs->right, simple, count);
    for (int k = 0; k < count; k++)
        if (dependent[k])
            c->verdicts[simple[k]] = (eig_verdict){.value = EIG_INACCURATE, .error = INFINITY, .magnitude = INFINITY};
    eig_arena_release(c->run->arena, mark);
}

/* Beyond the first degree, different values may share their vectors. They are told apart by their errors. */
static bool are_clearly_two(const court *c, int i, int j) {
    static const double CLEAR_OF_ERRORS = 16;
    const eig_complex *values = c->pairs->values;
    double errors = c->verdicts[i].error + c->verdicts[j].error + EIG_EPS * eig_abs(values[j]);
    return c->model->kind > EIG_PENCIL && eig_abs(values[i] - values[j]) > CLEAR_OF_ERRORS * errors;
}

static void find_repeats(const court *c) {
    for (int j = 0; j < c->derivative.columns; j++)
        for (int i = 0; i < j && !c->verdicts[j].ill_conditioned; i++)
            if (eig_are_one_pair(c->model, c->pairs->values, c->derivative, c->left, i, j) && !are_clearly_two(c, i, j))
                c->verdicts[j].value = EIG_INACCURATE;
}

/* Roots of the exact polynomial are right, and their multiplicities are known. */
static void accept_exact_values(const court *c) {
    for (int j = 0; j < c->pairs->count; j++) {
        eig_multiplicity multiplicity = c->pairs->multiplicity[j];
        c->verdicts[j].value = EIG_SOUND;
        c->verdicts[j].error = 0;
        if (multiplicity.algebraic > 1)
            c->verdicts[j].ill_conditioned = multiplicity.geometric < multiplicity.algebraic;
    }
}

eig_verdict *eig_judge(eig_run *run, const eig_hearing *hearing, eig_pairs *pairs, const double *residuals) {
    const eig_model *model = hearing->model;
    court c = {.run = run,
               .hearing = hearing,
               .model = model,
               .pairs = pairs,
               .residuals = residuals,
               .left = pairs->definite ? pairs->right : pairs->left,
               .well_scaled = EIG_UNKNOWN,
               .cut = eig_cut_of(hearing->selection, pairs->values, pairs->count, eig_eigenvalue_total(model)),
               .verdicts = EIG_NEW(run, eig_verdict, pairs->count)};
    size_t mark = eig_arena_mark(run->arena);
    if (c.left.columns > 0 && !pairs->definite) {
        c.derivative = eig_derivative(run, model, pairs->values, pairs->right);
        eig_biorthogonalize(run, model, pairs->values, c.derivative, pairs->left);
    }

    for (int j = 0; j < pairs->count; j++)
        c.verdicts[j] = screen(&c, j);
    if (c.left.columns == pairs->count)
        examine_where_needed(&c);

    if (pairs->multiplicity)
        accept_exact_values(&c);
    else if (hearing->may_repeat && !pairs->definite)
        find_repeats(&c);
    if (c.evidence && model->kind != EIG_STANDARD && !pairs->definite && !pairs->singular)
        count_infinities(&c);
    eig_arena_release(run->arena, mark);
    return c.verdicts;
}
