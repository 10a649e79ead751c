/* A real or complex number in each lane, as COMPLEX_LANES says, and square matrices of them. */
#ifndef EIG_LANES_NUMBER_H
#define EIG_LANES_NUMBER_H

#include "core/kernels/simd.h"

#if COMPLEX_LANES
typedef struct {
    vector re, im;
} number;
#define NUMBER(re, im) ((number){re, im})
#define IMAGINARY(z) ((z).im)
#else
typedef struct {
    vector re;
} number;
#define NUMBER(re, im) ((number){re})
#define IMAGINARY(z) splat(0)
#endif

/* Entry (i, j) of a matrix of order n. */
#define M(a, i, j) ((a)[(j)*n + (i)])

/* Entries are near 1, so a square below this is lost, and not to be divided by. */
#define VANISHING 1e-280

static inline number real_number(vector x) {
    return NUMBER(x, splat(0));
}

static inline number plus(number a, number b) {
    return NUMBER(a.re + b.re, a.im + b.im);
}

static inline number minus(number a, number b) {
    return NUMBER(a.re - b.re, a.im - b.im);
}

static inline number scaled(vector factor, number z) {
    return NUMBER(factor * z.re, factor * z.im);
}

static inline number bar(number z) {
    return NUMBER(z.re, -z.im);
}

static inline number either(mask where, number yes, number no) {
    return NUMBER(choose(where, yes.re, no.re), choose(where, yes.im, no.im));
}

#if COMPLEX_LANES
static inline number times(number a, number b) {
    return (number){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline number plus_product(number sum, number a, number b) {
    return (number){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

static inline vector squared(number z) {
    return z.re * z.re + z.im * z.im;
}

static inline vector absolute(number z) {
    return square_root(squared(z));
}

/* z / |z|, and 1 for a z that vanishes. */
static inline number direction(number z) {
    return either(squared(z) < VANISHING, real_number(splat(1)), scaled(1 / absolute(z), z));
}

static inline mask precedes(number a, number b) {
    return (a.re < b.re) | ((a.re == b.re) & (a.im < b.im));
}
#else
static inline number times(number a, number b) {
    return (number){a.re * b.re};
}

static inline number plus_product(number sum, number a, number b) {
    return (number){sum.re + a.re * b.re};
}

static inline vector squared(number z) {
    return z.re * z.re;
}

static inline vector absolute(number z) {
    return magnitude(z.re);
}

static inline number direction(number z) {
    return (number){if_less(z.re, splat(0), splat(-1), splat(1))};
}

static inline mask precedes(number a, number b) {
    return a.re < b.re;
}
#endif

static inline number over(number a, number b) {
    return scaled(1 / larger(squared(b), splat(VANISHING)), times(a, bar(b)));
}

#endif
