/* Ranges of a large definite problem. The dense limit is set so low that nothing but slicing is left. */
#include "tests/core/models.h"

enum { LIMIT = 450 };

static eig_options interval(double low, double high) {
    return (eig_options){.has_interval = true, .interval = {low, high}, .max_order = LIMIT};
}

static eig_options indices(int first, int last) {
    return (eig_options){.has_indices = true, .indices = {first, last}, .max_order = LIMIT};
}

static void assert_proven(eig_problem p, const eig_result *r, const double *want, int count, double tolerance) {
    assert_values(*r, (eig_array){count, 1, false, (void *)want}, tolerance);
    ck_assert_int_eq(r->completeness, EIG_COMPLETENESS_PROVEN);
    ASSERT_BELOW(worst_residual(p, r), 1e-12);
}

/* The middle eigenvalue, 4, comes once for each point of a side. */
START_TEST(hundreds_of_modes_come_in_slices) {
    enum { SIDE = 36 };
    double *spectrum;
    eig_matrix a = membrane(SIDE, false, 0, &spectrum);
    int first = 450, end = 860;
    while (spectrum[first] - spectrum[first - 1] < 1e-9)
        first++;
    while (spectrum[end] - spectrum[end - 1] < 1e-9)
        end++;
    eig_result r =
        solve(a, _i ? indices(first, end - 1) : interval(spectrum[first] - 1e-10, spectrum[end - 1] + 1e-10));
    ck_assert(strstr(r.algorithm, "slices") && strcmp(r.method, "auto") == 0);
    assert_proven((eig_problem){.a = &a}, &r, spectrum + first, end - first, 1e-12);
    ASSERT_BELOW(departure_from_identity(r.vectors, NULL, r.vectors), 1e-10);
}
END_TEST

START_TEST(count_picks_within_a_range) {
    double *spectrum;
    eig_matrix a = membrane(40, false, 0, &spectrum);
    eig_options options = interval(spectrum[0] + 1e-6, 6);
    options.count = 3;
    options.which = EIG_SMALLEST;
    eig_result r = solve(a, options);
    assert_proven((eig_problem){.a = &a}, &r, spectrum + 1, 3, 1e-11);
    r = solve(a, (eig_options){.has_shift = true, .shift = -1, .within = 1 + spectrum[2] + 1e-9, .max_order = LIMIT});
    assert_proven((eig_problem){.a = &a}, &r, spectrum, 3, 1e-11);
    r = solve(a, interval(9, INFINITY));
    ck_assert(r.count == 0 && r.completeness == EIG_COMPLETENESS_PROVEN);
}
END_TEST

START_TEST(massless_nodes_have_no_place_among_the_finite_values) {
    enum { MASSES = 500, N = 2 * MASSES + 1 };
    eig_matrix k = second_difference(N), m = stencil(N, 1, (int[]){0}, (double[]){1});
    for (int i = 0; i < N; i += 2)
        *entry_of(&m, i, i) = 0;
    eig_problem p = {.a = &k, .b = &m};
    const double want[] = {chain_value(MASSES, MASSES) / 2, chain_value(MASSES, 201) / 2, chain_value(MASSES, 202) / 2};
    eig_result r = solve_problem(p, (eig_options){.count = 1, .which = EIG_LARGEST, .max_order = LIMIT}, NULL);
    assert_proven(p, &r, want, 1, 1e-12);
    r = solve_problem(p, indices(200, 201), NULL);
    assert_proven(p, &r, want + 1, 2, 1e-12);
    ASSERT_BELOW(departure_from_identity(r.vectors, &m, r.vectors), 1e-11);

    eig_error error;
    eig_options past = indices(MASSES, MASSES);
    ck_assert_int_eq(eig_solve(arena(), &p, &past, &r, &error), EIG_UNSUPPORTED);
    ck_assert(strcmp(error.field, "indices") == 0 && strstr(error.message, "500 finite"));
}
END_TEST

START_TEST(the_lowest_mode_is_found_beside_a_multiplier) {
    structure rod = rod_on_a_multiplier(2000);
    eig_problem p = {.a = &rod.k, .b = &rod.m};
    eig_options smallest = {.count = 1, .which = EIG_SMALLEST, .max_order = LIMIT};
    eig_result r = solve_problem(p, _i ? interval(-INFINITY, 2 * rod.lowest) : smallest, NULL);
    assert_proven(p, &r, &rod.lowest, 1, 1e-6);
}
END_TEST

/* K x = λ G x with K = T + 1 and G = T − 1, for the second difference T, has λ = (t + 1)/(t − 1). */
START_TEST(buckling_loads_have_both_signs) {
    enum { N = 900 };
    eig_matrix k = stencil(N, 3, (int[]){1, 0, -1}, (double[]){-1, 3, -1}),
               g = stencil(N, 3, (int[]){1, 0, -1}, (double[]){-1, 1, -1});
    double want[4];
    for (int j = 0; j < 4; j++) {
        double t = chain_value(N, j < 2 ? 2 - j : N + 2 - j);
        want[j] = (t + 1) / (t - 1);
    }
    eig_problem p = {.a = &k, .b = &g};
    eig_options options = interval(want[0] - 1e-6, want[3] + 1e-6);
    options.error_bounds = true;
    eig_result r = solve_problem(p, options, NULL);
    assert_proven(p, &r, want, 4, 1e-12);
    for (int j = 0; j < 4; j++)
        ck_assert(fabs(creal(r.eigenvalues[j].value) - want[j]) <= r.eigenvalues[j].error_bound + 4 * EIG_EPS &&
                  r.eigenvalues[j].error_bound < 1e-12);
}
END_TEST

