/* The factors of a dense matrix, by LAPACK. */
#include "core/linalg/factor/backend.h"
#include "core/linalg/scalar.h"

enum { WORK_COLUMNS = 64 };

typedef struct {
    eig_factors base;
    scalar *entries;
    int *pivots;
} dense;

static void solve_by_cholesky(eig_run *run, eig_factors *base, bool adjoint, eig_array x) {
    (void)run;
    (void)adjoint;
    LAPACK(potrs, 'L', x.rows, x.columns, ((dense *)base)->entries, x.rows, x.values, x.rows);
}

static void solve_by_ldl(eig_run *run, eig_factors *base, bool adjoint, eig_array x) {
    (void)run;
    (void)adjoint;
    const dense *f = (dense *)base;
    BY_TYPE(LAPACKE_dsytrs_work, LAPACKE_zhetrs_work)
    (LAPACK_COL_MAJOR, 'L', x.rows, x.columns, f->entries, x.rows, f->pivots, x.values, x.rows);
}

static void solve_by_lu(eig_run *run, eig_factors *base, bool adjoint, eig_array x) {
    (void)run;
    const dense *f = (dense *)base;
    LAPACK(getrs, adjoint ? ADJOINT : 'N', x.rows, x.columns, f->entries, x.rows, f->pivots, x.values, x.rows);
}

/* Each of Bunch and Kaufman's 2 × 2 pivots has one eigenvalue of either sign. */
static int factor_by_ldl(eig_run *run, dense *f) {
    int n = f->base.m.n;
    scalar *work = new_matrix(run, n, WORK_COLUMNS);
    int info = BY_TYPE(LAPACKE_dsytrf_work, LAPACKE_zhetrf_work)(LAPACK_COL_MAJOR, 'L', n, f->entries, n, f->pivots,
                                                                 work, n * WORK_COLUMNS);
    eig_free(run, work);
    for (int i = 0; i < n; i += f->pivots[i] < 0 ? 2 : 1)
        f->base.negatives += f->pivots[i] < 0 || real_part(AT(f->entries, n, i, i)) < 0;
    return info;
}

eig_factors *GENERIC(eig_factor_dense)(eig_run *run, const eig_operand *m, bool definite_only) {
    int n = m->n, info;
    double flops = OPERATION * n * n * n / 3;
    eig_plan(run, flops, (double)n * n * sizeof(scalar));
    eig_plan_stretch(run, 2 * flops);
    size_t mark = eig_arena_mark(run->arena);
    dense *f = EIG_NEW(run, dense, 1);
    *f = (dense){.base = {.m = *m, .cost = 2 * eig_product_cost(m)}};
    f->base.pieces[0] = f->entries = eig_dense_copy(run, m, false).values;
    f->base.pieces[1] = f->pivots = EIG_NEW(run, int, n);
    if (definite_only) {
        f->base.solve = solve_by_cholesky;
        info = LAPACK(potrf, 'L', n, f->entries, n);
    } else if (m->hermitian) {
        f->base.solve = solve_by_ldl;
        info = factor_by_ldl(run, f);
    } else {
        f->base.solve = solve_by_lu;
        f->base.negatives = -1;
        info = LAPACK(getrf, n, n, f->entries, n, f->pivots);
    }
    eig_tick(run, flops, 0);
    if (info != 0)
        eig_arena_release(run->arena, mark);
    return info == 0 ? &f->base : NULL;
}
