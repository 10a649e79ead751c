/* The whole spectrum of a tridiagonal matrix, for auto. Each unreduced block goes its own way, so the flat tail of a
 * matrix of low rank is not iterated on. */
#include "core/methods/hermitian/spectrum.h"

/* Past this, orthogonalization costs more than divide and conquer. */
enum { MOST_CROWDING = 8 };

static void discard(eig_run *run, eig_array *y) {
    eig_free(run, y->values);
    *y = (eig_array){0};
}

/* With vectors, by the first of three ways that passes its check. */
static eig_spectrum solve_unreduced(eig_run *run, const eig_task *task, const eig_tridiagonal *t, eig_pairs *pairs,
                                    eig_array *y) {
    eig_spectrum spectrum;
    if (!y || eig_tridiagonal_crowding(run, t) <= MOST_CROWDING) {
        spectrum = eig_tridiagonal_bisect(run, &(eig_task){.a = task->a}, t, true, pairs);
        if (!y)
            return spectrum;
        *y = eig_tridiagonal_vectors(run, t, &spectrum);
        if (eig_tridiagonal_check(run, t, spectrum.values, *y))
            return spectrum;
        discard(run, y);
    }
    *pairs = (eig_pairs){.algorithm = "tridiagonal form and divide and conquer"};
    spectrum = eig_tridiagonal_divide(run, t, y);
    if (eig_tridiagonal_check(run, t, spectrum.values, *y))
        return spectrum;
    discard(run, y);
    pairs->algorithm = "tridiagonal form and implicit QR";
    return eig_tridiagonal_qr(run, task, t, EIG_QR_WILKINSON, pairs, y);
}

/* The reply names the way of the largest block. */
typedef struct {
    eig_spectrum spectrum;
    eig_array y;
    eig_pairs pairs;
    int largest;
} assembly;

static void add_block(eig_run *run, const eig_task *task, const eig_tridiagonal *t, int first, int end,
                      const char *algorithm, assembly *all) {
    size_t mark = eig_arena_mark(run->arena), size = (size_t)(end - first) * sizeof(double);
    eig_tridiagonal block = {.t = eig_tridiagonal_block(&t->t, first, end)};
    block.norm = eig_tridiagonal_norm(&block.t);
    eig_pairs own = {.algorithm = algorithm};
    eig_array y = {0};
    eig_spectrum spectrum = solve_unreduced(run, task, &block, &own, all->y.values ? &y : NULL);
    memcpy(all->spectrum.values + first, spectrum.values, size);
    for (int j = 0; j < y.columns; j++)
        memcpy((double *)eig_array_columns(all->y, first + j, 1).values + first, eig_array_columns(y, j, 1).values,
               size);
    all->pairs.algorithm = block.t.n > all->largest ? own.algorithm : all->pairs.algorithm;
    all->largest = EIG_MAX(all->largest, block.t.n);
    all->pairs.iterations = EIG_MAX(all->pairs.iterations, own.iterations);
    all->pairs.stop = EIG_MAX(all->pairs.stop, own.stop);
    all->pairs.entrywise &= own.entrywise;
    eig_arena_release(run->arena, mark);
}

eig_spectrum eig_tridiagonal_whole(eig_run *run, const eig_task *task, const eig_tridiagonal *t, eig_pairs *pairs,
                                   eig_array *y) {
    int n = t->t.n;
    if (eig_block_end(&t->t, 0) == n)
        return solve_unreduced(run, task, t, pairs, y);
    assembly all = {.spectrum = {n, memcpy(EIG_NEW(run, double, n), t->t.d, (size_t)n * sizeof(double)), NULL},
                    .y = y ? eig_array_identity(run, n, false) : (eig_array){0},
                    .pairs = *pairs};
    all.pairs.entrywise = task->a->lower <= 1;
    for (int first = 0, end; first < n; first = end) {
        end = eig_block_end(&t->t, first);
        if (end - first > 1)
            add_block(run, task, t, first, end, pairs->algorithm, &all);
    }
    *pairs = all.pairs;
    if (y)
        *y = all.y;
    return all.spectrum;
}
