#include "core/driver/certify.h"

#include "core/driver/equilibrate.h"
#include "core/exact/exact.h"
#include "core/methods/general/qz.h"
#include "core/methods/general/schur.h"
#include "core/reduce/pencil.h"

/* Some eigenvalue of a Hermitian matrix lies within ‖Ax − λx‖/‖x‖ of any λ. A sum of m products errs by less than
 * (m + 4)ε times the sum of their moduli, in any order, and that also covers the rounding of the entries. A matrix
 * within δ of a Hermitian one has an eigenvalue within 2nδ of each of the latter's. */
static void certify_hermitian(const eig_model *model, const double *residuals, eig_result *result) {
    const eig_operand *a = model->sent;
    double low, high, terms = fmin(a->n, a->lower + a->upper + 1.0);
    eig_spectrum_bounds(model->terms, &low, &high);
    double inflation = 1 + 4 * ((double)eig_stored(a) + a->n + 4) * EIG_EPS;
    double absolute = fmin(fmax(-low, high), a->norm) + model->asymmetry; /* at least ‖ |A| ‖₂ */
    for (int j = 0; j < result->count; j++) {
        double rounding = EIG_EPS * ((terms + 4) * absolute + 2 * eig_abs(result->eigenvalues[j].value));
        result->eigenvalues[j].radius =
            inflation * (residuals[j] * a->norm + rounding + (2.0 * a->n + 1) * model->asymmetry);
    }
}

/* The terms that were sent, before any symmetrizing. */
static eig_model as_sent(const eig_model *model) {
    eig_model sent = *model;
    sent.terms = model->sent;
    sent.hermitian = model->hermitian && model->skew == 0;
    return sent;
}

/* The proof needs a full basis of approximate eigenvectors, whatever part of the spectrum was asked for. */
static void certify_in_units(eig_run *run, const eig_model *model, eig_units units, eig_result *result) {
    eig_model sent = eig_in_units(run, model, units);
    eig_operand linearized[2];
    if (sent.kind == EIG_POLYNOMIAL)
        eig_linearize(run, sent.terms, sent.degree, &linearized[0], &linearized[1]);
    const eig_operand *a = sent.kind == EIG_POLYNOMIAL ? linearized : sent.terms;
    const eig_operand *b = sent.kind == EIG_STANDARD ? NULL : a + 1;

    eig_trace_level level = eig_mute(run);
    eig_task task = {.a = a, .b = b, .vectors = a->n};
    eig_pairs all = {0};
    if (b)
        EIG_PICK(sent.is_complex, eig_qz)(run, &task, &all);
    else
        eig_schur_solve(run, &task, EIG_SWEEP_LAPACK, &all);
    run->trace = level;
    if (!eig_array_is_finite(all.right))
        return;

    int exponent = sent.exponent - model->exponent;
    eig_eigenvalue *scaled = EIG_NEW(run, eig_eigenvalue, result->count);
    for (int j = 0; j < result->count; j++)
        scaled[j] = (eig_eigenvalue){.value = eig_ldexp(result->eigenvalues[j].value, -exponent), .radius = NAN};
    eig_exact_enclose(run, a, b, all.right, scaled, result->count);
    for (int j = 0; j < result->count; j++)
        result->eigenvalues[j].radius = fmin(result->eigenvalues[j].radius, ldexp(scaled[j].radius, exponent));
}

static bool lacks_a_radius(const eig_result *result) {
    for (int j = 0; j < result->count; j++)
        if (isnan(result->eigenvalues[j].radius))
            return true;
    return false;
}

/* Even units suit most problems. But they turn a penalty in A into a B that looks singular. */
static void certify_general(eig_run *run, const eig_model *model, eig_result *result) {
    eig_model sent = as_sent(model);
    eig_units units = eig_even_units(run, &sent);
    certify_in_units(run, &sent, units, result);
    if (units.rows && lacks_a_radius(result))
        certify_in_units(run, &sent, (eig_units){0}, result);
}

void eig_certify(eig_run *run, const eig_model *model, const double *residuals, eig_result *result) {
    if (model->kind == EIG_STANDARD && model->hermitian) {
        certify_hermitian(model, residuals, result);
        return;
    }
    if (eig_model_order(model) > EIG_CERTIFY_MAX_ORDER) {
        eig_warn(run, "not_certified",
                 "Certificates for anything but a Hermitian matrix are limited to order %d. Use error_bounds.",
                 EIG_CERTIFY_MAX_ORDER);
        return;
    }
    certify_general(run, model, result);
    if (lacks_a_radius(result))
        eig_warn(run, "not_certified",
                 "No proof was found where radius is null: the problem is defective or nearly so, or B is singular. "
                 "For a small rational matrix, charpoly's variant exact is certain.");
}
