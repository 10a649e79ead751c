/* Each SIMD kernel against its portable twin. A level that the processor lacks falls back, and passes trivially. */
#include "core/kernels/kernels.h"
#include "tests/core/support.h"

enum { N = 61 };

static const eig_kernels *portable(void) {
    return eig_kernels_for(EIG_SIMD_PORTABLE);
}

static const eig_kernels *level(int index) {
    return eig_kernels_for((eig_simd)(EIG_SIMD_AVX2 + index));
}

static double *random_numbers(size_t count, uint64_t seed) {
    double *x = zeros(count, sizeof *x);
    for (size_t k = 0; k < count; k++)
        x[k] = eig_random(&seed);
    return x;
}

static eig_sturm_matrix tridiagonal(void) {
    double *d = random_numbers(N, 1), *e = random_numbers(N, 2), *e2 = zeros(N, sizeof *e2);
    d[0] = e[N - 1] = 0;
    for (int i = 0; i < N; i++)
        e2[i] = e[i] * e[i];
    return (eig_sturm_matrix){N, d, e, e2, DBL_MIN};
}

START_TEST(sturm_counts_agree) {
    eig_sturm_matrix t = tridiagonal();
    double *shifts = random_numbers(EIG_STURM_LANES, 3);
    shifts[0] = 0; /* a zero pivot */
    shifts[1] = -9;
    shifts[2] = 9;
    int want[EIG_STURM_LANES], got[EIG_STURM_LANES];
    double wanted_sizes[EIG_STURM_LANES], sizes[EIG_STURM_LANES];
    portable()->sturm(&t, shifts, want, wanted_sizes);
    for (int sized = 0; sized < 2; sized++) {
        level(_i)->sturm(&t, shifts, got, sized ? sizes : NULL);
        ck_assert_mem_eq(got, want, sizeof got);
    }
    ck_assert(got[1] == 0 && got[2] == N);
    for (int l = 0; l < EIG_STURM_LANES; l++) {
        double minors[N + 1] = {1, t.d[0] - shifts[l]};
        for (int i = 1; i < N; i++)
            minors[i + 1] = (t.d[i] - shifts[l]) * minors[i] - t.e2[i - 1] * minors[i - 1];
        ASSERT_NEAR(sizes[l], wanted_sizes[l], 0);
        ASSERT_NEAR(sizes[l], log2(fabs(minors[N])), 1e-9);
    }
}
END_TEST

START_TEST(twisted_vectors_agree) {
    enum { SIZE = N * EIG_TWIST_LANES };
    eig_sturm_matrix t = tridiagonal();
    double *shifts = random_numbers(EIG_TWIST_LANES, 4), want[SIZE], got[SIZE], work[SIZE];
    portable()->twist(&t, shifts, want, work);
    level(_i)->twist(&t, shifts, got, work);
    for (int k = 0; k < SIZE; k++)
        ASSERT_NEAR(got[k], want[k], 0);
}
END_TEST

START_TEST(replayed_rotations_agree) {
    enum { SIZE = N * EIG_PANEL_ROWS };
    double *want = random_numbers(SIZE, 5), *got = random_numbers(SIZE, 5), rotations[N][2];
    for (int k = 0; k < N; k++) {
        rotations[k][0] = cos(k);
        rotations[k][1] = sin(k);
    }
    portable()->replay(want + EIG_PANEL_ROWS, *rotations, N - 3);
    level(_i)->replay(got + EIG_PANEL_ROWS, *rotations, N - 3);
    for (int k = 0; k < SIZE; k++)
        ASSERT_NEAR(got[k], want[k], 16 * EIG_EPS);
}
END_TEST

/* Every size up to two strips, so that each kind of remainder occurs; what lies around the tile must not change. */
START_TEST(mixed_columns_agree) {
    enum { SIZE = N * 2 * N };
    const double *factors = random_numbers(SIZE, 6);
    for (int rows = 0; rows < 2 * N - 1; rows++) {
        int columns = 2 + rows * 7 % (EIG_MIX_COLUMNS - 1);
        double *results[2];
        for (int twin = 0; twin < 2; twin++) {
            const eig_kernels *kernels = twin ? level(_i) : portable();
            double *x = results[twin] = random_numbers(2 * SIZE, 7), *scattered[EIG_MIX_COLUMNS];
            eig_tile tile = {x + 1, rows, columns, 2 * N};
            for (int j = 0; j < columns; j++)
                scattered[j] = eig_tile_column(tile, 2 * j % N);
            kernels->mix(rows, scattered, columns, factors);
        }
        for (int k = 0; k < 2 * SIZE; k++)
            ASSERT_NEAR(results[1][k], results[0][k], 256 * EIG_EPS);
    }
}
END_TEST

