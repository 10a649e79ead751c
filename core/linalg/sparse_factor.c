#include "core/linalg/sparse_factor.h"

#include <cholmod.h>
#include <umfpack.h>

void omp_set_max_active_levels(int levels); /* of the OpenMP runtime that CHOLMOD brings */

/* As a stretch: what ordering takes for each entry of the matrix, and what a factorization takes for each of its
 * operations and for each byte that it may fill. The last makes a long stretch of any factor of over 32 MB. The first
 * is doubled, so that such a factor is mostly foreseen before any time has gone into ordering. */
static const double ORDERING_COST = 8000, OPERATION_COST = 4, BYTE_COST = 60;

/* UMFPACK's symmetric strategy plans for pivots on the diagonal, and fills in many times more if it cannot have them.
 * So it is taken only where most diagonal entries are at least this share of their column's largest. */
static const double STRONG_DIAGONAL = 0.05, MOST_COLUMNS = 0.9;

/* UMFPACK's general estimates allow for any pivots, and are often this many times too high. */
static const double OVERESTIMATE = 10;

struct eig_sparse_factor {
    eig_operand m;
    double entries; /* of the factors */
    void *charge;   /* for their memory: SuiteSparse allocates behind the arena's back */

    cholmod_common common;
    cholmod_factor *cholesky;
    cholmod_dense *solution, *scratch[2];

    double control[UMFPACK_CONTROL];
    void *symbolic, *numeric;
    double *work;
    int *indices;
};

static void clear_factor(void *memory) {
    eig_sparse_factor *f = memory;
    cholmod_free_factor(&f->cholesky, &f->common);
    cholmod_free_dense(&f->solution, &f->common);
    cholmod_free_dense(&f->scratch[0], &f->common);
    cholmod_free_dense(&f->scratch[1], &f->common);
    cholmod_finish(&f->common);
    (f->m.is_complex ? umfpack_zi_free_symbolic : umfpack_di_free_symbolic)(&f->symbolic);
    (f->m.is_complex ? umfpack_zi_free_numeric : umfpack_di_free_numeric)(&f->numeric);
}

static eig_sparse_factor *new_factor(eig_run *run, const eig_operand *m) {
    eig_plan_stretch(run, ORDERING_COST * (double)eig_stored(m));
    eig_sparse_factor *f = EIG_ZEROS(run, eig_sparse_factor, 1);
    f->m = *m;
    cholmod_start(&f->common);
    eig_arena_on_free(f, clear_factor);
    f->common.print = 0;
    f->common.nmethods = 1;
    f->common.method[0].ordering = CHOLMOD_AMD;
    f->common.quick_return_if_not_posdef = true;
    omp_set_max_active_levels(0); /* or CHOLMOD starts four threads, whatever OMP_NUM_THREADS says */
    return f;
}

void eig_sparse_free(eig_run *run, eig_sparse_factor *f) {
    if (!f)
        return;
    eig_free(run, f->charge);
    eig_free(run, f->work);
    eig_free(run, f->indices);
    eig_free(run, f);
}

static _Noreturn void fail(eig_run *run, bool memory, int status) {
    eig_fail(run, memory ? EIG_NO_MEMORY : EIG_FAILED, NULL, "The sparse factorization failed (status %d).", status);
}

static double bytes_of(const eig_sparse_factor *f, double entries) {
    return entries * (f->m.is_complex ? 28 : 16) + 100.0 * f->m.n + 24 * (double)eig_stored(&f->m);
}

/* Replaces the charge. Returns false if there is not that much memory, unless the factor is `needed`. */
static bool charge(eig_run *run, eig_sparse_factor *f, double bytes, bool needed) {
    eig_free(run, f->charge);
    f->charge = eig_arena_charge(run->arena, (size_t)fmin(bytes, 0x1p60));
    if (!f->charge && needed)
        eig_fail(run, EIG_NO_MEMORY, NULL, "There is no memory for a factor of %.3g bytes.", bytes);
    return f->charge != NULL;
}

