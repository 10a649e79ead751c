/* The length and sign of eigenvectors. */
#include "core/driver/answer.h"

#include "core/verify/verify.h"

/* Scales a column so that its largest component is real and positive, and it has unit length or that component is 1. */
static void fix_column(eig_array x, int j, bool by_largest) {
    double length = eig_column_norm(x, j);
    if (!(length > 0 && isfinite(length)))
        return;
    if (length < 1e-200 || length > 1e200) {
        eig_array_ldexp(eig_array_columns(x, j, 1), -ilogb(length));
        length = eig_column_norm(x, j);
    }
    int i = eig_largest_component(eig_array_columns(x, j, 1));
    eig_complex largest = eig_get(x, i, j);
    double size = eig_abs(largest), divisor = by_largest ? size : length;
    eig_column_scale(x, j, conj(largest) / size / divisor);
    eig_set(x, i, j, size / divisor);
}

/* After complex arithmetic on a real problem, a real eigenvalue's vector is real only up to rounding, and a pair's
 * vectors are conjugate only up to rounding. */
static void restore_symmetry(eig_run *run, const eig_complex *values, eig_array x) {
    bool *paired = EIG_ZEROS(run, bool, x.columns);
    for (int j = 0; j < x.columns; j++) {
        int partner = j + 1;
        while (cimag(values[j]) != 0 && partner < x.columns && (paired[partner] || values[partner] != conj(values[j])))
            partner++;
        if (cimag(values[j]) == 0) {
            fix_column(x, j, false);
            for (int i = 0; i < x.rows; i++)
                eig_set(x, i, j, creal(eig_get(x, i, j)));
        } else if (!paired[j] && partner < x.columns) {
            paired[partner] = true;
            for (int i = 0; i < x.rows; i++)
                eig_set(x, i, partner, conj(eig_get(x, i, j)));
        }
    }
    eig_free(run, paired);
}

/* xᴴBx = ±1. An infinite eigenvalue has Bx = 0, and keeps unit length. */
static void normalize_by_b(eig_run *run, const eig_model *model, const eig_pairs *pairs) {
    eig_array x = pairs->right, bx = eig_apply(run, &model->terms[1], false, x);
    for (int j = 0; j < x.columns; j++) {
        double mass = fabs(creal(eig_column_dot(x, j, bx, j)));
        if (eig_is_finite(pairs->values[j]) && mass > 0)
            eig_column_scale(x, j, ldexp(1 / sqrt(mass), -model->derivative_exponent / 2));
    }
    eig_free(run, bx.values);
}

void eig_measure(eig_run *run, const eig_model *model, eig_answer_draft *draft) {
    eig_pairs *pairs = &draft->pairs;
    eig_normalization wanted = run->options->normalize;
    bool definite_pencil = model->kind == EIG_PENCIL && draft->definite;
    if (wanted == EIG_NORMALIZE_B && model->kind != EIG_STANDARD && !definite_pencil)
        eig_fail(run, EIG_UNSUPPORTED, "normalize", "normalize b needs a Hermitian definite pencil. Use unit or max.");
    draft->worst = 0;
    if (!pairs->right.values)
        return;

    eig_array *sides[] = {&pairs->right, &pairs->left};
    for (int side = 0; side < 2 && sides[side]->values; side++) {
        if (model->is_complex || sides[!side]->is_complex)
            *sides[side] = eig_array_promote(run, *sides[side]);
        if (!model->is_complex && sides[side]->is_complex)
            restore_symmetry(run, pairs->values, *sides[side]);
        for (int j = 0; j < sides[side]->columns; j++)
            fix_column(*sides[side], j, side == 0 && wanted == EIG_NORMALIZE_MAX);
    }
    draft->residuals = EIG_NEW(run, double, pairs->right.columns);
    eig_residuals(run, model, pairs->values, pairs->right, draft->residuals);
    for (int j = 0; j < pairs->right.columns; j++)
        draft->worst = fmax(draft->worst, draft->residuals[j]);
    if (definite_pencil && (wanted == EIG_NORMALIZE_DEFAULT || wanted == EIG_NORMALIZE_B))
        normalize_by_b(run, model, pairs);
}
