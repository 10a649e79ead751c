/* Jacobi's method (1846; Golub and Van Loan, Matrix Computations, §8.5).
 *
 * A rotation costs O(n) and a sweep over all pairs 4n³ with vectors; convergence is quadratic, and some ten sweeps
 * are enough. It stops when every off-diagonal entry is negligible. An iteration is a rotation in the classical
 * variant and a sweep in the others. */
#include "core/methods/hermitian/jacobi.h"

#include "core/methods/method.h"

enum { MAX_SWEEPS = 100, BLOCKED_FROM_ORDER = 48 };

rotation GENERIC(eig_jacobi_rotate)(const jacobi *m, int p, int q) {
    int n = m->n;
    scalar *a = m->a, entry = AT(a, n, p, q);
    double app = real_part(AT(a, n, p, p)), aqq = real_part(AT(a, n, q, q));
    double off = BY_TYPE(entry, modulus(entry)), half_gap = (aqq - app) / 2;
    /* The smaller root of t² + 2τt = 1 with τ = half_gap / off, in a form that cannot overflow. */
    double t = fabs(off) / (fabs(half_gap) + eig_abs(CMPLX(half_gap, off)));
    if (half_gap != 0 && (half_gap < 0) != (off < 0))
        t = -t;
    double c = 1 / sqrt(1 + t * t);
    rotation r = {c, t * c * BY_TYPE(1, phase(entry))}, on_columns = {c, -conjugate(r.s)};

    rotate_columns(n, &AT(a, n, 0, p), &AT(a, n, 0, q), on_columns);
    AT(a, n, p, p) = app - t * off;
    AT(a, n, q, q) = aqq + t * off;
    AT(a, n, p, q) = AT(a, n, q, p) = 0;
    for (int i = 0; i < n; i++) {
        AT(a, n, p, i) = conjugate(AT(a, n, i, p));
        AT(a, n, q, i) = conjugate(AT(a, n, i, q));
    }
    if (m->v)
        rotate_columns(n, &AT(m->v, n, 0, p), &AT(m->v, n, 0, q), on_columns);
    return r;
}

/* The norm of the entries that are still to go, relative to ‖A‖. */
static double remaining(const jacobi *m) {
    double sum = 0, largest = 0;
    for (int q = 1; q < m->n; q++)
        for (int p = 0; p < q; p++) {
            double weight = jacobi_weight(m, p, q);
            double share = weight > 0 ? weight / m->norm + DBL_MIN : 0;
            sum += 2 * share * share;
            largest = EIG_MAX(largest, share);
        }
    return fmax(sqrt(sum), largest);
}

static double fraction_done(double error) {
    return 0.9 * sqrt(fmax(0, log(fmax(error, EIG_EPS)) / log(EIG_EPS)));
}

static void emit_rotation(const jacobi *m, long iteration, int p, int q, rotation r, double error) {
    eig_step step = rotation_step(EIG_ROTATE, iteration, p, q, r);
    step.fields |= EIG_HAS_ERROR;
    step.error = error;
    step.matrix = view(m->a, m->n, m->n);
    eig_emit(m->run, &step);
}

/* Each column's largest entry above the diagonal is remembered, so that finding the pivot is O(n), not O(n²). */
typedef struct {
    int row;
    double weight;
} leader;

static void challenge(const jacobi *m, leader *best, int p, int q) {
    if (modulus(AT(m->a, m->n, p, q)) > best->weight && jacobi_weight(m, p, q) > 0)
        *best = (leader){p, modulus(AT(m->a, m->n, p, q))};
}

/* Brings the leaders up to date after a rotation in (p, q), or all of them if p < 0. Returns the pivot's column. */
static int find_pivot(const jacobi *m, leader *leaders, int p, int q) {
    int pivot = 0;
    for (int j = 1; j < m->n; j++) {
        leader *best = &leaders[j];
        if (p < 0 || j == p || j == q || best->row == p || best->row == q) {
            *best = (leader){-1, 0};
            for (int i = 0; i < j; i++)
                challenge(m, best, i, j);
        } else {
            if (p < j)
                challenge(m, best, p, j);
            if (q < j)
                challenge(m, best, q, j);
        }
        if (best->weight > leaders[pivot].weight ||
            (best->weight == leaders[pivot].weight && best->row < leaders[pivot].row))
            pivot = j;
    }
    return pivot;
}