/* `worst` is how many times larger than its estimate the factor may turn out. */
static bool afford(eig_run *run, eig_sparse_factor *f, double flops, double worst, double max_flops) {
    if ((max_flops > 0 && flops > max_flops) || !charge(run, f, bytes_of(f, f->entries), max_flops == 0))
        return false;
    eig_plan(run, flops, 0);
    eig_plan_stretch(run, fmax(OPERATION_COST * worst * flops, BYTE_COST * bytes_of(f, worst * f->entries)));
    return true;
}

static bool run_cholmod(eig_run *run, eig_sparse_factor *f, double max_flops) {
    const eig_operand *m = &f->m;
    cholmod_sparse a = {.nrow = (size_t)m->n,
                        .ncol = (size_t)m->n,
                        .nzmax = eig_stored(m),
                        .p = (void *)m->column_start,
                        .i = (void *)m->row_index,
                        .x = (void *)m->values,
                        .stype = 1,
                        .itype = CHOLMOD_INT,
                        .xtype = m->is_complex ? CHOLMOD_COMPLEX : CHOLMOD_REAL,
                        .dtype = CHOLMOD_DOUBLE,
                        .sorted = true,
                        .packed = true};
    f->cholesky = cholmod_analyze(&a, &f->common);
    f->entries = f->common.lnz;
    if (!f->cholesky && max_flops > 0)
        return false;
    if (f->cholesky && !afford(run, f, f->common.fl, 1, max_flops))
        return false;
    if (!f->cholesky || !cholmod_factorize(&a, f->cholesky, &f->common) || f->common.status < CHOLMOD_OK)
        fail(run, f->common.status == CHOLMOD_OUT_OF_MEMORY || f->common.status == CHOLMOD_TOO_LARGE, f->common.status);
    charge(run, f, (double)f->common.memory_inuse + bytes_of(f, 0), true);
    eig_tick(run, f->common.fl, 0.2);
    return f->common.status == CHOLMOD_OK;
}

static bool has_positive_diagonal(const eig_operand *m) {
    for (int j = 0; j < m->n; j++)
        if (!(creal(eig_diagonal_entry(m, j)) > 0))
            return false;
    return true;
}

eig_sparse_factor *eig_sparse_cholesky(eig_run *run, const eig_operand *m, double max_flops) {
    if (!has_positive_diagonal(m))
        return NULL;
    eig_sparse_factor *f = new_factor(run, m);
    f->common.final_ll = true; /* LDLᴴ would go through an indefinite matrix without a word */
    /* Solves outweigh the factorization, and with small supernodes they spend most of their time calling the BLAS. */
    f->common.supernodal_switch = 250; /* operations for each entry of the factor */
    if (run_cholmod(run, f, max_flops))
        return f;
    eig_sparse_free(run, f);
    return NULL;
}

