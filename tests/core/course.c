/* Which operator the Krylov method takes, and how sure it is of its set. */
#include "tests/core/models.h"

static const double PI = 3.141592653589793;

/* Each vertex of a ring is joined to those at these distances. That mixes well, so a factor would fill in. Its
 * eigenvalues are those of a circulant. */
enum { VERTICES = 6007, STRIDES = 5 };
static const int STRIDE[STRIDES] = {1, 37, 411, 1290, 2713};

static eig_matrix circulant(double diagonal, double forwards, double backwards) {
    int offsets[4 * STRIDES + 1] = {0};
    double weights[4 * STRIDES + 1] = {[2 * STRIDES] = diagonal};
    for (int k = 0; k < STRIDES; k++) {
        const int places[] = {k, 2 * STRIDES - 1 - k, 2 * STRIDES + 1 + k, 4 * STRIDES - k};
        const int at[] = {VERTICES - STRIDE[k], STRIDE[k], -STRIDE[k], STRIDE[k] - VERTICES};
        for (int i = 0; i < 4; i++) {
            offsets[places[i]] = at[i];
            weights[places[i]] = i % 2 ? forwards : backwards;
        }
    }
    return stencil(VERTICES, COUNT(offsets), offsets, weights);
}

static double fiedler_value(void) {
    double least = INFINITY;
    for (int j = 1; j < VERTICES; j++) {
        double value = 0;
        for (int k = 0; k < STRIDES; k++)
            value += 4 * pow(sin(PI * (j * STRIDE[k] % VERTICES) / VERTICES), 2);
        least = fmin(least, value);
    }
    return least;
}

START_TEST(a_well_connected_graph_is_not_factored) {
    eig_matrix a = circulant(2 * STRIDES, -1, -1), b = stencil(VERTICES, 1, (int[]){0}, (double[]){1});
    eig_options options = {.count = 3, .which = _i == 1 ? EIG_SMALLEST_MAGNITUDE : EIG_SMALLEST};
    eig_problem p = {.a = &a, .b = _i == 2 ? &b : NULL};
    eig_result r = solve_problem(p, options, NULL);
    ck_assert(!strstr(r.algorithm, "invert") && r.completeness == EIG_COMPLETENESS_SEARCHED && r.warning_count == 0);
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){0, fiedler_value(), fiedler_value()}, 3), 1e-12);
    ASSERT_BELOW(worst_residual(p, &r), 1e-12);
}
END_TEST

START_TEST(a_stationary_distribution_is_proven_without_a_factor) {
    eig_matrix a = circulant(0, 0.7 / STRIDES, 0.3 / STRIDES);
    eig_result r = solve(a, (eig_options){.count = 1, .has_shift = _i, .shift = 1, .left_vectors = true});
    ck_assert(!strstr(r.algorithm, "invert") &&
              r.completeness == (_i ? EIG_COMPLETENESS_SEARCHED : EIG_COMPLETENESS_PROVEN));
    assert_values(r, COLUMN(1), 1e-12);
    ASSERT_NEAR(element(r.vectors, 17, 0), 1 / sqrt(VERTICES), 1e-11);
    ASSERT_NEAR(element(r.left_vectors, 17, 0), 1 / sqrt(VERTICES), 1e-11);
}
END_TEST

/* min(i, j) is the inverse of a second difference with one free end. */
START_TEST(a_dense_matrix_is_not_reduced_for_a_few_values) {
    enum { N = 1200 };
    double *entries = zeros((size_t)N * N, sizeof *entries), want[3];
    for (int k = 0; k < N * N; k++)
        entries[k] = 1 + EIG_MIN(k / N, k % N);
    for (int k = 0; k < 3; k++)
        want[k] = pow(2 * sin((2 * k + 1) * PI / (4 * N + 2)), -2);
    eig_matrix a = {.order = N, .values = entries};
    eig_result r = solve(a, (eig_options){.count = 3});
    ck_assert(strstr(r.algorithm, "Lanczos") && strcmp(r.method, "auto") == 0 &&
              r.completeness == EIG_COMPLETENESS_PROVEN);
    assert_values(r, (eig_array){3, 1, false, want}, 1e-12);
    ASSERT_BELOW(worst_residual((eig_problem){.a = &a}, &r), 1e-12);
}
END_TEST

