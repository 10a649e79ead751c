#include "core/driver/normalize.h"

#include "core/judge/residual.h"
#include "core/linalg/cost.h"
#include "core/linalg/product.h"
#include "core/spread.h"

/* Scales a column so that its largest component is real and positive, and it has unit length or that component is 1. */
static void fix_column(eig_array x, int j, bool by_largest) {
    double length = eig_column_norm(x, j);
    if (!(length > 0 && isfinite(length)))
        return;
    if (length < 0x1p-600 || length > 0x1p600) { /* its reciprocal could lose digits */
        eig_column_normalize(x, j);
        length = 1;
    }
    int i = eig_largest_component(eig_array_columns(x, j, 1));
    eig_complex largest = eig_get(x, i, j);
    double size = eig_abs(largest), divisor = by_largest ? size : length;
    eig_column_scale(x, j, conj(largest) / size / divisor);
    eig_set(x, i, j, size / divisor);
}

static void fix_to_unit_length(const void *x, int j) {
    fix_column(*(const eig_array *)x, j, false);
}

static void fix_all_to_unit_length(eig_run *run, eig_array x) {
    enum { PASSES = 3 }; /* for the length, the largest component and the scaling */
    double cost = PASSES * EIG_DENSE_ENTRY_COST * eig_weight_of_type(x.is_complex) * x.rows;
    eig_spread_items(run, fix_to_unit_length, &x, x.columns, cost);
}

/* After complex arithmetic on a real problem, a real eigenvalue's vector is real only up to rounding, and a pair's
 * vectors are conjugate only up to rounding. */
static void restore_symmetry(eig_run *run, const eig_complex *values, eig_array x) {
    int *partners = eig_conjugate_partners(run, values, x.columns);
    for (int j = 0; j < x.columns; j++) {
        if (cimag(values[j]) == 0) {
            fix_column(x, j, false);
            for (int i = 0; i < x.rows; i++)
                eig_set(x, i, j, creal(eig_get(x, i, j)));
        }
        for (int i = 0; partners[j] > j && i < x.rows; i++)
            eig_set(x, i, partners[j], conj(eig_get(x, i, j)));
    }
    eig_free(run, partners);
}

double *eig_normalize_and_measure(eig_run *run, const eig_model *model, eig_pairs *pairs) {
    if (!pairs->right.values)
        return NULL;
    eig_array *sides[] = {&pairs->right, &pairs->left};
    for (int side = 0; side < 2 && sides[side]->values; side++) {
        if (model->is_complex || sides[!side]->is_complex)
            *sides[side] = eig_array_promote(run, *sides[side]);
        if (!model->is_complex && sides[side]->is_complex)
            restore_symmetry(run, pairs->values, *sides[side]);
        fix_all_to_unit_length(run, *sides[side]);
    }
    bool has_masses = pairs->definite && model->kind != EIG_STANDARD;
    pairs->masses = has_masses ? eig_quadratic_forms(run, &model->terms[1], pairs->right) : NULL;
    return eig_residuals(run, model, pairs->values, pairs->right);
}

/* One step of Gram and Schmidt's process for all pairs at once, which squares the cosines. A cosine too large for that
 * belongs to a mode that is lost, and is left to the judge. */
void eig_orthogonalize_by_b(eig_run *run, const eig_operand *b, double offset, eig_pairs *pairs) {
    static const double SMALL_COSINE = 1e-5;
    eig_array x = pairs->right, bx = eig_apply(run, b, false, x), gram = eig_array_product(run, x, true, bx);
    eig_free(run, bx.values);
    eig_array step = eig_array_identity(run, x.columns, x.is_complex);
    for (int j = 0; j < x.columns; j++)
        for (int i = 0; i < x.columns && eig_is_finite(pairs->values[j]); i++) {
            double height = eig_abs(pairs->values[i] + offset), own_height = eig_abs(pairs->values[j] + offset);
            double mass = creal(eig_get(gram, i, i)), lengths = sqrt(fabs(mass)) * sqrt(eig_abs(eig_get(gram, j, j)));
            bool lower = height < own_height || (height == own_height && i < j);
            if (lower && eig_abs(eig_get(gram, i, j)) < SMALL_COSINE * lengths)
                eig_set(step, i, j, -eig_get(gram, i, j) / mass);
        }
    eig_free(run, gram.values);
    pairs->right = eig_array_product(run, x, false, step);
    eig_free(run, step.values);
    eig_free(run, x.values);
}

/* xᴴBx = ±1. An infinite eigenvalue has Bx = 0, and keeps unit length. */
static void normalize_by_b(const eig_model *model, const eig_pairs *pairs) {
    eig_array x = pairs->right;
    for (int j = 0; j < x.columns; j++) {
        double mass = fabs(pairs->masses[j]);
        if (eig_is_finite(pairs->values[j]) && mass > 0)
            eig_column_scale(x, j, ldexp(1 / sqrt(mass), -model->derivative_exponent / 2));
    }
}

void eig_normalize_as_asked(eig_run *run, const eig_model *model, eig_pairs *pairs) {
    eig_normalization wanted = run->options->normalize;
    bool definite_pencil = model->kind == EIG_PENCIL && pairs->definite;
    if (wanted == EIG_NORMALIZE_B && model->kind != EIG_STANDARD && !definite_pencil)
        eig_fail(run, EIG_UNSUPPORTED, "normalize", "normalize b needs a Hermitian definite pencil. Use unit or max.");
    if (pairs->right.columns == 0)
        return;
    if (definite_pencil && (wanted == EIG_NORMALIZE_DEFAULT || wanted == EIG_NORMALIZE_B))
        normalize_by_b(model, pairs);
    for (int j = 0; wanted == EIG_NORMALIZE_MAX && j < pairs->right.columns; j++)
        fix_column(pairs->right, j, true);
}
