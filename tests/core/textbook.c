/* Worked examples of the classical methods, with the figures that a hand computation gives. */
#include "tests/core/support.h"

#define DISCS ROWS(3, 1, 0.1, -0.1, 0, 2, 0.4, -0.2, 0, 3)
#define INTEGERS ROWS(4, 3, 2, -2, -1, -1, 3, -1, 0, 1, -2, 4, 1, 3, 0, 1, 3)
#define DOMINATED ROWS(3, -261, 209, -49, -530, 422, -98, -800, 631, -144)
#define SYMMETRIC_3 ROWS(3, 4, 1, 4, 1, 10, 1, 4, 1, 10)
#define PASCAL ROWS(4, 1, 1, 1, 1, 1, 2, 3, 4, 1, 3, 6, 10, 1, 4, 10, 20)
#define LAGUERRE ROWS(4, 1, 1, 0, 0, 1, 3, 2, 0, 0, 2, 5, 3, 0, 0, 3, 7)

static void assert_entries(eig_array got, const double *rows, double tolerance) {
    for (int i = 0; i < got.rows; i++)
        for (int j = 0; j < got.columns; j++)
            ASSERT_NEAR(element(got, i, j), rows[i * got.columns + j], tolerance);
}

static trace full_trace(eig_matrix a, eig_options options, eig_result *r) {
    trace t;
    options.trace = EIG_TRACE_FULL;
    *r = solve_problem((eig_problem){.a = &a}, options, &t);
    return t;
}

START_TEST(gershgorin_discs) {
    eig_analysis a;
    ck_assert(eig_analyze(arena(), &DISCS, (eig_array){0}, NULL, &a, NULL) == EIG_OK);
    assert_entries((eig_array){3, 1, false, a.rows.radii}, (double[]){0.2, 0.4, 0.2}, 1e-16);
    assert_entries((eig_array){3, 1, false, a.columns.radii}, (double[]){0.2, 0.1, 0.5}, 1e-16);
    ck_assert_int_eq(a.rows.cluster_count, 3);
    eig_result r = solve(DISCS, (eig_options){.method = "charpoly"});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){0.9861505, 2.0078436, 3.0060058}, 3), 1e-7);
    ck_assert_str_eq(r.polynomial.exact[2], "549/50");
    ck_assert_str_eq(r.polynomial.exact[3], "-744/125");
}
END_TEST

START_TEST(characteristic_polynomial) {
    static const struct {
        const char *variant;
        eig_phase phase;
        int step;
        double shown[16];
    } CASES[] = {
        {"krylov", EIG_COEFFICIENT, 3, {-464, -137, 426, 155}},
        {"leverrier", EIG_COEFFICIENT, 1, {2, 16, -17, -8, -7, 9, -5, 0, 12, -12, 17, 6, 19, 4, 1, 7}},
        {"faddeev", EIG_COEFFICIENT, 2, {-27, 12, -9, -6, -11, -44, -17, 2, -6, -24, -42, 12, 29, -4, 23, -38}},
        {"danilevsky", EIG_REDUCE, 1, {1, 0.5, -2.5, 3, -24, 12, -43, 48, 0, 1, 0, 0, 0, 0, 1, 0}},
        {"hessenberg", EIG_COEFFICIENT, 3, {1, -13, 67, -151, 120}},
    };
    static const double COEFFICIENTS[] = {1, -13, 67, -151, 120};
    eig_result r;
    trace t = full_trace(
        INTEGERS, (eig_options){"charpoly", CASES[_i].variant, .start = _i ? (eig_array){0} : COLUMN(1, 0, 0, 0)}, &r);
    assert_entries(r.polynomial.coefficients, COEFFICIENTS, 1e-11);
    for (int k = 1; k <= 4; k++)
        ASSERT_NEAR(step_of(&t, EIG_COEFFICIENT, k - 1)->value, COEFFICIENTS[k], 1e-11);
    const eig_step *step = step_of(&t, CASES[_i].phase, CASES[_i].step);
    assert_entries(step->matrix.values ? step->matrix : step->vector, CASES[_i].shown, 1e-11);
    ck_assert_int_eq(step_of(&t, EIG_ROOTS, 0)->vector.rows, 4);
    ASSERT_BELOW(worst_residual((eig_problem){.a = &INTEGERS}, &r), 1e-12);
}
END_TEST

