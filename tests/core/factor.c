/* Each kind of factorization, by its solves and its inertia. */
#include "core/linalg/factor.h"

#include "tests/core/models.h"

enum { SIDE = 24, N = SIDE * SIDE };

typedef struct {
    eig_matrix a;
    eig_purpose purpose;
    int negatives, columns;
} trial;

static void try_factors(eig_run *run, void *argument) {
    const trial *t = argument;
    eig_operand m = {N, t->a.is_complex, t->negatives >= 0, .values = t->a.values};
    m.column_start = t->a.column_start;
    m.row_index = t->a.row_index;
    eig_operand_measure(&m);
    eig_factors *f = eig_factorize(run, &(eig_elimination){0}, &m, t->purpose, INFINITY);
    ck_assert((f == NULL) == (t->purpose == EIG_IF_DEFINITE && t->negatives != 0));
    if (f && t->negatives >= 0)
        ck_assert_int_eq(eig_factors_negatives(f), t->negatives);
    for (int way = 0; f && t->purpose != EIG_FOR_INERTIA && way < 4; way++) {
        bool adjoint = way % 2, is_complex = m.is_complex || way / 2;
        eig_array b = eig_array_new(run, N, t->columns, is_complex);
        uint64_t seed = 3;
        for (size_t k = 0; k < eig_array_doubles(b); k++)
            ((double *)b.values)[k] = eig_random(&seed);
        eig_array x = eig_array_copy(run, b, false);
        eig_factors_solve(run, f, adjoint, x);
        for (int j = 0; j < x.columns; j++) {
            const wide *image = times(&t->a, adjoint, x, j);
            for (int i = 0; i < N; i++)
                ASSERT_NEAR(image[i], element(b, i, j), 1e-11 * eig_column_norm(x, j));
        }
    }
    eig_factors_free(run, f);
}

/* A membrane less a shift. A phase for each unknown makes it complex, and a drift makes it not Hermitian. */
static eig_matrix shifted_membrane(double shift, bool is_complex, double drift) {
    wide *a = zeros((size_t)N * N, sizeof *a);
    for (int j = 0; j < N; j++) {
        a[j * N + j] = 4 - shift;
        for (int step = 1; step <= SIDE; step += SIDE - 1) {
            if (j + step >= N || (step == 1 && j % SIDE == SIDE - 1))
                continue;
            eig_complex link = is_complex ? -cexp(I * (sqrt(j + step) - sqrt(j))) : -1;
            a[j * N + j + step] = link * (1 + drift);
            a[(j + step) * N + j] = conj(link);
        }
    }
    return matrix_of(N, a);
}

static int count_below(double shift) {
    int count = 0;
    for (int k = 0; k < N; k++)
        count += chain_value(SIDE, 1 + k % SIDE) + chain_value(SIDE, 1 + k / SIDE) < shift;
    return count;
}

/* Just off 4 the diagonal all but vanishes, and only pivoting will do. */
START_TEST(a_hermitian_matrix_is_factored_at_any_shift) {
    const double shift = ((double[]){0, 1.3, 4 + 1e-11})[_i % 3];
    eig_matrix dense = shifted_membrane(shift, _i / 3 % 2, 0);
    const eig_purpose purposes[] = {EIG_IF_DEFINITE, EIG_FOR_INERTIA, EIG_FOR_BOTH};
    for (int k = 0; k < COUNT(purposes); k++) {
        trial t = {_i / 6 ? dense : sparse_copy(&dense), purposes[k], count_below(shift), 1 + 2 * (_i % 6)};
        ck_assert_int_eq(eig_guard(arena(), NULL, NULL, try_factors, &t), EIG_OK);
    }
}
END_TEST

START_TEST(a_general_matrix_is_factored) {
    eig_matrix dense = shifted_membrane(1.3, _i % 2, 0.3);
    trial t = {_i / 2 ? dense : sparse_copy(&dense), EIG_FOR_SOLVES, -1, 2};
    ck_assert_int_eq(eig_guard(arena(), NULL, NULL, try_factors, &t), EIG_OK);
}
END_TEST

/* One supernode, which takes several panels. */
START_TEST(a_full_matrix_in_sparse_storage_is_factored) {
    wide *a = zeros((size_t)N * N, sizeof *a);
    for (int j = 0; j < N; j++)
        for (int i = 0; i < N; i++)
            a[j * N + i] = 1 + (i == j) + _i * I * (j - i) / N / N;
    eig_matrix dense = matrix_of(N, a);
    trial t = {sparse_copy(&dense), EIG_IF_DEFINITE, 0, 5};
    ck_assert_int_eq(eig_guard(arena(), NULL, NULL, try_factors, &t), EIG_OK);
}
END_TEST

SUITE(factor, LOOP(a_hermitian_matrix_is_factored_at_any_shift, 12); LOOP(a_general_matrix_is_factored, 4);
      LOOP(a_full_matrix_in_sparse_storage_is_factored, 2))
