/* The QR and LR iterations on a Hessenberg matrix (Francis, Comput. J. 4, 1961; Rutishauser, 1958; Golub and Van Loan,
 * Matrix Computations, §7.5): deflation and the choice of shifts. A sweep costs O(n²), and a shifted iteration needs
 * two or three for each eigenvalue. A subdiagonal entry is negligible beside its two diagonal neighbours. */
#include "core/methods/general/multishift.h"
#include "core/methods/general/schur.h"

#define H(i, j) AT(it->m.h, it->m.n, i, j)

/* Every STALL sweeps without a deflation the shift is an exceptional one. Without shifts, patience lasts longer. */
enum { STALL = 10, UNSHIFTED_STALL = 10000, LR_RETRIES = 8 };

typedef struct {
    hessenberg m;
    eig_sweep_kind kind;
    double norm, tolerance;
    long sweeps, stalled;
    eig_complex shifts[2];
    int shift_count;
    shift_pair *train; /* for a multishift sweep */
    int bulges;        /* in it, if it is due */
    bool is_window;    /* of a larger matrix, whose progress is the one that counts */
} iteration;

static bool is_unshifted(eig_sweep_kind kind) {
    return kind == EIG_SWEEP_UNSHIFTED || kind == EIG_SWEEP_LR_UNSHIFTED;
}

/* What the stopping test watches of entry (k, k − 1). After a stall, as on a zero diagonal, the norm is the measure. */
static double coupling(const iteration *it, int k) {
    double beside = modulus(H(k - 1, k - 1)) + modulus(H(k, k));
    return modulus(H(k, k - 1)) / (beside + (it->stalled > 2 * STALL ? it->norm : 1e-280));
}

static void find_active_block(iteration *it) {
    int low = it->m.high;
    while (low > 0 && coupling(it, low) > it->tolerance)
        low--;
    if (low > 0)
        H(low, low - 1) = 0;
    it->m.low = low;
}

/* The eigenvalues of the trailing 2 × 2 block, the one nearer the corner first. */
static void trailing_eigenvalues(const iteration *it, eig_complex roots[2]) {
    int k = it->m.high;
    double size = modulus(H(k - 1, k - 1) - H(k, k)) + sqrt(modulus(H(k, k - 1))) * sqrt(modulus(H(k - 1, k)));
    if (H(k - 1, k) == 0) { /* the entry beneath may be too large for that size */
        roots[0] = H(k, k);
        roots[1] = H(k - 1, k - 1);
        return;
    }
    size = fmax(size, DBL_MIN);
    eig_complex half_gap = (H(k - 1, k - 1) - H(k, k)) / size / 2, product = H(k, k - 1) / size * H(k - 1, k) / size;
    eig_complex root = csqrt(half_gap * half_gap + product);
    eig_complex farther = half_gap + (creal(half_gap * conj(root)) < 0 ? -root : root);
    roots[1] = H(k, k) + size * farther;
    roots[0] = farther == 0 ? roots[1] : H(k, k) - size * (product / farther);
    if (!EIG_COMPLEX && cimag(root) != 0)
        roots[0] = conj(roots[1]);
}

/* Shifts that owe nothing to the symmetry that has trapped the usual ones, from the entries about row k. */
static void exceptional_shifts(const iteration *it, int k, eig_complex shifts[2]) {
    double size = modulus(H(k, k - 1)) + (k - 1 > it->m.low ? modulus(H(k - 1, k - 2)) : 0);
    uint64_t seed = (uint64_t)it->stalled;
    shifts[0] = H(k, k) + size * cexp(I * (0.8 + 0.4 * eig_random(&seed)));
    shifts[1] = conj(shifts[0]);
}

static void choose_shifts(iteration *it) {
    eig_complex *shifts = it->shifts;
    bool last_block = it->m.high - it->m.low == 1;
    trailing_eigenvalues(it, shifts);
    bool in_pairs = it->kind == EIG_SWEEP_FRANCIS || it->kind == EIG_SWEEP_MULTISHIFT;
    it->shift_count = in_pairs && !(last_block && EIG_COMPLEX) ? 2 : 1;
    if (is_unshifted(it->kind)) { /* which cannot part equal moduli, so a last block like that is solved outright */
        double first = eig_abs(shifts[0]), second = eig_abs(shifts[1]);
        bool alike = last_block && fmin(first, second) >= 0.99 * fmax(first, second);
        it->shift_count = alike ? BY_TYPE(2, 1) : 0;
    } else if (it->shift_count == 2 && last_block) {
        return;
    } else if (it->stalled > 0 && it->stalled % STALL == 0) {
        exceptional_shifts(it, it->stalled % (2L * STALL) ? it->m.high : it->m.low + 1, shifts);
    } else if (it->kind == EIG_SWEEP_CORNER) {
        shifts[0] = H(it->m.high, it->m.high);
    } else if (!EIG_COMPLEX && cimag(shifts[0]) == 0) {
        shifts[1] = shifts[0]; /* two different real shifts can favour two clusters equally, and so neither */
    }
}

