/* What the judge finds wanting is improved, and a definite problem stays one. */
#include "tests/core/models.h"

static const char *const METHODS[] = {"auto", "qr", "jacobi", "bisection"};
static const double PI = 3.141592653589793;

START_TEST(auto_keeps_the_small_eigenvalues_beside_a_penalty) {
    eig_result r = solve(ROWS(4, 3, 1, 1, 0, 1, 1e20, -1, 2, 1, -1, 3, 0, 0, 2, 0, 1e19), (eig_options){0});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){2, 4}, 2), 1e-14);
}
END_TEST

/* A chain of unit masses, whose every tenth is held by a spring of 10²⁰, is so many chains of nine. */
START_TEST(penalty_supports_leave_the_low_modes) {
    enum { N = 29 };
    eig_matrix k = stencil(N, 3, (int[]){1, 0, -1}, (double[]){-1, 2, -1}),
               m = stencil(N, 1, (int[]){0}, (double[]){1});
    for (int j = 9; j < N; j += 10)
        ((double *)k.values)[k.column_start[j] + 1] = 1e20;
    eig_problem p = {.a = &k, .b = &m};
    eig_options options = {METHODS[_i % 4], .count = _i / 4 == 1 ? 6 : 0, .which = _i / 4 == 1 ? EIG_SMALLEST : 0,
                           .vectors = _i / 4 == 2 ? EIG_NO_VECTORS : 0};
    eig_result r = solve_problem(p, options, NULL);
    ck_assert_int_eq(r.warning_count, 0);
    for (int j = 0, mode = 0; j < r.count; j++) {
        mode += j % 3 == 0;
        ASSERT_NEAR(r.eigenvalues[j].value / (mode < 10 ? 4 * pow(sin(mode * PI / 20), 2) : 1e20), 1, 1e-13);
    }
    ASSERT_BELOW(departure_from_identity(r.vectors, &m, r.vectors), 1e-13);
}
END_TEST

START_TEST(a_graded_stiffness_keeps_its_lowest_modes) {
    eig_matrix a = ROWS(4, 3e-7, 9, 1, 3e-8, 9, 2e9, 1e8, -4, 1, 1e8, 3e7, 2, 3e-8, -4, 2, 4e-7);
    eig_matrix b = ROWS(4, 7, 1, -0.1, 4, 1, 3, 0.4, -1, -0.1, 0.4, 2, -0.2, 4, -1, -0.2, 10);
    eig_result r = solve_pencil(a, b, (eig_options){_i ? "qr" : "auto", .count = 3, .which = EIG_SMALLEST});
    assert_values(r, COLUMN(1.649832056357653e-8, 5.5094272191044547e-8, 12727946.887553217), 1e-13);
    ASSERT_BELOW(departure_from_identity(r.vectors, &b, r.vectors), 1e-14);
}
END_TEST

START_TEST(a_graded_indefinite_b_keeps_both_signs) {
    eig_result r = solve_pencil(ROWS(2, 9, -4, -4, 5), ROWS(2, 0, -1e7, -1e7, -4e14), (eig_options){0});
    assert_values(r, COLUMN(-8.055555376543213e-15, 36.0000008), 1e-13);
}
END_TEST

/* As in jacobi_keeps_relative_accuracy, over two hundred decades. */
START_TEST(any_grading_is_resolved_in_some_rounds) {
    enum { N = 9 };
    wide a[N * N];
    for (int k = 0; k < N * N; k++)
        a[k] = ldexpl(k / N == k % N ? 1 : 0.5, -40 * (k / N * 7 % N + k % N * 7 % N));
    eig_result r = solve(matrix_of(N, a), (eig_options){0});
    ck_assert(r.warning_count == 0 && strstr(r.algorithm, "refined by"));
    for (int k = 0; k < N; k++)
        ASSERT_NEAR(r.eigenvalues[N - 1 - k].value / ldexp((k + 2.0) / (2 * k + 2), -80 * k), 1, 1e-14);
    ASSERT_BELOW(departure_from_identity(r.vectors, NULL, r.vectors), 1e-14);
}
END_TEST

/* Through the factor of A, these vectors are orthogonal with respect to B only to 10⁻⁹ at first. */
START_TEST(high_modes_are_orthogonal_to_low_ones) {
    structure beam = cantilever(30, 1, 1, 1);
    eig_result r = solve_pencil(beam.k, beam.m, (eig_options){.count = 50, .which = EIG_SMALLEST});
    ASSERT_BELOW(departure_from_identity(r.vectors, &beam.m, r.vectors), 1e-13);
}
END_TEST

START_TEST(a_named_method_on_a_matrix_is_not_refined) {
    eig_matrix a = ROWS(3, 1, 1, 1, 1, 1e9, 1, 1, 1, 2);
    trace t;
    eig_result r = solve_problem((eig_problem){.a = &a}, (eig_options){.method = "qr"}, &t);
    for (int k = 0; k < 3; k++)
        ASSERT_BELOW(spectrum_error(&r, &step_of(&t, EIG_DEFLATE, k)->value, 1), 0);
}
END_TEST

START_TEST(newton_leaves_a_simple_zero_simple) {
    eig_matrix a =
        ROWS(5, 0, 0, .8, 0, 0, 0, 0, 1.13, 0, .46, -.6, 0, -.5, -.07, 0, 0, 0, 0, .49, 0, 0, 0, 1.54, 1.11, -1.33);
    eig_matrix b = ROWS(5, 0, 0, 0, -.31, 0, .58, -.58, 0, 0, -1.44, 0, 0, 0, 1.11, 0, -.19, -1.13, 1.54, 2.26, 0, 0,
                        -.73, 0, 1.93, 0);
    eig_result r = solve_pencil(a, b, (eig_options){0});
    ck_assert_int_eq(r.warning_count, 0);
    ASSERT_BELOW(spectrum_error(&r, &(eig_complex){0}, 1), 1e-13);
}
END_TEST

/* A ring has a mode of zero frequency, and all its others twice. */
START_TEST(repeated_modes_of_a_free_damped_ring_are_right_and_quiet) {
    enum { N = 3000 };
    const double damping = 1e-3;
    eig_matrix k = stencil(N, 5, (int[]){N - 1, 1, 0, -1, 1 - N}, (double[]){-1, -1, 2, -1, -1});
    eig_matrix m = stencil(N, 1, (int[]){0}, (double[]){1});
    eig_result r =
        solve_quadratic(m, multiple(m, damping), k, (eig_options){.count = 6, .which = EIG_SMALLEST_MAGNITUDE});
    eig_complex mode = CMPLX(-damping / 2, sqrt(pow(2 * sin(M_PI / N), 2) - damping * damping / 4));
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){0, -damping, mode, mode, conj(mode), conj(mode)}, 6), 1e-10);
    ck_assert_int_eq(r.warning_count, 0);
}
END_TEST

SUITE(refine, TEST(newton_leaves_a_simple_zero_simple); TEST(repeated_modes_of_a_free_damped_ring_are_right_and_quiet);
      TEST(auto_keeps_the_small_eigenvalues_beside_a_penalty); LOOP(penalty_supports_leave_the_low_modes, 12);
      LOOP(a_graded_stiffness_keeps_its_lowest_modes, 2); TEST(a_graded_indefinite_b_keeps_both_signs);
      TEST(any_grading_is_resolved_in_some_rounds); TEST(high_modes_are_orthogonal_to_low_ones);
      TEST(a_named_method_on_a_matrix_is_not_refined))
