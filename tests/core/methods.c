/* Small matrices on which the named methods go wrong, each with its right answer. */
#include "tests/core/families.h"

START_TEST(a_block_of_order_two_takes_one_sweep) {
    eig_result r = solve(ROWS(2, 2, 1, 1, 2), (eig_options){"qr", _i ? "ql" : "wilkinson", .count = 0});
    ck_assert(r.iterations == 1 && r.eigenvalues[0].value == 1 && r.eigenvalues[1].value == 3);
}
END_TEST

START_TEST(secants_find_the_values_that_bisection_does) {
    eig_matrix a = random_matrix(150, SYMMETRIC, 2);
    eig_result fast = solve(a, (eig_options){.vectors = EIG_NO_VECTORS});
    eig_result plain = solve(a, (eig_options){"bisection", .vectors = EIG_NO_VECTORS});
    for (int k = 0; k < a.order; k++)
        ASSERT_NEAR(fast.eigenvalues[k].value, plain.eigenvalues[k].value,
                    2 * EIG_EPS * cabs(plain.eigenvalues[k].value));
}
END_TEST

START_TEST(power_resolves_two_equal_moduli) {
    eig_result r = solve(ROWS(3, 0, 1, 0, 1, 0, 1, 0, 1, 0), (eig_options){"power", .count = 2});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){-sqrt(2), sqrt(2)}, 2), 1e-11);
    r = solve(ROWS(3, 1, -2, 0, 2, 1, 0, 0, 0, 1), (eig_options){"power", .count = 2});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){1 + 2 * I, 1 - 2 * I}, 2), 1e-11);
    ck_assert(r.stop_reason == EIG_CONVERGED && r.warning_count == 0);
}
END_TEST

START_TEST(power_names_three_equal_moduli) {
    eig_result r = solve(ROWS(3, 0, 0, 1, 1, 0, 0, 0, 1, 0), (eig_options){"power", .max_iterations = _i ? 3000 : 0});
    ck_assert(warned(&r, "equal_moduli") && warned(&r, "not_converged"));
    ck_assert_int_eq(r.stop_reason, _i ? EIG_MAX_ITERATIONS : EIG_STAGNATED);
}
END_TEST

START_TEST(a_start_vector_that_misses_is_noticed) {
    eig_matrix a = ROWS(4, 4, -1, -1, -1, -1, 4, -1, -1, -1, -1, 4, -1, -1, -1, -1, 4);
    ASSERT_NEAR(solve(a, (eig_options){"power", .start = COLUMN(1, 1, 1, 1)}).eigenvalues->value, 5, 1e-11);
    ASSERT_NEAR(solve(a, (eig_options){"inverse", .start = COLUMN(1, -1, 0, 0)}).eigenvalues->value, 1, 1e-11);
}
END_TEST

START_TEST(a_shift_may_be_an_eigenvalue) {
    eig_matrix a = ROWS(3, 1, 2, 3, 0, 2, 5, 0, 0, 4), jordan = stencil(40, 2, (int[]){1, 0}, (double[]){1, 2});
    eig_result r =
        solve(a, (eig_options){"inverse", _i ? "rayleigh" : "fixed", .count = 3, .has_shift = true, .shift = 2});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){1, 2, 4}, 3), 1e-10);
    ck_assert_int_eq(r.warning_count, 0);
    r = solve(jordan, (eig_options){"inverse", _i ? "rayleigh" : "fixed", .has_shift = true, .shift = 2});
    ASSERT_NEAR(r.eigenvalues->value, 2, 1e-12);
    ck_assert(warned(&r, "ill_conditioned"));
}
END_TEST

START_TEST(a_complex_shift_picks_one_of_a_pair) {
    eig_result r =
        solve(ROWS(3, 1, -2, 0, 2, 1, 0, 0, 0, 1), (eig_options){"inverse", .has_shift = true, .shift = 1.5 * I});
    ASSERT_NEAR(r.eigenvalues->value, 1 + 2 * I, 1e-11);
}
END_TEST

