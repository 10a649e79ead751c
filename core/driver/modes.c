#include "core/driver/modes.h"

#include "core/driver/motions.h"
#include "core/driver/normalize.h"
#include "core/driver/select.h"
#include "core/judge/residual.h"
#include "core/linalg/product.h"

#include <limits.h>

/* |λ| at so many hertz, in the model's units. */
static double modulus_at(const eig_model *model, double hertz) {
    double omega = 2 * M_PI * hertz;
    return eig_is_damped(model) ? ldexp(omega, -model->exponent) : ldexp(omega, -model->exponent) * omega;
}

/* A band from 0 hertz takes in the rigid and the buckled modes. */
static eig_selection selection_of_modes(const eig_options *o, const eig_job *job) {
    const eig_model *model = job->model;
    eig_selection s = job->selection;
    if (!o->which && s.which != EIG_NEAREST)
        s.which = eig_is_damped(model) ? EIG_SMALLEST_MAGNITUDE : EIG_SMALLEST;
    if (!o->has_frequencies)
        return s;
    s.count = o->count;
    if (eig_is_damped(model))
        return (eig_selection){s.count, EIG_NEAREST, .within = fmin(modulus_at(model, o->frequencies[1]), DBL_MAX)};
    s.has_interval = true;
    s.interval[0] = o->frequencies[0] > 0 ? modulus_at(model, o->frequencies[0]) : -INFINITY;
    s.interval[1] = modulus_at(model, o->frequencies[1]);
    return s;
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

/* Without damping to stop it, a rigid motion has the eigenvalue 0 twice, and one vector. */
static void fold_rigid_modes(eig_run *run, const eig_pairs *pairs, const eig_motion *motions, bool *listed) {
    int count = 0;
    for (int j = 0; j < pairs->count; j++)
        count += motions[j] == EIG_RIGID;
    eig_array basis = eig_array_columns(eig_array_new(run, pairs->right.rows, count, true), 0, 0);
    for (int j = 0; j < pairs->count; j++)
        if (motions[j] == EIG_RIGID)
            listed[j] = extends(run, &basis, pairs->right, j);
    eig_free(run, basis.values);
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

static void conjugate_column(eig_array x, int j) {
    for (int i = 0; j < x.columns && i < x.rows; i++)
        eig_set(x, i, j, conj(eig_get(x, i, j)));
}

/* Where the selection has cut a conjugate pair and kept the lower value, that is turned into the upper one. */
static void fold_conjugates(eig_run *run, const eig_model *model, eig_pairs *pairs, bool *listed) {
    const int *partners = eig_conjugate_partners(run, pairs->values, pairs->count);
    for (int j = 0; j < pairs->count; j++) {
        if (!listed[j] || cimag(pairs->values[j]) >= 0)
            continue;
        listed[j] = !model->is_complex && partners[j] < 0;
        if (!listed[j])
            continue;
        pairs->values[j] = conj(pairs->values[j]);
        conjugate_column(pairs->right, j);
        conjugate_column(pairs->left, j);
    }
}

/* An eigenvalue of a Hermitian pencil is real unless its vector has no mass. So where every mode has some, as with
 * Lagrange multipliers, they are those of a definite problem, though no combination of the two matrices is definite. */
static bool all_have_mass(eig_run *run, const eig_model *model, const eig_pairs *pairs) {
    const eig_operand *mass = &model->terms[1];
    const double *masses = eig_quadratic_forms(run, mass, pairs->right);
    eig_array image = eig_apply(run, mass, false, pairs->right);
    bool all = true;
    for (int j = 0; j < pairs->count; j++) {
        double terms = 0;
        for (int i = 0; i < image.rows; i++)
            terms += eig_abs(eig_get(pairs->right, i, j)) * eig_abs(eig_get(image, i, j));
        all = all && masses[j] > sqrt(EIG_EPS) * terms;
    }
    eig_free(run, image.values);
    return all;
}

/* A conjugate pair is then a double value that rounding has split, and the two parts of its vector are its modes. */
static void treat_as_definite(eig_run *run, const eig_model *model, eig_draft *draft) {
    eig_pairs *pairs = &draft->pairs;
    for (int j = 0; j < pairs->count; j++) {
        for (int i = 0; !model->is_complex && pairs->right.is_complex && i < model->n; i++) {
            eig_complex entry = eig_get(pairs->right, i, j);
            eig_set(pairs->right, i, j, cimag(pairs->values[j]) < 0 ? cimag(entry) : creal(entry));
        }
        pairs->values[j] = creal(pairs->values[j]);
    }
    eig_orthonormalize_in(run, &model->terms[1], pairs->right);
    pairs->definite = true;
    pairs->left = (eig_array){0};
    draft->residuals = eig_normalize_and_measure(run, model, pairs);
}

/* Cuts the draft down to one pair for each mode above `lowest`, and returns their motions. */
static const eig_motion *list_modes(eig_run *run, const eig_model *model, double lowest, eig_draft *draft) {
    eig_pairs *pairs = &draft->pairs;
    const eig_motion *motions = eig_find_motions(run, model, pairs);
    bool *listed = EIG_NEW(run, bool, pairs->count);
    for (int j = 0; j < pairs->count; j++)
        listed[j] = eig_is_finite(pairs->values[j]);
    if (eig_is_damped(model)) {
        fold_rigid_modes(run, pairs, motions, listed);
        if (put_on_the_axis(pairs, motions))
            draft->residuals = eig_residuals(run, model, pairs->values, pairs->right);
        fold_conjugates(run, model, pairs, listed);
    }
    int *places = EIG_NEW(run, int, pairs->count), count = 0;
    for (int j = 0; j < pairs->count; j++) {
        if (motions[j] == EIG_RIGID) /* its defect is expected, and zero has no digits to lose */
            draft->verdicts[j] = (eig_verdict){.vector = draft->verdicts[j].vector, .bound = draft->verdicts[j].bound};
        if (listed[j] && (lowest == 0 || (motions[j] != EIG_RIGID && eig_abs(pairs->values[j]) > lowest)))
            places[count++] = j;
    }
    eig_keep_in_draft(run, draft, places, count, count);
    if (model->kind == EIG_PENCIL && model->hermitian && !pairs->definite && count > 0 &&
        all_have_mass(run, model, pairs))
        treat_as_definite(run, model, draft);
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
    listing.left = job->left || !model->hermitian || (model->is_complex && eig_is_damped(model));

    eig_job wider = listing;
    int wanted = listing.selection.count, total = eig_model_order(model);
    double lowest = eig_is_damped(model) && o->has_frequencies ? modulus_at(model, o->frequencies[0]) : 0;
    bool is_searched = eig_is_damped(model) && wanted > 0;
    bool goes_root_by_root = job->method->solve == eig_direct; /* and fails if it is asked for one too many */
    for (long count = goes_root_by_root ? wanted : 2L * wanted;;) {
        wider.selection.count = !is_searched ? wanted : lowest > 0 ? 0 : (int)EIG_MIN(count, total);
        eig_draft draft = solve(run, &wider);
        bool may_be_more = is_searched && draft.pairs.count == count && count < total && lowest == 0;
        *motions = list_modes(run, model, lowest, &draft);
        if (may_be_more && draft.pairs.count < wanted && draft.pairs.stop == EIG_CONVERGED) {
            count += goes_root_by_root ? wanted - draft.pairs.count : count;
            eig_draft_free(run, &draft);
            continue;
        }
        if (eig_is_damped(model))
            *motions = cut_to_count(run, listing, *motions, &draft);
        return draft;
    }
}
