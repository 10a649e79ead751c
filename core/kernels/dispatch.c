/* Picks the kernels that this processor can run. */
#include "core/kernels/kernels.h"

#define TYPED(suffix)                                                                                          \
    {                                                                                                          \
        eig_product_##suffix, eig_pass_##suffix, eig_chase_##suffix, eig_chain_##suffix, eig_adjoint_##suffix, \
            eig_hermitian_lanes_##suffix                                                                       \
    }
#define KERNELS(level)                                                                                     \
    {                                                                                                      \
        eig_sturm_##level, eig_twist_##level, eig_replay_##level, eig_mix_##level, eig_accumulate_##level, \
            eig_project_##level, eig_subtract_##level, eig_secular_##level, eig_general_lanes_##level,     \
            {TYPED(real_##level), TYPED(complex_##level)},                                                 \
    }

static const eig_kernels LEVELS[] = {
    [EIG_SIMD_PORTABLE] = KERNELS(portable),
#ifdef __x86_64__
    [EIG_SIMD_AVX2] = KERNELS(avx2),
    [EIG_SIMD_AVX512] = KERNELS(avx512),
#endif
};

eig_simd eig_simd_resolve(eig_simd wanted) {
    eig_simd best = EIG_SIMD_PORTABLE;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        best =
            __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? EIG_SIMD_AVX512 : EIG_SIMD_AVX2;
#endif
    return wanted == EIG_SIMD_BEST || wanted > best ? best : wanted;
}

const char *eig_simd_name(eig_simd simd) {
    static const char *const names[] = {"best", "portable", "avx2", "avx512"};
    return names[simd <= EIG_SIMD_AVX512 ? simd : EIG_SIMD_BEST];
}

const eig_kernels *eig_kernels_for(eig_simd simd) {
    return &LEVELS[eig_simd_resolve(simd)];
}
