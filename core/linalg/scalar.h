/* Vectors, products, rotations and reflections of either type, for files that are written once for both. */
#ifndef EIG_SCALAR_H
#define EIG_SCALAR_H

#include "core/kernels/generic.h"
#include "core/linalg/array.h"

#include <cblas.h>
#include <lapacke.h>

#if EIG_COMPLEX
#define LAPACK(name, ...) LAPACKE_z##name##_work(LAPACK_COL_MAJOR, __VA_ARGS__)
#define BLAS(name) cblas_z##name
#define BLAS_SCALAR(x) (&(scalar){x})
#else
#define LAPACK(name, ...) LAPACKE_d##name##_work(LAPACK_COL_MAJOR, __VA_ARGS__)
#define BLAS(name) cblas_d##name
#define BLAS_SCALAR(x) (x)
#endif

#define ADJOINT BY_TYPE('T', 'C')

static inline const eig_typed_kernels *kernels_of(const eig_run *run) {
    return &eig_kernels_of(run)->typed[EIG_COMPLEX];
}

static inline scalar to_scalar(eig_complex z) {
    return BY_TYPE(creal(z), z);
}

static inline eig_array view(scalar *values, int rows, int columns) {
    return (eig_array){rows, columns, EIG_COMPLEX, values};
}

static inline scalar *new_matrix(eig_run *run, int rows, int columns) {
    return eig_array_zeros(run, rows, columns, EIG_COMPLEX).values;
}

static inline void copy(int n, const scalar *from, scalar *to) {
    memcpy(to, from, (size_t)n * sizeof *to);
}

static inline void set_zero(int n, scalar *x) {
    memset(x, 0, (size_t)n * sizeof *x);
}

/* Makes a square part of an array Hermitian. */
static inline void mirror_lower_triangle(int order, scalar *a, int stride) {
    for (int j = 0; j < order; j++) {
        AT(a, stride, j, j) = real_part(AT(a, stride, j, j));
        for (int i = 0; i < j; i++)
            AT(a, stride, i, j) = conjugate(AT(a, stride, j, i));
    }
}

/* xᴴy */
static inline scalar dot(int n, const scalar *x, const scalar *y) {
#if EIG_COMPLEX
    scalar sum;
    cblas_zdotc_sub(n, x, 1, y, 1, &sum);
    return sum;
#else
    return cblas_ddot(n, x, 1, y, 1);
#endif
}

static inline double norm2(int n, const scalar *x) {
    return eig_norm((size_t)n * BY_TYPE(1, 2), (const double *)x);
}

/* y += alpha x */
static inline void axpy(int n, scalar alpha, const scalar *x, scalar *y) {
    BLAS(axpy)(n, BLAS_SCALAR(alpha), x, 1, y, 1);
}

static inline void scale(int n, scalar alpha, scalar *x) {
    for (int i = 0; i < n; i++)
        x[i] *= alpha;
}

static inline void divide(int n, scalar divisor, scalar *x) {
    for (int i = 0; i < n; i++)
        x[i] /= divisor;
}

/* Scales x to unit length unless it is zero, and returns the length that it had. */
static inline double normalize(int n, scalar *x) {
    double length = norm2(n, x);
    if (length > 0x1p-900)
        scale(n, 1 / length, x);
    else if (length > 0)
        divide(n, length, x);
    return length;
}

static inline int largest_component(int n, scalar *x) {
    return eig_largest_component(view(x, n, 1));
}

static inline void fill_random(int n, scalar *x, uint64_t seed) {
    for (int i = 0; i < n; i++)
        x[i] = eig_random(&seed);
}

/* y = alpha A x + beta y, or with Aᴴ; A is m × n and packed. */
static inline void gemv(bool adjoint, int m, int n, scalar alpha, const scalar *a, const scalar *x, scalar beta,
                        scalar *y) {
    BLAS(gemv)
    (CblasColMajor, adjoint ? CblasConjTrans : CblasNoTrans, m, n, BLAS_SCALAR(alpha), a, m, x, 1, BLAS_SCALAR(beta), y,
     1);
}

