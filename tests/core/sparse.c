/* Problems past the dense limit, which these tests set low so that any dense copy fails them. */
#include "tests/core/models.h"

enum { LIMIT = 400 };
static const double PI = 3.141592653589793;

static void assert_sound(eig_problem p, const eig_result *r) {
    ck_assert_msg(r->warning_count == 0, "%s", r->warning_count ? r->warnings->message : "");
    ASSERT_BELOW(worst_residual(p, r), 1e-12);
    if (r->structure != EIG_GENERAL)
        ASSERT_BELOW(departure_from_identity(r->vectors, p.b, r->vectors), 1e-11);
}

START_TEST(ends_of_a_membrane_with_all_their_doubles) {
    enum { M = 70, WANTED = 8 };
    bool largest = _i % 2;
    double *spectrum;
    eig_matrix a = membrane(M, _i / 2 % 2, _i < 4 ? 0 : 3, &spectrum);
    eig_result r =
        solve(a, (eig_options){.count = WANTED, .which = largest ? EIG_LARGEST : EIG_SMALLEST, .max_order = LIMIT});
    ck_assert_str_eq(r.method, "arnoldi");
    for (int j = 0; j < WANTED; j++)
        ASSERT_NEAR(r.eigenvalues[j].value, spectrum[largest ? M * M - 1 - j : j], 1e-12);
    assert_sound((eig_problem){.a = &a}, &r);
}
END_TEST

START_TEST(an_interior_eigenvalue_of_high_multiplicity) {
    enum { M = 23 }; /* 4 is an eigenvalue M times */
    double *spectrum;
    eig_matrix a = membrane(M, false, 0, &spectrum);
    eig_result r = solve(
        a, (eig_options){"arnoldi", .count = M + 2, .has_shift = true, .shift = _i ? 4 : 4.001, .max_order = LIMIT});
    for (int j = 0; j < r.count; j++)
        ASSERT_NEAR(fabs(creal(r.eigenvalues[j].value) - 4), j < M ? 0 : spectrum[(M * M + M) / 2] - 4, 1e-11);
    ck_assert(warned(&r, "tie") == _i); /* the spectrum is symmetric about 4 */
    r.warning_count -= _i;
    assert_sound((eig_problem){.a = &a}, &r);
}
END_TEST

START_TEST(a_graph_of_several_components) {
    enum { PARTS = 5, N = PARTS * 150 };
    eig_matrix a = stencil(N, 3, (int[]){PARTS, 0, -PARTS}, (double[]){-1, 2, -1});
    for (int j = 0; j < N; j++)
        if (j < PARTS || j >= N - PARTS)
            ((double *)a.values)[a.column_start[j] + (j >= PARTS)] = 1;
    eig_result r = solve(
        a, (eig_options){_i ? "bisection" : "auto", .count = PARTS + 1, .which = EIG_SMALLEST, .max_order = LIMIT});
    for (int j = 0; j <= PARTS; j++)
        ASSERT_NEAR(r.eigenvalues[j].value, j < PARTS ? 0 : 4 * pow(sin(PI / 300), 2), 1e-13);
    assert_sound((eig_problem){.a = &a}, &r);
}
END_TEST

START_TEST(a_consistent_mass_matrix) {
    enum { N = 3000 };
    eig_matrix k = stencil(N, 3, (int[]){1, 0, -1}, (double[]){-1e9, 2e9, -1e9}),
               m = stencil(N, 3, (int[]){1, 0, -1}, (double[]){1, 4, 1});
    eig_problem p = {.a = &k, .b = &m};
    eig_result r =
        solve_problem(p, (eig_options){.count = 4, .which = _i ? EIG_LARGEST : EIG_SMALLEST, .max_order = LIMIT}, NULL);
    for (int j = 0; j < 4; j++) {
        double angle = (_i ? N - j : j + 1) * PI / (N + 1);
        ASSERT_NEAR(r.eigenvalues[j].value / (2e9 * pow(sin(angle / 2), 2) / (2 + cos(angle))), 1, 1e-9);
    }
    assert_sound(p, &r);
}
END_TEST

/* A circulant's eigenvalues are known: 0.5 + 0.3 ω + 0.2 ω⁻¹ for the n-th roots of unity ω. */
START_TEST(a_markov_chain) {
    enum { N = 2000 };
    eig_matrix a = stencil(N, 5, (int[]){N - 1, 1, 0, -1, 1 - N}, (double[]){0.3, 0.2, 0.5, 0.3, 0.2});
    eig_complex omega = cexp(2 * PI * I / N), second = 0.5 + 0.3 * omega + 0.2 / omega;
    const eig_options ways[] = {{.count = 1},
                                {.count = 3, .has_shift = true, .shift = 1},
                                {.count = 1, .has_shift = true, .shift = second + 1e-5},
                                {"inverse", .has_shift = true, .shift = 1}};
    eig_options options = ways[_i];
    options.max_order = LIMIT;
    eig_result r = solve(a, options);
    ASSERT_BELOW(spectrum_error(&r, _i == 2 ? &second : (eig_complex[]){1, second, conj(second)}, r.count), 1e-11);
    ASSERT_NEAR(cabsl(element(r.vectors, N / 2, 0)), 1 / sqrt(N), 1e-7);
    assert_sound((eig_problem){.a = &a}, &r);
}
END_TEST

