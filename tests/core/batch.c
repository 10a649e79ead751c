/* Matrices in lanes, against single solves. */
#include "tests/core/families.h"

#include <stdio.h>

static void put_by_rows(const eig_matrix *a, eig_batch *batch, void *room) {
    size_t n = (size_t)a->order, first = (size_t)batch->count++ * n * n;
    for (size_t k = 0; k < n * n; k++) {
        wide z = entry(a, (int)(k / n), (int)(k % n));
        if (batch->is_complex)
            ((eig_complex *)room)[first + k] = (eig_complex)z;
        else
            ((double *)room)[first + k] = (double)creall(z);
    }
    batch->matrices = room;
}

static eig_batch_result solve_batch(const eig_batch *batch, eig_options options) {
    eig_batch_result r;
    eig_error error;
    ck_assert_msg(eig_solve_batch(arena(), batch, &options, &r, &error) == EIG_OK, "%s", error.message);
    return r;
}

/* A vector is fixed only as far as its value stands apart, and its phase only if one component is the largest. */
static void compare_with_single(const eig_matrix *a, const eig_batch_result *r, int k) {
    int n = a->order;
    eig_result single = solve(*a, (eig_options){.error_bounds = true}), own = single;
    REQUIRE(single.warning_count == 0, "%s: a lane has kept quiet about %s", case_name, single.warnings->code);
    own.eigenvalues = zeros((size_t)n, sizeof *own.eigenvalues);
    own.vectors = (eig_array){n, n, true, zeros((size_t)n * (size_t)n, sizeof(eig_complex))};
    for (int j = 0; j < n; j++) {
        own.eigenvalues[j] =
            (eig_eigenvalue){(eig_complex)element(r->values, j, k), .residual = r->residuals[k * n + j]};
        for (int i = 0; i < n; i++)
            ((eig_complex *)own.vectors.values)[j * n + i] = (eig_complex)element(r->vectors, i * n + j, k);
    }
    double unit = EIG_MAX(n, 4) * EIG_EPS, norm = (double)frobenius(a);
    REQUIRE(worst_residual((eig_problem){.a = a}, &own) <= 8 * unit, "%s: a large residual", case_name);
    REQUIRE(single.structure == EIG_GENERAL || departure_from_identity(own.vectors, NULL, own.vectors) <= 2 * unit,
            "%s: not orthonormal", case_name);
    for (int j = 0; j < n; j++) {
        eig_eigenvalue want = single.eigenvalues[j];
        double error = 16 * unit * want.condition, gap = 1, runner_up = 0, largest = 0;
        REQUIRE(cabs(own.eigenvalues[j].value - want.value) <= error * norm, "%s: value %d", case_name, j);
        REQUIRE(cimag(want.value) != 0 || a->is_complex || cimag(own.eigenvalues[j].value) == 0, "%s: not real",
                case_name);
        for (int i = 0; i < n; i++) {
            double size = (double)cabsl(element(single.vectors, i, j));
            gap = i == j ? gap
                         : fmin(gap, cabs(single.eigenvalues[i].value - want.value) / norm /
                                         single.eigenvalues[i].condition);
            runner_up = fmax(runner_up, fmin(size, largest));
            largest = fmax(largest, size);
        }
        for (int i = 0; norm > 0 && largest - runner_up > error / gap && i < n; i++)
            REQUIRE(cabsl(element(own.vectors, i, j) - element(single.vectors, i, j)) <= n * error / gap,
                    "%s: vector %d", case_name, j);
    }
}