int eig_sparse_inertia(eig_run *run, const eig_operand *m, double max_flops) {
    eig_sparse_factor *f = new_factor(run, m);
    f->common.supernodal = CHOLMOD_SIMPLICIAL;
    int negatives = run_cholmod(run, f, max_flops) ? 0 : -1;
    for (int j = 0; negatives >= 0 && j < m->n; j++) {
        const cholmod_factor *l = f->cholesky;
        size_t first = (size_t)((const int *)l->p)[j], count = (size_t)((const int *)l->nz)[j];
        double pivot = creal(eig_value_at(l->x, m->is_complex, first)), largest = 0;
        for (size_t k = first + 1; k < first + count; k++)
            largest = EIG_MAX(largest, eig_abs(eig_value_at(l->x, m->is_complex, k)));
        negatives = largest * largest * fabs(pivot) < 1e4 * m->norm ? negatives + (pivot < 0) : -1;
    }
    eig_sparse_free(run, f);
    return negatives;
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

eig_sparse_factor *eig_sparse_lu(eig_run *run, const eig_operand *m, double max_flops) {
    eig_sparse_factor *f = new_factor(run, m);
    const int n = m->n, *start = m->column_start, *rows = m->row_index;
    double info[UMFPACK_INFO];
    umfpack_di_defaults(f->control);
    f->control[UMFPACK_IRSTEP] = 1;
    f->control[UMFPACK_STRATEGY] = has_strong_diagonal(m) ? UMFPACK_STRATEGY_AUTO : UMFPACK_STRATEGY_UNSYMMETRIC;
    int status = m->is_complex ? umfpack_zi_symbolic(n, n, start, rows, m->values, NULL, &f->symbolic, f->control, info)
                               : umfpack_di_symbolic(n, n, start, rows, m->values, &f->symbolic, f->control, info);
    if (status < 0)
        fail(run, status == UMFPACK_ERROR_out_of_memory, status);
    bool symmetric = info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC;
    double general_entries = (info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE]) / OVERESTIMATE;
    double flops = symmetric ? info[UMFPACK_SYMMETRIC_FLOPS] : info[UMFPACK_FLOPS_ESTIMATE] / OVERESTIMATE;
    f->entries = symmetric ? info[UMFPACK_SYMMETRIC_LUNZ] : general_entries;
    status = UMFPACK_WARNING_singular_matrix;
    if (afford(run, f, flops, OVERESTIMATE, max_flops))
        status = m->is_complex
                     ? umfpack_zi_numeric(start, rows, m->values, NULL, f->symbolic, &f->numeric, f->control, info)
                     : umfpack_di_numeric(start, rows, m->values, f->symbolic, &f->numeric, f->control, info);
    if (status < 0)
        fail(run, status == UMFPACK_ERROR_out_of_memory, status);
    if (status == UMFPACK_WARNING_singular_matrix) {
        eig_sparse_free(run, f);
        return NULL;
    }
    f->entries = info[UMFPACK_LNZ] + info[UMFPACK_UNZ];
    charge(run, f, (info[UMFPACK_NUMERIC_SIZE] + info[UMFPACK_SYMBOLIC_SIZE]) * info[UMFPACK_SIZE_OF_UNIT], true);
    f->work = EIG_NEW(run, double, 12 * (size_t)n);
    f->indices = EIG_NEW(run, int, n);
    eig_tick(run, info[UMFPACK_FLOPS], 0.2);
    return f;
}

static void solve_by_lu(eig_sparse_factor *f, bool adjoint, bool complex_vector, double *x) {
    const eig_operand *m = &f->m;
    size_t n = (size_t)m->n, parts = complex_vector ? 2 : 1;
    int system = adjoint ? UMFPACK_At : UMFPACK_A;
    double *given = f->work, *found = given + n, *work = found + n;
    if (m->is_complex) {
        memcpy(given, x, 2 * n * sizeof *x);
        umfpack_zi_wsolve(system, m->column_start, m->row_index, m->values, NULL, x, NULL, given, NULL, f->numeric,
                          f->control, NULL, f->indices, work);
        return;
    }
    for (size_t part = 0; part < parts; part++) {
        for (size_t i = 0; i < n; i++)
            given[i] = x[i * parts + part];
        umfpack_di_wsolve(system, m->column_start, m->row_index, m->values, found, given, f->numeric, f->control, NULL,
                          f->indices, work);
        for (size_t i = 0; i < n; i++)
            x[i * parts + part] = found[i];
    }
}

void eig_sparse_solve(eig_run *run, eig_sparse_factor *f, bool adjoint, bool complex_vector, void *x) {
    size_t n = (size_t)f->m.n;
    complex_vector = complex_vector || f->m.is_complex;
    eig_tick(run, 4 * f->entries, 0);
    if (!f->cholesky) {
        solve_by_lu(f, adjoint, complex_vector, x);
        return;
    }
    cholmod_dense given = {n, 1, n, n, x, NULL, complex_vector ? CHOLMOD_COMPLEX : CHOLMOD_REAL, CHOLMOD_DOUBLE};
    if (!cholmod_solve2(CHOLMOD_A, f->cholesky, &given, NULL, &f->solution, NULL, &f->scratch[0], &f->scratch[1],
                        &f->common))
        fail(run, true, f->common.status);
    memcpy(x, f->solution->x, n * (complex_vector ? sizeof(eig_complex) : sizeof(double)));
}