START_TEST(a_search_gives_way_to_an_affordable_proof) {
    eig_matrix a = random_matrix(400, REAL, 5);
    eig_result r = solve(a, (eig_options){.count = 2, .which = EIG_LARGEST});
    eig_result named = solve(a, (eig_options){"arnoldi", .count = 2, .which = EIG_LARGEST});
    ck_assert(r.completeness == EIG_COMPLETENESS_PROVEN && named.completeness == EIG_COMPLETENESS_SEARCHED);
    ASSERT_NEAR(r.eigenvalues[1].value, named.eigenvalues[1].value, 1e-9);
}
END_TEST

START_TEST(a_search_that_is_cut_short_says_so) {
    eig_matrix a = random_matrix(300, REAL, 6);
    eig_options options = {"arnoldi", .count = 1};
    options.max_iterations = solve(a, options).iterations - 1;
    eig_result r = solve(a, options);
    ck_assert(r.stop_reason == EIG_CONVERGED && r.completeness == EIG_COMPLETENESS_UNKNOWN && warned(&r, "incomplete"));
}
END_TEST

/* The spectrum of a membrane is symmetric about its middle. */
START_TEST(the_largest_moduli_lie_at_both_ends) {
    double *spectrum;
    eig_matrix a = membrane(60, false, 4, &spectrum);
    eig_result r = solve(a, (eig_options){.count = 1 + _i, .max_order = 100});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){-spectrum[0], spectrum[0]}, r.count), 1e-12);
    ck_assert(warned(&r, "tie") == !_i && r.completeness == EIG_COMPLETENESS_PROVEN);
}
END_TEST

/* Every other unknown is tied to its neighbours by an equation without a derivative. A drift keeps the pencil from
 * being Hermitian, and a source makes two modes grow. */
START_TEST(a_growing_mode_is_found_beside_a_singular_b) {
    enum { STATES = 1500, N = 2 * STATES + 1 };
    const double drift = 1e-3, source = 1.5e-5, product = 1 - drift * drift;
    eig_matrix a = stencil(N, 3, (int[]){1, 0, -1}, (double[]){1 + drift, -2, 1 - drift}),
               b = stencil(N, 1, (int[]){0}, (double[]){0});
    for (int i = 1; i < N; i += 2) {
        *entry_of(&a, i, i) += source;
        *entry_of(&b, i, i) = 1;
    }
    eig_problem p = {.a = &a, .b = &b};
    eig_options options = {
        .count = 2, .which = EIG_LARGEST, .left_vectors = true, .error_bounds = true, .max_order = 100};
    eig_result r = solve_problem(p, options, NULL);
    ck_assert(r.completeness == EIG_COMPLETENESS_SEARCHED && r.warning_count == 0);
    for (int j = 0; j < 2; j++) {
        double want = source - 2 * drift * drift - product * chain_value(STATES, j + 1) / 2;
        ck_assert(want > 0 && r.eigenvalues[j].error_bound < 1e-13);
        ASSERT_NEAR(r.eigenvalues[j].value, want, 1e-14);
    }
    ASSERT_BELOW(departure_from_identity(r.left_vectors, &b, r.vectors), 1e-8);
}
END_TEST

/* An algebraic unknown with a small pivot feeds back: the mode grows at about 1/pivot, far beyond any column. */
START_TEST(a_mode_that_grows_fast_is_found_beside_a_singular_b) {
    enum { N = 800 };
    const double pivot = _i ? 1e-7 : 1e-3;
    eig_matrix a = stencil(N, 3, (int[]){1, 0, -1}, (double[]){1.001, -2.2, 1}),
               b = stencil(N, 1, (int[]){0}, (double[]){1});
    *entry_of(&a, 0, 0) = -pivot;
    *entry_of(&b, 0, 0) = 0;
    eig_result r = solve_pencil(a, b, (eig_options){.count = 1, .which = EIG_LARGEST, .max_order = 100});
    assert_values(r, COLUMN(1.001 / pivot - 2.2 + pivot), 1e-9);
}
END_TEST

