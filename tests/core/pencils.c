/* Generalized and polynomial problems. */
#include "tests/core/support.h"

static const char *const METHODS[] = {"auto", "qr",       "jacobi", "bisection", "arnoldi",
                                      "lr",   "charpoly", "power",  "inverse"};
static const double PI = 3.141592653589793;

/* scale · (random + n I), which is well conditioned, and definite if Hermitian. */
static eig_matrix dominant(int n, kind k, long double scale) {
    eig_matrix random = random_matrix(n, k, 21);
    wide *b = zeros((size_t)n * (size_t)n, sizeof *b);
    for (int i = 0; i < n * n; i++)
        b[i] = scale * (entry(&random, i % n, i / n) + (i % n == i / n) * n);
    return matrix_of(n, b);
}

START_TEST(definite_pencils_have_b_orthonormal_vectors) {
    eig_matrix a = random_matrix(6, (kind)(_i % 2), 20), b = dominant(6, (kind)(_i % 2), _i % 3 ? 1 : 1e-30L);
    eig_problem p = {.a = &a, .b = &b};
    eig_result r = solve_problem(p, (eig_options){METHODS[_i / 2], .count = 6, .left_vectors = true}, NULL);
    ASSERT_BELOW(worst_residual(p, &r), _i < 8 ? 1e-14 : 1e-11);
    ASSERT_BELOW(departure_from_identity(r.vectors, &b, r.vectors), 1e-11);
    ASSERT_BELOW(departure_from_identity(r.left_vectors, &b, r.vectors), 1e-11);
    ck_assert(r.warning_count == 0 && cimag(r.eigenvalues->value) == 0);
}
END_TEST

START_TEST(general_pencils) {
    eig_matrix a = random_matrix(7, (kind)(REAL + _i % 2), 22), b = dominant(7, (kind)(REAL + _i / 2 % 2), 1);
    eig_problem p = {.a = &a, .b = &b};
    eig_result r = solve_problem(
        p, (eig_options){METHODS[_i / 4], .left_vectors = true, .certify = true, .error_bounds = true}, NULL);
    ASSERT_BELOW(worst_residual(p, &r), 1e-14);
    ASSERT_BELOW(departure_from_identity(r.left_vectors, &b, r.vectors), 1e-12);
    for (int j = 0; j < r.count; j++)
        ck_assert(r.eigenvalues[j].radius < 1e-13 && r.eigenvalues[j].error_bound < 1e-12);
}
END_TEST

/* A chain of unit springs in which only every second node has mass is a chain of springs of half the stiffness. */
START_TEST(a_singular_mass_matrix) {
    enum { MASSES = 40, N = 2 * MASSES + 1 };
    eig_matrix k = stencil(N, 3, (int[]){1, 0, -1}, (double[]){-1, 2, -1}),
               m = stencil(N, 1, (int[]){0}, (double[]){1});
    for (int i = 0; i < N; i += 2)
        ((double *)m.values)[i] = 0;
    eig_problem p = {.a = &k, .b = &m};
    eig_result r = solve_problem(p, (eig_options){METHODS[_i], .which = EIG_SMALLEST, .count = _i == 4 ? 30 : 0}, NULL);
    ck_assert(r.structure == EIG_SYMMETRIC && r.warning_count == 0 && count_infinite(&r) == (_i == 4 ? 0 : N - MASSES));
    for (int j = 0; j < 30; j++)
        ASSERT_NEAR(r.eigenvalues[j].value / (2 * pow(sin((j + 1) * PI / (2 * MASSES + 2)), 2)), 1, 1e-11);
    ASSERT_BELOW(worst_residual(p, &r), 1e-12);
    r.vectors.columns = 30;
    ASSERT_BELOW(departure_from_identity(r.vectors, &m, r.vectors), 1e-11);
}
END_TEST

START_TEST(a_free_structure_with_a_massless_node) {
    eig_problem p = {.a = &ROWS(3, 1, -1, 0, -1, 2, -1, 0, -1, 1), .b = &ROWS(3, 1, 0, 0, 0, 0, 0, 0, 0, 1)};
    eig_result r = solve_problem(p, (eig_options){METHODS[_i], .count = _i == 4 ? 2 : 0, .which = EIG_SMALLEST}, NULL);
    ASSERT_NEAR(r.eigenvalues[0].value, 0, 1e-13);
    ASSERT_NEAR(r.eigenvalues[1].value, 1, 1e-11);
    ck_assert(r.warning_count == 0 && count_infinite(&r) == (_i != 4));
}
END_TEST

START_TEST(a_defective_infinity_stays_infinite) {
    /* (A, B) = U (I, N ⊕ 1/2) V with N nilpotent of order 3 and U, V unimodular. */
    static const int U[4][4] = {{1, 2, 0, 1}, {1, 3, 1, 1}, {0, 1, 2, 3}, {2, 4, 1, 6}},
                     V[4][4] = {{1, 1, 0, 0}, {1, 2, 1, 0}, {0, 1, 2, 1}, {1, 1, 1, 2}};
    wide a[16] = {0}, b[16] = {0};
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            for (int k = 0; k < 4; k++) {
                a[4 * j + i] += U[i][k] * V[k][j];
                b[4 * j + i] += k < 2 ? U[i][k] * V[k + 1][j] : k == 3 ? 0.5 * U[i][k] * V[k][j] : 0;
            }
    eig_matrix pair[] = {matrix_of(4, a), matrix_of(4, b)};
    eig_result r = solve_problem((eig_problem){.a = pair, .b = pair + 1}, (eig_options){0}, NULL);
    ck_assert_int_eq(count_infinite(&r), 3);
    ASSERT_NEAR(r.eigenvalues->value, 2, 1e-11);
    ck_assert_int_eq(
        eig_solve(arena(), &(eig_problem){.a = pair, .b = pair + 1}, &(eig_options){.method = "qr"}, &r, NULL),
        EIG_UNSUPPORTED);
}
END_TEST

