/* What only a large dense problem meets: panels, trains of bulges, merges, flat tails, projected residuals, the short
 * cut past QZ, and helpers. */
#include "core/judge/residual.h"
#include "core/methods/hermitian/spectrum.h"
#include "core/problem/symmetry.h"
#include "tests/core/families.h"

#include <pthread.h>
#include <stdio.h>

/* One order past where auto turns to many shifts, and in the soak one past where it projects residuals. */
START_TEST(large_matrices_of_every_family_are_solved_stably) {
    for (int round = 0; round < 1 + soak_rounds() / 5; round++) {
        uint64_t seed = 389 * (uint64_t)round + (uint64_t)_i;
        int n = (round % 2 ? 256 : 128) + (int)(seed % 17);
        sample s = draw(_i, n, seed);
        snprintf(case_name, sizeof case_name, "%s, order %d, seed %llu", s.family, n, (unsigned long long)seed);
        eig_result r = solve(s.a, (eig_options){.simd = (eig_simd)(1 + seed % 3)});
        double unit = n * EIG_EPS;
        REQUIRE(r.stop_reason == EIG_CONVERGED && !strstr(r.algorithm, "LAPACK") &&
                    strstr(r.algorithm, "tridiagonal form and implicit") != r.algorithm,
                "%s: it took the last resort, %s", case_name, r.algorithm);
        double residual = worst_residual((eig_problem){.a = &s.a}, &r) / unit;
        REQUIRE(residual <= 8 || (s.defective && warned(&r, "inaccurate")), "%s: a residual of %g nε, by %s", case_name,
                residual, r.algorithm);
        REQUIRE(!s.hermitian || departure_from_identity(r.vectors, NULL, r.vectors) <= 2 * unit, "%s: not orthonormal",
                case_name);
        REQUIRE(!s.hermitian || !s.planted || spectrum_error(&r, s.planted, n) <= 2 * unit * frobenius(&s.a),
                "%s: wrong values", case_name);
        eig_arena_release(arena(), 0);
    }
}
END_TEST

/* Every window of a cyclic shift has only zeros to offer. */
START_TEST(exceptional_shifts_free_a_train) {
    enum { N = 90 };
    wide entries[N * N] = {0};
    eig_complex roots[N];
    for (int k = 0; k < N; k++) {
        entries[k * N + (k + 1) % N] = _i ? I : 1;
        roots[k] = (_i ? I : 1) * cexp(2 * M_PI * I * k / N);
    }
    eig_result r = solve(matrix_of(N, entries), (eig_options){"qr", "multishift", .count = 0});
    ASSERT_BELOW(spectrum_error(&r, roots, N), N * EIG_EPS);
}
END_TEST

static long double power_sum(eig_array h) {
    wide sum = 0;
    for (int k = 0; k < h.rows * h.rows; k++)
        sum += element(h, k / h.rows, k % h.rows) * element(h, k % h.rows, k / h.rows);
    return creall(sum);
}

/* A shown matrix is similar to the one sent, and a deflated value is among those returned. */
START_TEST(the_multishift_trace_tells_what_happened) {
    eig_matrix a = random_matrix(EIG_FULL_TRACE_MAX_ORDER, _i ? COMPLEX : REAL, 3);
    eig_options options = {"qr", "multishift", .trace = EIG_TRACE_FULL};
    trace t;
    eig_result r = solve_problem((eig_problem){.a = &a}, options, &t);
    int deflations = 0, early = 0, in_trains = 0;
    for (const eig_step *s = t.steps; s < t.steps + t.count; s++) {
        if (s->matrix.values)
            ASSERT_NEAR(power_sum(s->matrix), power_sum(t.steps->matrix), 1e-11);
        if (s->phase == EIG_DEFLATE)
            ASSERT_BELOW(spectrum_error(&r, &s->value, 1), 1e-13);
        deflations += s->phase == EIG_DEFLATE;
        early += s->phase == EIG_WINDOW && s[1].phase == EIG_DEFLATE && s[1].index == s->q;
        in_trains += s->phase == EIG_SWEEP && !s->matrix.values && s[1].iteration == s->iteration && s->count == 2;
    }
    ck_assert(deflations == a.order && early > 0 && in_trains > 0);
    eig_result quiet = solve(a, (eig_options){"qr", "multishift", .trace = EIG_TRACE_NONE});
    ck_assert_mem_eq(quiet.vectors.values, r.vectors.values, (size_t)(a.order * a.order) * sizeof(eig_complex));
    options.max_iterations = 2;
    ck_assert_int_eq(solve(a, options).stop_reason, EIG_MAX_ITERATIONS);
}
END_TEST

