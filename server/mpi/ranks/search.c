/* SLEPc's Krylov-Schur method, with shift and invert or by slices of an interval. Inertia proves each answer complete;
 * where it shows that a run has missed a repeated value, the slices find it. */
#include "server/mpi/ranks/ranks.h"

enum {
    SPARE_PAIRS = 2, /* beyond the count, to find a gap in */
    MOST_SHIFTS = 4,
    FEWEST_AT_A_SHIFT = 20, /* pairs, in slicing. SLEPc takes the most even where a group needs far fewer */
    MOST_AT_A_SHIFT = 80,
    ROWS_FOR_A_RANK = 200000 /* each group of ranks has a factor of its own, so a large problem gets fewer groups */
};

/* A shift whose nearest eigenvalue is under the first share of the farthest's distance spoils that one. It is moved by
 * the second. */
static const double TOO_NEAR = 1e-5, MOVED_BY = 0.0731;

/* Relative to the values: what counts as a gap between two. And to a typical one: what rounding may move them by. */
static const double GAP = 1e-7, NOISE = 1e-13;

/* The shares of the progress that lie before and after the iteration. */
static const double BEFORE = 0.2, AFTER = 0.2;

/* NOLINTNEXTLINE(readability-non-const-parameter): SLEPc's signature */
static PetscErrorCode watch(EPS solver, PetscInt step, PetscInt converged, double *re, double *im, double *errors,
                            PetscInt count, void *wanted) {
    (void)solver, (void)step, (void)re, (void)im, (void)errors, (void)count;
    report_progress(BEFORE + (1 - BEFORE - AFTER) * fmin(1, (double)converged / *(PetscInt *)wanted));
    return 0;
}

static PetscErrorCode use_mumps(KSP linear) {
    PC factor;
    PetscCall(KSPSetType(linear, KSPPREONLY));
    PetscCall(KSPGetPC(linear, &factor));
    PetscCall(PCSetType(factor, PCCHOLESKY));
    return PCFactorSetMatSolverType(factor, MATSOLVERMUMPS);
}

static PetscErrorCode renew_solver(problem *p, ST *transformation) {
    PetscCall(end_counting(p));
    PetscCall(EPSDestroy(&p->solver));
    PetscCall(EPSCreate(PETSC_COMM_WORLD, &p->solver));
    PetscCall(EPSSetOperators(p->solver, p->a, p->b));
    PetscCall(EPSSetProblemType(p->solver, p->b ? EPS_GHEP : EPS_HEP));
    PetscCall(EPSSetType(p->solver, EPSKRYLOVSCHUR));
    PetscCall(EPSSetTolerances(p->solver, p->asked->tolerance, PETSC_DEFAULT));
    PetscCall(EPSGetST(p->solver, transformation));
    return STSetType(*transformation, STSINVERT);
}

static PetscErrorCode iterate(problem *p, PetscInt wanted) {
    PetscInt steps;
    PetscCall(EPSMonitorSet(p->solver, watch, &wanted, NULL));
    PetscCall(EPSSetFromOptions(p->solver));
    PetscCall(EPSSolve(p->solver));
    PetscCall(EPSMonitorCancel(p->solver));
    PetscCall(EPSGetIterationNumber(p->solver, &steps));
    p->answer.iterations += steps;
    return EPSGetConverged(p->solver, &p->answer.count);
}

static PetscInt groups_for(const problem *p, PetscInt count) {
    enum { LEAST_FOR_A_GROUP = 10 };
    PetscMPIInt ranks = 1;
    MPI_Comm_size(PETSC_COMM_WORLD, &ranks);
    PetscInt groups = PetscMin(ranks / (p->order / ROWS_FOR_A_RANK + 1), count / LEAST_FOR_A_GROUP);
    while (groups > 1 && ranks % groups != 0)
        groups--;
    return PetscMax(groups, 1);
}

