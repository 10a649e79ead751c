/* The implicit QR and QL iterations on a symmetric tridiagonal matrix (Golub and Van Loan, Matrix Computations, §8.3).
 *
 * A sweep costs O(n), and with Wilkinson's shift fewer than two are needed for each eigenvalue. An off-diagonal entry
 * is negligible beside the geometric mean of its diagonal neighbours. QL is QR on the matrix read backwards. */
#include "core/methods/hermitian/rotation_log.h"
#include "core/methods/hermitian/spectrum.h"

/* After so many sweeps without a deflation a shifted iteration is in trouble, and an unshifted one hopeless. */
enum { STALL = 10, UNSHIFTED_STALL = 10000 };

typedef struct {
    eig_run *run;
    int n, variant;
    double *d, *e;
    double norm, tolerance;
    int low, high; /* the active block */
    long stalled;
    eig_rotation_log *log;
} iteration;

static int shown_index(const iteration *it, int i) {
    return it->variant == EIG_QR_QL ? it->n - 1 - i : i;
}

/* The square of what the stopping test watches. Beside zeros on the diagonal, the norm has to be the measure. */
static double coupling_squared(const iteration *it, int i) {
    double floor = (it->stalled > STALL ? it->norm * it->norm : 0) + 1e-270;
    return it->e[i] * it->e[i] / (fabs(it->d[i] * it->d[i + 1]) + floor);
}

static void find_active_block(iteration *it) {
    it->low = it->high;
    while (it->low > 0 && coupling_squared(it, it->low - 1) > it->tolerance * it->tolerance)
        it->low--;
    if (it->low > 0)
        it->e[it->low - 1] = 0;
}

/* Of the smaller rotation that makes the trailing 2 × 2 block diagonal. */
static double wilkinson_tangent(const iteration *it) {
    double e = it->e[it->high - 1], half_gap = (it->d[it->high - 1] - it->d[it->high]) / 2;
    return e / (half_gap + (half_gap < 0 ? -1 : 1) * eig_abs(CMPLX(half_gap, e)));
}

static double choose_shift(const iteration *it) {
    double corner = it->d[it->high], wilkinson = corner - it->e[it->high - 1] * wilkinson_tangent(it);
    if (it->variant == EIG_QR_CORNER) /* stuck for good on a spectrum that is symmetric about the corner */
        return it->stalled % STALL == STALL - 1 ? wilkinson : corner;
    if (it->variant == EIG_QR_UNSHIFTED) { /* which cannot part ±λ, so a last block like that is solved outright */
        double other = it->d[it->high - 1] + corner - wilkinson;
        bool alike = fmin(fabs(other), fabs(wilkinson)) > 0.99 * fmax(fabs(other), fabs(wilkinson));
        return it->high - it->low == 1 && alike ? wilkinson : 0;
    }
    return wilkinson;
}

/* The first rotation is that of the shifted matrix's QR factorization; the others chase its bulge down. */
static void sweep(iteration *it, double shift) {
    double *d = it->d, *e = it->e, x = d[it->low] - shift, bulge = e[it->low];
    double *logged = it->log ? eig_log_sweep(it->run, it->log, it->low, it->high - it->low) : NULL;
    for (int k = it->low; k < it->high; k++) {
        double r = eig_abs(CMPLX(x, bulge)), c = r > DBL_MIN ? x / r : 1, s = r > DBL_MIN ? bulge / r : 0;
        if (k > it->low)
            e[k - 1] = r;
        double mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
        d[k] += s * mixed;
        d[k + 1] -= s * mixed;
        x = e[k] = c * mixed - e[k];
        if (k + 1 < it->high) {
            bulge = s * e[k + 1];
            e[k + 1] *= c;
        }
        if (logged) {
            *logged++ = c;
            *logged++ = s;
        }
    }
}

/* On a block of order two, a sweep with Wilkinson's shift ends at the diagonal. This form of it rounds less. */
static void last_sweep(iteration *it) {
    double *d = it->d + it->low, e = it->e[it->low], t = wilkinson_tangent(it), c = 1 / sqrt(1 + t * t);
    d[0] += t * e;
    d[1] -= t * e;
    it->e[it->low] = 0;
    if (it->log)
        memcpy(eig_log_sweep(it->run, it->log, it->low, 1), (double[]){c, t * c}, 2 * sizeof(double));
}