/* offset + Σ cos(2πk(i − j)/n) over k = 1 ... 10, which adds n/2 to twenty of the values. */
START_TEST(a_flat_tail_is_not_reduced) {
    enum { N = 150, RANK = 20 };
    wide *entries = zeros((size_t)N * N, sizeof *entries);
    for (int k = 0; k < N * N; k++) {
        entries[k] = k / N == k % N ? _i : 0;
        for (int wave = 1; wave <= RANK / 2; wave++)
            entries[k] += cosl(2 * acosl(-1) * (wave * abs(k / N - k % N) % N) / N);
    }
    eig_matrix a = matrix_of(N, entries);
    eig_result r = solve(a, (eig_options){0});
    for (int j = 0; j < N; j++)
        ASSERT_NEAR(r.eigenvalues[j].value, _i + (j >= N - RANK ? N / 2.0 : 0), 4 * EIG_EPS * frobenius(&a));
    ASSERT_BELOW(worst_residual((eig_problem){.a = &a}, &r), 4 * EIG_EPS);
    ASSERT_BELOW(departure_from_identity(r.vectors, NULL, r.vectors), N * EIG_EPS);
}
END_TEST

/* Its last rows are far below the noise of the first, and yet the entries fix their eigenvalues. */
START_TEST(a_graded_tail_is_no_noise) {
    enum { N = 60 };
    wide entries[N * N];
    for (int k = 0; k < N * N; k++)
        entries[k] = ldexpl(k / N == k % N ? 1 : 0.5, -2 * (k / N + k % N));
    eig_matrix a = matrix_of(N, entries);
    eig_result r = solve(a, (eig_options){.vectors = _i ? EIG_NO_VECTORS : 0}),
               want = solve(a, (eig_options){"jacobi", .count = 0});
    for (int j = 0; j < N; j++)
        ASSERT_NEAR(r.eigenvalues[j].value / want.eigenvalues[j].value, 1, 1e-10);
}
END_TEST

typedef struct {
    eig_matrix a;
    eig_result r;
    double *residuals;
} spoiled;

static void measure_again(eig_run *run, void *argument) {
    spoiled *s = argument;
    eig_model model = eig_model_new(run, &(eig_problem){.a = &s->a}, EIG_USUAL_TOP_EXPONENT);
    eig_complex *values = EIG_NEW(run, eig_complex, s->r.count);
    for (int j = 0; j < s->r.count; j++)
        values[j] = s->r.eigenvalues[j].value;
    s->residuals = eig_residuals(run, &model, values, s->r.vectors);
}

START_TEST(projections_miss_no_residual_above_rounding) {
    enum { N = 256 };
    spoiled s = {.a = random_matrix(N, SYMMETRIC, 1)};
    s.r = solve(s.a, (eig_options){0});
    for (int j = 0; j < N; j += 3)
        ((double *)s.r.vectors.values)[j * N + j] += ldexp(1, -5 - j / 5);
    ck_assert_int_eq(eig_guard(arena(), NULL, NULL, measure_again, &s), EIG_OK);
    for (int j = 0; j < N; j++)
        s.r.eigenvalues[j].residual = s.residuals[j];
    ck_assert(worst_residual((eig_problem){.a = &s.a}, &s.r) > 1e-3); /* which holds each against the true one */
}
END_TEST

/* With B's last row ever nearer to its first, the short cut is taken, tried and given up, and not tried. */
START_TEST(b_is_inverted_only_while_that_does_no_harm) {
    enum { N = 60 };
    static const double DISTANCES[] = {1, 1e-5, 0};
    eig_matrix a = random_matrix(N, _i % 2 ? COMPLEX : REAL, 1), b = random_matrix(N, REAL, 2);
    double *rows = (double *)b.values;
    for (int j = 0; j < N; j++)
        rows[j * N + N - 1] = rows[j * N] + DISTANCES[_i / 2] * rows[j * N + N - 1];
    eig_result r = solve_pencil(a, b, (eig_options){.left_vectors = true});
    ck_assert_msg((strstr(r.algorithm, "QZ") == NULL) == (_i / 2 == 0), "%s", r.algorithm);
    ck_assert(r.warning_count == 0 && count_infinite(&r) == (_i / 2 == 2));
    ASSERT_BELOW(worst_residual((eig_problem){.a = &a, .b = &b}, &r), 8 * N * EIG_EPS);
    for (int j = 0; j < N - count_infinite(&r); j++) {
        wide value = r.eigenvalues[j].value, *ay = times(&a, true, r.left_vectors, j),
             *by = times(&b, true, r.left_vectors, j);
        long double misfit = 0, length = 0;
        for (int i = 0; i < N; i++) {
            misfit = hypotl(misfit, cabsl(ay[i] - conjl(value) * by[i]));
            length = hypotl(length, cabsl(element(r.left_vectors, i, j)));
        }
        ASSERT_BELOW(misfit / length / (frobenius(&a) + cabsl(value) * frobenius(&b)), 8 * N * EIG_EPS);
    }
}
END_TEST

