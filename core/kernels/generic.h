/* Real and complex, written once. A source file that includes this header is compiled twice, with EIG_COMPLEX
 * 0 and 1. In it `scalar` is double or double complex, and GENERIC(f) names f_real or f_complex. */
#ifndef EIG_GENERIC_H
#define EIG_GENERIC_H

#include "core/kernels/kernels.h"

#if EIG_COMPLEX
typedef eig_complex scalar;
#define GENERIC(name) name##_complex
#define BY_TYPE(real_version, complex_version) complex_version
#else
typedef double scalar;
#define GENERIC(name) name##_real
#define BY_TYPE(real_version, complex_version) real_version
#endif

/* The doubles in a scalar, and the real operations in one of the scalar type. */
enum { PARTS = BY_TYPE(1, 2) };
#define OPERATION BY_TYPE(1.0, 4.0)

/* Entry (i, j) of a column-major array whose columns have n entries. */
#define AT(a, n, i, j) ((a)[(size_t)(j) * (size_t)(n) + (size_t)(i)])

static inline scalar conjugate(scalar x) {
    return BY_TYPE(x, conj(x));
}

static inline double real_part(scalar x) {
    return BY_TYPE(x, creal(x));
}

static inline double modulus(scalar x) {
    return BY_TYPE(fabs(x), eig_abs(x));
}

static inline double squared_modulus(scalar x) {
    return BY_TYPE(x * x, creal(x) * creal(x) + cimag(x) * cimag(x));
}

/* x / |x|, and 1 for 0. */
static inline scalar phase(scalar x) {
#if EIG_COMPLEX
    if (modulus(x) < 0x1p-900)
        x *= 0x1p200; /* a subnormal modulus has too few digits to divide by */
#endif
    return x == 0 ? 1 : x / modulus(x);
}

static inline eig_tile tile_at(const scalar *corner, int rows, int columns, int stride) {
    return (eig_tile){(double *)corner, PARTS * rows, columns, PARTS * (size_t)stride};
}

/* The Hermitian reflector I − τ v vᴴ with v = (1, v1, v2). */
typedef struct {
    double tau;
    scalar v1, v2;
} reflector;

#endif