/* Every family in one batch, so that the lanes of a vector differ in structure, scale and speed. */
START_TEST(lanes_agree_with_single_solves) {
    static const int ORDERS[] = {1, 2, 3, 4, 5, 8, 13, 32, EIG_BATCH_MAX_ORDER};
    enum { RANDOM = 8, COUNT = FAMILIES + RANDOM };
    for (int round = 0; round < COUNT(ORDERS) * soak_rounds(); round++) {
        int n = ORDERS[round % COUNT(ORDERS)];
        eig_batch batch = {n, .is_complex = _i % 2};
        void *room = zeros((size_t)COUNT * (size_t)n * (size_t)n, sizeof(eig_complex));
        eig_matrix matrices[COUNT];
        for (int k = 0; k < COUNT; k++) {
            uint64_t seed = 977 * (uint64_t)round + 31 * (uint64_t)_i + (uint64_t)k;
            do {
                matrices[k] = k < RANDOM || n == 1 ? random_matrix(n, (kind)((k + seed / 1000003) % 4), seed)
                                                   : draw(k - RANDOM, n, seed).a;
                seed += 1000003;
            } while (matrices[k].is_complex && !batch.is_complex);
            put_by_rows(&matrices[k], &batch, room);
        }
        eig_batch_result r = solve_batch(&batch, (eig_options){.simd = (eig_simd)(EIG_SIMD_PORTABLE + _i / 2)});
        int solved = 0;
        for (int k = 0; k < COUNT; k++) {
            snprintf(case_name, sizeof case_name, "matrix %d of round %d, order %d", k, round, n);
            solved += r.solved[k];
            if (r.solved[k])
                compare_with_single(&matrices[k], &r, k);
        }
        ck_assert_int_ge(solved, RANDOM);
        eig_arena_release(arena(), 0);
    }
}
END_TEST

START_TEST(a_lane_owes_nothing_to_its_neighbours) {
    enum { N = 5, MANY = 11 };
    double room[MANY][N * N];
    eig_batch batch = {.order = N};
    for (int k = 0; k < MANY; k++) {
        eig_matrix a = random_matrix(N, _i ? REAL : SYMMETRIC, (uint64_t)k);
        put_by_rows(&a, &batch, room);
    }
    room[1][0] = NAN;
    room[2][0] = INFINITY;
    eig_batch_result all = solve_batch(&batch, (eig_options){0});
    for (int k = 0; k < MANY; k++) {
        eig_batch_result alone = solve_batch(&(eig_batch){N, 1, false, room[k]}, (eig_options){0});
        ck_assert(all.solved[k] == (k != 1 && k != 2));
        for (int i = 0; i < N * N; i++)
            ASSERT_NEAR(element(all.vectors, i, k), element(alone.vectors, i, 0), 0);
    }
}
END_TEST

START_TEST(what_needs_a_word_or_more_work_is_left_alone) {
    const double matrices[][9] = {
        {2, 1, 0, 0, 2, 1, 0, 0, 5},                         /* defective */
        {2, 1 + EIG_EPS, 0, 1, 3, 1, 0, 1, 5},               /* symmetric but for rounding */
        {1e-20, 1e-11, 1e-11, 1e-11, 1, 0.3, 1e-11, 0.3, 2}, /* graded */
        {0, 1, 2, -1, 0, 3, -2, -3, 0},                      /* real parts that only rounding puts in order */
        {1, 2, 3, 2, 4, 6, 3, 6, 9},                         /* singular, but well scaled */
    };
    eig_batch_result r = solve_batch(&(eig_batch){3, COUNT(matrices), false, matrices}, (eig_options){0});
    ck_assert(!r.solved[0] && !r.solved[1] && !r.solved[2] && !r.solved[3] && r.solved[4]);
    ck_assert(!r.values.is_complex && !r.vectors.is_complex);
    ASSERT_NEAR(element(r.values, 2, 4), 14, 32 * EIG_EPS);
    r = solve_batch(&(eig_batch){3, 2, false, matrices}, (eig_options){.symmetrize = true});
    ck_assert(r.solved[0] && r.solved[1]);
    ASSERT_NEAR(element(r.values, 0, 0),
                solve(ROWS(3, 2, 0.5, 0, 0.5, 2, 0.5, 0, 0.5, 5), (eig_options){0}).eigenvalues->value, 16 * EIG_EPS);
    ck_assert_int_eq(eig_solve_batch(arena(), &(eig_batch){0}, NULL, &r, NULL), EIG_INVALID_MATRIX);
}
END_TEST