/* All `count` between the answer's edges. */
static PetscErrorCode slice(problem *p, PetscInt count) {
    ST transformation;
    KSP linear;
    p->answer.count = 0;
    if (count > p->asked->most)
        refuse(p, EIG_ORDER_LIMIT, "The interval holds more eigenvalues than --max-order. Take a shorter one.");
    if (count == 0 || is_refused(p))
        return 0;
    PetscCall(renew_solver(p, &transformation));
    PetscCall(EPSSetWhichEigenpairs(p->solver, EPS_ALL));
    PetscCall(EPSSetInterval(p->solver, p->answer.edges[0], p->answer.edges[1]));
    PetscInt groups = groups_for(p, count),
             at_a_shift = PetscClipInterval(count / groups / 2, FEWEST_AT_A_SHIFT, MOST_AT_A_SHIFT);
    PetscCall(EPSKrylovSchurSetPartitions(p->solver, groups));
    PetscCall(EPSKrylovSchurSetDimensions(p->solver, PetscMin(at_a_shift, p->order), PETSC_DEFAULT, PETSC_DEFAULT));
    PetscCall(EPSKrylovSchurSetDetectZeros(p->solver, PETSC_TRUE));
    PetscCall(EPSKrylovSchurGetKSP(p->solver, &linear));
    PetscCall(use_mumps(linear));
    PetscCall(iterate(p, count));
    if (p->answer.count != count)
        refuse(p, EIG_UNSUPPORTED, "SLEPc did not find as many eigenvalues as inertia counts. Leave engine out.");
    return 0;
}

static double blur_at(const problem *p, double point) {
    return GAP * fabs(point) + NOISE * p->asked->scale;
}

/* The edges move outwards if they are eigenvalues. */
static PetscErrorCode count_between_edges(problem *p, bool begins_at_the_floor, PetscInt *count) {
    double *edges = p->answer.edges;
    PetscInt below = 0;
    if (!begins_at_the_floor)
        PetscCall(count_near(p, &edges[0], -blur_at(p, edges[0]), &below));
    PetscCall(count_near(p, &edges[1], blur_at(p, edges[1]), count));
    *count -= below;
    return 0;
}

static PetscErrorCode find_interval(problem *p) {
    static const double FAR = 1e12; /* of a typical eigenvalue: beyond that, none can be told from infinity */
    double *edges = p->answer.edges, low = p->asked->interval[0],
           high = fmin(p->asked->interval[1], FAR * p->asked->scale);
    PetscInt count = 0;
    edges[0] = fmax(low, p->asked->floor);
    edges[0] -= blur_at(p, edges[0]);
    edges[1] = high + blur_at(p, high);
    if (isinf(edges[0]))
        PetscCall(find_floor(p, &edges[0]));
    if (!is_refused(p) && edges[0] < edges[1])
        PetscCall(count_between_edges(p, false, &count));
    report_progress(BEFORE);
    return slice(p, count);
}

static PetscErrorCode invert_at(problem *p, double shift, PetscInt wanted) {
    ST transformation;
    KSP linear;
    PetscCall(renew_solver(p, &transformation));
    PetscCall(EPSSetTarget(p->solver, shift));
    PetscCall(EPSSetWhichEigenpairs(p->solver, EPS_TARGET_MAGNITUDE));
    PetscCall(EPSSetDimensions(p->solver, wanted, PETSC_DEFAULT, PETSC_DEFAULT));
    PetscCall(STGetKSP(transformation, &linear));
    PetscCall(use_mumps(linear));
    return iterate(p, wanted);
}

static double distance_of(const problem *p, PetscInt j, double point) {
    double value = NAN;
    EPSGetEigenvalue(p->solver, j, &value, NULL);
    return fabs(value - point);
}