static void emit_sweep(const iteration *it, long number, double shift) {
    int first = shown_index(it, it->low), last = shown_index(it, it->high), n = it->n;
    eig_step step = {.phase = EIG_SWEEP,
                     .fields = EIG_HAS_ERROR | EIG_HAS_SHIFTS,
                     .iteration = number,
                     .error = sqrt(coupling_squared(it, it->high - 1)),
                     .p = EIG_MIN(first, last),
                     .q = EIG_MAX(first, last),
                     .count = it->variant != EIG_QR_UNSHIFTED || shift != 0,
                     .shifts = {shift}};
    if (it->run->trace == EIG_TRACE_FULL) {
        step.matrix = eig_array_zeros(it->run, n, n, false);
        for (int i = 0; i < n; i++)
            for (int j = EIG_MAX(i - 1, 0); j <= EIG_MIN(i + 1, n - 1); j++)
                eig_set(step.matrix, shown_index(it, i), shown_index(it, j), i == j ? it->d[i] : it->e[EIG_MIN(i, j)]);
    }
    void *shown = step.matrix.values;
    eig_emit(it->run, &step);
    eig_free(it->run, shown);
}

static eig_stop_reason iterate(iteration *it, const eig_task *task, long *sweeps) {
    bool unshifted = it->variant == EIG_QR_UNSHIFTED;
    long cap = eig_iteration_cap(task, (long)(unshifted ? UNSHIFTED_STALL : 40) * (it->n + 1));
    for (it->high = it->n - 1; it->high >= 0;) {
        find_active_block(it);
        if (it->low == it->high) {
            eig_emit_deflation(it->run, *sweeps, shown_index(it, it->high), it->d[it->high]);
            it->high--;
            it->stalled = 0;
            continue;
        }
        if (*sweeps >= cap)
            return EIG_MAX_ITERATIONS;
        if (it->stalled >= UNSHIFTED_STALL && !task->max_iterations)
            return EIG_STAGNATED;
        double shift = choose_shift(it), left = (double)it->high / it->n;
        if (it->high - it->low == 1 && !unshifted && it->variant != EIG_QR_CORNER)
            last_sweep(it);
        else
            sweep(it, shift);
        it->stalled++;
        ++*sweeps;
        if (eig_tracing(it->run))
            emit_sweep(it, *sweeps, shift);
        eig_tick(it->run, 60.0 * (it->high - it->low), 0.8 - 0.5 * left * left);
    }
    return EIG_CONVERGED;
}

eig_spectrum eig_tridiagonal_qr(eig_run *run, const eig_task *task, const eig_tridiagonal *t, int variant,
                                eig_pairs *pairs, eig_array *vectors) {
    int n = t->t.n;
    iteration it = {.run = run, .n = n, .variant = variant, .norm = t->norm};
    it.tolerance = eig_tolerance(task, EIG_EPS / 2);
    if (vectors)
        eig_require_dense(run, n, n);
    eig_plan(run, eig_block_end(&t->t, 0) == n ? 30.0 * n * n : 0, vectors ? 16.0 * n * n : 0);
    eig_spectrum spectrum = {n, it.d = EIG_NEW(run, double, 2 * (size_t)n), EIG_NEW(run, int, n)};
    it.e = it.d + n;
    for (int i = 0; i < n; i++) {
        spectrum.rows[i] = shown_index(&it, i);
        it.d[i] = t->t.d[spectrum.rows[i]];
        it.e[i] = i + 1 < n ? t->t.e[EIG_MIN(spectrum.rows[i], shown_index(&it, i + 1))] : 0;
    }
    it.log = vectors ? eig_log_new(run, n, spectrum.rows) : NULL;
    pairs->stop = iterate(&it, task, &pairs->iterations);
    if (vectors)
        *vectors = eig_log_finish(run, it.log);
    return spectrum;
}