START_TEST(power_iteration_table) {
    static const double TABLE[][4] = {
        {144.0000, 0.340278, 0.680556, 1}, {13.2083, 0.334911, 0.669821, 1}, {10.7287, 0.333774, 0.667549, 1},
        {10.2038, 0.333463, 0.666926, 1},  {10.0599, 0.333372, 0.666744, 1}, {10.0179, 0.333345, 0.666690, 1},
        {10.0054, 0.333337, 0.666674, 1},  {10.0016, 0.333334, 0.666669, 1}, {10.0005, 0.333334, 0.666667, 1},
        {10.0001, 0.333333, 0.666667, 1},  {10.0000, 0.333333, 0.666667, 1}};
    eig_result r;
    trace t = full_trace(DOMINATED, (eig_options){"power", "plain", .start = COLUMN(0, 0, -1)}, &r);
    for (int k = 0; k < COUNT(TABLE); k++) {
        ASSERT_NEAR(step_of(&t, EIG_ITERATE, k)->value, TABLE[k][0], 0.5e-4);
        assert_entries(step_of(&t, EIG_ITERATE, k)->vector, TABLE[k] + 1, 0.5e-6);
    }
    ASSERT_NEAR(r.eigenvalues->value, 10, 1e-5);
}
END_TEST

START_TEST(inverse_iteration_table) {
    static const double TABLE[][4] = {{0, 1, -1, 6},
                                      {-0.2, 1, -0.5, 9.3},
                                      {-0.17241, 1, -0.48276, 9.34483},
                                      {-0.17200, 1, -0.48000, 9.34800},
                                      {-0.17185, 1, -0.47980, 9.34835},
                                      {-0.17184, 1, -0.47977, 9.34838}};
    eig_result r;
    trace t = full_trace(
        SYMMETRIC_3, (eig_options){"inverse", "fixed", .has_shift = true, .shift = 9, .start = COLUMN(1, 0, 0)}, &r);
    for (int k = 0; k < COUNT(TABLE); k++) {
        assert_entries(step_of(&t, EIG_ITERATE, k)->vector, TABLE[k], 0.5e-5);
        ASSERT_NEAR(step_of(&t, EIG_ITERATE, k)->value, TABLE[k][3], 0.5e-5);
    }
}
END_TEST

START_TEST(jacobi_table) {
    static const double TABLE[][4] = {
        {0, 2, 0.89443, 0.44721}, {1, 2, 0.89376, 0.44855}, {0, 1, 0.99852, 0.05431}, {0, 2, 0.99982, 0.01872}};
    eig_result r;
    trace t = full_trace(SYMMETRIC_3, (eig_options){"jacobi", "classical", .count = 0}, &r);
    for (int k = 0; k < COUNT(TABLE); k++) {
        const eig_step *s = step_of(&t, EIG_ROTATE, k);
        assert_entries(COLUMN(s->p, s->q, s->rotation.c, s->rotation.s), TABLE[k], 0.5e-5);
    }
    assert_entries(step_of(&t, EIG_ROTATE, 3)->matrix,
                   (double[]){1.97451, -0.00020, 0, -0.00020, 9.34842, 0.01089, 0, 0.01089, 12.67707}, 0.5e-5);
}
END_TEST