/* The pairs come in the order of their distances from the shift. */
static PetscErrorCode find_near(problem *p, double *shift) {
    PetscInt wanted = PetscMin(p->asked->count + SPARE_PAIRS, p->order);
    for (int k = 0; k < MOST_SHIFTS; k++) {
        PetscCall(invert_at(p, *shift, wanted));
        p->answer.count = PetscMin(p->answer.count, wanted);
        double farthest = p->answer.count > 0 ? distance_of(p, p->answer.count - 1, *shift) : 0;
        if (farthest == 0 || distance_of(p, 0, *shift) > TOO_NEAR * farthest || k == MOST_SHIFTS - 1)
            break;
        *shift -= MOVED_BY * farthest;
    }
    if (p->answer.count < p->asked->count)
        refuse(p, EIG_UNSUPPORTED, "SLEPc did not converge. Give a shift nearer to the eigenvalues, or lower count.");
    return 0;
}

/* A distance from the target that takes in the count, and lies in a gap if one has been seen. */
static PetscErrorCode choose_radius(const problem *p, double target, double *radius, PetscInt *inside) {
    PetscInt found = p->answer.count, last = p->asked->count - 1;
    double *distances;
    PetscCall(PetscMalloc1(found, &distances));
    for (PetscInt j = 0; j < found; j++)
        distances[j] = distance_of(p, j, target);
    PetscCall(PetscSortReal(found, distances));
    double blur = blur_at(p, fabs(target) + distances[last]);
    while (last + 1 < found && distances[last + 1] - distances[last] < 2 * blur)
        last++;
    *radius = last + 1 < found ? distances[last] / 2 + distances[last + 1] / 2 : distances[last] + blur;
    *inside = last + 1;
    return PetscFree(distances);
}

/* So that the ranks never hold two. SLEPc needs it for the vectors, which it makes when the first is asked for. */
static PetscErrorCode drop_factor(const problem *p) {
    ST transformation;
    KSP linear;
    Vec first;
    PetscCall(MatCreateVecs(p->a, &first, NULL));
    PetscCall(EPSGetEigenvector(p->solver, 0, first, NULL));
    PetscCall(VecDestroy(&first));
    PetscCall(EPSGetST(p->solver, &transformation));
    PetscCall(STGetKSP(transformation, &linear));
    return KSPReset(linear);
}

static PetscErrorCode find_count(problem *p) {
    bool is_lowest = p->asked->kind == EIG_ASK_LOWEST;
    double target = p->asked->shift, shift = target, radius = 0;
    PetscInt count = 0, inside = 0;
    PetscCall(is_lowest ? find_floor(p, &shift) : count_near(p, &shift, -blur_at(p, shift), &count));
    report_progress(BEFORE);
    if (!is_refused(p))
        PetscCall(find_near(p, &shift));
    if (is_refused(p))
        return 0;
    target = is_lowest ? shift : target;
    PetscCall(choose_radius(p, target, &radius, &inside));
    p->answer.edges[0] = is_lowest ? target : target - radius;
    p->answer.edges[1] = target + radius;
    PetscCall(drop_factor(p));
    PetscCall(count_between_edges(p, is_lowest, &count));
    return count == inside || is_refused(p) ? 0 : slice(p, count);
}

/* The solvers that SLEPc makes for itself can be reached only through options. */
static PetscErrorCode set_default(const char *name, const char *value) {
    PetscBool is_given;
    PetscCall(PetscOptionsHasName(NULL, NULL, name, &is_given));
    return is_given ? 0 : PetscOptionsSetValue(NULL, name, value);
}

PetscErrorCode answer_question(problem *p) {
    char spare[16];
    snprintf(spare, sizeof spare, "%d", spare_memory(p->order));
    PetscCall(set_default("-options_left", "0"));
    PetscCall(set_default("-st_mat_mumps_icntl_13", "1"));
    PetscCall(set_default("-st_mat_mumps_icntl_14", spare));
    PetscCall(set_default("-st_mat_mumps_icntl_24", "1"));
    if (p->b)
        PetscCall(check_mass(p));
    if (is_refused(p))
        return 0;
    return p->asked->kind == EIG_ASK_INTERVAL ? find_interval(p) : find_count(p);
}