/* LR has no pivoting to offer. A shift that meets a small pivot is moved; without a shift, that is the end. */
static bool lr_sweep(iteration *it, scalar shift) {
    if (it->shift_count == 0)
        return GENERIC(eig_lr_sweep)(&it->m, 0, 1 / EIG_EPS);
    uint64_t seed = (uint64_t)it->sweeps;
    double size = modulus(H(it->m.high, it->m.high - 1)) + modulus(H(it->m.high - 1, it->m.high)) + modulus(shift);
    for (int attempt = 0; attempt < LR_RETRIES; attempt++) {
        it->shifts[0] = shift + (attempt ? size * eig_random(&seed) : 0);
        if (GENERIC(eig_lr_sweep)(&it->m, to_scalar(it->shifts[0]), pow(10, 3 + attempt)))
            return true;
    }
    return false;
}

/* ---- Many shifts ---- */

/* A smaller block gets Francis's sweeps. Every TRAIN_STALL trains without a deflation have exceptional shifts. */
enum { LEAST_FOR_TRAINS = 12, TRAIN_STALL = 4, MOST_BULGES = 64 };

/* A window costs its width cubed, and a bulge the order squared, so the width goes with the order to the power 2/3. The
 * factors are by trial, and the time depends little on them. */
static const double WINDOW_FACTOR = 0.72, MUCH_DEFLATED = 0.3;
enum { ROWS_A_BULGE = 3 };

static int block_order(const iteration *it) {
    return it->m.high + 1 - it->m.low;
}

/* After a long stall the simpler iteration takes over, until the next deflation. */
static bool takes_trains(const iteration *it) {
    return it->kind == EIG_SWEEP_MULTISHIFT && block_order(it) >= LEAST_FOR_TRAINS && it->stalled < 2L * STALL;
}

/* A block that is hardly wider than the usual window is taken whole. */
static int window_width(const iteration *it) {
    int order = block_order(it), width = (int)(WINDOW_FACTOR * pow(it->m.n, 2.0 / 3));
    return 2 * order <= 3 * width ? order : EIG_MIN(width, order / 2 + 1);
}

/* A window that has deflated much is followed by another. Otherwise a sweep is due. */
static void examine_window(iteration *it) {
    const hessenberg *m = &it->m;
    int width = window_width(it), bulges = EIG_MIN(EIG_MAX(width / ROWS_A_BULGE, 2), MOST_BULGES);
    window_findings found = GENERIC(eig_deflate_early)(m, width, it->tolerance, it->train, bulges);
    eig_emit(m->run, &(eig_step){.phase = EIG_WINDOW,
                                 .fields = EIG_HAS_ERROR | EIG_HAS_SHIFTS,
                                 .iteration = it->sweeps + 1,
                                 .error = found.coupling,
                                 .p = m->high + 1 - width,
                                 .q = m->high,
                                 .matrix = view(m->h, m->n, m->n)});
    it->bulges = found.deflated > MUCH_DEFLATED * width ? 0 : found.bulges;
    if (found.deflated == 0 && (found.bulges == 0 || it->stalled % TRAIN_STALL == TRAIN_STALL - 1))
        for (it->bulges = 0; it->bulges < bulges; it->bulges++)
            exceptional_shifts(it, m->high - 2 * it->bulges, it->train[it->bulges]);
}

/* ---- The iteration ---- */

/* Returns false on a breakdown. */
static bool sweep(iteration *it) {
    if (it->bulges > 0) {
        GENERIC(eig_multishift_sweep)(&it->m, it->train, it->bulges);
        memcpy(it->shifts, it->train[it->bulges - 1], sizeof it->shifts);
        it->shift_count = 2;
        return true;
    }
    choose_shifts(it);
    if (it->shift_count == 1)
        it->shifts[0] = to_scalar(it->shifts[0]);
    scalar shift = it->shift_count ? to_scalar(it->shifts[0]) : 0;
    if (it->shift_count == 2 && it->m.high - it->m.low == 1)
        BY_TYPE(eig_standardize_block(&it->m), (void)0);
    else if (it->shift_count == 2)
        GENERIC(eig_francis_sweep)(&it->m, it->shifts);
    else if (it->kind == EIG_SWEEP_LR_SHIFTED || it->kind == EIG_SWEEP_LR_UNSHIFTED)
        return lr_sweep(it, shift) && norm2(it->m.high + 1, &H(0, it->m.high)) < 1e100 &&
               norm2(it->m.low + 2, &H(0, it->m.low)) < 1e100;
    else
        GENERIC(eig_qr_sweep)(&it->m, shift);
    return true;
}

static bool is_conjugate_block(const iteration *it) {
    int k = it->m.low;
    return it->m.high == k + 1 && !EIG_COMPLEX && H(k, k) == H(k + 1, k + 1) && H(k, k + 1) != 0 &&
           (real_part(H(k, k + 1)) < 0) != (real_part(H(k + 1, k)) < 0);
}

