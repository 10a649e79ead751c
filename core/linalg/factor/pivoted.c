/* LDLᵀ with pivoting, by MUMPS (Amestoy, Duff, L'Excellent and Koster, SIAM J. Matrix Anal. Appl. 23, 2001).
 *
 * It has no Hermitian mode. So each complex entry x + iy becomes the real block [x −y; y x], which gives a symmetric
 * matrix with every eigenvalue twice. A complex vector is laid out as that matrix needs it already. */
#include "core/linalg/factor/backend.h"
#include "core/linalg/factor/foreign.h"

#include <dmumps_c.h>

/* As its manual numbers them. */
#define ICNTL(k) icntl[(k)-1]
#define INFOG(k) infog[(k)-1]
enum { BEGIN = -1, END = -2, ANALYZE = 1, FACTOR = 2, SOLVE = 3 };
enum { SYMMETRIC = 2, NO_COMMUNICATOR = -987654, GIVEN_ORDER = 1, SCALED_WHILE_FACTORING = 7 };
enum { SINGULAR_PATTERN = -6, INDICES_OUTGROWN = -8, ENTRIES_OUTGROWN = -9, SINGULAR = -10, NO_MEMORY = -13 };

/* Pivots that are put off need room beyond the plan: this percentage, and four times as much at each new try. */
enum { FIRST_SPARE_ROOM = 25, MOST_TRIES = 5 };

/* For each row, what small fronts cost beyond their entries: in a factorization, and in a solve. */
static const double FRONT_COST = 8e4, FRONT_SOLVE_COST = 1.5e4;

typedef struct {
    eig_factors base;
    DMUMPS_STRUC_C mumps;
    bool begun;
} pivoted;

static int call(pivoted *f, int job) {
    f->mumps.job = job;
    eig_foreign_lock();
    dmumps_c(&f->mumps);
    eig_foreign_unlock();
    return f->mumps.INFOG(1);
}

static void require(eig_run *run, int status) {
    if (status < 0)
        eig_foreign_fail(run, status == NO_MEMORY, status);
}

static void clear(void *memory) {
    pivoted *f = memory;
    if (f->begun)
        call(f, END);
}

static void put(DMUMPS_STRUC_C *mumps, int i, int j, double value) {
    mumps->irn[mumps->nnz] = i + 1;
    mumps->jcn[mumps->nnz] = j + 1;
    mumps->a[mumps->nnz++] = value;
}

/* The lower triangle and the order, counted from 1. */
static void load(eig_run *run, const eig_elimination *e, const eig_operand *m, DMUMPS_STRUC_C *mumps) {
    int parts = m->is_complex ? 2 : 1;
    size_t capacity = (eig_stored(m) + (size_t)m->n) / 2 * (size_t)(parts * parts);
    mumps->n = parts * m->n;
    mumps->irn = EIG_NEW(run, int, capacity);
    mumps->jcn = EIG_NEW(run, int, capacity);
    mumps->a = EIG_NEW(run, double, capacity);
    mumps->perm_in = EIG_NEW(run, int, mumps->n);
    for (int i = 0; i < mumps->n; i++)
        mumps->perm_in[i] = parts * e->place[i / parts] + i % parts + 1;
    for (int j = 0; j < m->n; j++)
        for (int k = m->column_start[j]; k < m->column_start[j + 1]; k++) {
            int i = m->row_index[k];
            eig_complex z = eig_entry(m, (size_t)k);
            for (int part = 0; i >= j && z != 0 && part < parts; part++)
                put(mumps, parts * i + part, parts * j + part, creal(z));
            if (i > j && cimag(z) != 0) {
                put(mumps, 2 * i + 1, 2 * j, cimag(z));
                put(mumps, 2 * i, 2 * j + 1, -cimag(z));
            }
        }
}

static void begin(eig_run *run, pivoted *f, bool for_solves) {
    DMUMPS_STRUC_C *mumps = &f->mumps;
    *mumps = (DMUMPS_STRUC_C){.sym = SYMMETRIC, .par = 1, .comm_fortran = NO_COMMUNICATOR};
    require(run, call(f, BEGIN));
    f->begun = true;
    mumps->ICNTL(1) = mumps->ICNTL(2) = mumps->ICNTL(3) = mumps->ICNTL(4) = 0; /* no printing */
    mumps->ICNTL(7) = GIVEN_ORDER;
    mumps->ICNTL(8) = SCALED_WHILE_FACTORING;
    mumps->ICNTL(13) = 1; /* the count of negative pivots takes in the last front too */
    mumps->ICNTL(14) = FIRST_SPARE_ROOM;
    mumps->ICNTL(31) = !for_solves; /* each front is dropped when it is done */
}

static int factor(eig_run *run, pivoted *f, double cost) {
    DMUMPS_STRUC_C *mumps = &f->mumps;
    int status = mumps->nnz > 0 ? call(f, ANALYZE) : SINGULAR;
    if (status < 0)
        return status;
    double planned = 1e6 * mumps->INFOG(17) / (100 + FIRST_SPARE_ROOM);
    for (int tries = 0; tries < MOST_TRIES; tries++, mumps->ICNTL(14) *= 4) {
        double bytes = planned * (100 + mumps->ICNTL(14));
        eig_foreign_charge(run, &f->base.pieces[0], bytes);
        eig_foreign_plan(run, cost, bytes);
        status = call(f, FACTOR);
        eig_tick(run, cost, 0);
        if (status != INDICES_OUTGROWN && status != ENTRIES_OUTGROWN)
            break;
    }
    return status;
}

static void solve(eig_run *run, eig_factors *base, bool adjoint, eig_array x) {
    (void)adjoint;
    pivoted *f = (pivoted *)base;
    f->mumps.rhs = x.values;
    f->mumps.nrhs = x.columns;
    f->mumps.lrhs = f->mumps.n;
    require(run, call(f, SOLVE));
}

eig_factors *eig_factor_pivoted(eig_run *run, const eig_elimination *e, const eig_operand *m, bool for_solves,
                                bool *outgrown) {
    double cost = 2 * e->cost + FRONT_COST * m->n;
    eig_plan(run, e->flops, 0);
    eig_plan_stretch(run, cost);
    size_t start = eig_arena_mark(run->arena);
    pivoted *f = EIG_ZEROS(run, pivoted, 1);
    eig_arena_on_free(f, clear);
    f->base = (eig_factors){.m = *m, .cost = e->solve_cost + FRONT_SOLVE_COST * m->n, .solve = solve};
    begin(run, f, for_solves);
    load(run, e, m, &f->mumps);

    int status = factor(run, f, cost);
    *outgrown = status == INDICES_OUTGROWN || status == ENTRIES_OUTGROWN;
    if (*outgrown || status == SINGULAR || status == SINGULAR_PATTERN) {
        eig_arena_release(run->arena, start);
        return NULL;
    }
    require(run, status);
    f->base.negatives = f->mumps.INFOG(12) / (m->is_complex ? 2 : 1);
    eig_free(run, f->mumps.irn);
    eig_free(run, f->mumps.jcn);
    eig_free(run, f->mumps.a);
    eig_free(run, f->mumps.perm_in);
    f->mumps.irn = f->mumps.jcn = f->mumps.perm_in = NULL;
    f->mumps.a = NULL;
    return &f->base;
}