/* All components of a circulant's vectors have one modulus, so the first is the real one. */
START_TEST(equal_components_have_one_leader) {
    enum { N = 24 };
    double rows[N * N];
    for (int k = 0; k < N * N; k++)
        rows[k] = eig_random(&(uint64_t){(uint64_t)((N + k / N - k % N) % N) << 32});
    eig_batch_result r = solve_batch(&(eig_batch){N, 1, false, rows}, (eig_options){0});
    eig_result single = solve((eig_matrix){.order = N, .layout = EIG_ROW_MAJOR, .values = rows}, (eig_options){0});
    for (int j = 0; j < N; j++) {
        ASSERT_NEAR(element(r.vectors, j, 0), 1 / sqrt(N), 1e-13);
        ASSERT_NEAR(element(single.vectors, 0, j), 1 / sqrt(N), 1e-13);
    }
}
END_TEST

START_TEST(a_stack_solves_a_graded_matrix_too) {
    double values[2], vectors[4], residuals[2];
    bool solved;
    eig_solve_stack(&(eig_stack){2, 1, (double[]){1, 0x1p-20, 0x1p-20, 0x1p-39}, values, vectors, residuals, &solved},
                    0);
    ck_assert(solved);
    ASSERT_NEAR(values[0] * values[1] / 0x1p-40, 1, 1e-10);
}
END_TEST

START_TEST(stacks_agree_with_single_solves) {
    enum { MANY = 45 };
    size_t n = 1 + (size_t)_i % EIG_STACK_MAX_ORDER, size = n * n;
    double *matrices = zeros(MANY * size, sizeof(double));
    for (size_t k = 3; k < MANY; k++)
        for (size_t i = 0; i < size; i++)
            matrices[k * size + i] =
                ldexp(((const double *)random_matrix((int)n, SYMMETRIC, k).values)[i], 30 * (int)k - 700);
    matrices[0] = NAN;
    matrices[size + n - 1] = 1; /* not symmetric, unless of order 1; the third matrix is zero */
    eig_stack s = {(int)n,        MANY, matrices, zeros(MANY * n, 8), zeros(MANY * size, 8), zeros(MANY * n, 8),
                   zeros(MANY, 1)};
    eig_solve_stack(&s, (eig_simd)(EIG_SIMD_PORTABLE + _i / EIG_STACK_MAX_ORDER));
    ck_assert(!s.solved[0] && s.solved[1] == (n == 1));
    for (size_t k = 2; k < MANY; k++) {
        eig_matrix a = {.order = (int)n, .values = matrices + k * size};
        eig_result r = solve(a, (eig_options){0});
        ck_assert(s.solved[k]);
        for (size_t j = 0; j < n; j++) {
            ASSERT_NEAR(s.values[k * n + j], r.eigenvalues[j].value, 16 * EIG_EPS * frobenius(&a));
            ASSERT_BELOW(s.residuals[k * n + j], 8 * EIG_EPS);
            for (size_t i = 0; i < n; i++)
                ASSERT_NEAR(s.vectors[k * size + i * n + j], element(r.vectors, (int)i, (int)j), 1e-13);
        }
    }
}
END_TEST

SUITE(batch, LOOP(lanes_agree_with_single_solves, 6); LOOP(a_lane_owes_nothing_to_its_neighbours, 2);
      TEST(what_needs_a_word_or_more_work_is_left_alone); TEST(equal_components_have_one_leader);
      TEST(a_stack_solves_a_graded_matrix_too); LOOP(stacks_agree_with_single_solves, 3 * EIG_STACK_MAX_ORDER))