/* The basis spans the whole space at once, but a run at one shift keeps only the values near it. */
START_TEST(a_small_pencil_is_swept_too) {
    eig_matrix a = random_matrix(10, REAL, (uint64_t)_i), b = stencil(10, 1, (int[]){0}, (double[]){1});
    *entry_of(&b, 0, 0) = 0;
    eig_result want = solve_pencil(a, b, (eig_options){.count = 1, .which = EIG_LARGEST});
    eig_result r = solve_pencil(a, b, (eig_options){"arnoldi", .count = 1, .which = EIG_LARGEST});
    ASSERT_NEAR(creal(r.eigenvalues->value), creal(want.eigenvalues->value), 1e-10);
}
END_TEST

/* A ring has ±2, and then each value twice at either end. */
START_TEST(a_tie_is_broken_between_repeated_values) {
    enum { N = 20000 };
    eig_matrix a = stencil(N, 4, (int[]){N - 1, 1, -1, 1 - N}, (double[]){1, 1, 1, 1});
    eig_result r = solve(a, (eig_options){.count = 4, .vectors = EIG_NO_VECTORS, .max_order = 100});
    double next = 2 * cos(2 * PI / N);
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){-2, 2, next, next}, 4), 1e-12);
    ck_assert(warned(&r, "tie"));
}
END_TEST

/* A hypercube has the eigenvalues 9, 7, 5, ..., the second nine times and the third 36. */
START_TEST(a_tie_is_broken_about_a_shift) {
    enum { N = 512 };
    wide *a = zeros((size_t)N * N, sizeof *a);
    for (int k = 0; k < 9 * N; k++)
        a[k / 9 * N + (k / 9 ^ 1 << k % 9)] = 1;
    eig_result r = solve(matrix_of(N, a), (eig_options){"arnoldi", .count = 2, .has_shift = true, .shift = 6});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){7, 7}, 2), 1e-10);
    ck_assert(warned(&r, "tie"));
}
END_TEST

START_TEST(a_shift_far_beyond_a_pencil_asks_for_that_end) {
    enum { N = 900 };
    eig_options options = {.count = 1, .has_shift = true, .shift = _i ? 1e12 : -1e12, .max_order = 100};
    eig_result r = solve_pencil(second_difference(N), stencil(N, 1, (int[]){0}, (double[]){2}), options);
    assert_values(r, COLUMN(chain_value(N, _i ? N : 1) / 2), 1e-10);
}
END_TEST

/* The largest moduli of a lightly damped string crowd near ±2i, far from any real shift. */
START_TEST(the_largest_moduli_may_crowd_off_the_axis) {
    enum { N = 1500 };
    eig_matrix m = stencil(N, 1, (int[]){0}, (double[]){1}), c = stencil(N, 1, (int[]){0}, (double[]){0.1});
    eig_result r = solve_quadratic(m, c, second_difference(N), (eig_options){.count = 2, .max_order = 100});
    eig_complex want = -0.05 + I * sqrt(chain_value(N, N) - 0.0025);
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){want, conj(want)}, 2), 1e-11);
    ck_assert_int_eq(r.stop_reason, EIG_CONVERGED);
}
END_TEST

SUITE(course, LOOP(a_mode_that_grows_fast_is_found_beside_a_singular_b, 2); LOOP(a_small_pencil_is_swept_too, 4);
      TEST(a_tie_is_broken_between_repeated_values); TEST(a_tie_is_broken_about_a_shift);
      LOOP(a_shift_far_beyond_a_pencil_asks_for_that_end, 2); TEST(the_largest_moduli_may_crowd_off_the_axis);
      LOOP(a_well_connected_graph_is_not_factored, 3); LOOP(a_stationary_distribution_is_proven_without_a_factor, 2);
      TEST(a_dense_matrix_is_not_reduced_for_a_few_values); TEST(a_search_gives_way_to_an_affordable_proof);
      TEST(a_search_that_is_cut_short_says_so); LOOP(the_largest_moduli_lie_at_both_ends, 2);
      TEST(a_growing_mode_is_found_beside_a_singular_b))
