/* The vector type of the NAME_simd.c files, as wide as the instruction set that they are compiled for. */
#ifndef EIG_SIMD_H
#define EIG_SIMD_H

#include "core/kernels/kernels.h"

#define PASTED(name, suffix) name##suffix

#if defined(EIG_AVX512)
#include <immintrin.h>
enum { WIDTH = 8 };
#define SIMD(name) PASTED(name, _avx512)
#define INTRINSIC(name) _mm512_##name##_pd
#define EACH_PAIR(f) f(0), f(2), f(4), f(6)
#define LOAD_FIRST(from, count) _mm512_maskz_loadu_pd((__mmask8)((1U << (count)) - 1), from)
#define STORE_FIRST(to, count, x) _mm512_mask_storeu_pd(to, (__mmask8)((1U << (count)) - 1), x)
#elif defined(EIG_AVX2)
#include <immintrin.h>
enum { WIDTH = 4 };
#define SIMD(name) PASTED(name, _avx2)
#define INTRINSIC(name) _mm256_##name##_pd
#define EACH_PAIR(f) f(0), f(2)
#define LOAD_FIRST(from, count) _mm256_maskload_pd(from, (mask){0, 1, 2, 3} < (count))
#define STORE_FIRST(to, count, x) _mm256_maskstore_pd(to, (mask){0, 1, 2, 3} < (count), x)
#else
enum { WIDTH = 2 };
#define SIMD(name) PASTED(name, _portable)
#define EACH_PAIR(f) f(0)
#define LOAD_FIRST(from, count) ((vector){*(from), 0})
#define STORE_FIRST(to, count, x) (*(to) = (x)[0])
#endif

typedef double vector __attribute__((vector_size(WIDTH * sizeof(double))));
/* What a comparison gives: −1 where it holds, else 0. */
typedef long long mask __attribute__((vector_size(sizeof(vector))));

typedef unsigned long long bits __attribute__((vector_size(sizeof(vector))));

typedef double unaligned_vector __attribute__((vector_size(sizeof(vector)), aligned(sizeof(double)), may_alias));

static inline vector load(const double *from) {
    return *(const unaligned_vector *)from;
}

static inline void store(double *to, vector x) {
    *(unaligned_vector *)to = x;
}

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
    return x - (vector){0};
}

static inline double sum_of_lanes(vector x) {
#ifdef EIG_AVX512
    return _mm512_reduce_add_pd(x);
#else
    double sum = x[0] + x[WIDTH / 2];
    for (int lane = 1; lane < WIDTH / 2; lane++)
        sum += x[lane] + x[lane + WIDTH / 2];
    return sum;
#endif
}

static inline vector magnitude(vector x) {
    return (vector)((bits)x & ~(bits)splat(-0.0));
}

static inline vector square_root(vector x) {
#ifdef INTRINSIC
    return INTRINSIC(sqrt)(x);
#else
    return (vector){sqrt(x[0]), sqrt(x[1])};
#endif
}

static inline vector choose(mask where, vector yes, vector no) {
    return (vector)((where & (mask)yes) | (~where & (mask)no));
}

/* x < y ? yes : no */
static inline vector if_less(vector x, vector y, vector yes, vector no) {
#if defined(EIG_AVX512)
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(x, y, _CMP_LT_OQ), no, yes);
#elif defined(EIG_AVX2)
    return _mm256_blendv_pd(no, yes, _mm256_cmp_pd(x, y, _CMP_LT_OQ));
#else
    return choose(x < y, yes, no);
#endif
}

static inline vector larger(vector x, vector y) {
    return if_less(x, y, y, x);
}

static inline bool any(mask where) {
#if defined(EIG_AVX512)
    return _mm512_movepi64_mask((__m512i)where);
#elif defined(EIG_AVX2)
    return _mm256_movemask_pd((vector)where);
#else
    return where[0] | where[1];
#endif
}

/* A vector may hold complex numbers, each in a pair of lanes. These conjugate them, and multiply them by i. */
#define IMAGINARY_SIGN(lane) 0.0, -0.0
#define SWAPPED(lane) (lane) + 1, lane

static inline vector conjugated(vector z) {
    return (vector)((bits)z ^ (bits)(vector){EACH_PAIR(IMAGINARY_SIGN)});
}

static inline vector times_i(vector z) {
    z = conjugated(z);
    return __builtin_shufflevector(z, z, EACH_PAIR(SWAPPED));
}

/* eig_next_pivot in every lane, with the same roundings. */
static inline vector next_pivot(vector shifted, double e2, vector previous, double tiny) {
    vector pivot = shifted - e2 / previous;
    return if_less(magnitude(pivot), splat(tiny), splat(-tiny), pivot);
}

#endif