/* Its lowest mode is below ε times its highest, so A − σB looks singular all over the interval. */
START_TEST(a_band_of_a_stiff_beam) {
    structure beam = cantilever(3000, 2, 2e6, 60);
    eig_problem p = {.a = &beam.k, .b = &beam.m};
    eig_result r = solve_problem(p, interval(0, 2 * beam.lowest), NULL);
    assert_proven(p, &r, &beam.lowest, 1, 1e-5);
}
END_TEST

START_TEST(a_band_beside_a_penalty) {
    enum { N = 1000 };
    eig_matrix a = stencil(N + 1, 5, (int[]){500, 1, 0, -1, -500}, (double[]){1e-30, -1, 2, -1, 1e-30});
    *entry_of(&a, 0, 0) = 1e16;
    const double want[] = {chain_value(N, 2), chain_value(N, 3)};
    eig_result r = solve(a, interval(0.9 * want[0], 1.1 * want[1]));
    assert_proven((eig_problem){.a = &a}, &r, want, 2, 1e-10);
}
END_TEST

/* Zero is an eigenvalue thousands of times, and every pivot there is put off. */
START_TEST(a_range_or_a_shift_may_lie_on_a_large_null_space) {
    enum { N = 3000 };
    eig_matrix star = tree(N, N), ternary = tree(N, 3);
    eig_result r = solve(star, interval(0, 100));
    assert_proven((eig_problem){.a = &star}, &r, &(double){sqrt(N - 1)}, 1, 1e-13);
    r = solve(ternary, (eig_options){_i ? "inverse" : "auto", .count = 3, .has_shift = true, .max_order = LIMIT});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[3]){0}, 3), 1e-12);
    ASSERT_BELOW(departure_from_identity(r.vectors, NULL, r.vectors), 1e-11);
}
END_TEST

/* A massless unknown with a tiny pivot puts a mode far below what the columns suggest: at about −1/pivot. */
START_TEST(a_finite_mode_may_lie_far_out) {
    enum { N = 600 };
    eig_matrix k = second_difference(N), m = stencil(N, 1, (int[]){0}, (double[]){1});
    *entry_of(&k, 0, 0) = 1e-8;
    *entry_of(&m, 0, 0) = 0;
    eig_problem p = {.a = &k, .b = &m};
    eig_result r = solve_problem(p, (eig_options){.count = 1, .which = EIG_SMALLEST, .max_order = LIMIT}, NULL);
    assert_proven(p, &r, &(double){2 - 1e8}, 1, 1e-12);
}
END_TEST

START_TEST(the_zero_matrix_has_zeros_within_a_disc) {
    eig_options options = {"arnoldi", .has_shift = true, .shift = 1, .within = 1.7};
    assert_values(solve(ROWS(2, 0, 0, 0, 0), options), COLUMN(0, 0), 0);
}
END_TEST

START_TEST(a_refusal_names_its_option) {
    double *spectrum;
    eig_matrix a = membrane(40, false, 0, &spectrum),
               drift = stencil(900, 3, (int[]){1, 0, -1}, (double[]){1, 2, 1.01});
    const struct {
        const eig_matrix *a;
        eig_options options;
        const char *field, *advice;
    } cases[] = {{&a, interval(1, 7), "interval", "narrower"},
                 {&a, {.count = 500, .max_order = LIMIT}, "count", "indices"},
                 {&a, {"qr", .count = 2, .max_order = LIMIT}, "method", "auto"},
                 {&drift, interval(0, 1), "interval", "within"},
                 {&drift, indices(0, 1), "indices", "within"}};
    for (int k = 0; k < COUNT(cases); k++) {
        eig_error error;
        eig_status status =
            eig_solve(arena(), &(eig_problem){.a = cases[k].a}, &cases[k].options, &(eig_result){0}, &error);
        ck_assert_int_eq(status, EIG_ORDER_LIMIT);
        ck_assert_str_eq(error.field, cases[k].field);
        ck_assert_ptr_nonnull(strstr(error.message, cases[k].advice));
    }
}
END_TEST

SUITE(slices, LOOP(a_range_or_a_shift_may_lie_on_a_large_null_space, 2); TEST(a_finite_mode_may_lie_far_out);
      TEST(the_zero_matrix_has_zeros_within_a_disc); LOOP(hundreds_of_modes_come_in_slices, 2);
      TEST(count_picks_within_a_range); TEST(massless_nodes_have_no_place_among_the_finite_values);
      LOOP(the_lowest_mode_is_found_beside_a_multiplier, 2); TEST(buckling_loads_have_both_signs);
      TEST(a_band_of_a_stiff_beam); TEST(a_band_beside_a_penalty); TEST(a_refusal_names_its_option))