/* Every cycle has three steps, so the corner is [0 0; 5 0]. The cubes add up to three times the cycles' products. */
START_TEST(a_triangular_corner_gives_a_finite_shift) {
    static const char *const VARIANTS[] = {"francis", "wilkinson", "multishift"};
    enum { N = 13 };
    eig_matrix a = stencil(N, 2, (int[]){2, -1}, (double[]){1, 5});
    eig_result r = solve(a, (eig_options){"qr", VARIANTS[_i], .count = 0});
    eig_complex cubes = 0;
    for (int j = 0; j < N; j++)
        cubes += cpow(r.eigenvalues[j].value, 3);
    ck_assert_int_eq(r.stop_reason, EIG_CONVERGED);
    ASSERT_NEAR(cubes, 3 * 25 * (N - 2), 1e-10);
}
END_TEST

START_TEST(lr_reports_a_breakdown) {
    eig_result r = solve(ROWS(3, 0, 1, 2, 1, 3, 1, 2, 1, 7), (eig_options){"lr", "unshifted", .count = 0});
    ck_assert(r.stop_reason == EIG_BREAKDOWN && warned(&r, "not_converged"));
}
END_TEST

/* D H D with H = (I + 11ᵀ)/2 and D steeply graded: to working precision the eigenvalues are the pivots of the Cholesky
 * factorization taken from the largest down, dₖ² (k + 2)/(2k + 2). */
START_TEST(jacobi_keeps_relative_accuracy) {
    enum { N = 18 };
    static const char *const VARIANTS[] = {"classical", "cyclic", "blocked"};
    wide a[N * N];
    for (int k = 0; k < N * N; k++)
        a[k] = ldexpl(k / N == k % N ? 1 : 0.5, 800 - 40 * (k / N * 7 % N + k % N * 7 % N));
    eig_result r = solve(matrix_of(N, a), (eig_options){"jacobi", VARIANTS[_i], .count = 0});
    for (int k = 0; k < N; k++)
        ASSERT_NEAR(r.eigenvalues[N - 1 - k].value / ldexp((k + 2.0) / (2 * k + 2), 800 - 80 * k), 1, 1e-14);
}
END_TEST

START_TEST(exact_roots_are_correctly_rounded) {
    eig_result r = solve(ROWS(4, 0, 2, 0, 0, 1, 0, 0, 0, 0, 0, 0, -3, 0, 0, 1, 0), (eig_options){.method = "charpoly"});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){-sqrt(2), sqrt(2), I * sqrt(3), -I * sqrt(3)}, 4), 0);
    ck_assert(strcmp(r.variant, "exact") == 0 && r.polynomial.factor_count == 2);

    wide wilkinson[21 * 21] = {0}; /* its two largest eigenvalues agree to fourteen digits */
    for (int i = 0; i < 21; i++)
        for (int j = EIG_MAX(i - 1, 0); j <= EIG_MIN(i + 1, 20); j++)
            wilkinson[i * 21 + j] = i == j ? abs(i - 10) : 1;
    r = solve(matrix_of(21, wilkinson), (eig_options){.method = "charpoly"});
    ASSERT_NEAR(r.eigenvalues[19].value, 10.746194182903321832, 0);
    ASSERT_NEAR(r.eigenvalues[20].value, 10.746194182903393432, 0);
    ASSERT_BELOW(departure_from_identity(r.vectors, NULL, r.vectors), 1e-14);
}
END_TEST

