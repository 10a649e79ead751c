/* What is warned of and what is not, what counts as infinite, and how tight the bounds are. */
#include "tests/core/families.h"
#include "tests/core/models.h"

START_TEST(a_defective_matrix_warns_without_vectors_too) {
    static const char *const METHODS[] = {"auto", "qr", "lr", "power", "inverse", "charpoly", "arnoldi"};
    eig_result r = solve(ROWS(3, 2, 0, 0, -1, -1, 9, 0, -1, 5), (eig_options){METHODS[_i], .vectors = EIG_NO_VECTORS});
    ck_assert(warned(&r, "ill_conditioned") || warned(&r, "not_converged"));
    ASSERT_NEAR(r.eigenvalues->value, 2, 1e-2);
}
END_TEST

START_TEST(an_eigenvalue_found_twice_is_noticed) {
    eig_matrix a = draw(family_named("sparse and wild"), 5, 158675).a;
    eig_result r = solve(a, (eig_options){"lr", "unshifted", .count = 0});
    ck_assert(warned(&r, "inaccurate") || warned(&r, "not_converged"));
    ASSERT_NEAR(cimag(solve(a, (eig_options){0}).eigenvalues->value), -7.94344035750387e17, 1e4);
}
END_TEST

START_TEST(a_loose_tolerance_does_not_silence_it) {
    eig_matrix a = ROWS(3, -261, 209, -49, -530, 422, -98, -800, 631, -144); /* 3, 4 and 10 */
    double tolerance = pow(10, -4 + _i);
    eig_result r = solve(a, (eig_options){"power", .tolerance = tolerance, .error_bounds = true});
    double error = spectrum_error(
        &(eig_result){.count = 3, .eigenvalues = (eig_eigenvalue[3]){{.value = 3}, {.value = 4}, {.value = 10}}},
        &r.eigenvalues->value, 1);
    ck_assert(error > 0.1 && error <= r.eigenvalues->error_bound && warned(&r, "inaccurate"));
}
END_TEST

START_TEST(a_warning_names_the_eigenvalues_with_or_without_vectors) {
    eig_matrix a = ROWS(4, 3, 1, 1, 0, 1, 1e20, -1, 2, 1, -1, 3, 0, 0, 2, 0, 1e19);
    eig_result r = solve(a, (eig_options){"bisection", .vectors = _i ? EIG_NO_VECTORS : 0});
    ck_assert(spectrum_error(&r, (eig_complex[]){2, 4}, 2) > 1e-3 && r.warning_count == 1 && warned(&r, "inaccurate"));
    ck_assert_ptr_nonnull(strstr(r.warnings->message, "eigenvalues 0 and 1:"));
}
END_TEST

/* A star's zero eigenvalues have vectors on the leaves alone, where no rounding of an entry could move them. */
START_TEST(zero_has_no_digits_to_lose) {
    enum { N = 12 };
    wide star[N * N] = {0};
    for (int i = 1; i < N; i++)
        star[i] = star[i * N] = pow(3, i);
    eig_result r = solve(matrix_of(N, star), (eig_options){((const char *[]){"auto", "qr", "jacobi"})[_i], .count = 0});
    ck_assert_int_eq(r.warning_count, 0);
    ASSERT_BELOW(r.eigenvalues[N / 2].value, 1e-10);
}
END_TEST

START_TEST(a_rescaled_pencil_is_not_called_defective) {
    eig_matrix a = ROWS(2, 1, 2e12, 3e-15, 4e-3), b = ROWS(2, 1, 1e12, 0, 1e-3);
    eig_result r = solve_pencil(a, b, (eig_options){.error_bounds = true});
    assert_values(r, COLUMN(1 - sqrt(3), 1 + sqrt(3)), 1e-14);
    ASSERT_BELOW(r.eigenvalues[0].error_bound + r.eigenvalues[1].error_bound, 1e-13);
}
END_TEST

