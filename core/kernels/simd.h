/* The vector type of the NAME_simd.c files, as wide as the instruction set that they are compiled for. */
#ifndef EIG_SIMD_H
#define EIG_SIMD_H

#include "core/kernels/kernels.h"

#include <immintrin.h>

#ifdef __AVX512F__
enum { WIDTH = 8 };
#define SIMD(name) name##_avx512
#define INTRINSIC(name) _mm512_##name##_pd
#else
enum { WIDTH = 4 };
#define SIMD(name) name##_avx2
#define INTRINSIC(name) _mm256_##name##_pd
#endif

typedef double vector __attribute__((vector_size(WIDTH * sizeof(double))));
/* What a comparison gives: −1 where it holds, else 0. */
typedef long long mask __attribute__((vector_size(sizeof(vector))));

typedef unsigned long long bits __attribute__((vector_size(sizeof(vector))));

static inline vector load(const double *from) {
    return INTRINSIC(loadu)(from);
}

static inline void store(double *to, vector x) {
    INTRINSIC(storeu)(to, x);
}

#ifdef __AVX512F__
#define LOAD_FIRST(from, count) _mm512_maskz_loadu_pd((__mmask8)((1U << (count)) - 1), from)
#define STORE_FIRST(to, count, x) _mm512_mask_storeu_pd(to, (__mmask8)((1U << (count)) - 1), x)
#else
#define LOAD_FIRST(from, count) _mm256_maskload_pd(from, (mask){0, 1, 2, 3} < (count))
#define STORE_FIRST(to, count, x) _mm256_maskstore_pd(to, (mask){0, 1, 2, 3} < (count), x)
#endif

/* Vector v of an array of `length` doubles. What lies past the end is not touched, and reads as zero. */
static inline vector load_part(const double *array, int v, int length) {
    int left = length - v * WIDTH;
    if (left >= WIDTH)
        return load(array + v * WIDTH);
    if (left > 0)
        return LOAD_FIRST(array + v * WIDTH, left);
    return (vector){0};
}

static inline void store_part(double *array, int v, int length, vector x) {
    int left = length - v * WIDTH;
    if (left >= WIDTH)
        store(array + v * WIDTH, x);
    else if (left > 0)
        STORE_FIRST(array + v * WIDTH, left, x);
}

static inline vector splat(double x) {
    return INTRINSIC(set1)(x);
}

static inline double sum_of_lanes(vector x) {
    double sum = 0;
    UNROLLED for (int lane = 0; lane < WIDTH / 2; lane++) {
        sum += x[lane] + x[lane + WIDTH / 2];
    }
    return sum;
}

static inline vector magnitude(vector x) {
    return INTRINSIC(andnot)(splat(-0.0), x);
}

static inline vector square_root(vector x) {
    return INTRINSIC(sqrt)(x);
}

/* x < y ? yes : no */
static inline vector if_less(vector x, vector y, vector yes, vector no) {
#ifdef __AVX512F__
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(x, y, _CMP_LT_OQ), no, yes);
#else
    return _mm256_blendv_pd(no, yes, _mm256_cmp_pd(x, y, _CMP_LT_OQ));
#endif
}

/* eig_next_pivot in every lane, with the same roundings. */
static inline vector next_pivot(vector shifted, double e2, vector previous, double tiny) {
    vector pivot = shifted - e2 / previous;
    return if_less(magnitude(pivot), splat(tiny), splat(-tiny), pivot);
}

#endif