/* Short columns with every remainder, and then some that take two strips. */
START_TEST(slim_products_agree) {
    for (int rows = 1; rows < EIG_SLIM_STRIP + 30; rows += rows == 20 ? EIG_SLIM_STRIP : 1) {
        int columns = 1 + rows % 11, slim = 1 + rows % EIG_SLIM_COLUMNS, size = (rows + 1) * EIG_SLIM_COLUMNS;
        eig_tile v = {random_numbers(rows * columns, 8), rows, columns, (size_t)rows};
        double *w[2], c[2][11 * EIG_SLIM_COLUMNS] = {{0}};
        for (int twin = 0; twin < 2; twin++) {
            const eig_kernels *kernels = twin ? level(_i) : portable();
            eig_tile tile = {w[twin] = random_numbers(size, 9), rows, slim, (size_t)rows + 1};
            kernels->project(v, tile, c[twin]);
            kernels->subtract(v, c[0], tile);
        }
        for (int k = 0; k < COUNT(*c); k++)
            ASSERT_NEAR(c[1][k], c[0][k], 4 * rows * EIG_EPS);
        for (int k = 0; k < size; k++)
            ASSERT_NEAR(w[1][k], w[0][k], 16 * rows * EIG_EPS);
    }
}
END_TEST

/* (1 + 2⁻⁴⁰)² − 1 − 2⁻³⁹ is 2⁻⁸⁰, which only the low part can hold. */
START_TEST(twofold_sums_are_exact) {
    double *space = zeros((size_t)3 * (N + 1), sizeof *space), near_one[N], ones[N];
    eig_twofold_sums sums = {space, space + N + 1, space + 2 * (N + 1)};
    for (int i = 0; i < N; i++) {
        near_one[i] = ldexp(1 + 0x1p-40, i);
        ones[i] = ldexp(1, i);
    }
    eig_accumulate_kernel *kernel = (_i ? level(_i - 1) : portable())->accumulate;
    kernel(N, ones, -0x1p-39, sums);
    kernel(N, near_one, 1 + 0x1p-40, sums);
    kernel(N, ones, -1, sums);
    for (int i = 0; i <= N; i++) {
        ASSERT_NEAR(sums.high[i] + sums.low[i], i < N ? ldexp(1, i - 80) : 0, 0);
        ASSERT_NEAR(ldexp(sums.moduli[i], -i), i < N ? 2 : 0, 1e-11);
    }
}
END_TEST

/* Poles and components of every size, so that roots lie next to either pole and far from both. */
START_TEST(secular_vectors_are_orthonormal_eigenvectors) {
    enum { STRIP = EIG_STRIP_DOUBLES, STRIPS = (N + STRIP - 1) / STRIP };
    double *poles = random_numbers(N, 10), *z = random_numbers(N, 11), given[N], origins[N], offsets[N];
    double(*vectors)[N][STRIP] = zeros(STRIPS, sizeof *vectors);
    int places[N];
    for (int i = 0; i < N; i++) {
        poles[i] = (i ? poles[i - 1] : -1) + ldexp(1 + fabs(poles[i]), -3 - i * 7 % 47);
        given[i] = z[i] = ldexp(z[i], -2 - i * 11 % 45);
        places[i] = N - 1 - i;
    }
    eig_secular s = {N, poles, z, 1, origins, offsets, places};
    for (eig_secular_stage stage = EIG_SECULAR_ROOTS; stage <= EIG_SECULAR_VECTORS; stage++)
        for (int k = 0; k < STRIPS; k++)
            (_i ? level(_i - 1) : portable())->secular(&s, stage, k * STRIP, *vectors[k]);
#define U(i, j) ((long double)vectors[(j) / STRIP][places[i]][(j) % STRIP])
    for (int j = 0; j < N; j++)
        for (int k = 0; k < N; k++) {
            long double overlap = -(j == k), along_z = 0;
            for (int i = 0; i < N; i++) {
                overlap += U(i, j) * U(i, k);
                along_z += given[i] * U(i, j);
            }
            ASSERT_BELOW(overlap, 8 * EIG_EPS);
            ASSERT_BELOW((poles[k] - origins[j] - offsets[j]) * U(k, j) + given[k] * along_z, 2 * EIG_EPS);
        }
}
END_TEST

START_TEST(the_blas_passes_its_self_test) {
    eig_error error;
    ck_assert_msg(eig_blas_self_test(&error) == EIG_OK, "%s", error.message);
    ck_assert(eig_blas().thread_safe);
}
END_TEST

SUITE(kernels, LOOP(sturm_counts_agree, 2); LOOP(twisted_vectors_agree, 2); LOOP(replayed_rotations_agree, 2);
      LOOP(mixed_columns_agree, 2); LOOP(slim_products_agree, 2); LOOP(twofold_sums_are_exact, 3);
      LOOP(secular_vectors_are_orthonormal_eigenvectors, 3); TEST(the_blas_passes_its_self_test))
