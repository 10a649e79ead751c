#include "core/linalg/lu.h"

#include "core/linalg/factor.h"
#include "core/linalg/scalar.h"

enum { SPARSE_FROM_ORDER = 200 };

struct eig_lu {
    int n, lower, upper; /* the bandwidths of L and U */
    bool banded;
    scalar *storage;
    /* Entry (i, j) is AT(entries, stride, i, j) in both storages: LAPACK's band storage is a dense array whose
     * columns overlap. */
    scalar *entries;
    int stride;
    int *pivots;

    eig_factors *sparse; /* instead of all that */
    eig_operand shifted;
    eig_elimination elimination;
};

static void load(const eig_lu *lu, const eig_operand *a, scalar shift) {
    for (int j = 0; j < a->n; j++) {
        size_t first = eig_column_begin(a, j), end = eig_column_begin(a, j + 1);
        if (!eig_is_sparse(a))
            end = first + (size_t)EIG_MIN(j + a->lower + 1, a->n);
        for (size_t k = first; k < end; k++)
            if (eig_entry(a, k) != 0)
                AT(lu->entries, lu->stride, eig_row_of(a, j, k), j) = to_scalar(eig_entry(a, k));
        AT(lu->entries, lu->stride, j, j) -= shift;
    }
}

/* A sparse factorization's pivots are out of reach, so at an exactly singular matrix the shift moves by a rounding
 * error. */
static void factor_sparse(eig_run *run, eig_lu *lu, const eig_operand *a, eig_complex shift) {
    for (int attempt = 0; !lu->sparse && attempt < 8; attempt++) {
        double aside = attempt ? ldexp(EIG_EPS * (a->norm / sqrt(a->n) + eig_abs(shift)), 3 * attempt) : 0;
        eig_operand_free(run, &lu->shifted);
        lu->shifted = eig_operand_sum(run, 1, a, aside - shift, NULL);
        lu->sparse = eig_factorize(run, &lu->elimination, &lu->shifted, EIG_FOR_SOLVES, INFINITY);
    }
    if (!lu->sparse)
        eig_fail(run, EIG_FAILED, NULL, "The sparse factorization found the shifted matrix singular at every shift.");
}

static eig_lu *factor(eig_run *run, const eig_operand *a, eig_complex shift, bool raises_small_pivots) {
    int n = a->n, lower = a->lower, upper = a->upper;
    eig_lu *lu = EIG_ZEROS(run, eig_lu, 1);
    lu->n = n;
    if (eig_is_sparse(a) && !eig_is_banded(a) && n > SPARSE_FROM_ORDER) {
        factor_sparse(run, lu, a, shift);
        return lu;
    }
    lu->banded = lower <= n / 8;
    lu->lower = lu->banded ? lower : n - 1;
    lu->upper = lu->banded ? lower + upper : n - 1; /* row exchanges widen U */
    int rows = lu->banded ? lu->lower + lu->upper + 1 : n;
    double flops = lu->banded ? 2.0 * n * lower * lu->upper : 2.0 / 3 * n * n * n;
    eig_plan(run, flops, (double)rows * n * sizeof(scalar));
    eig_plan_stretch(run, OPERATION * flops);
    lu->storage = new_matrix(run, rows, n);
    lu->entries = lu->storage + (lu->banded ? lu->upper : 0);
    lu->stride = rows - lu->banded;
    lu->pivots = EIG_NEW(run, int, n);

    load(lu, a, to_scalar(shift));
    if (lu->banded)
        LAPACK(gbtrf, n, n, lower, upper, lu->storage, rows, lu->pivots);
    else
        LAPACK(getrf, n, n, lu->storage, n, lu->pivots);

    double smallest = a->norm > 0 ? EIG_EPS * a->norm / n : EIG_EPS;
    for (int i = 0; i < n; i++) {
        scalar *pivot = &AT(lu->entries, lu->stride, i, i);
        if (raises_small_pivots ? modulus(*pivot) < smallest : modulus(*pivot) < DBL_MIN)
            *pivot = smallest * phase(*pivot);
    }
    eig_tick(run, flops + (double)rows * n, 0);
    return lu;
}