START_TEST(arnoldi_agrees_with_the_dense_route) {
    eig_matrix a = random_matrix(150, (kind)(_i % 4), 31),
               b = stencil(150, 3, (int[]){1, 0, -1}, (double[]){1, 4, _i % 4 < REAL ? 1 : 2});
    eig_problem p = {.a = &a, .b = _i >= 20 ? &b : NULL};
    eig_options options = {
        .count = 5, .which = (eig_which)(1 + _i / 4 % 5), .has_shift = _i / 4 % 5 == 4, .shift = 1 + I};
    eig_result want = solve_problem(p, options, NULL);
    options.method = "lanczos";
    eig_result r = solve_problem(p, options, NULL);
    for (int j = 0; j < 5; j++)
        ASSERT_NEAR(r.eigenvalues[j].value, want.eigenvalues[j].value, 1e-9);
    assert_sound(p, &r);
}
END_TEST

static bool within_a_kilobyte_a_row(void *user, size_t bytes) {
    return (*(size_t *)user += bytes) < (size_t)1000 * 200000;
}

START_TEST(a_long_tridiagonal_matrix_takes_linear_memory) {
    enum { N = 200000 };
    eig_matrix a = stencil(N, 3, (int[]){1, 0, -1}, (double[]){-1, 2, -1});
    eig_arena *own = eig_arena_create(&(eig_budget){.take = within_a_kilobyte_a_row, .user = &(size_t){0}});
    eig_options options = {.has_indices = true, .indices = {N / 2, N / 2 + 2}, .max_order = LIMIT};
    eig_result r;
    ck_assert(eig_solve(own, &(eig_problem){.a = &a}, &options, &r, NULL) == EIG_OK);
    ASSERT_NEAR(r.eigenvalues[1].value, 4 * pow(sin((N / 2.0 + 2) * PI / (2 * N + 2)), 2), 1e-14);
    assert_sound((eig_problem){.a = &a}, &r);
    eig_arena_destroy(own);
}
END_TEST

START_TEST(what_needs_a_dense_copy_suggests_count) {
    double *spectrum;
    eig_matrix a = membrane(40, false, 0, &spectrum);
    eig_error error;
    ck_assert_int_eq(
        eig_solve(arena(), &(eig_problem){.a = &a}, &(eig_options){.max_order = LIMIT}, &(eig_result){0}, &error),
        EIG_ORDER_LIMIT);
    ck_assert_ptr_nonnull(strstr(error.message, "count"));
    eig_result r = solve(a, (eig_options){"inverse", .count = 3, .max_order = LIMIT});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){spectrum[0], spectrum[1], spectrum[2]}, 3), 1e-12);
    eig_analysis analysis;
    ck_assert(eig_analyze(arena(), &a, (eig_array){0}, &(eig_options){.max_order = LIMIT}, &analysis, NULL) == EIG_OK);
    ck_assert(analysis.norm_one == 8 && analysis.rows.cluster_count == 1 && analysis.definite == EIG_UNKNOWN);
}
END_TEST

START_TEST(a_negative_mode_beside_a_penalty) {
    enum { N = 500 };
    eig_matrix a = stencil(N + 1, 3, (int[]){1, 0, -1}, (double[]){-1, 2 - 1e-3, -1}),
               b = stencil(N + 1, 1, (int[]){0}, (double[]){1});
    ((double *)a.values)[0] = 1e16;
    eig_options options = {"arnoldi", .count = 2, .which = EIG_SMALLEST, .max_order = LIMIT};
    eig_result r = solve_problem((eig_problem){.a = &a, .b = _i ? &b : NULL}, options, NULL);
    ASSERT_NEAR(r.eigenvalues->value, 4 * pow(sin(PI / (2 * N + 2)), 2) - 1e-3, 1e-13);
}
END_TEST

START_TEST(a_damped_structure_stays_sparse) {
    enum { N = 700 };
    eig_matrix terms[] = {stencil(N, 1, (int[]){0}, (double[]){1}), stencil(N, 1, (int[]){0}, (double[]){1e-3}),
                          stencil(N, 3, (int[]){1, 0, -1}, (double[]){-1, 2, -1})};
    eig_problem p = {.polynomial = terms, .polynomial_terms = 3};
    eig_result r =
        solve_problem(p, (eig_options){.count = 4, .which = EIG_SMALLEST_MAGNITUDE, .max_order = LIMIT}, NULL);
    ASSERT_NEAR(r.eigenvalues->value, -5e-4 - I * sqrt(4 * pow(sin(PI / (2 * N + 2)), 2) - 25e-8), 1e-12);
    ASSERT_BELOW(worst_residual(p, &r), 1e-12);
    ck_assert_int_eq(r.warning_count, 0);
}
END_TEST

SUITE(sparse, LOOP(a_negative_mode_beside_a_penalty, 2); TEST(a_damped_structure_stays_sparse);
      LOOP(ends_of_a_membrane_with_all_their_doubles, 8); LOOP(an_interior_eigenvalue_of_high_multiplicity, 2);
      LOOP(a_graph_of_several_components, 2); LOOP(a_consistent_mass_matrix, 2); LOOP(a_markov_chain, 4);
      LOOP(arnoldi_agrees_with_the_dense_route, 40); TEST(a_long_tridiagonal_matrix_takes_linear_memory);
      TEST(what_needs_a_dense_copy_suggests_count))
