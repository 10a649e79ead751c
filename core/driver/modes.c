#include "core/driver/modes.h"

#include "core/driver/select.h"
#include "core/judge/doubt.h"
#include "core/judge/residual.h"
#include "core/linalg/product.h"

#include <limits.h>

/* Above this ratio of the inertial forces to the norm of the stiffness, a mode is plainly not a rigid body's. */
static const double PLAINLY_ELASTIC = 1e-6;

static bool is_damped(const eig_model *model) {
    return model->degree == 2;
}

/* |λ| at so many hertz, in the model's units. */
static double modulus_at(const eig_model *model, double hertz) {
    double omega = 2 * M_PI * hertz;
    return is_damped(model) ? ldexp(omega, -model->exponent) : ldexp(omega, -model->exponent) * omega;
}

/* A band from 0 hertz takes in the rigid and the buckled modes. */
static eig_selection selection_of_modes(const eig_options *o, const eig_job *job) {
    const eig_model *model = job->model;
    eig_selection s = job->selection;
    if (!o->which && s.which != EIG_NEAREST)
        s.which = is_damped(model) ? EIG_SMALLEST_MAGNITUDE : EIG_SMALLEST;
    if (!o->has_frequencies)
        return s;
    s.count = o->count;
    if (is_damped(model))
        return (eig_selection){s.count, EIG_NEAREST, .within = fmin(modulus_at(model, o->frequencies[1]), DBL_MAX)};
    s.has_interval = true;
    s.interval[0] = o->frequencies[0] > 0 ? modulus_at(model, o->frequencies[0]) : -INFINITY;
    s.interval[1] = modulus_at(model, o->frequencies[1]);
    return s;
}

typedef struct {
    eig_run *run;
    const eig_model *model;
    eig_pairs *pairs;
    eig_examiner examiner; /* made when it is first needed */
    eig_array spare;
} inspection;

static void conjugate_column(eig_array from, int i, eig_array to, int j) {
    for (int row = 0; row < from.rows; row++)
        eig_set(to, row, j, conj(eig_get(from, row, i)));
}

/* That of a real symmetric problem is the conjugate of the right one. */
static eig_array left_vector(inspection *in, int j) {
    if (!in->examiner.model)
        in->examiner = eig_examiner_new(in->run, in->model);
    if (in->pairs->definite || j < in->pairs->left.columns)
        return eig_array_columns(in->pairs->definite ? in->pairs->right : in->pairs->left, j, 1);
    conjugate_column(in->pairs->right, j, in->spare, 0);
    return in->spare;
}

static bool strains_nothing(inspection *in, int j) {
    const eig_model *model = in->model;
    double mass = model->kind == EIG_STANDARD ? 1 : model->terms[model->degree].norm;
    if (pow(eig_abs(in->pairs->values[j]), model->degree) * mass > PLAINLY_ELASTIC * model->terms->norm)
        return false;
    eig_array y = left_vector(in, j);
    return eig_belongs_to_zero(in->run, &in->examiner, eig_array_columns(in->pairs->right, j, 1), y);
}

/* Whether a part of the value is positive beyond doubt. */
static bool is_surely_positive(inspection *in, int j, double part) {
    if (part <= 0)
        return false;
    eig_array y = left_vector(in, j);
    return part >
           eig_doubt_of(in->run, &in->examiner, in->pairs->values[j], eig_array_columns(in->pairs->right, j, 1), y);
}

static eig_motion damped_motion(inspection *in, int j) {
    static const double PLAINLY_COMPLEX = 1e-2;
    eig_complex value = in->pairs->values[j];
    double height = fabs(cimag(value));
    if (is_surely_positive(in, j, creal(value)))
        return EIG_UNSTABLE;
    return height > PLAINLY_COMPLEX * eig_abs(value) || is_surely_positive(in, j, height) ? EIG_OSCILLATING
                                                                                          : EIG_OVERDAMPED;
}

/* Without damping, a real problem's complex pair is flutter. A complex problem's imaginary part is its loss. */
static eig_motion elastic_motion(inspection *in, int j) {
    eig_complex value = in->pairs->values[j];
    if (is_damped(in->model))
        return damped_motion(in, j);
    bool flutters = !in->model->is_complex && is_surely_positive(in, j, fabs(cimag(value)));
    return creal(value) < 0 || flutters ? EIG_UNSTABLE : EIG_OSCILLATING;
}

/* Adds column j of x to an orthonormal basis, unless it lies in that already. */
static bool extends(eig_run *run, eig_array *basis, eig_array x, int j) {
    static const double LEAST_ANGLE = 1e-3; /* far above what rounding parts the vectors of a defect by */
    eig_array own = eig_array_columns(*basis, basis->columns, 1);
    eig_array shares = eig_array_new(run, basis->columns, 1, true);
    eig_copy_column(x, j, own, 0);
    eig_column_normalize(own, 0);
    if (basis->columns > 0) {
        eig_project(run, *basis, own, shares);
        eig_subtract_combination(run, *basis, shares, own);
    }
    eig_free(run, shares.values);
    bool is_new = eig_column_norm(own, 0) > LEAST_ANGLE;
    eig_column_normalize(own, 0);
    basis->columns += is_new;
    return is_new;
}

/* A rigid motion has two eigenvalues in a quadratic problem. The second is 0 too, or else the rate at which damping
 * stops that motion, which is listed as overdamped. */