START_TEST(a_singular_pencil_warns) {
    eig_result r =
        solve_problem((eig_problem){.a = &ROWS(2, 1, 2, 2, 4), .b = &ROWS(2, 3, 6, 1, 2)}, (eig_options){0}, NULL);
    ck_assert(warned(&r, "singular_pencil"));
}
END_TEST

START_TEST(polynomials_of_any_degree_and_scale) {
    int degree = 1 + _i % 4;
    eig_matrix terms[5];
    for (int k = 0; k <= degree; k++) {
        eig_matrix random = random_matrix(4, _i / 4 % 2 ? COMPLEX : REAL, (uint64_t)k);
        wide scaled[16];
        for (int i = 0; i < 16; i++)
            scaled[i] = entry(&random, i % 4, i / 4) * powl(1e7L, k);
        terms[k] = matrix_of(4, scaled);
    }
    eig_problem p = {.polynomial = terms, .polynomial_terms = degree + 1};
    eig_result r = solve_problem(p, (eig_options){METHODS[_i / 8], .error_bounds = true}, NULL);
    ck_assert(r.count == 4 * degree && r.order == 4 && r.warning_count == 0);
    ASSERT_BELOW(worst_residual(p, &r), 1e-13);
    ASSERT_BELOW(r.eigenvalues->error_bound, 1e-11 * cabs(r.eigenvalues->value));
}
END_TEST

START_TEST(a_singular_leading_coefficient) {
    /* diag(λ² + 1, λ − 2), mixed by a rotation of the columns. */
    eig_matrix terms[] = {ROWS(2, 3, 4, 0, 0), ROWS(2, 0, 0, -4, 3), ROWS(2, 3, 4, 8, -6)};
    eig_problem p = {.polynomial = terms, .polynomial_terms = 3};
    eig_result r = solve_problem(p, (eig_options){0}, NULL);
    ck_assert_int_eq(count_infinite(&r), 1);
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){I, -I, 2}, 3), 1e-14);
    ASSERT_BELOW(worst_residual(p, &r), 1e-15);
}
END_TEST

/* With M = xxᵀ there is one finite eigenvalue, 1/(xᵀK⁻¹x). */
START_TEST(rounding_makes_no_mode_of_a_massless_direction) {
    eig_problem p = {.a = &ROWS(3, 14, -10, 9, -10, 17, -5, 9, -5, 6), .b = &ROWS(3, 1, 1, 1, 1, 1, 1, 1, 1, 1)};
    eig_result r = solve_problem(p, (eig_options){.method = METHODS[_i]}, NULL);
    ck_assert(count_infinite(&r) == 2 && r.warning_count == 0);
    ASSERT_NEAR(r.eigenvalues->value, 0.5, 1e-13);
}
END_TEST

START_TEST(a_singular_pencil_keeps_its_true_eigenvalues) {
    /* An unknown that is not connected; and a pencil whose null vector depends on λ. */
    const eig_matrix a[] = {ROWS(3, 2, -1, 0, -1, 2, 0, 0, 0, 0),
                            ROWS(4, 2, -4, 16, -2, -2, 0, -4, 0, 2, 0, 8, -2, -2, -2, -2, 1)};
    const eig_matrix b[] = {ROWS(3, 1, 0, 0, 0, 1, 0, 0, 0, 0),
                            ROWS(4, 6, 5, 0, 4, 2, 5, -6, 0, 4, 2, 2, 4, 0, 3, -5, -2)};
    eig_problem p = {.a = &a[_i], .b = &b[_i]};
    eig_result r = solve_problem(p, (eig_options){0}, NULL);
    ck_assert(warned(&r, "singular_pencil") && !warned(&r, "inaccurate") && count_infinite(&r) == 1 + _i);
    ASSERT_BELOW(spectrum_error(&r, _i ? (eig_complex[]){-0.5, 4} : (eig_complex[]){1, 3}, 2), 1e-11);
    ASSERT_BELOW(worst_residual(p, &r), 1e-14);
}
END_TEST

SUITE(pencils, LOOP(rounding_makes_no_mode_of_a_massless_direction, 4);
      LOOP(a_singular_pencil_keeps_its_true_eigenvalues, 2);
      LOOP(definite_pencils_have_b_orthonormal_vectors, 2 * COUNT(METHODS)); LOOP(general_pencils, 8);
      LOOP(a_singular_mass_matrix, 5); LOOP(a_free_structure_with_a_massless_node, 5);
      TEST(a_defective_infinity_stays_infinite); TEST(a_singular_pencil_warns);
      LOOP(polynomials_of_any_degree_and_scale, 16); TEST(a_singular_leading_coefficient))
