/* What the BLAS beneath us is, and whether it computes correctly on this processor. */
#include "core/linalg/array.h"

#include <cblas.h>
#include <stdio.h>
#include <strings.h>

/* Large enough to reach the blocked kernels, and no multiple of their tiles. */
enum { TEST_ORDER = 203 };

eig_blas_info eig_blas(void) {
    const char *kernels = openblas_get_corename();
    return (eig_blas_info){.config = openblas_get_config(),
                           .kernels = kernels,
                           .thread_safe = openblas_get_parallel() != 0,
                           .generic_kernels = strcasecmp(kernels, "Prescott") == 0 &&
                                              eig_simd_resolve(EIG_SIMD_BEST) >= EIG_SIMD_AVX2};
}

void eig_blas_set_threads(int threads) {
    openblas_set_num_threads(threads);
}

static eig_array random_array(eig_run *run, int columns, bool is_complex, uint64_t seed) {
    eig_array a = eig_array_new(run, TEST_ORDER, columns, is_complex);
    for (size_t k = 0; k < eig_array_doubles(a); k++)
        ((double *)a.values)[k] = eig_random(&seed);
    return a;
}

static eig_array plain_product(eig_run *run, eig_array a, eig_array x) {
    eig_array y = eig_array_zeros(run, a.rows, 1, true);
    for (int j = 0; j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            eig_set(y, i, 0, eig_get(y, i, 0) + eig_get(a, i, j) * eig_get(x, j, 0));
    return y;
}

/* Checks that (AB)x = (CD)x, with the left product from the BLAS and all else from plain loops. */
static void require_equal(eig_run *run, eig_array ab, eig_array c, eig_array d, const char *what) {
    eig_array x = random_array(run, 1, false, 3);
    eig_array left = plain_product(run, ab, x), right = plain_product(run, c, plain_product(run, d, x));
    for (int i = 0; i < TEST_ORDER; i++)
        if (!(eig_abs(eig_get(left, i, 0) - eig_get(right, i, 0)) < 1e-9))
            eig_fail(run, EIG_FAILED, NULL,
                     "The BLAS (%s kernels) computed a wrong %s. Set OPENBLAS_CORETYPE=Haswell, or update OpenBLAS.",
                     openblas_get_corename(), what);
}

static void self_test(eig_run *run, void *unused) {
    (void)unused;
    for (int is_complex = 0; is_complex < 2; is_complex++) {
        eig_array a = random_array(run, TEST_ORDER, is_complex, 1), b = random_array(run, TEST_ORDER, is_complex, 2);
        require_equal(run, eig_array_product(run, a, false, b), a, b, "matrix product");
    }
    eig_array a = random_array(run, TEST_ORDER, false, 4);
    for (int j = 0; j < TEST_ORDER; j++)
        for (int i = 0; i < j; i++)
            eig_set(a, i, j, eig_get(a, j, i));
    eig_result result;
    eig_error error;
    if (eig_solve(run->arena, &(eig_problem){.a = &(eig_matrix){.order = TEST_ORDER, .values = a.values}}, NULL,
                  &result, &error))
        eig_fail(run, EIG_FAILED, NULL, "%s", error.message);
    eig_array scaled = eig_array_copy(run, result.vectors, false);
    for (int j = 0; j < TEST_ORDER; j++)
        eig_column_scale(scaled, j, result.eigenvalues[j].value);
    require_equal(run, scaled, a, result.vectors, "eigensystem");
}

eig_status eig_blas_self_test(eig_error *error) {
    eig_arena *arena = eig_arena_create(NULL);
    if (!arena && error)
        snprintf(error->message, sizeof error->message, "There is no memory for the self-test.");
    eig_status status = arena ? eig_guard(arena, NULL, error, self_test, NULL) : EIG_NO_MEMORY;
    eig_arena_destroy(arena);
    return status;
}