static void fold_rigid_modes(inspection *in, eig_motion *motions, bool *listed) {
    eig_pairs *pairs = in->pairs;
    const int *ascending = eig_sort_by_modulus(in->run, pairs->values, pairs->count);
    int count = 0;
    for (int j = 0; j < pairs->count; j++)
        count += motions[j] == EIG_RIGID;
    eig_array basis = eig_array_columns(eig_array_new(in->run, in->model->n, count, true), 0, 0);
    for (const int *j = ascending; j < ascending + pairs->count; j++) {
        if (motions[*j] != EIG_RIGID || extends(in->run, &basis, pairs->right, *j))
            continue;
        listed[*j] = is_surely_positive(in, *j, fabs(creal(pairs->values[*j])) / 2);
        motions[*j] = listed[*j] ? elastic_motion(in, *j) : EIG_RIGID;
    }
    eig_free(in->run, basis.values);
}

/* Rounding can split a double real value into a conjugate pair, which is then two modes and not one. */
static bool put_on_the_axis(const eig_pairs *pairs, const eig_motion *motions) {
    bool has_moved = false;
    for (int j = 0; j < pairs->count; j++)
        if ((motions[j] == EIG_RIGID || motions[j] == EIG_OVERDAMPED) && cimag(pairs->values[j]) != 0) {
            pairs->values[j] = creal(pairs->values[j]);
            has_moved = true;
        }
    return has_moved;
}

/* Where the selection has cut a conjugate pair and kept the lower value, that is turned into the upper one. */
static void fold_conjugates(const inspection *in, bool *listed) {
    eig_pairs *pairs = in->pairs;
    const int *partners = eig_conjugate_partners(in->run, pairs->values, pairs->count);
    for (int j = 0; j < pairs->count; j++) {
        if (!listed[j] || cimag(pairs->values[j]) >= 0)
            continue;
        listed[j] = !in->model->is_complex && partners[j] < 0;
        if (!listed[j])
            continue;
        pairs->values[j] = conj(pairs->values[j]);
        conjugate_column(pairs->right, j, pairs->right, j);
        if (j < pairs->left.columns)
            conjugate_column(pairs->left, j, pairs->left, j);
    }
}

/* Cuts the draft down to one pair for each mode above `lowest`, and returns their motions. */
static const eig_motion *list_modes(eig_run *run, const eig_model *model, double lowest, eig_draft *draft) {
    eig_pairs *pairs = &draft->pairs;
    inspection in = {run, model, pairs, .spare = eig_array_new(run, model->n, 1, pairs->right.is_complex)};
    eig_motion *motions = EIG_ZEROS(run, eig_motion, pairs->count);
    bool *listed = EIG_NEW(run, bool, pairs->count);
    for (int j = 0; j < pairs->count; j++) {
        listed[j] = eig_is_finite(pairs->values[j]);
        if (listed[j])
            motions[j] = strains_nothing(&in, j) ? EIG_RIGID : elastic_motion(&in, j);
    }
    if (is_damped(model)) {
        fold_rigid_modes(&in, motions, listed);
        if (put_on_the_axis(pairs, motions))
            draft->residuals = eig_residuals(run, model, pairs->values, pairs->right);
        fold_conjugates(&in, listed);
    }
    int *places = EIG_NEW(run, int, pairs->count), count = 0;
    for (int j = 0; j < pairs->count; j++) {
        if (motions[j] == EIG_RIGID) /* its defect is expected, and zero has no digits to lose */
            draft->verdicts[j] = (eig_verdict){.vector = draft->verdicts[j].vector, .bound = draft->verdicts[j].bound};
        if (listed[j] && (lowest == 0 || (motions[j] != EIG_RIGID && eig_abs(pairs->values[j]) > lowest)))
            places[count++] = j;
    }
    eig_keep_in_draft(run, draft, places, count, count);
    return eig_gather(run, motions, sizeof *motions, places, count);
}

/* The modes are in their range already, and stand above the axis. */
static const eig_motion *cut_to_count(eig_run *run, eig_job job, const eig_motion *motions, eig_draft *draft) {
    eig_selection s = job.selection;
    job.selection = (eig_selection){s.count, s.which, .shift = CMPLX(creal(s.shift), fabs(cimag(s.shift)))};
    draft->pairs.tie = false;
    const int *places = eig_select(run, &job, draft);
    return eig_gather(run, motions, sizeof *motions, places, draft->pairs.count);
}

/* A damped mode takes up to two eigenvalues. More are asked for only where a complex problem's lie below the axis. */
eig_draft eig_find_modes(eig_run *run, const eig_job *job, eig_job_solver *solve, const eig_motion **motions) {
    const eig_options *o = run->options;
    const eig_model *model = job->model;
    eig_job listing = *job;
    listing.selection = selection_of_modes(o, job);
    listing.vectors = INT_MAX;
    listing.left = job->left || !model->hermitian || (model->is_complex && is_damped(model));

    eig_job wider = listing;
    int wanted = listing.selection.count, total = eig_model_order(model);
    double lowest = is_damped(model) && o->has_frequencies ? modulus_at(model, o->frequencies[0]) : 0;
    bool is_searched = is_damped(model) && wanted > 0 && job->method->solve != eig_direct;
    for (long count = 2L * wanted;; count *= 2) {
        wider.selection.count = !is_searched ? wanted : lowest > 0 ? 0 : (int)EIG_MIN(count, total);
        eig_draft draft = solve(run, &wider);
        bool may_be_more = is_searched && draft.pairs.count == count && count < total && lowest == 0;
        *motions = list_modes(run, model, lowest, &draft);
        if (may_be_more && draft.pairs.count < wanted && draft.pairs.stop == EIG_CONVERGED) {
            eig_draft_free(run, &draft);
            continue;
        }
        if (is_damped(model))
            *motions = cut_to_count(run, listing, *motions, &draft);
        return draft;
    }
}
