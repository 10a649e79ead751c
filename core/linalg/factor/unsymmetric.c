/* LU of a sparse matrix, by UMFPACK with 64-bit indices (Davis, ACM Trans. Math. Softw. 30, 2004). */
#include "core/linalg/factor.h"
#include "core/linalg/factor/backend.h"
#include "core/linalg/factor/foreign.h"

#include <umfpack.h>

/* The symmetric strategy plans for pivots on the diagonal, and fills in many times more if it cannot have them. So it
 * is taken only where most diagonal entries are at least this share of their column's largest. */
static const double STRONG_DIAGONAL = 0.05, MOST_COLUMNS = 0.9;

/* The general estimates allow for any pivots, and are often this many times too high. */
static const double OVERESTIMATE = 10;

/* Its operations and its entries take about so many times as long as those of a factorization by panels. */
static const double SLOWER = 2;

typedef struct {
    eig_factors base;
    double control[UMFPACK_CONTROL], info[UMFPACK_INFO];
    void *symbolic, *numeric;
    double *work;
    SuiteSparse_long *indices;
} lu;

static void clear(void *memory) {
    lu *f = memory;
    (f->base.m.is_complex ? umfpack_zl_free_symbolic : umfpack_dl_free_symbolic)(&f->symbolic);
    (f->base.m.is_complex ? umfpack_zl_free_numeric : umfpack_dl_free_numeric)(&f->numeric);
}

static void require(eig_run *run, SuiteSparse_long status) {
    if (status < 0)
        eig_foreign_fail(run, status == UMFPACK_ERROR_out_of_memory, (int)status);
}

static bool has_strong_diagonal(const eig_operand *m) {
    int strong = 0;
    for (int j = 0; j < m->n; j++) {
        double largest = 0;
        for (int k = m->column_start[j]; k < m->column_start[j + 1]; k++)
            largest = EIG_MAX(largest, eig_modulus(m, (size_t)k));
        strong += eig_abs(eig_diagonal_entry(m, j)) >= STRONG_DIAGONAL * largest;
    }
    return strong >= MOST_COLUMNS * m->n;
}

/* Where it may dissect, it does so if minimum degree fills in much. */
static void analyze(eig_run *run, lu *f, bool may_dissect, const SuiteSparse_long *start,
                    const SuiteSparse_long *rows) {
    const eig_operand *m = &f->base.m;
    eig_plan_stretch(run, EIG_ORDERING_COST * (double)eig_stored(m));
    if (may_dissect)
        eig_foreign_plan_dissection(run, eig_stored(m));
    umfpack_dl_defaults(f->control);
    f->control[UMFPACK_IRSTEP] = 0;
    f->control[UMFPACK_ORDERING] = may_dissect ? UMFPACK_ORDERING_CHOLMOD : UMFPACK_ORDERING_AMD;
    f->control[UMFPACK_STRATEGY] = has_strong_diagonal(m) ? UMFPACK_STRATEGY_AUTO : UMFPACK_STRATEGY_UNSYMMETRIC;
    if (may_dissect)
        eig_foreign_lock();
    SuiteSparse_long status =
        m->is_complex ? umfpack_zl_symbolic(m->n, m->n, start, rows, m->values, NULL, &f->symbolic, f->control, f->info)
                      : umfpack_dl_symbolic(m->n, m->n, start, rows, m->values, &f->symbolic, f->control, f->info);
    if (may_dissect)
        eig_foreign_unlock();
    require(run, status);
}

