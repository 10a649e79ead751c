/* Eigenvalues as roots of the characteristic polynomial. In floating point this is a method for small matrices:
 * roots can be far more sensitive to the coefficients than eigenvalues are to the matrix. */
#include "core/methods/charpoly/charpoly.h"

#include "core/exact/exact.h"
#include "core/methods/iteration/vectors.h"

static void require_finite(eig_run *run, eig_array coefficients) {
    if (!eig_array_is_finite(coefficients))
        eig_fail(run, EIG_OUT_OF_RANGE, "matrix",
                 "The coefficients of the characteristic polynomial are too large for a double. Scale the matrix, or "
                 "use auto for the eigenvalues alone.");
}

/* Coefficient k grows like the k-th power of the eigenvalues, so a matrix is scaled if the last might leave the range.
 */
static void in_floating_point(eig_run *run, const eig_task *task, int exponent, eig_pairs *pairs) {
    int n = task->a->n, own = task->a->norm > 0 ? ilogb(task->a->norm / sqrt(n)) : 0;
    own = abs(own) * (double)n > 300 ? own : 0;
    bool by_products = pairs->variant == EIG_CHARPOLY_LEVERRIER || pairs->variant == EIG_CHARPOLY_FADDEEV;
    eig_require_dense(run, n, n);
    eig_plan(run, 2.0 * n * n * n * (by_products ? n : 1), 24.0 * n * n);
    eig_array start = run->options->start, a = eig_dense_copy(run, task->a, start.values && start.is_complex);
    eig_array_ldexp(a, -own);
    eig_array c = EIG_PICK(a.is_complex, eig_coefficients)(run, pairs->variant, a, exponent + own);
    require_finite(run, c);
    for (int k = 0; (task->a->hermitian || !task->a->is_complex) && k <= n; k++)
        eig_set(c, k, 0, creal(eig_get(c, k, 0)));
    eig_aberth(run, task, c, exponent + own, pairs);

    for (int k = 0; k < n; k++) {
        eig_complex scaled = eig_get(c, k + 1, 0), unscaled = eig_ldexp(scaled, (k + 1) * (exponent + own));
        if (scaled != 0 && unscaled == 0)
            eig_warn(run, "inaccurate",
                     "Coefficients that are too small for a double are given as 0. Scale the matrix.");
        eig_set(c, k + 1, 0, unscaled);
        pairs->values[k] = eig_ldexp(pairs->values[k], own);
    }
    pairs->polynomial.coefficients = c;
}

/* Exact pairs come in the caller's units, and as complex numbers. */
static void to_the_tasks_units(eig_run *run, const eig_task *task, int exponent, eig_pairs *pairs) {
    bool is_complex = task->a->is_complex;
    for (int k = 0; k < pairs->count; k++) {
        pairs->values[k] = eig_ldexp(pairs->values[k], -exponent);
        is_complex = is_complex || cimag(pairs->values[k]) != 0;
    }
    if (!pairs->right.values)
        return;
    int n = pairs->right.rows, *units = EIG_NEW(run, int, n);
    eig_array x = eig_array_new(run, n, n, is_complex);
    for (int i = 0; i < n; i++) {
        units[i] = run->trace_units ? -run->trace_units[i] : 0;
        for (int j = 0; j < n; j++)
            eig_set(x, i, j, eig_get(pairs->right, i, j));
    }
    eig_array_change_units(x, units);
    pairs->right = x;
}

static bool solve_exactly(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    bool demanded = task->variant == EIG_CHARPOLY_EXACT, rational = task->source && !task->a->is_complex;
    if (eig_wants_closed_forms(run->options))
        return eig_exact_charpoly(run, task, EIG_IN_CLOSED_FORM, pairs);
    if (demanded && !rational)
        eig_fail(run, EIG_UNSUPPORTED, "variant",
                 "The variant exact takes one real matrix. Use the variant hessenberg; or, for a complex one, set "
                 "exact=true.");
    if (!demanded && (task->variant >= 0 || !rational || run->options->start.values))
        return false;
    return eig_exact_charpoly(run, task, demanded ? EIG_DEMANDED : EIG_IF_IN_REACH, pairs);
}

void eig_charpoly(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    int exponent = run->trace_exponent;
    bool has_start = run->options->start.values;
    if (has_start && task->variant >= 0 && task->variant != EIG_CHARPOLY_KRYLOV)
        eig_fail(run, EIG_UNSUPPORTED, "start", "Of charpoly's variants only krylov has a start vector.");

    run->trace_exponent = 0; /* each coefficient has its own power of the scale */
    if (solve_exactly(run, task, pairs)) {
        pairs->variant = EIG_CHARPOLY_EXACT;
        to_the_tasks_units(run, task, exponent, pairs);
    } else {
        pairs->variant = task->variant >= 0 ? task->variant : has_start ? EIG_CHARPOLY_KRYLOV : EIG_CHARPOLY_HESSENBERG;
        in_floating_point(run, task, exponent, pairs);
    }
    run->trace_exponent = exponent;
    require_finite(run, pairs->polynomial.coefficients);

    bool has_vectors = pairs->right.values;
    pairs->unpaired = !task->a->is_complex && !has_vectors;
    eig_choose(run, task, pairs);
    if (!has_vectors)
        eig_vectors_by_inverse_iteration(run, task->a, eig_vectors_wanted(task, pairs), !task->a->hermitian, pairs);
}