/* The entries are exact, and the matrix has the condition 10⁸: a bound in norms would lose eight digits. */
START_TEST(a_low_mode_has_a_bound_of_its_own_size) {
    enum { N = 10000 };
    eig_matrix k = second_difference(N), m = stencil(N, 1, (int[]){0}, (double[]){1});
    eig_options options = {.count = 3, .which = EIG_SMALLEST, .error_bounds = true, .max_order = 400};
    eig_result r = _i ? solve_pencil(k, m, options) : solve(k, options);
    for (int j = 0; j < 2; j++) {
        long double want = 4 * powl(sinl((j + 1) * acosl(-1) / (2 * N + 2)), 2);
        ASSERT_NEAR(r.eigenvalues[j].value, want, r.eigenvalues[j].error_bound);
        ASSERT_BELOW(r.eigenvalues[j].error_bound, 1000 * fmaxl(cabsl(r.eigenvalues[j].value - want), EIG_EPS * want));
    }
}
END_TEST

START_TEST(infinity_of_index_two_stays_infinite) {
    eig_matrix a = ROWS(3, -1, 4, -1, 0, 4, 1, 0, 3, 1), b = ROWS(3, 0, -10, -2, 0, -5, -1, -1, -9, -4);
    eig_result r = solve_pencil(a, b, (eig_options){0});
    assert_values(r, COLUMN(-1), 1e-12);
    ASSERT_BELOW(worst_residual((eig_problem){.a = &a, .b = &b}, &r), 1e-14);
}
END_TEST

START_TEST(a_huge_value_is_not_called_infinite) {
    eig_result r = solve_pencil(ROWS(2, 1, 2, 3, 4), ROWS(2, 1, 0, 0, 1e-40), (eig_options){0});
    assert_values(r, COLUMN(-0.5, 4e40), 1e-14);
    /* The second column of the leading term is zero, and a damper of 10⁻³⁰ is all that the unknown has. */
    r = solve_quadratic(ROWS(2, 1, 0, 0, 0), ROWS(2, 1e-30, 0, 0, 1e-30), ROWS(2, 0, 1, 1, 1), (eig_options){0});
    assert_values(r, COLUMN(-1e30, -1, 1), 1e-14);
}
END_TEST

START_TEST(a_pencil_without_a_is_zero_throughout) {
    eig_result r = solve_pencil(ROWS(2, 0, 0, 0, 0), ROWS(2, 1, 2, 3, 4), (eig_options){.error_bounds = true});
    assert_values(r, COLUMN(0, 0), 0);
}
END_TEST

START_TEST(a_finite_jordan_block_is_not_called_infinite) {
    eig_matrix a = ROWS(3, 0, 0, -6 * 0x1p19, 0, 0x1p26, -3 * 0x1p34, -6 * 0x1p19, -3 * 0x1p34, 0);
    eig_result r = solve_pencil(a, ROWS(3, 0, 0, 0x1p19, 0, 0, 0, 0x1p19, 0, 0), (eig_options){0});
    ck_assert_int_eq(count_infinite(&r), 1);
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){-6, -6}, 2), 1e-6);
    ck_assert(warned(&r, "ill_conditioned"));
}
END_TEST

SUITE(judge, TEST(a_finite_jordan_block_is_not_called_infinite); LOOP(a_defective_matrix_warns_without_vectors_too, 7);
      TEST(an_eigenvalue_found_twice_is_noticed); LOOP(a_loose_tolerance_does_not_silence_it, 3);
      LOOP(a_warning_names_the_eigenvalues_with_or_without_vectors, 2); LOOP(zero_has_no_digits_to_lose, 3);
      TEST(a_rescaled_pencil_is_not_called_defective); LOOP(a_low_mode_has_a_bound_of_its_own_size, 2);
      TEST(infinity_of_index_two_stays_infinite); TEST(a_huge_value_is_not_called_infinite);
      TEST(a_pencil_without_a_is_zero_throughout))
