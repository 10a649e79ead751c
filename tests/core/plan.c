/* Which routes a problem takes, and in which units of λ. */
#include "tests/core/models.h"

static const double PI = 3.141592653589793;

START_TEST(auto_changes_its_route_with_the_order) {
    for (int n = 127; n <= 128; n++) {
        eig_matrix a = random_matrix(n, REAL, 1);
        eig_result r = solve(a, (eig_options){0});
        ck_assert((strstr(r.algorithm, "multishift") != NULL) == (n == 128));
        ASSERT_BELOW(worst_residual((eig_problem){.a = &a}, &r), n * EIG_EPS);
    }

    enum { N = 3000 }; /* two stages; min(i, j) is the inverse of a second difference */
    double *entries = zeros((size_t)N * N, sizeof *entries);
    for (int k = 0; k < N * N; k++)
        entries[k] = 1 + EIG_MIN(k / N, k % N);
    eig_result r = solve((eig_matrix){.order = N, .values = entries}, (eig_options){.vectors = EIG_NO_VECTORS});
    for (int k = 0; k < N; k++)
        ASSERT_NEAR(r.eigenvalues[k].value, pow(2 * sin((2 * (N - k) - 1) * M_PI / (4 * N + 2)), -2),
                    100 * EIG_EPS * N * N);
}
END_TEST

/* Within the dense limit a definite pencil goes to arnoldi too, and what that refuses is still solved. */
START_TEST(a_dense_route_stands_ready) {
    enum { N = 400 };
    eig_matrix k = stencil(N, 3, (int[]){1, 0, -1}, (double[]){-1, 2, -1}),
               m = stencil(N, 1, (int[]){0}, (double[]){1 - _i});
    ((double *)m.values)[0] = 1;
    eig_result r =
        solve_problem((eig_problem){.a = &k, .b = &m}, (eig_options){.count = 2, .which = EIG_SMALLEST}, NULL);
    ck_assert_str_eq(r.method, _i ? "auto" : "arnoldi");
    ASSERT_NEAR(r.eigenvalues->value, _i ? (N + 1.0) / N : 4 * pow(sin(PI / (2 * N + 2)), 2), 1e-12);
}
END_TEST

START_TEST(heavy_damping_keeps_the_small_and_the_large_roots) {
    double c = pow(10, 16 + 100 * _i);
    eig_result r = solve_quadratic(ROWS(2, 2, 1, 1, 2), ROWS(2, c, 0, 0, c), ROWS(2, 2, -1, -1, 2), (eig_options){0});
    assert_values(r, COLUMN(-c, -c / 3, -3 / c, -1 / c), 1e-14);
}
END_TEST

START_TEST(a_polynomial_keeps_roots_of_every_size) {
    enum { DEGREE = 8 };
    double coefficients[DEGREE + 1] = {1}, roots[DEGREE];
    eig_matrix terms[DEGREE + 1];
    for (int k = 0; k < DEGREE; k++) {
        roots[k] = ldexp(1, 14 * k - 49);
        for (int i = k + 1; i > 0; i--)
            coefficients[i] -= roots[k] * coefficients[i - 1];
    }
    for (int k = 0; k <= DEGREE; k++)
        terms[k] = (eig_matrix){.order = 1, .values = &coefficients[k]};
    eig_problem p = {.polynomial = terms, .polynomial_terms = DEGREE + 1};
    assert_values(solve_problem(p, (eig_options){0}, NULL), (eig_array){DEGREE, 1, false, roots}, 1e-10);
}
END_TEST

/* D G D with G = [1 2; 3 4] has the eigenvalues 4 d₂² and −d₁²/2, but for a share of (d₁/d₂)². */
START_TEST(a_graded_general_matrix_keeps_its_small_eigenvalue) {
    assert_values(solve(ROWS(2, 1e-40, 2e-20, 3e-20, 4), (eig_options){0}), COLUMN(-5e-41, 4), 1e-14);
}
END_TEST

START_TEST(a_mass_of_low_rank_gives_no_more_modes_than_that) {
    enum { N = 400 };
    eig_matrix k = stencil(N, 1, (int[]){0}, (double[]){2}), m = stencil(N, 3, (int[]){1, 0, -1}, (double[]){0, 0, 0});
    for (int at = 0; at < 4; at++) /* v vᵀ for v = (0.3, 0.7) */
        *entry_of(&m, 100 + at % 2, 100 + at / 2) = (at % 2 ? 0.7 : 0.3) * (at / 2 ? 0.7 : 0.3);
    eig_options options = {.count = 2, .which = EIG_SMALLEST};
    assert_values(solve_pencil(k, m, options), COLUMN(2 / 0.58), 1e-14);
    options.max_order = 100;
    ck_assert_int_eq(eig_solve(arena(), &(eig_problem){.a = &k, .b = &m}, &options, &(eig_result){0}, NULL),
                     EIG_UNSUPPORTED);
}
END_TEST