START_TEST(tridiagonal_forms) {
    trace t;
    eig_options options = {.reduction = _i ? EIG_HOUSEHOLDER : EIG_GIVENS, .trace = EIG_TRACE_FULL};
    eig_reduced out;
    record_into(&t, &options);
    ck_assert(eig_reduce(arena(), &PASCAL, EIG_TRIDIAGONAL, &options, &out, NULL) == EIG_OK);
    double first = _i ? -1.732051 : 1.732051, last = _i ? -0.364642 : 0.364642;
    assert_entries(
        out.matrix,
        (double[]){1, first, 0, 0, first, 20.666667, 10.274023, 0, 0, 10.274023, 7.175439, last, 0, 0, last, 0.157895},
        1e-6);
    static const double ROTATIONS[][4] = {
        {1, 2, 0.707107, 0.707107}, {1, 3, 0.816497, 0.577350}, {2, 3, 0.397360, 0.917663}};
    for (int k = 0; _i == 0 && k < 3; k++) {
        const eig_step *s = step_of(&t, EIG_REDUCE, k);
        assert_entries(COLUMN(s->p, s->q, s->rotation.c, s->rotation.s), ROTATIONS[k], 0.5e-6);
    }
    if (_i)
        assert_entries(step_of(&t, EIG_REDUCE, 0)->matrix,
                       (double[]){1, first, 0, 0, first, 20.666667, -1.503206, -10.163460, 0, -1.503206, 0.202565,
                                  0.666667, 0, -10.163460, 0.666667, 7.130768},
                       1e-6);
}
END_TEST

START_TEST(sturm_table) {
    static const double TABLE[][6] = {{1, 1, 2, 6, 24, 0},        {1, 0, -1, -4, -15, 1},   {1, -1, -2, -2, 8, 2},
                                      {1, -3, 2, 14, 24, 2},      {1, -4, 7, 16, -31, 3},   {1, -6, 23, -22, -207, 3},
                                      {1, -8, 47, -156, -111, 3}, {1, -9, 62, -274, 264, 4}};
    eig_analysis a;
    ck_assert(eig_analyze(arena(), &LAGUERRE, COLUMN(0, 1, 2, 4, 5, 7, 9, 10), NULL, &a, NULL) == EIG_OK);
    for (int k = 0; k < COUNT(TABLE); k++) {
        assert_entries((eig_array){5, 1, false, a.sturm[k].sequence}, TABLE[k], 0);
        ck_assert_int_eq(a.sturm[k].count, (int)TABLE[k][5]);
    }
    ck_assert_int_eq(a.definite, EIG_YES);
    eig_result r = solve(LAGUERRE, (eig_options){.method = "bisection"});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){0.322548, 1.745761, 4.536620, 9.395071}, 4), 0.5e-6);
}
END_TEST

START_TEST(subdominant_eigenvalues) {
    eig_result r = solve(DOMINATED, (eig_options){"power", .count = 3, .deflation = (eig_deflation)(_i + 1)});
    for (int j = 0; j < 3; j++)
        ASSERT_NEAR(r.eigenvalues[j].value, ((double[]){10, 4, 3})[j], 1e-4);
    ASSERT_BELOW(worst_residual((eig_problem){.a = &DOMINATED}, &r), 1e-12);
}
END_TEST

START_TEST(acceleration_shows) {
    static const char *const CASES[][3] = {{"power", "aitken", "plain"},
                                           {"inverse", "rayleigh", "fixed"},
                                           {"qr", "wilkinson", "unshifted"},
                                           {"lr", "shifted", "unshifted"}};
    eig_result fast = solve(SYMMETRIC_3, (eig_options){CASES[_i][0], CASES[_i][1], .has_shift = _i == 1, .shift = 9});
    eig_result slow = solve(SYMMETRIC_3, (eig_options){CASES[_i][0], CASES[_i][2], .has_shift = _i == 1, .shift = 9});
    ck_assert_int_lt(2 * fast.iterations, slow.iterations + 2);
    ASSERT_NEAR(fast.eigenvalues->value, slow.eigenvalues->value, 1e-10);
}
END_TEST

SUITE(textbook, TEST(gershgorin_discs); LOOP(characteristic_polynomial, 5); TEST(power_iteration_table);
      TEST(inverse_iteration_table); TEST(jacobi_table); LOOP(tridiagonal_forms, 2); TEST(sturm_table);
      LOOP(subdominant_eigenvalues, 2); LOOP(acceleration_shows, 4))