eig_lu *GENERIC(eig_lu_new)(eig_run *run, const eig_operand *a, eig_complex shift) {
    return factor(run, a, shift, true);
}

eig_lu *GENERIC(eig_lu_as_it_is)(eig_run *run, const eig_operand *a) {
    return factor(run, a, 0, false);
}

eig_complex GENERIC(eig_lu_log_determinant)(eig_run *run, const eig_lu *lu) {
    if (lu->sparse)
        return eig_factors_log_determinant(run, lu->sparse);
    eig_complex product = 1;
    long exponent = 0;
    for (int i = 0; i < lu->n; i++) {
        eig_complex pivot = AT(lu->entries, lu->stride, i, i);
        if (!eig_is_finite(pivot))
            return NAN;
        int own = ilogb(eig_abs(pivot)), kept = ilogb(eig_abs(product));
        product = eig_ldexp(product, -kept) * eig_ldexp(lu->pivots[i] == i + 1 ? pivot : -pivot, -own);
        exponent += own + kept;
    }
    return clog(product) + M_LN2 * (double)exponent;
}

static void exchange(const eig_lu *lu, int j, scalar *x) {
    scalar held = x[j];
    x[j] = x[lu->pivots[j] - 1];
    x[lu->pivots[j] - 1] = held;
}

/* In a narrow band, a call into the BLAS takes longer than its work. */
static inline void add_multiple(int length, scalar factor, const scalar *x, scalar *y) {
    enum { SHORT = 8 };
    if (length >= SHORT)
        axpy(length, factor, x, y);
    for (int i = 0; length < SHORT && i < length; i++)
        y[i] += factor * x[i];
}

/* A dense factorization has all row exchanges before L; a banded one has each before its column. */
static void solve_lower(const eig_lu *lu, bool adjoint, scalar *x) {
    int n = lu->n;
    for (int j = 0; !lu->banded && !adjoint && j < n; j++)
        exchange(lu, j, x);
    for (int step = 0; step < n; step++) {
        int j = adjoint ? n - 1 - step : step, length = EIG_MIN(lu->lower, n - 1 - j);
        const scalar *column = &AT(lu->entries, lu->stride, j + 1, j);
        if (adjoint)
            x[j] -= dot(length, column, x + j + 1);
        if (lu->banded)
            exchange(lu, j, x);
        if (!adjoint)
            add_multiple(length, -x[j], column, x + j + 1);
    }
    for (int j = n - 1; !lu->banded && adjoint && j >= 0; j--)
        exchange(lu, j, x);
}

/* At a defective eigenvalue every pivot is tiny and the solution grows by 1/ε a row, hence the rescaling. */
static double solve_upper(const eig_lu *lu, bool adjoint, scalar *x) {
    double factor = 1;
    for (int step = 0; step < lu->n; step++) {
        int j = adjoint ? step : lu->n - 1 - step, length = EIG_MIN(lu->upper, j);
        const scalar *column = &AT(lu->entries, lu->stride, j - length, j);
        x[j] =
            adjoint ? (x[j] - dot(length, column, x + j - length)) / conjugate(column[length]) : x[j] / column[length];
        if (modulus(x[j]) > 0x1p400) {
            scale(lu->n, 0x1p-400, x);
            factor *= 0x1p-400;
        }
        if (!adjoint)
            add_multiple(length, -x[j], column, x + j - length);
    }
    return factor;
}

double GENERIC(eig_lu_solve)(eig_run *run, const eig_lu *lu, bool adjoint, void *x) {
    if (lu->sparse) {
        eig_factors_solve(run, lu->sparse, adjoint, view(x, lu->n, 1));
        return 1;
    }
    eig_tick(run, 2.0 * lu->n * (lu->lower + lu->upper + 10), 0);
    if (!adjoint)
        solve_lower(lu, false, x);
    double factor = solve_upper(lu, adjoint, x);
    if (adjoint)
        solve_lower(lu, true, x);
    return factor;
}

void GENERIC(eig_lu_free)(eig_run *run, eig_lu *lu) {
    eig_factors_free(run, lu->sparse);
    eig_elimination_free(run, &lu->elimination);
    eig_operand_free(run, &lu->shifted);
    eig_free(run, lu->storage);
    eig_free(run, lu->pivots);
    eig_free(run, lu);
}