/* X diag(a) Y and X diag(b) Y are exact, and B is ill conditioned. Its inverse costs the least value most digits. */
START_TEST(a_short_cut_that_costs_digits_is_given_up) {
    enum { N = 48 };
    int flagged = 0;
    for (uint64_t draws = 0; draws < 120; draws++) {
        uint64_t seed = draws << 32;
        wide x[N * N], y[N * N], terms[2][N * N] = {{0}};
        for (int k = 0; k < N * N; k++) {
            x[k] = round(8 * eig_random(&seed));
            y[k] = round(8 * eig_random(&seed));
        }
        for (int t = 0; t < N; t++)
            for (int k = 0; k < N * N; k++) {
                terms[0][k] += x[t * N + k % N] * y[k / N * N + t] * (t < 3 ? (t + 1) * 0x1p-23 : t);
                terms[1][k] += x[t * N + k % N] * y[k / N * N + t] * (t >= N - 3 ? ldexp(1, -(int)(draws % 14)) : 1);
            }
        eig_problem p = {.a = (eig_matrix[]){matrix_of(N, terms[0])}, .b = (eig_matrix[]){matrix_of(N, terms[1])}};
        eig_result r = solve_problem(p, (eig_options){0}, NULL);
        flagged += r.warning_count > 0;
        ASSERT_NEAR(r.eigenvalues->value / 0x1p-23, 1, r.warning_count ? 1 : 1e-6);
        eig_arena_release(arena(), 0);
    }
    ck_assert_int_le(flagged, 20);
}
END_TEST

/* ---- Helpers ---- */

enum { THREADS = 3 };

typedef struct {
    void (*task)(void *argument, size_t index);
    void *argument;
    size_t index;
} errand;

static void *run_errand(void *argument) {
    const errand *e = argument;
    e->task(e->argument, e->index);
    return NULL;
}

/* The caller comes last, so the helpers get most pieces. */
static void spread_over_threads(void *calls, void (*task)(void *argument, size_t index), void *argument, size_t count) {
    pthread_t threads[THREADS];
    errand errands[THREADS];
    REQUIRE(count <= THREADS, "%zu seats", count);
    for (size_t k = 1; k < count; k++) {
        errands[k] = (errand){task, argument, k};
        REQUIRE(pthread_create(&threads[k], NULL, run_errand, &errands[k]) == 0, "no thread");
    }
    task(argument, 0);
    for (size_t k = 1; k < count; k++)
        pthread_join(threads[k], NULL);
    ++*(int *)calls;
}

static void assert_helpers_change_no_bit(eig_problem problem, eig_options options) {
    int n = problem.a->order, calls = 0;
    eig_result alone = solve_problem(problem, options, NULL);
    options.help = (eig_help){spread_over_threads, &calls, THREADS};
    eig_result helped = solve_problem(problem, options, NULL);
    ck_assert(calls > 0 && alone.warning_count == 0);
    ck_assert(memcmp(alone.vectors.values, helped.vectors.values, eig_array_doubles(alone.vectors) * sizeof(double)) ==
              0);
    for (int j = 0; j < alone.count; j++) {
        const eig_eigenvalue *x = &alone.eigenvalues[j], *y = &helped.eigenvalues[j];
        REQUIRE(x->value == y->value && x->residual == y->residual && x->residual <= n * EIG_EPS, "value %d", j);
    }
}

/* One huge entry crowds the rest of a spectrum, for divide and conquer. */
START_TEST(helpers_change_no_bit_of_a_dense_solve) {
    static const struct {
        kind a;
        int order;
        bool has_b;
        double first_entry;
    } CASES[] = {{SYMMETRIC, 680, false, 1},
                 {SYMMETRIC, 300, false, 500},
                 {HERMITIAN, 210, true, 1},
                 {REAL, 450, false, 1},
                 {COMPLEX, 170, true, 1}};
    int n = CASES[_i].order;
    eig_matrix a = random_matrix(n, CASES[_i].a, 1), b = random_matrix(n, SYMMETRIC, 2);
    *(double *)a.values = CASES[_i].first_entry;
    for (int i = 0; i < n; i++)
        ((double *)b.values)[i * n + i] += n;
    assert_helpers_change_no_bit((eig_problem){.a = &a, .b = CASES[_i].has_b ? &b : NULL}, (eig_options){0});
}
END_TEST

