/* Building the basis: a block at a time where it can be, else column by column (Ruhe, Math. Comp. 33, 1979). */
#include "core/methods/krylov/decomposition.h"

#include "core/linalg/product.h"

#define H(i, j) KRYLOV_H(k, i, j)
#define V(j) (&AT(k->v, k->n, 0, j))

enum { WIDEST = KRYLOV_WIDEST_BLOCK, MOST_PASSES = 3 };

/* About 1/√2: a pass that leaves this share of a vector has removed less than it left. */
static const double MOSTLY_KEPT = 0.7;

/* Cholesky's factor of a block's inner products squares its condition, so each column must keep this share. */
static const double LEAST_KEPT_IN_A_BLOCK = 1e-5;

/* What is left of a vector is noise below this share of it. */
static const double NOISE = 8 * EIG_EPS;

krylov GENERIC(eig_krylov_new)(eig_transformation *m, int width) {
    const eig_survey *p = m->problem;
    bool lanczos = p->definiteness == EIG_B_DEFINITE;
    return (krylov){m->run,
                    m,
                    lanczos,
                    lanczos ? p->b : NULL,
                    .n = p->order,
                    .width = width,
                    .work = eig_array_new(m->run, p->order, p->b && width > 1 ? WIDEST : 1, EIG_COMPLEX).values};
}

void GENERIC(eig_krylov_reserve)(krylov *k, int size) {
    int capacity = size + 2 * k->width;
    if (capacity <= k->capacity)
        return;
    capacity = EIG_MAX(capacity, EIG_MIN(k->capacity * 5 / 4, k->n));
    eig_plan(k->run, 0, (double)k->n * capacity * sizeof(scalar));
    eig_plan_stretch(k->run, 100 * OPERATION * pow(capacity - k->locked, 3)); /* for the Schur form, and sorting it */
    krylov old = *k;
    k->capacity = capacity;
    k->v = eig_array_new(k->run, k->n, capacity, EIG_COMPLEX).values;
    k->h = new_matrix(k->run, capacity, capacity);
    k->rotation = new_matrix(k->run, capacity, capacity);
    k->coefficients = new_matrix(k->run, capacity, 2 * WIDEST);
    if (!old.v)
        return;
    memcpy(k->v, old.v, (size_t)k->n * (size_t)(k->size + k->ahead) * sizeof *k->v);
    LAPACK(lacpy, 'A', old.capacity, old.capacity, old.h, old.capacity, k->h, capacity);
    eig_free(k->run, old.v);
    eig_free(k->run, old.h);
    eig_free(k->run, old.rotation);
    eig_free(k->run, old.coefficients);
}

/* The vectors that inner products with x are taken through. */
static eig_array weighted(const krylov *k, eig_array x) {
    if (!k->metric)
        return x;
    eig_array image = view(k->work, k->n, x.columns);
    eig_multiply(k->run, k->metric, false, x, image);
    return image;
}

/* ---- One column ---- */

static double length_of(const krylov *k, const scalar *x, eig_array image) {
    return k->metric ? sqrt(fmax(real_part(dot(k->n, x, image.values)), 0)) : norm2(k->n, x);
}

/* Classical Gram-Schmidt, twice: after one pass a vector inherits the errors of those before, and over hundreds of
 * restarts that compounds. A third follows if the second removed much (Daniel, Gragg, Kaufman and Stewart).
 * `former` is the length that it had before any earlier pass, or 0. The coefficients are added to `sums`. */
static double orthonormalize_column(krylov *k, int j, double former, scalar *sums) {
    eig_array x = krylov_columns(k, j, 1), image = weighted(k, x), c = view(k->coefficients, j, 1);
    double length = length_of(k, V(j), image), before = length;
    former = fmax(former, length);
    for (int pass = 0; j > 0 && (pass < 2 || (pass < MOST_PASSES && length < MOSTLY_KEPT * before)); pass++) {
        eig_project(k->run, krylov_columns(k, 0, j), image, c);
        eig_subtract_combination(k->run, krylov_columns(k, 0, j), c, x);
        if (sums)
            axpy(j, 1, k->coefficients, sums);
        before = length;
        image = weighted(k, x);
        length = length_of(k, V(j), image);
    }
    if (!(length > NOISE * former && length >= MOSTLY_KEPT * before && isfinite(length)))
        return 0;
    scale(k->n, 1 / length, V(j));
    return length;
}

double GENERIC(eig_krylov_orthonormalize)(krylov *k, int j) {
    return orthonormalize_column(k, j, 0, NULL);
}

/* Adds a column to W. With a singular B it has to lie in the range of M, or it would bring infinite eigenvalues in. */
static bool take_direction(krylov *k, const scalar *given) {
    int j = k->size + k->ahead;
    if (j == k->n)
        return false;
    if (given)
        copy(k->n, given, V(j));
    else
        fill_random(k->n, V(j), ++k->seed << 32);
    double length = GENERIC(eig_krylov_orthonormalize)(k, j);
    bool may_be_singular = k->m->kind == EIG_INVERTED && k->m->problem->b && !k->lanczos;
    for (int pass = 0; may_be_singular && length > 0 && pass < 2; pass++) {
        copy(k->n, V(j), k->work);
        eig_transformation_apply(k->m, view(k->work, k->n, 1), krylov_columns(k, j, 1));
        length = GENERIC(eig_krylov_orthonormalize)(k, j);
        k->log_length += log(length);
        k->zeros++;
    }
    k->ahead += length > 0;
    return length > 0;
}

static void fill_block(krylov *k) {
    while (k->ahead < k->width && take_direction(k, NULL))
        continue;
}

