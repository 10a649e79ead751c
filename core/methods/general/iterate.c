/* The QR and LR iterations on a Hessenberg matrix (Francis, Comput. J. 4, 1961; Rutishauser, 1958; Golub and Van Loan,
 * Matrix Computations, §7.5): deflation and the choice of shifts. A sweep costs O(n²), and a shifted iteration needs
 * two or three for each eigenvalue. A subdiagonal entry is negligible beside its two diagonal neighbours. */
#include "core/methods/general/schur.h"
#include "core/methods/general/sweeps.h"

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
    size = fmax(size, DBL_MIN);
    eig_complex half_gap = (H(k - 1, k - 1) - H(k, k)) / size / 2, product = H(k, k - 1) / size * H(k - 1, k) / size;
    eig_complex root = csqrt(half_gap * half_gap + product);
    eig_complex farther = half_gap + (creal(half_gap * conj(root)) < 0 ? -root : root);
    roots[1] = H(k, k) + size * farther;
    roots[0] = farther == 0 ? roots[1] : H(k, k) - size * (product / farther);
    if (!EIG_COMPLEX && cimag(root) != 0)
        roots[0] = conj(roots[1]);
}

/* A shift that owes nothing to the symmetry that has trapped the usual ones, from either end of the block in turn. */
static eig_complex exceptional_shift(const iteration *it) {
    int k = it->stalled % (2L * STALL) ? it->m.high : it->m.low + 1;
    double size = modulus(H(k, k - 1)) + (k - 1 > it->m.low ? modulus(H(k - 1, k - 2)) : 0);
    uint64_t seed = (uint64_t)it->stalled;
    return H(k, k) + size * cexp(I * (0.8 + 0.4 * eig_random(&seed)));
}

static void choose_shifts(iteration *it) {
    eig_complex *shifts = it->shifts;
    bool last_block = it->m.high - it->m.low == 1;
    trailing_eigenvalues(it, shifts);
    it->shift_count = it->kind == EIG_SWEEP_FRANCIS && !(last_block && EIG_COMPLEX) ? 2 : 1;
    if (is_unshifted(it->kind)) { /* which cannot part equal moduli, so a last block like that is solved outright */
        double first = eig_abs(shifts[0]), second = eig_abs(shifts[1]);
        bool alike = last_block && fmin(first, second) >= 0.99 * fmax(first, second);
        it->shift_count = alike ? BY_TYPE(2, 1) : 0;
    } else if (it->shift_count == 2 && last_block) {
        return;
    } else if (it->stalled > 0 && it->stalled % STALL == 0) {
        shifts[0] = exceptional_shift(it);
        shifts[1] = conj(shifts[0]);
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

/* Returns false on a breakdown. */
static bool sweep(iteration *it) {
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

static void emit_sweep(const iteration *it) {
    const hessenberg *m = &it->m;
    double error = is_conjugate_block(it) ? 0 : coupling(it, m->high);
    if (m->high - m->low > 1 && (it->shift_count == 2 || it->shift_count == 0))
        error = fmin(error, coupling(it, m->high - 1));
    eig_emit(m->run, &(eig_step){.phase = EIG_SWEEP,
                                 .fields = EIG_HAS_ERROR | EIG_HAS_SHIFTS,
                                 .iteration = it->sweeps,
                                 .error = error,
                                 .p = m->low,
                                 .q = m->high,
                                 .count = it->shift_count,
                                 .shifts = {it->shifts[0], it->shifts[1]},
                                 .matrix = view(m->h, m->n, m->n)});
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
        if (!sweep(it))
            return EIG_BREAKDOWN;
        it->sweeps++;
        it->stalled++;
        if (eig_tracing(it->m.run))
            emit_sweep(it);
        double left = (double)it->m.high / n;
        eig_tick(it->m.run, 20.0 * n * (it->m.high - it->m.low), 0.9 - 0.6 * left * left);
    }
    return EIG_CONVERGED;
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
    iteration it = {.m = {run, h.rows, h.values, z.values, .work = new_matrix(run, h.rows, 3)},
                    .kind = kind == EIG_SWEEP_LAPACK ? EIG_SWEEP_FRANCIS : kind,
                    .norm = eig_array_norm(h),
                    .tolerance = eig_tolerance(task, EIG_EPS / 2)};
    pairs->stop = iterate(&it, task);
    pairs->iterations = it.sweeps;
    if (!eig_array_is_finite(h)) { /* LR's entries can grow without bound */
        pairs->stop = EIG_BREAKDOWN;
        for (int i = 0; i < h.rows; i++)
            for (int j = EIG_MAX(i - 1, 0); j < h.rows; j++)
                eig_set(h, i, j, eig_is_finite(eig_get(h, i, j)) ? eig_get(h, i, j) : 0);
    }
}
