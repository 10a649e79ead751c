#include "core/methods/krylov/decomposition.h"

#define H(i, j) KRYLOV_H(k, i, j)
#define V(j) (&AT(k->v, k->n, 0, j))

/* About 1/√2: a pass that leaves this share of a vector has removed less than it left. */
static const double MOSTLY_KEPT = 0.7;

krylov GENERIC(eig_krylov_new)(eig_run *run, const eig_transformation *m, int capacity) {
    int n = m->order;
    eig_plan_stretch(run, 100 * OPERATION * capacity * capacity * capacity); /* for the Schur form, and sorting it */

    return (krylov){run,
                    m,
                    n,
                    capacity,
                    .v = eig_array_new(run, n, capacity + 1, EIG_COMPLEX).values,
                    .h = new_matrix(run, capacity + 1, capacity + 1),
                    .rotation = new_matrix(run, capacity, capacity),
                    .work = new_matrix(run, n, 1),
                    .coefficients = new_matrix(run, capacity + 1, 1)};
}

/* Returns the length of x, and in `*weighted` the vector that inner products with x are taken through. */
static double weigh(krylov *k, const scalar *x, const scalar **weighted) {
    *weighted = x;
    if (!k->m->lanczos || !k->m->b)
        return norm2(k->n, x);
    eig_apply_vector(k->m->b, EIG_COMPLEX, x, k->work);
    *weighted = k->work;
    return sqrt(fmax(real_part(dot(k->n, x, k->work)), 0));
}

/* Classical Gram-Schmidt, twice: after one pass a vector inherits the errors of those before, and over hundreds of
 * restarts that compounds. A third follows if the second removed much (Daniel, Gragg, Kaufman and Stewart). */
double GENERIC(eig_krylov_orthonormalize)(krylov *k, int j, scalar *coefficients) {
    const scalar *weighted;
    double first = weigh(k, V(j), &weighted), length = first, before = first;
    for (int pass = 0; j > 0 && (pass < 2 || (pass == 2 && length < MOSTLY_KEPT * before)); pass++) {
        gemv(true, k->n, j, 1, k->v, weighted, 0, k->coefficients);
        gemv(false, k->n, j, -1, k->v, k->coefficients, 1, V(j));
        if (coefficients)
            axpy(j, 1, k->coefficients, coefficients);
        before = length;
        length = weigh(k, V(j), &weighted);
        eig_tick(k->run, 4.0 * k->n * j, 0);
    }
    if (!(length > 8 * EIG_EPS * first && length >= MOSTLY_KEPT * before && isfinite(length)))
        return 0;
    scale(k->n, 1 / length, V(j));
    return length;
}

/* With a singular B, a vector has to lie in the range of M: the rest of it would be invisible to the inner product. */
static bool take_direction(krylov *k, int j, const scalar *given) {
    if (j == k->n)
        return false;
    if (given)
        copy(k->n, given, V(j));
    else
        fill_random(k->n, V(j), ++k->seed << 32);
    for (int pass = 0; k->m->inverted && k->m->b && pass < 2; pass++) {
        if (GENERIC(eig_krylov_orthonormalize)(k, j, NULL) == 0)
            return false;
        copy(k->n, V(j), k->work);
        eig_transformation_apply(k->m, EIG_COMPLEX, k->work, V(j));
    }
    return GENERIC(eig_krylov_orthonormalize)(k, j, NULL) > 0;
}

void GENERIC(eig_krylov_begin)(krylov *k, const scalar *start) {
    k->size = k->locked;
    for (int j = 0; j <= k->capacity; j++)
        for (int i = j < k->locked ? k->locked : 0; i <= k->capacity; i++)
            H(i, j) = 0;
    k->exhausted = !(start && take_direction(k, k->size, start)) && !take_direction(k, k->size, NULL);
}