void GENERIC(eig_krylov_begin)(krylov *k, const scalar *start) {
    k->size = k->kept = k->locked;
    k->ahead = k->zeros = 0;
    k->log_length = 0;
    for (int j = 0; j < k->capacity; j++)
        for (int i = j < k->locked ? k->locked : 0; i < k->capacity; i++)
            H(i, j) = 0;
    if (start)
        take_direction(k, start);
    fill_block(k);
}

/* ---- A block ---- */

/* The images of the last `count` columns of V, on their way to becoming W. They are V H + X R, where X is what the
 * columns after V hold so far, and R is upper triangular. */
typedef struct {
    int count;
    scalar r[WIDEST * WIDEST];
    double former[WIDEST]; /* the lengths of X before the last pass */
} images;

/* Adds C R to the new columns of H, from the row `first` on. */
static void enter(krylov *k, const images *x, int first, eig_array c) {
    gemm("NN", c.rows, x->count, x->count, 1, c.values, c.rows, x->r, x->count, 1, &H(first, k->size - x->count),
         k->capacity);
}

/* Takes the columns of V from `first` on out of X, and makes X orthonormal by Cholesky's factor of its inner products.
 * Returns the least share that a column kept of its length; if that is too little, X is not made orthonormal. */
static double pass_over_block(krylov *k, images *x, int first) {
    int q = x->count, rows = k->size - first;
    eig_array basis = krylov_columns(k, first, rows), block = krylov_columns(k, k->size, q);
    eig_array c = view(k->coefficients, rows, q);
    eig_project(k->run, basis, weighted(k, block), c);
    eig_subtract_combination(k->run, basis, c, block);
    enter(k, x, first, c);

    scalar gram[WIDEST * (WIDEST + 1)];
    eig_project(k->run, block, weighted(k, block), view(gram, q, q));
    for (int j = 0; j < q; j++)
        x->former[j] = hypot(sqrt(modulus(AT(gram, q, j, j))), eig_column_norm(c, j));
    double kept = LAPACK(potrf, 'U', q, gram, q) == 0 ? 1 : 0;
    for (int j = 0; j < q; j++)
        kept = isnormal(x->former[j] * x->former[j]) ? fmin(kept, modulus(AT(gram, q, j, j)) / x->former[j]) : 0;
    if (kept < LEAST_KEPT_IN_A_BLOCK)
        return 0;
    for (int j = 0; j < q; j++) {
        for (int i = 0; i < j; i++)
            axpy(k->n, -AT(gram, q, i, j), V(k->size + i), V(k->size + j));
        eig_column_scale(block, j, 1 / AT(gram, q, j, j));
        x->former[j] = 0;
    }
    BLAS(trmm)
    (CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, q, q, BLAS_SCALAR(1), gram, q, x->r, q);
    return kept;
}

/* In Lanczos's method all but rounding errors lies along the last two blocks, except just after a restart. */
static bool orthonormalize_block(krylov *k, images *x) {
    bool is_local = k->lanczos && k->size - x->count > k->kept;
    double kept = pass_over_block(k, x, is_local ? EIG_MAX(k->size - 2 * k->width, 0) : 0);
    for (int pass = 1; kept > 0 && pass < MOST_PASSES; pass++) {
        kept = pass_over_block(k, x, 0);
        if (kept < MOSTLY_KEPT)
            continue;
        k->ahead = x->count;
        LAPACK(lacpy, 'U', x->count, x->count, x->r, x->count, &H(k->size, k->size - x->count), k->capacity);
        return true;
    }
    return false;
}

/* An image that adds no direction means an invariant subspace; the iteration goes on beside it. */
static void orthonormalize_by_columns(krylov *k, const images *x) {
    eig_array c = view(k->coefficients + k->capacity, k->size + x->count, x->count);
    memset(c.values, 0, eig_array_doubles(c) * sizeof(double));
    for (int i = 0; i < x->count; i++) {
        int j = k->size + k->ahead;
        scalar *sums = eig_array_columns(c, i, 1).values;
        memmove(V(j), V(k->size + i), (size_t)k->n * sizeof *k->v);
        double length = orthonormalize_column(k, j, x->former[i], sums);
        sums[j] = j < k->n ? length : 0;
        k->ahead += sums[j] != 0;
        k->log_length += log(modulus(sums[j]));
    }
    enter(k, x, 0, c);
    if (k->ahead < x->count)
        fill_block(k);
}

void GENERIC(eig_krylov_extend)(krylov *k, int size) {
    while (k->ahead > 0 && k->size < size) {
        images x = {.count = k->ahead};
        for (int j = 0; j < x.count; j++)
            AT(x.r, x.count, j, j) = 1;
        eig_transformation_apply(k->m, krylov_columns(k, k->size, x.count),
                                 krylov_columns(k, k->size + x.count, x.count));
        eig_spend(k->m, x.count * krylov_orthogonalization_cost(k, k->size));
        k->size += x.count;
        k->ahead = 0;
        bool has_room = k->size + x.count <= k->n;
        if (x.count == 1 || !has_room || !orthonormalize_block(k, &x))
            orthonormalize_by_columns(k, &x);
    }
}

void GENERIC(eig_krylov_unlock)(krylov *k) {
    eig_array basis = krylov_columns(k, 0, k->locked), image = view(k->work, k->n, 1);
    memset(k->h, 0, (size_t)k->capacity * (size_t)k->capacity * sizeof *k->h);
    for (int j = 0; j < k->locked; j++) {
        eig_transformation_apply(k->m, krylov_columns(k, j, 1), image);
        eig_project(k->run, basis, image, view(&H(0, j), k->locked, 1));
    }
    k->size = k->locked;
    k->locked = k->ahead = 0;
}