START_TEST(a_shift_far_above_a_singular_mass_finds_the_highest_modes) {
    enum { MASSES = 1000, N = 2 * MASSES + 1 };
    eig_matrix m = stencil(N, 1, (int[]){0}, (double[]){1});
    for (int i = 0; i < N; i += 2)
        *entry_of(&m, i, i) = 0;
    eig_options options = {.count = 2, .has_shift = true, .shift = _i ? 1e4 : 2.5, .max_order = 400};
    eig_result r = solve_pencil(second_difference(N), m, options);
    assert_values(r, COLUMN(chain_value(MASSES, MASSES) / 2, chain_value(MASSES, MASSES - 1) / 2), 1e-13);
    ASSERT_BELOW(departure_from_identity(r.vectors, &m, r.vectors), 1e-12);
}
END_TEST

START_TEST(the_slowest_decay_is_found_beside_penalties) {
    enum { N = 2000 };
    eig_matrix a = multiple(second_difference(N + 2), -1), b = stencil(N + 2, 1, (int[]){0}, (double[]){1});
    *entry_of(&a, 0, 0) = *entry_of(&a, N + 1, N + 1) = -1e16;
    eig_result r = solve_pencil(a, b, (eig_options){.count = 2, .which = EIG_LARGEST, .max_order = 400});
    assert_values(r, COLUMN(-chain_value(N, 1), -chain_value(N, 2)), 1e-10);
}
END_TEST

/* λ² + cλ + t for each eigenvalue t of a chain: the largest modulus takes the leading term's factor, the others P(σ).
 */
START_TEST(a_sparse_polynomial_is_solved_at_any_point) {
    enum { N = 300 };
    eig_matrix m = stencil(N, 1, (int[]){0}, (double[]){1}), k = second_difference(N);
    *entry_of(&k, 0, 0) = 1e6;
    const eig_options ways[] = {
        {.count = 2}, {.count = 2, .has_shift = true, .shift = I}, {.count = 3, .has_shift = true}};
    eig_options options = ways[_i];
    options.which = _i ? EIG_NEAREST : EIG_LARGEST_MAGNITUDE;
    options.left_vectors = options.error_bounds = true;
    options.max_order = 100;
    eig_result r = solve_quadratic(m, multiple(m, 0.5), k, options), squares = solve(k, (eig_options){0});
    ck_assert_int_eq(r.warning_count, 0);
    for (const eig_eigenvalue *e = r.eigenvalues; e < r.eigenvalues + r.count; e++) {
        ASSERT_BELOW(spectrum_error(&squares, &(eig_complex){-e->value * (e->value + 0.5)}, 1), 1e-9 * cabs(e->value));
        ASSERT_BELOW(e->error_bound, 1e-10 * cabs(e->value));
    }
    ASSERT_NEAR(cabs(r.eigenvalues->value), ((double[]){1000, hypot(1, 0.25), 2 * chain_value(N - 1, 1)})[_i],
                _i == 2 ? 1e-6 : 0.01);
}
END_TEST

/* On the way down to the zero, 6 looks infinite. */
START_TEST(a_far_unit_loses_no_value) {
    eig_result r =
        solve_pencil(ROWS(3, 0, 0, 0, 1, 1, 1, 0, 2, -4), ROWS(3, 0, -2, -2, 0, 0, 0, 3, 1, 0), (eig_options){0});
    ck_assert_int_eq(count_infinite(&r), 1);
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){0, 6}, 2), 1e-14);
    ck_assert_int_eq(r.warning_count, 0);
}
END_TEST

START_TEST(auto_traces_a_general_pencil) {
    trace t;
    eig_matrix a = ROWS(2, 1, 2, 3, 4), b = ROWS(2, 2, 1, 0, 3);
    eig_result r = solve_problem((eig_problem){.a = &a, .b = &b}, (eig_options){.trace = EIG_TRACE_SUMMARY}, &t);
    ck_assert_str_eq(r.method, "qr");
    ck_assert_int_gt(t.count, 0);
    assert_values(r, COLUMN((2 - sqrt(7)) / 3, (2 + sqrt(7)) / 3), 1e-14);
}
END_TEST

START_TEST(the_small_end_of_a_stiffness_is_found_without_all_vectors) {
    eig_matrix k = cantilever(1000, 2, 2e5, 7.8).k;
    eig_result all = solve(k, (eig_options){.vectors = EIG_NO_VECTORS});
    eig_result few = solve(k, (eig_options){.count = 5, .which = EIG_SMALLEST, .error_bounds = true});
    ck_assert_ptr_nonnull(strstr(all.algorithm, "refined by shift-and-invert Lanczos"));
    ck_assert_int_eq(all.warning_count, 0);
    for (int j = 0; j < few.count; j++)
        ASSERT_NEAR(all.eigenvalues[j].value / few.eigenvalues[j].value, 1, 1e-7);
}
END_TEST

SUITE(plan, TEST(a_far_unit_loses_no_value); TEST(auto_traces_a_general_pencil);
      TEST(the_small_end_of_a_stiffness_is_found_without_all_vectors); TEST(auto_changes_its_route_with_the_order);
      LOOP(a_dense_route_stands_ready, 2); LOOP(heavy_damping_keeps_the_small_and_the_large_roots, 3);
      TEST(a_polynomial_keeps_roots_of_every_size); TEST(a_graded_general_matrix_keeps_its_small_eigenvalue);
      TEST(a_mass_of_low_rank_gives_no_more_modes_than_that);
      LOOP(a_shift_far_above_a_singular_mass_finds_the_highest_modes, 2);
      TEST(the_slowest_decay_is_found_beside_penalties); LOOP(a_sparse_polynomial_is_solved_at_any_point, 3))
