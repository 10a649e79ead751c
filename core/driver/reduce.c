/* eig_reduce: a canonical form with its transform. */
#include "core/driver/options.h"
#include "core/exact/exact.h"
#include "core/linalg/product.h"
#include "core/methods/general/schur.h"
#include "core/reduce/frobenius.h"
#include "core/reduce/hessenberg.h"

typedef struct {
    const eig_matrix *a;
    eig_form form;
    eig_reduced *reduced;
} job;

static void reduce_unitarily(eig_run *run, eig_form form, bool hermitian, eig_reduced *out) {
    eig_transform q = eig_hessenberg(run, &out->matrix, true);
    out->transform = eig_transform_apply(run, &q, out->transform);
    eig_transform_free(run, &q);
    if (hermitian)
        eig_array_mirror(out->matrix);
    if (form != EIG_SCHUR)
        return;
    eig_pairs pairs = {0};
    bool is_complex = out->matrix.is_complex;
    EIG_PICK(is_complex, eig_hessenberg_iterate)
    (run, &(eig_task){0}, is_complex ? EIG_SWEEP_WILKINSON : EIG_SWEEP_FRANCIS, out->matrix, out->transform, &pairs);
    out->stop_reason = pairs.stop;
    if (pairs.stop != EIG_CONVERGED)
        eig_warn(run, "not_converged", "The QR iteration did not finish, so the form is still partly Hessenberg.");
    for (int i = 1; hermitian && pairs.stop == EIG_CONVERGED && i < out->matrix.rows; i++)
        eig_set(out->matrix, i, i - 1, 0);
    if (hermitian)
        eig_array_mirror(out->matrix);
}

static void reduce_exactly(eig_run *run, const eig_model *model, const eig_matrix *source, eig_reduced *out) {
    eig_task task = {.a = model->terms, .source = source};
    eig_pairs pairs = {0};
    eig_check_exact(run, model);
    eig_exact_charpoly(run, &task, EIG_IN_CLOSED_FORM, &pairs);
    if (!pairs.system)
        eig_fail(run, EIG_OUT_OF_RANGE, "matrix",
                 "The characteristic polynomial does not fit doubles. Scale the matrix.");
    eig_choose(run, &task, &pairs);
    bool is_complex = model->is_complex;
    for (int j = 0; j < pairs.count; j++)
        is_complex = is_complex || cimag(pairs.values[j]) != 0;
    out->exact = eig_describe_exactly(run, &pairs);
    out->matrix = eig_array_zeros(run, model->n, model->n, is_complex);
    out->transform = eig_array_zeros(run, model->n, model->n, is_complex);
    eig_round_jordan_form(run, &pairs, out->matrix, out->transform);
}

static double residual_of(eig_run *run, const eig_operand *a, const eig_reduced *out) {
    eig_operand az = eig_operand_of(eig_apply(run, a, false, out->transform), false);
    eig_operand zr = eig_operand_of(eig_array_product(run, out->transform, false, out->matrix), false);
    eig_operand difference = eig_operand_sum(run, 1, &az, -1, &zr);
    eig_operand_free(run, &az);
    eig_operand_free(run, &zr);
    eig_operand_free(run, &difference);
    return difference.norm == 0 ? 0 : difference.norm / a->norm / eig_array_norm(out->transform);
}

static void reduce(eig_run *run, void *argument) {
    const job *j = argument;
    if (j->form < EIG_TRIDIAGONAL || j->form > EIG_JORDAN)
        eig_fail(run, EIG_INVALID_OPTION, "form", "Give a form: tridiagonal, hessenberg, frobenius, schur or jordan.");
    eig_model model = eig_model_new(run, &(eig_problem){.a = j->a}, EIG_USUAL_TOP_EXPONENT);
    int n = model.n, exponent = model.exponent;
    eig_check_trace(run, n);
    if (j->form == EIG_TRIDIAGONAL && !model.hermitian)
        eig_fail(run, EIG_UNSUPPORTED, "form",
                 "Only a symmetric or Hermitian matrix has a tridiagonal form. Ask for hessenberg, or set symmetrize.");
    if ((j->form == EIG_FROBENIUS || j->form == EIG_JORDAN) && run->options->reduction)
        eig_fail(run, EIG_UNSUPPORTED, "reduction", "This form comes by elimination, so reduction does not apply.");
    if (j->form != EIG_JORDAN && run->options->digits)
        eig_fail(run, EIG_UNSUPPORTED, "digits", "Only the Jordan form is found exactly, so digits does not apply.");
    eig_require_dense(run, n, n);
    eig_plan(run, 8.0 * n * n * n, 40.0 * n * n);

    eig_reduced *out = j->reduced;
    *out = (eig_reduced){.structure = eig_model_structure(&model),
                         .matrix = eig_dense_copy(run, model.terms, false),
                         .transform = eig_array_identity(run, n, model.is_complex)};
    if (j->form == EIG_FROBENIUS || j->form == EIG_JORDAN) { /* their ones would not survive scaling back */
        eig_array_ldexp(out->matrix, exponent);
        if (j->form == EIG_JORDAN)
            reduce_exactly(run, &model, j->a, out);
        else
            EIG_PICK(model.is_complex, eig_frobenius)(run, out->matrix, out->transform);
        *model.sent = eig_operand_ldexp(run, model.sent, exponent);
        exponent = 0;
    } else {
        run->trace_exponent = exponent;
        reduce_unitarily(run, j->form, model.hermitian, out);
    }
    out->residual = residual_of(run, model.sent, out);
    eig_array_ldexp(out->matrix, exponent);
    if (!isfinite(out->residual) || !eig_array_is_finite(out->matrix) || !eig_array_is_finite(out->transform))
        eig_fail(run, EIG_OUT_OF_RANGE, "matrix", "The entries of this form do not fit a double. Scale the matrix.");
    if (out->residual > fmax(1e-11, 16.0 * n * EIG_EPS))
        eig_warn(run, "inaccurate", "Digits were lost: the residual is %.1e. The Schur form is stable.", out->residual);
    out->warnings = run->warnings;
    out->warning_count = run->warning_count;
}

eig_status eig_reduce(eig_arena *arena, const eig_matrix *a, eig_form form, const eig_options *options,
                      eig_reduced *reduced, eig_error *error) {
    eig_options own = options ? *options : (eig_options){0};
    own.exact = form == EIG_JORDAN;
    return eig_guard(arena, &own, error, reduce, &(job){a, form, reduced});
}