START_TEST(exact_multiplicities) {
    eig_result r = solve(ROWS(3, 2, 0, 0, -1, -1, 9, 0, -1, 5), (eig_options){.method = "charpoly"});
    for (int j = 0; j < 3; j++)
        ck_assert(r.eigenvalues[j].value == 2 && r.eigenvalues[j].multiplicity == 3 &&
                  r.eigenvalues[j].geometric_multiplicity == 1);
    for (int coupled = 0; coupled < 2; coupled++) { /* (x² + 1)², with and without a Jordan block */
        r = solve(ROWS(4, 0, -1, coupled, 0, 1, 0, 0, coupled, 0, 0, 0, -1, 0, 0, 1, 0),
                  (eig_options){.method = "charpoly"});
        ck_assert(r.eigenvalues->value == -I && r.eigenvalues->geometric_multiplicity == 2 - coupled);
        ck_assert(warned(&r, "ill_conditioned") == coupled);
    }
}
END_TEST

START_TEST(exact_entries_are_read_as_written) {
    eig_matrix a = ROWS(1, 0.1);
    a.literals = (eig_literal[]){{0, 0, "1/3", false}, {0, 0, "2.5e-1", true}};
    a.literal_count = 2;
    ck_assert_str_eq(solve(a, (eig_options){.method = "charpoly"}).polynomial.exact[1], "-1/12");
    a.literals = (eig_literal[]){{0, 0, "1e-999999999999", false}};
    a.literal_count = 1;
    ck_assert_int_eq(eig_solve(arena(), &(eig_problem){.a = &a}, &(eig_options){"charpoly", "exact", .count = 0},
                               &(eig_result){0}, NULL),
                     EIG_EXACT_LIMIT);
    ck_assert_str_eq(solve(a, (eig_options){.method = "charpoly"}).variant, "hessenberg");
}
END_TEST

START_TEST(extrapolation_does_not_lose_the_dominant_eigenvalue) {
    eig_matrix a = draw(family_named("badly scaled"), 5, 224198).a;
    eig_result r = solve(a, (eig_options){"power", "aitken", .count = 1});
    ASSERT_NEAR(r.eigenvalues->value, -0.669726143196296, 1e-7);
}
END_TEST

START_TEST(arnoldi_takes_a_shift_at_a_long_jordan_block) {
    eig_matrix a = draw(family_named("integer Jordan"), 10, 341283).a;
    eig_complex shift = _i ? (eig_complex)entry(&a, 0, 0) : 0;
    eig_result r = solve(a, (eig_options){"arnoldi", .count = 1, .has_shift = true, .shift = shift});
    eig_result dense = solve(a, (eig_options){.count = 1, .has_shift = true, .shift = shift});
    ASSERT_NEAR(cabs(r.eigenvalues->value - shift), cabs(dense.eigenvalues->value - shift), 1e-2 * frobenius(&a));
    ck_assert(r.warning_count > 0 || !warned(&dense, "ill_conditioned"));
}
END_TEST

START_TEST(a_close_opposite_does_not_displace_a_repeat) {
    eig_matrix a = ROWS(4, 2, 0, 0, 0, 0, -1.999, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0.5);
    eig_result r = solve(a, (eig_options){"power", .count = 2});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){2, 2}, 2), 1e-11);
    ASSERT_BELOW(worst_residual((eig_problem){.a = &a}, &r), 1e-11);
}
END_TEST

SUITE(methods, LOOP(a_block_of_order_two_takes_one_sweep, 2); TEST(secants_find_the_values_that_bisection_does);
      TEST(power_resolves_two_equal_moduli); LOOP(power_names_three_equal_moduli, 2);
      TEST(a_start_vector_that_misses_is_noticed); LOOP(a_shift_may_be_an_eigenvalue, 2);
      TEST(a_complex_shift_picks_one_of_a_pair); LOOP(a_triangular_corner_gives_a_finite_shift, 3);
      TEST(lr_reports_a_breakdown); LOOP(jacobi_keeps_relative_accuracy, 3); TEST(exact_roots_are_correctly_rounded);
      TEST(exact_multiplicities); TEST(exact_entries_are_read_as_written);
      TEST(extrapolation_does_not_lose_the_dominant_eigenvalue); LOOP(arnoldi_takes_a_shift_at_a_long_jordan_block, 2);
      TEST(a_close_opposite_does_not_displace_a_repeat))