/* Each bulge of a train is a step. Only the state after the last of them has ever existed. */
static void emit_sweep(const iteration *it) {
    const hessenberg *m = &it->m;
    eig_step step = {.phase = EIG_SWEEP,
                     .fields = EIG_HAS_SHIFTS,
                     .iteration = it->sweeps,
                     .p = m->low,
                     .q = m->high,
                     .count = it->shift_count};
    for (int b = 0; b + 1 < it->bulges; b++) {
        memcpy(step.shifts, it->train[b], sizeof step.shifts);
        eig_emit(m->run, &step);
    }
    memcpy(step.shifts, it->shifts, sizeof step.shifts);
    step.fields |= EIG_HAS_ERROR;
    step.error = is_conjugate_block(it) ? 0 : coupling(it, m->high);
    if (m->high - m->low > 1 && (it->shift_count == 2 || it->shift_count == 0))
        step.error = fmin(step.error, coupling(it, m->high - 1));
    step.matrix = view(m->h, m->n, m->n);
    eig_emit(m->run, &step);
}

static void deflate(iteration *it) {
    int low = it->m.low, high = it->m.high;
    eig_complex roots[2] = {H(high, high)};
    if (low < high)
        trailing_eigenvalues(it, roots);
    for (int k = high; k >= low; k--)
        eig_emit_deflation(it->m.run, it->sweeps, k, roots[high - k]);
    it->m.high = low - 1;
    it->stalled = 0;
}

static eig_stop_reason iterate(iteration *it, const eig_task *task) {
    int n = it->m.n;
    long cap = eig_iteration_cap(task, (long)(is_unshifted(it->kind) ? UNSHIFTED_STALL : 60) * (n + 10));
    for (it->m.high = n - 1; it->m.high >= 0;) {
        find_active_block(it);
        if (it->m.low == it->m.high || is_conjugate_block(it)) {
            deflate(it);
            continue;
        }
        if (it->sweeps >= cap)
            return EIG_MAX_ITERATIONS;
        if (it->stalled >= UNSHIFTED_STALL && !task->max_iterations)
            return EIG_STAGNATED;
        if (!takes_trains(it)) {
            it->bulges = 0;
        } else if (it->bulges == 0) {
            examine_window(it);
            continue;
        }
        if (!sweep(it))
            return EIG_BREAKDOWN;
        it->sweeps++;
        it->stalled++;
        if (eig_tracing(it->m.run))
            emit_sweep(it);
        it->bulges = 0;
        double left = (double)it->m.high / n;
        eig_tick(it->m.run, 20.0 * n * (it->m.high - it->m.low), it->is_window ? 0 : 0.9 - 0.6 * left * left);
    }
    return EIG_CONVERGED;
}

static iteration begin(eig_run *run, const eig_task *task, eig_sweep_kind kind, eig_array h, eig_array z) {
    return (iteration){.m = {run, h.rows, h.values, z.values, .work = new_matrix(run, h.rows, 3)},
                       .kind = kind,
                       .norm = eig_array_norm(h),
                       .tolerance = eig_tolerance(task, EIG_EPS / 2),
                       .train = kind == EIG_SWEEP_MULTISHIFT ? EIG_NEW(run, shift_pair, MOST_BULGES) : NULL};
}

bool GENERIC(eig_window_schur)(eig_run *run, eig_array t, eig_array z) {
    const eig_task task = {0};
    iteration it = begin(run, &task, eig_fastest_sweep(t.rows), t, z);
    it.is_window = true;
    return iterate(&it, &task) == EIG_CONVERGED && eig_array_is_finite(t);
}

/* What xHSEQR leaves after a failure is still a Hessenberg matrix similar to the first. */
static bool by_lapack(eig_run *run, int n, scalar *h, scalar *z) {
    size_t mark = eig_arena_mark(run->arena);
    int size = 11 * n + 8192;
    scalar *w = new_matrix(run, n, 2), *work = new_matrix(run, size, 1);
#if EIG_COMPLEX
    int info = LAPACK(hseqr, 'S', z ? 'V' : 'N', n, 1, n, h, n, w, z, n, work, size);
#else
    int info = LAPACK(hseqr, 'S', z ? 'V' : 'N', n, 1, n, h, n, w, w + n, z, n, work, size);
#endif
    eig_arena_release(run->arena, mark);
    eig_tick(run, 10.0 * n * n * n, 0.9);
    return info == 0;
}

void GENERIC(eig_hessenberg_iterate)(eig_run *run, const eig_task *task, eig_sweep_kind kind, eig_array h, eig_array z,
                                     eig_pairs *pairs) {
    if (kind == EIG_SWEEP_LAPACK && by_lapack(run, h.rows, h.values, z.values))
        return;
    iteration it = begin(run, task, kind == EIG_SWEEP_LAPACK ? EIG_SWEEP_FRANCIS : kind, h, z);
    pairs->stop = iterate(&it, task);
    pairs->iterations = it.sweeps;
    if (!eig_array_is_finite(h)) { /* LR's entries can grow without bound */
        pairs->stop = EIG_BREAKDOWN;
        for (int i = 0; i < h.rows; i++)
            for (int j = EIG_MAX(i - 1, 0); j < h.rows; j++)
                eig_set(h, i, j, eig_is_finite(eig_get(h, i, j)) ? eig_get(h, i, j) : 0);
    }
}