static eig_stop_reason classical(const jacobi *m, long cap, long *rotations) {
    leader *leaders = EIG_ZEROS(m->run, leader, m->n);
    for (int q = find_pivot(m, leaders, -1, -1); leaders[q].weight > 0;) {
        if (*rotations >= cap)
            return EIG_MAX_ITERATIONS;
        int p = leaders[q].row, rotated = q;
        rotation r = GENERIC(eig_jacobi_rotate)(m, p, q);
        q = find_pivot(m, leaders, p, q);
        double error = leaders[q].weight / m->norm;
        emit_rotation(m, ++*rotations, p, rotated, r, error);
        eig_tick(m->run, 40.0 * m->n, fraction_done(error));
    }
    return EIG_CONVERGED;
}

static int cyclic_sweep(const jacobi *m, long sweep) {
    int rotations = 0;
    for (int p = 0; p < m->n; p++)
        for (int q = p + 1; q < m->n; q++) {
            if (jacobi_weight(m, p, q) == 0)
                continue;
            rotation r = GENERIC(eig_jacobi_rotate)(m, p, q);
            rotations++;
            if (m->run->trace == EIG_TRACE_FULL)
                emit_rotation(m, sweep, p, q, r, remaining(m));
            eig_tick(m->run, 20.0 * m->n, 0);
        }
    return rotations;
}

static eig_stop_reason by_sweeps(const jacobi *m, bool blocked, long cap, long *sweeps) {
    for (double error = remaining(m); error > 0;) {
        if (*sweeps >= cap)
            return EIG_MAX_ITERATIONS;
        ++*sweeps;
        int rotations = blocked ? GENERIC(eig_jacobi_block_sweep)(m) : cyclic_sweep(m, *sweeps);
        error = remaining(m);
        eig_emit(m->run, &(eig_step){.phase = EIG_SWEEP,
                                     .fields = EIG_HAS_ERROR | EIG_HAS_ROTATIONS,
                                     .iteration = *sweeps,
                                     .error = error,
                                     .count = rotations,
                                     .matrix = view(m->a, m->n, m->n)});
        eig_tick(m->run, 20.0 * m->n * m->n, fraction_done(error));
    }
    return EIG_CONVERGED;
}

void GENERIC(eig_jacobi)(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    int n = task->a->n;
    if (task->variant < 0)
        pairs->variant = n >= BLOCKED_FROM_ORDER ? EIG_JACOBI_BLOCKED : EIG_JACOBI_CYCLIC;
    eig_require_dense(run, n, n);
    eig_plan(run, eig_is_sparse(task->a) ? 0 : 8.0 * n * n * n, (task->vectors ? 2.0 : 1.0) * n * n * sizeof(scalar));
    if (task->vectors)
        pairs->right = eig_array_identity(run, n, EIG_COMPLEX);
    jacobi m = {
        run,          n, eig_dense_copy(run, task->a, false).values, pairs->right.values, eig_tolerance(task, EIG_EPS),
        task->a->norm};

    if (pairs->variant == EIG_JACOBI_CLASSICAL)
        pairs->stop = classical(&m, eig_iteration_cap(task, (long)MAX_SWEEPS * n * n / 2), &pairs->iterations);
    else
        pairs->stop = by_sweeps(&m, pairs->variant == EIG_JACOBI_BLOCKED, eig_iteration_cap(task, MAX_SWEEPS),
                                &pairs->iterations);

    pairs->count = n;
    pairs->values = EIG_NEW(run, eig_complex, n);
    for (int i = 0; i < n; i++)
        pairs->values[i] = AT(m.a, n, i, i);
    eig_free(run, m.a);
}
