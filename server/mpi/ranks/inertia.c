/* Counts of eigenvalues by Sylvester's law, from the signs in MUMPS's LDLᵀ. */
#include "server/mpi/ranks/ranks.h"

/* MUMPS's controls: the last block without ScaLAPACK, which would hide its signs; spare memory in percent; and null
 * pivots counted instead of failing. */
enum { WITHOUT_SCALAPACK = 13, SPARE_MEMORY = 14, FINDS_NULL_PIVOTS = 24 };

/* At a unit diagonal, an eigenvalue of B within this of zero may be zero but for the errors of its assembly. */
static const double NULL_MASS = 1e-10;

/* Steps in search of the spectrum's end, relative to a typical eigenvalue. */
static const double FIRST_STEP = 1e-10, STEP_GROWTH = 100;
enum { MOST_STEPS = 10, MOST_HALVINGS = 16, NEAR_THE_END = 20 /* times the count that is wanted */ };

/* Pivots that are put off take room that the analysis cannot foresee: in a small matrix, many times the whole. */
int spare_memory(PetscInt order) {
    enum { LEAST = 100, MOST = 5000, TIMES_THE_ORDER = 20000000 };
    return PetscMin(PetscMax(TIMES_THE_ORDER / order, LEAST), MOST);
}

static PetscErrorCode analyze(Mat m, Mat *factor) {
    MatFactorInfo info;
    PetscInt order;
    PetscCall(MatGetSize(m, &order, NULL));
    PetscCall(MatSetOption(m, MAT_SYMMETRIC, PETSC_TRUE));
    PetscCall(MatFactorInfoInitialize(&info));
    PetscCall(MatGetFactor(m, MATSOLVERMUMPS, MAT_FACTOR_CHOLESKY, factor));
    PetscCall(MatMumpsSetIcntl(*factor, WITHOUT_SCALAPACK, 1));
    PetscCall(MatMumpsSetIcntl(*factor, SPARE_MEMORY, spare_memory(order)));
    PetscCall(MatMumpsSetIcntl(*factor, FINDS_NULL_PIVOTS, 1));
    return MatCholeskyFactorSymbolic(*factor, m, NULL, &info);
}

/* The factor is NULL, or has the analysis of this pattern. One that fails is dropped. */
static PetscErrorCode count_negatives(Mat m, Mat *factor, PetscInt *count) {
    MatFactorInfo info;
    MatFactorError fault;
    PetscInt zeros = 0;
    if (!*factor)
        PetscCall(analyze(m, factor));
    PetscCall(MatFactorInfoInitialize(&info));
    PetscCall(MatCholeskyFactorNumeric(*factor, m, &info));
    PetscCall(MatFactorGetError(*factor, &fault));
    if (fault == MAT_FACTOR_NOERROR)
        PetscCall(MatGetInertia(*factor, count, &zeros, NULL));
    *count = fault != MAT_FACTOR_NOERROR || zeros > 0 ? -1 : *count;
    return fault == MAT_FACTOR_NOERROR ? 0 : MatDestroy(factor);
}

static PetscErrorCode subtract_b(const problem *p, double point, MatStructure pattern) {
    return p->b ? MatAXPY(p->shifted, -point, p->b, pattern) : MatShift(p->shifted, -point);
}

PetscErrorCode count_below(problem *p, double point, PetscInt *count) {
    if (!p->shifted) {
        PetscCall(MatDuplicate(p->a, MAT_COPY_VALUES, &p->shifted));
        PetscCall(MatSetOption(p->shifted, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
        PetscCall(subtract_b(p, 1, DIFFERENT_NONZERO_PATTERN));
    }
    PetscCall(MatZeroEntries(p->shifted));
    PetscCall(MatAXPY(p->shifted, 1, p->a, SUBSET_NONZERO_PATTERN));
    PetscCall(subtract_b(p, point, SUBSET_NONZERO_PATTERN));
    return count_negatives(p->shifted, &p->factor, count);
}

PetscErrorCode end_counting(problem *p) {
    PetscCall(MatDestroy(&p->factor));
    return MatDestroy(&p->shifted);
}

PetscErrorCode count_near(problem *p, double *point, double step, PetscInt *count) {
    PetscCall(count_below(p, *point, count));
    for (int k = 0; *count < 0 && k < 3; k++)
        PetscCall(count_below(p, *point += step * pow(STEP_GROWTH, k), count));
    if (*count < 0)
        refuse(p, EIG_UNSUPPORTED,
               "A - sB could not be factored for any s that was tried. The matrices share a null space, or the ranks "
               "have too little memory.");
    return 0;
}

PetscErrorCode check_mass(problem *p) {
    Mat lifted, factor = NULL;
    Vec lifts;
    double *entries;
    PetscInt own, negatives;
    PetscCall(MatCreateVecs(p->b, &lifts, NULL));
    PetscCall(MatGetDiagonal(p->b, lifts));
    PetscCall(VecGetLocalSize(lifts, &own));
    PetscCall(VecGetArray(lifts, &entries));
    for (PetscInt i = 0; i < own; i++)
        entries[i] = NULL_MASS * (entries[i] == 0 ? 1 : entries[i]);
    PetscCall(VecRestoreArray(lifts, &entries));
    PetscCall(MatDuplicate(p->b, MAT_COPY_VALUES, &lifted));
    PetscCall(MatSetOption(lifted, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
    PetscCall(MatDiagonalSet(lifted, lifts, ADD_VALUES));
    PetscCall(count_negatives(lifted, &factor, &negatives));
    PetscCall(MatDestroy(&factor));
    PetscCall(MatDestroy(&lifted));
    if (negatives != 0)
        refuse(p, EIG_UNSUPPORTED, "This engine needs a positive semidefinite B. For buckling, swap the two matrices.");
    return VecDestroy(&lifts);
}

/* From a point below all, towards one that has `count` beneath it. */
static PetscErrorCode approach(problem *p, double *floor, double inside, PetscInt count) {
    for (int k = 0; k < MOST_HALVINGS && count > NEAR_THE_END * PetscMax(p->asked->count, 1); k++) {
        double middle = *floor / 2 + inside / 2;
        PetscInt below;
        PetscCall(count_below(p, middle, &below));
        *(below == 0 ? floor : &inside) = middle;
        count = below == 0 ? count : below;
    }
    return 0;
}

/* The end is often zero, as for a stiffness, so the search starts there. Where most lie beneath, it is far off. */
PetscErrorCode find_floor(problem *p, double *floor) {
    const eig_engine_question *q = p->asked;
    double bound = q->floor - FIRST_STEP * q->scale, step = FIRST_STEP * q->scale, inside = 0;
    PetscInt count = 0, below;
    *floor = fmax(bound, 0);
    for (int k = 0; k < MOST_STEPS; k++) {
        PetscCall(count_below(p, *floor, &below));
        if (below == 0)
            return approach(p, floor, inside, count);
        inside = *floor;
        count = below;
        step = below > p->order / 2 ? fmax(step, q->scale) : step;
        *floor = fmax(inside - step, bound);
        step *= STEP_GROWTH;
    }
    refuse(p, EIG_UNSUPPORTED,
           "This end of the spectrum cannot be found, since B is singular. Give a shift, or a finite interval.");
    return 0;
}