/* Returns false if the factors would be too dear, or a pivot is exactly zero. */
static bool factor(eig_run *run, lu *f, eig_elimination *e, double most) {
    const eig_operand *m = &f->base.m;
    const double *info = f->info;
    SuiteSparse_long *start = eig_foreign_pattern(run, m), *rows = start + m->n + 1;
    analyze(run, f, fmax(e->cost, EIG_ORDERING_COST * (double)eig_stored(m)) > 2 * EIG_PETTY_COST, start, rows);
    bool symmetric = info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC;
    double general_entries = (info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE]) / OVERESTIMATE;
    double entries = symmetric ? info[UMFPACK_SYMMETRIC_LUNZ] : general_entries;
    double flops = symmetric ? info[UMFPACK_SYMMETRIC_FLOPS] : info[UMFPACK_FLOPS_ESTIMATE] / OVERESTIMATE;
    eig_set_elimination_costs(e, SLOWER * entries, SLOWER * flops, m->n, m->is_complex);
    e->cost += EIG_ORDERING_COST * (double)eig_stored(m); /* which each matrix gets anew */
    e->analyzed = true;
    if (!eig_can_afford(run, e, most))
        return false;

    static const double REAL_ENTRY_BYTES = 16, COMPLEX_ENTRY_BYTES = 28; /* of a factor, with its index and fronts */
    double bytes = entries * (m->is_complex ? COMPLEX_ENTRY_BYTES : REAL_ENTRY_BYTES) +
                   eig_foreign_analysis_bytes(m->n, (double)eig_stored(m));
    eig_foreign_charge(run, &f->base.pieces[0], bytes);
    eig_plan(run, flops, 0);
    eig_foreign_plan(run, OVERESTIMATE * e->cost, OVERESTIMATE * bytes);
    SuiteSparse_long status =
        m->is_complex ? umfpack_zl_numeric(start, rows, m->values, NULL, f->symbolic, &f->numeric, f->control, f->info)
                      : umfpack_dl_numeric(start, rows, m->values, f->symbolic, &f->numeric, f->control, f->info);
    require(run, status);
    eig_free(run, start);
    eig_tick(run, e->cost, 0);
    return status != UMFPACK_WARNING_singular_matrix;
}

static void solve(eig_run *run, eig_factors *base, bool adjoint, eig_array x) {
    (void)run;
    lu *f = (lu *)base;
    int system = adjoint ? UMFPACK_At : UMFPACK_A;
    size_t length = eig_array_doubles(eig_array_columns(x, 0, 1));
    double *given = f->work, *work = given + length;
    for (int j = 0; j < x.columns; j++) {
        double *column = eig_array_columns(x, j, 1).values;
        memcpy(given, column, length * sizeof *column);
        if (x.is_complex)
            umfpack_zl_wsolve(system, NULL, NULL, NULL, NULL, column, NULL, given, NULL, f->numeric, f->control, NULL,
                              f->indices, work);
        else
            umfpack_dl_wsolve(system, NULL, NULL, NULL, column, given, f->numeric, f->control, NULL, f->indices, work);
    }
}

eig_factors *eig_factor_unsymmetric(eig_run *run, eig_elimination *e, const eig_operand *m, double most) {
    size_t start = eig_arena_mark(run->arena);
    lu *f = EIG_ZEROS(run, lu, 1);
    eig_arena_on_free(f, clear);
    f->base = (eig_factors){.m = *m, .negatives = -1, .solve = solve};
    if (!factor(run, f, e, most)) {
        eig_arena_release(run->arena, start);
        return NULL;
    }
    const double *info = f->info;
    double units = info[UMFPACK_NUMERIC_SIZE] + info[UMFPACK_SYMBOLIC_SIZE];
    eig_foreign_charge(run, &f->base.pieces[0], units * info[UMFPACK_SIZE_OF_UNIT]);
    f->base.cost =
        eig_weight_of_type(m->is_complex) * SLOWER * EIG_SPARSE_ENTRY_COST * (info[UMFPACK_LNZ] + info[UMFPACK_UNZ]);
    f->base.pieces[1] = f->work = EIG_NEW(run, double, (m->is_complex ? 6 : 2) * (size_t)m->n);
    f->base.pieces[2] = f->indices = EIG_NEW(run, SuiteSparse_long, m->n);
    return &f->base;
}

eig_complex eig_factors_log_determinant(eig_run *run, const eig_factors *f) {
    double significand[2] = {0}, decades;
    void *numeric = ((const lu *)f)->numeric;
    require(run, f->m.is_complex ? umfpack_zl_get_determinant(significand, NULL, &decades, numeric, NULL)
                                 : umfpack_dl_get_determinant(significand, &decades, numeric, NULL));
    return clog(CMPLX(significand[0], significand[1])) + M_LN10 * decades;
}
