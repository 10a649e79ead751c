/* Condition numbers, error estimates and certificates (Stewart and Sun, Matrix Perturbation Theory, ch. 4 and 6). */
#include "core/verify/verify.h"

#include "core/exact/exact.h"
#include "core/methods/general/qz.h"
#include "core/methods/general/schur.h"

#include <lapacke.h>

/* Past this a condition number says no more, and a reply can still carry it. */
static const double MOST_CONDITION = 1 / (EIG_EPS * EIG_EPS);

/* The modulus at which the first and the last term of P weigh the same. */
static double natural_size(const eig_model *model) {
    double first = model->sent[0].norm, last = model->kind == EIG_STANDARD ? 1 : model->sent[model->degree].norm;
    return first > 0 && last > 0 ? pow(first / last, 1.0 / model->degree) : 1;
}

/* Y ← Y G⁻ᴴ on the given columns, where G = YᴴW; unless G is nearly singular, as at a defective eigenvalue. */
static void recombine(eig_run *run, eig_array w, eig_array y, const int *columns, int count) {
    size_t mark = eig_arena_mark(run->arena);
    eig_array ws = eig_array_gather(run, w, columns, count), ys = eig_array_gather(run, y, columns, count);
    eig_array g = eig_array_promote(run, eig_array_product(run, ws, true, ys));
    eig_array inverse = eig_array_identity(run, count, true);
    int info = LAPACKE_zgesv_work(LAPACK_COL_MAJOR, count, count, g.values, count, EIG_NEW(run, int, count),
                                  inverse.values, count);
    if (info == 0 && eig_array_norm(inverse) * eig_array_norm(ws) * eig_array_norm(ys) < 1e6 * count) {
        eig_array dual = eig_array_product(run, ys, false, inverse);
        for (int j = 0; j < count; j++)
            for (int i = 0; i < y.rows; i++)
                eig_set(y, i, columns[j], eig_get(dual, i, j));
    }
    eig_arena_release(run->arena, mark);
}

void eig_biorthogonalize(eig_run *run, const eig_model *model, const eig_complex *values, eig_array w, eig_array y) {
    int *cluster = EIG_NEW(run, int, y.columns);
    bool *taken = EIG_ZEROS(run, bool, y.columns);
    double size = natural_size(model);
    for (int j = 0; j < y.columns; j++) {
        int count = 0;
        for (int i = j; !taken[j] && i < y.columns; i++)
            if (!taken[i] && eig_abs(values[i] - values[j]) <= 1e-9 * (size + eig_abs(values[j])))
                cluster[count++] = i;
        for (int i = 0; i < count; i++)
            taken[cluster[i]] = true;
        if (count > 1 && eig_is_finite(values[j]))
            recombine(run, w, y, cluster, count);
    }
}

bool eig_has_duplicates(const eig_model *model, const eig_complex *values, eig_array w, eig_array y) {
    double size = natural_size(model);
    for (int j = 0; j < y.columns; j++)
        for (int i = 0; i < j; i++)
            if (eig_abs(values[i] - values[j]) <= 1e-6 * (size + eig_abs(values[j])) &&
                2 * eig_abs(eig_column_dot(y, i, w, j) * eig_column_dot(y, j, w, i)) >
                    eig_abs(eig_column_dot(y, i, w, i) * eig_column_dot(y, j, w, j)))
                return true;
    return false;
}

double eig_condition(const eig_model *model, eig_complex value, double sensitivity) {
    if (model->kind != EIG_STANDARD)
        sensitivity *= eig_problem_size(model, value) / fmax(natural_size(model), eig_abs(value));
    return fmin(sensitivity, MOST_CONDITION);
}

double eig_error_bound(const eig_model *model, eig_complex value, double residual, double sensitivity) {
    double order = (double)model->n * model->degree, size = eig_problem_size(model, value);
    double backward = residual + (2 + sqrt(fmin(model->n, model->sent->lower + model->sent->upper + 1.0))) * EIG_EPS;
    bool standard = model->kind == EIG_STANDARD;
    if (standard && model->hermitian) /* some eigenvalue lies within ‖r‖; the rest is the rounding in r */
        return backward * size + model->asymmetry;
    /* At a Jordan block of order m, first-order theory falls short by a factor of m. */

    double bound = (eig_condition(model, value, sensitivity) > 1e3 ? 2 * order : 2) * sensitivity * backward * size;
    /* Elsner's bound holds whatever the condition. */
    return fmin(bound, standard ? 2 * size * pow(backward, 1 / order) + backward * size
                                : MOST_CONDITION * (natural_size(model) + eig_abs(value)));
}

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

/* The proof needs a full basis of approximate eigenvectors, whatever part of the spectrum was asked for. */
static void certify_general(eig_run *run, const eig_operand *a, const eig_operand *b, eig_result *result) {
    eig_trace_level level = eig_mute(run);
    eig_task task = {.a = a, .b = b, .vectors = a->n, .balance = true};
    eig_pairs all = {0};
    if (b)
        EIG_PICK(a->is_complex || b->is_complex, eig_qz)(run, &task, &all);
    else
        eig_schur_solve(run, &task, EIG_SWEEP_LAPACK, &all);
    run->trace = level;
    if (eig_array_is_finite(all.right))
        eig_exact_enclose(run, a, b, all.right, result->eigenvalues, result->count);
}

void eig_certify(eig_run *run, const eig_model *model, const eig_operand *a, const eig_operand *b,
                 const double *residuals, eig_result *result) {
    if (model->kind == EIG_STANDARD && model->hermitian) {
        certify_hermitian(model, residuals, result);
        return;
    }
    if (a->n > EIG_CERTIFY_MAX_ORDER) {
        eig_warn(run, "not_certified",
                 "Certificates for anything but a Hermitian matrix are limited to order %d. Use error_bounds.",
                 EIG_CERTIFY_MAX_ORDER);
        return;
    }
    certify_general(run, a, b, result);
    for (int j = 0; j < result->count; j++)
        if (isnan(result->eigenvalues[j].radius))
            eig_warn(
                run, "not_certified",
                "No proof was found where radius is null: the problem is defective or nearly so, or B is singular. "
                "For a small rational matrix, charpoly's variant exact is certain.");
}