/* The BLAS's C = alpha op(A) op(B) + beta C; `ops` is "NN", "CN" or "NC", with C for the adjoint. */
static inline void gemm(const char *ops, int m, int n, int k, scalar alpha, const scalar *a, int lda, const scalar *b,
                        int ldb, scalar beta, scalar *c, int ldc) {
    BLAS(gemm)
    (CblasColMajor, ops[0] == 'N' ? CblasNoTrans : CblasConjTrans, ops[1] == 'N' ? CblasNoTrans : CblasConjTrans, m, n,
     k, BLAS_SCALAR(alpha), a, lda, b, ldb, BLAS_SCALAR(beta), c, ldc);
}

/* Removes from x its components along the k orthonormal columns of q. Twice is enough (Kahan and Parlett).
 * `work` holds k scalars. */
static inline void orthogonalize(int n, int k, const scalar *q, scalar *x, scalar *work) {
    for (int pass = 0; pass < 2 && k > 0; pass++) {
        gemv(true, n, k, 1, q, x, 0, work);
        gemv(false, n, k, -1, q, work, 1, x);
    }
}

/* The plane rotation (x, y) ← (c x + s̄ y, c y − s x). */
typedef struct {
    double c;
    scalar s;
} rotation;

/* The rotation that takes (a, b) to (r, 0). For real numbers r ≥ 0. */
static inline rotation givens(scalar a, scalar b) {
    if (b == 0)
        return (rotation){1, 0};
    if (modulus(a) + modulus(b) < 0x1p-900) {
        a *= 0x1p200;
        b *= 0x1p200;
    }
    double r = eig_abs(CMPLX(modulus(a), modulus(b)));
    return BY_TYPE(((rotation){a / r, b / r}), ((rotation){modulus(a) / r, conjugate(phase(a)) * (b / r)}));
}

/* Rotates two rows, whose entries are `stride` apart. */
static inline void rotate_rows(int n, scalar *x, scalar *y, size_t stride, rotation g) {
    for (size_t i = 0; i < (size_t)n * stride; i += stride) {
        scalar first = x[i];
        x[i] = g.c * first + conjugate(g.s) * y[i];
        y[i] = g.c * y[i] - g.s * first;
    }
}

/* The other half of the similarity that rotate_rows begins. */
static inline void rotate_columns(int n, scalar *x, scalar *y, rotation g) {
#if EIG_COMPLEX
    rotate_rows(n, x, y, 1, (rotation){g.c, conjugate(g.s)});
#else
    cblas_drot(n, x, 1, y, 1, g.c, g.s);
#endif
}

/* A step that shows a rotation in the plane (p, q). A complex sine is shown as modulus and angle. */
static inline eig_step rotation_step(eig_phase step_phase, long iteration, int p, int q, rotation g) {
    return (eig_step){.phase = step_phase,
                      .fields = EIG_HAS_ROTATION | BY_TYPE(0, EIG_HAS_ANGLE),
                      .iteration = iteration,
                      .p = p,
                      .q = q,
                      .rotation = {g.c, BY_TYPE(g.s, modulus(g.s)), BY_TYPE(0, carg(g.s))}};
}

/* Householder's I − τ v vᴴ, whose adjoint takes the n entries of x to (β, 0, ...). x becomes (β, v₁, ...), with
 * v₀ = 1 implied. Returns τ. */
static inline scalar householder(int n, scalar *x) {
    double tail = norm2(n - 1, x + 1), beta = -copysign(eig_abs(CMPLX(modulus(x[0]), tail)), real_part(x[0]));
    scalar tau;
    if (tail == 0 || fabs(beta) < 0x1p-900) { /* there may be nothing to do, or too few digits to divide by */
        BY_TYPE(LAPACKE_dlarfg_work, LAPACKE_zlarfg_work)(n, x, x + 1, 1, &tau);
        return tau;
    }
    tau = (beta - x[0]) / beta;
    scale(n - 1, 1 / (x[0] - beta), x + 1);
    x[0] = beta;
    return tau;
}

/* x ← (I − τ v vᴴ) x, with v as householder left it. */
static inline void reflect(int n, const scalar *v, scalar tau, scalar *x) {
    scalar weight = tau * (x[0] + dot(n - 1, v + 1, x + 1));
    x[0] -= weight;
    axpy(n - 1, -weight, v + 1, x + 1);
}

#endif