void GENERIC(eig_krylov_extend)(krylov *k, int size) {
    while (k->size < size && !k->exhausted) {
        int j = k->size++;
        eig_transformation_apply(k->m, EIG_COMPLEX, V(j), V(j + 1));
        double length = GENERIC(eig_krylov_orthonormalize)(k, j + 1, &H(0, j));
        H(j + 1, j) = j + 1 < k->n ? length : 0;
        if (H(j + 1, j) == 0) /* an invariant subspace; the iteration goes on beside it */
            k->exhausted = !take_direction(k, j + 1, NULL);
    }
}

static eig_complex block_value(const scalar *t, int stride, int order, int j, int *width) {
    *width = !EIG_COMPLEX && j + 1 < order && AT(t, stride, j + 1, j) != 0 ? 2 : 1;
    double imaginary =
        *width == 2 ? sqrt(modulus(AT(t, stride, j + 1, j))) * sqrt(modulus(AT(t, stride, j, j + 1))) : 0;
    return AT(t, stride, j, j) + I * imaginary;
}

eig_complex GENERIC(eig_krylov_value)(const krylov *k, int j, int *width) {
    return block_value(k->h, k->capacity + 1, k->size, j, width);
}

/* The small problem is LAPACK's. */
static void schur_form(const krylov *k, int order, scalar *t, scalar *q) {
    int stride = k->capacity + 1, size = 8 * order, info;
    scalar *work = new_matrix(k->run, size, 1), *values = new_matrix(k->run, order, 2);
    double *reals = EIG_NEW(k->run, double, 4 * order);
    if (!k->m->lanczos) {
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
    int stride = k->capacity + 1;
    if (k->m->lanczos) {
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

/* The `rows` rows of x, whose columns are `stride` apart, times the first `kept` columns of the rotation. */
static void rotate(const krylov *k, int rows, scalar *x, int stride, int kept) {
    enum { STRIP = 512 };
    int order = k->size - k->locked;
    scalar *strip = new_matrix(k->run, EIG_MIN(rows, STRIP), kept);
    for (int first = 0; first < rows; first += STRIP) {
        int count = EIG_MIN(STRIP, rows - first);
        gemm("NN", count, kept, order, 1, x + first, stride, k->rotation, order, 0, strip, count);
        LAPACK(lacpy, 'A', count, kept, strip, count, x + first, stride);
        eig_tick(k->run, 2.0 * count * kept * order, 0);
    }
    eig_free(k->run, strip);
}

void GENERIC(eig_krylov_sort)(krylov *k) {
    int order = k->size - k->locked, stride = k->capacity + 1, width;
    scalar *t = &H(k->locked, k->locked);
    size_t mark = eig_arena_mark(k->run->arena);
    schur_form(k, order, t, k->rotation);
    eig_arena_release(k->run->arena, mark);
    for (int place = 0; place < order; place += width) {
        int best = place;
        double best_rank = INFINITY;
        for (int j = place; j < order; j += width) {
            eig_complex value = eig_transformation_undo(k->m, block_value(t, stride, order, j, &width));
            double rank = eig_rank_under_transformation(k->m, value);
            best = rank < best_rank ? j : best;
            best_rank = fmin(rank, best_rank);
        }
        if (best != place)
            move_block(k, order, t, best, place);
        block_value(t, stride, order, place, &width);
    }
    rotate(k, k->locked, &H(0, k->locked), stride, order);
    rotate(k, 1, &H(k->size, k->locked), stride, order);
}

void GENERIC(eig_krylov_truncate)(krylov *k, int locked, int size) {
    if (size > k->locked)
        rotate(k, k->n, V(k->locked), k->n, size - k->locked);
    if (size < k->size)
        copy(k->n, V(k->size), V(size));
    for (int j = 0; j <= k->capacity; j++) {
        scalar coupling = j >= locked && j < size ? H(k->size, j) : 0;
        for (int i = j < size ? size : 0; i <= k->capacity; i++)
            H(i, j) = i == size ? coupling : 0;
    }
    k->locked = locked;
    k->size = size;
}
