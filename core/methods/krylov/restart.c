/* The small problem of a Krylov decomposition, and the restart that follows from it (Stewart, SIAM J. Matrix Anal.
 * Appl. 23, 2001). */
#include "core/methods/krylov/decomposition.h"
#include "core/spread.h"

#define H(i, j) KRYLOV_H(k, i, j)
#define V(j) (&AT(k->v, k->n, 0, j))

static eig_complex block_value(const scalar *t, int stride, int order, int j, int *width) {
    *width = !EIG_COMPLEX && j + 1 < order && AT(t, stride, j + 1, j) != 0 ? 2 : 1;
    double imaginary =
        *width == 2 ? sqrt(modulus(AT(t, stride, j + 1, j))) * sqrt(modulus(AT(t, stride, j, j + 1))) : 0;
    return AT(t, stride, j, j) + I * imaginary;
}

eig_complex GENERIC(eig_krylov_value)(const krylov *k, int j, int *width) {
    return block_value(k->h, k->capacity, k->size, j, width);
}

/* The small problem is LAPACK's. */
static void schur_form(const krylov *k, int order, scalar *t, scalar *q) {
    int stride = k->capacity, size = 8 * order, info;
    scalar *work = new_matrix(k->run, size, 1), *values = new_matrix(k->run, order, 2);
    double *reals = EIG_NEW(k->run, double, 4 * order);
    if (!k->lanczos) {
#if EIG_COMPLEX
        info = LAPACK(gees, 'V', 'N', NULL, order, t, stride, &(int){0}, values, q, order, work, size, reals, NULL);
#else
        info = LAPACK(gees, 'V', 'N', NULL, order, t, stride, &(int){0}, values, reals, q, order, work, size, NULL);
#endif
    } else {
        LAPACK(lacpy, 'A', order, order, t, stride, q, order);
#if EIG_COMPLEX
        info = LAPACK(heev, 'V', 'L', order, q, order, reals, work, size, reals + order);
#else
        info = LAPACK(syev, 'V', 'L', order, q, order, reals, work, size);
#endif
        for (int j = 0; j < order; j++)
            for (int i = 0; i < order; i++)
                AT(t, stride, i, j) = i == j ? reals[j] : 0;
    }
    if (info != 0)
        eig_fail(k->run, EIG_FAILED, NULL, "LAPACK failed on the projected problem (info %d).", info);
}

static void move_block(const krylov *k, int order, scalar *t, int from, int to) {
    int stride = k->capacity;
    if (k->lanczos) {
        BLAS(swap)(1, &AT(t, stride, from, from), 1, &AT(t, stride, to, to), 1);
        BLAS(swap)(order, &AT(k->rotation, order, 0, from), 1, &AT(k->rotation, order, 0, to), 1);
        return;
    }
#if EIG_COMPLEX
    LAPACK(trexc, 'V', order, t, stride, k->rotation, order, from + 1, to + 1);
#else
    LAPACK(trexc, 'V', order, t, stride, k->rotation, order, &(int){from + 1}, &(int){to + 1}, k->coefficients);
#endif
}

/* X times the first `kept` columns of the rotation, in place. */
typedef struct {
    const krylov *k;
    scalar *x;
    int rows, stride, kept;
} turning;

enum { PIECE_ROWS = 256 };

static void rotate_piece(const void *job, int piece, void *scratch) {
    const turning *t = job;
    int order = t->k->size - t->k->locked, count = EIG_MIN(PIECE_ROWS, t->rows - piece * PIECE_ROWS);
    scalar *x = t->x + piece * PIECE_ROWS;
    eig_tile part = tile_at(x, count, order, t->stride), u = tile_at(t->k->rotation, order, t->kept, order);
    kernels_of(t->k->run)->product("NN", 1, part, u, 0, tile_at(scratch, count, t->kept, count));
    LAPACK(lacpy, 'A', count, t->kept, scratch, count, x, t->stride);
}

static void rotate(turning t) {
    double cost = 2 * OPERATION * PIECE_ROWS * t.kept * (t.k->size - t.k->locked);
    eig_spread(t.k->run, (eig_pieces){rotate_piece, &t, eig_piece_count(t.rows, PIECE_ROWS), cost,
                                      .scratch = (size_t)t.kept * PIECE_ROWS * sizeof(scalar)});
}

void GENERIC(eig_krylov_sort)(krylov *k) {
    int order = k->size - k->locked, stride = k->capacity, width;
    scalar *t = &H(k->locked, k->locked);
    size_t mark = eig_arena_mark(k->run->arena);
    eig_spend(k->m, krylov_restart_cost(k, order));
    schur_form(k, order, t, k->rotation);
    eig_arena_release(k->run->arena, mark);
    for (int place = 0; place < order; place += width) {
        int best = place;
        double best_rank = INFINITY;
        for (int j = place; j < order; j += width) {
            eig_complex value = eig_transformation_undo(k->m, block_value(t, stride, order, j, &width));
            double rank = eig_priority(k->m, value);
            best = rank < best_rank ? j : best;
            best_rank = fmin(rank, best_rank);
        }
        if (best != place)
            move_block(k, order, t, best, place);
        block_value(t, stride, order, place, &width);
    }
    rotate((turning){k, &H(0, k->locked), k->locked, stride, order});
    rotate((turning){k, &H(k->size, k->locked), k->ahead, stride, order});
}

void GENERIC(eig_krylov_truncate)(krylov *k, int locked, int size) {
    if (size > k->locked)
        rotate((turning){k, V(k->locked), k->n, k->n, size - k->locked});
    memmove(V(size), V(k->size), (size_t)k->n * (size_t)k->ahead * sizeof *k->v);
    for (int j = 0; j < k->capacity; j++) {
        int coupled = j >= locked && j < size ? k->ahead : 0;
        for (int i = j < size ? size : 0; i < k->capacity; i++)
            H(i, j) = i >= size && i < size + coupled ? H(i - size + k->size, j) : 0;
    }
    k->locked = locked;
    k->size = k->kept = size;
}