START_TEST(helpers_change_no_bit_of_a_slice) {
    eig_matrix a = stencil(95 * 95, 5, (int[]){95, 1, 0, -1, -95}, (double[]){-1, -1, 4, -1, -1});
    assert_helpers_change_no_bit((eig_problem){.a = &a}, (eig_options){.has_interval = true, .interval = {0.1, 0.12}});
}
END_TEST

/* Large enough for helpers, and no multiple of a tile or a piece. */
enum { HELPED_ORDER = 491 };

/* The steps put an entry into every tile, and into the last row and column. */
static void change_entries_in_turn(eig_run *run, void *matrix) {
    enum { N = HELPED_ORDER, STEP = 29 };
    const eig_matrix *m = matrix;
    eig_operand a = {.n = N, .is_complex = m->is_complex, .values = m->values};
    for (int j = N - 1; j >= 0; j -= STEP)
        for (int i = N - 1; i >= 0; i -= STEP) {
            double *last_part = (double *)m->values + (j * N + i + 1) * (1 + m->is_complex) - 1, before = *last_part;
            *last_part = nextafter(before, INFINITY);
            REQUIRE(eig_is_exactly_hermitian(run, &a) == (i == j && !m->is_complex), "entry (%d, %d)", i, j);
            *last_part = before;
        }
    ck_assert(eig_is_exactly_hermitian(run, &a));
}

START_TEST(one_bit_anywhere_breaks_exact_symmetry) {
    int calls = 0;
    eig_matrix a = random_matrix(HELPED_ORDER, _i % 2 ? HERMITIAN : SYMMETRIC, 1);
    eig_options options = {.help = {spread_over_threads, &calls, _i / 2 ? THREADS : 1}};
    ck_assert_int_eq(eig_guard(arena(), &options, NULL, change_entries_in_turn, &a), EIG_OK);
    ck_assert_int_eq(calls > 0, _i / 2);
}
END_TEST

/* The path's pairs are 2 cos(θ) and sin(iθ), for θ = jπ / (N + 1). */
static void spoil_pairs_in_turn(eig_run *run, void *unused) {
    (void)unused;
    enum { N = HELPED_ORDER, STEP = 70 };
    double *ones = zeros(N, sizeof *ones), *values = zeros(N, sizeof *values);
    eig_array y = {N, N, false, zeros((size_t)N * N, sizeof(double))};
    for (int j = 0; j < N; j++) {
        long double angle = (j + 1) * acosl(-1) / (N + 1);
        ones[j] = j < N - 1;
        values[j] = (double)(2 * cosl(angle));
        for (int i = 0; i < N; i++)
            eig_set(y, i, j, (double)(sqrtl(2.0L / (N + 1)) * sinl((i + 1) * angle)));
    }
    eig_tridiagonal t = {.t = {N, zeros(N, sizeof(double)), .e = ones}, .norm = 2};
    ck_assert(eig_tridiagonal_check(run, &t, values, y));
    for (int j = 0; j < N; j += STEP) {
        double value = values[j];
        values[j] += 1e-10;
        REQUIRE(!eig_tridiagonal_check(run, &t, values, y), "value %d", j);
        values[j] = value;
        eig_column_scale(y, j, 2);
        REQUIRE(!eig_tridiagonal_check(run, &t, values, y), "vector %d", j);
        eig_column_scale(y, j, 0.5);
    }
}

START_TEST(one_wrong_pair_anywhere_fails_the_tridiagonal_check) {
    int calls = 0;
    eig_options options = {.help = {spread_over_threads, &calls, _i ? THREADS : 1}};
    ck_assert_int_eq(eig_guard(arena(), &options, NULL, spoil_pairs_in_turn, NULL), EIG_OK);
    ck_assert_int_eq(calls > 0, _i);
}
END_TEST

SUITE(dense, LOOP(large_matrices_of_every_family_are_solved_stably, FAMILIES); LOOP(exceptional_shifts_free_a_train, 2);
      LOOP(the_multishift_trace_tells_what_happened, 2); LOOP(a_flat_tail_is_not_reduced, 2);
      LOOP(a_graded_tail_is_no_noise, 2); TEST(projections_miss_no_residual_above_rounding);
      LOOP(b_is_inverted_only_while_that_does_no_harm, 6); TEST(a_short_cut_that_costs_digits_is_given_up);
      LOOP(helpers_change_no_bit_of_a_dense_solve, 5); TEST(helpers_change_no_bit_of_a_slice);
      LOOP(one_bit_anywhere_breaks_exact_symmetry, 4); LOOP(one_wrong_pair_anywhere_fails_the_tridiagonal_check, 2))
