/* Units change neither the digits that are right nor the warnings. */
#include "core/linalg/scaling.h"
#include "tests/core/models.h"

enum { LIMIT = 400 };
static const double PI = 3.141592653589793;

START_TEST(balancing_saves_values_and_spares_vectors) {
    eig_matrix lure = ROWS(4, 1, 1, 0, 0, 0, 2, 1, 0, 0, 0, 3, 1, 1e-32, 0, 0, 4);
    eig_result r = solve(lure, (eig_options){.method = _i ? "qr" : "auto"});
    ASSERT_BELOW(worst_residual((eig_problem){.a = &lure}, &r), 16 * EIG_EPS);
    r = solve(ROWS(3, 2, 1e12, 0, 1e-12, 2, 1e12, 0, 1e-12, 2), (eig_options){.method = _i ? "qr" : "auto"});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){2 - sqrt(2), 2, 2 + sqrt(2)}, 3), 1e-14);
    ck_assert_int_eq(r.warning_count, 0);
}
END_TEST

START_TEST(the_units_of_a_row_decide_no_rank) {
    eig_problem p = {.a = &ROWS(2, 1, 2, 3e-17, 4e-17), .b = &ROWS(2, 1, 0, 0, 1e-17)};
    eig_result r = solve_problem(p, (eig_options){.certify = _i}, NULL);
    ck_assert(!warned(&r, "singular_pencil"));
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){(5 - sqrt(33)) / 2, (5 + sqrt(33)) / 2}, 2), 1e-14);
}
END_TEST

/* Displacements beside rotations, in a beam of some micrometres. */
START_TEST(the_units_of_the_unknowns_do_not_matter) {
    enum { N = 600 };
    eig_matrix k = stencil(N, 3, (int[]){1, 0, -1}, (double[]){-1, 2, -1}),
               m = stencil(N, 1, (int[]){0}, (double[]){1});
    for (int j = 0; j < N; j++) {
        ((double *)m.values)[j] *= j % 2 ? 1e-20 : 1;
        for (int at = k.column_start[j]; at < k.column_start[j + 1]; at++)
            ((double *)k.values)[at] *= (j % 2 ? 1e-10 : 1) * (k.row_index[at] % 2 ? 1e-10 : 1);
    }
    eig_options options = {.count = 3, .which = EIG_SMALLEST, .max_order = LIMIT};
    eig_result r = solve_problem((eig_problem){.a = &k, .b = &m}, options, NULL);
    ck_assert_int_eq(r.warning_count, 0);
    ASSERT_NEAR(r.eigenvalues->value, 4 * pow(sin(PI / (2 * N + 2)), 2), 1e-14);
}
END_TEST

/* Convection makes the left and right vectors live at opposite ends. In the best units the problem is symmetric, but
 * only auto looks for those where the caller's seem even. */
START_TEST(a_large_operator_far_from_normal_is_rescaled_or_warns) {
    enum { N = 1200 };
    double drift = _i % 2 ? 0.2 : 1e-4;
    eig_matrix a = stencil(N, 3, (int[]){1, 0, -1}, (double[]){-1 - drift, 2, -1 + drift}),
               b = stencil(N, 1, (int[]){0}, (double[]){1});
    eig_options options = {_i < 4 ? "arnoldi" : "auto", .count = 3, .has_shift = true, .max_order = LIMIT};
    eig_result r = solve_problem((eig_problem){.a = &a, .b = _i / 2 % 2 ? &b : NULL}, options, NULL);
    ck_assert_int_eq(r.warning_count > 0, _i < 4 && _i % 2);
    if (r.warning_count == 0)
        ASSERT_NEAR(r.eigenvalues->value, 2 - 2 * sqrt(1 - drift * drift) * cos(PI / (N + 1)), 1e-13);
}
END_TEST

START_TEST(a_fit_undoes_any_change_of_units) {
    enum { N = 40 };
    eig_scaling_kind freedom = (eig_scaling_kind)_i;
    eig_matrix chain = stencil(N, 3, (int[]){1, 0, -1}, (double[]){1, 1, 1});
    double *entries = (double *)chain.values;
    for (int j = 0; j < N; j++)
        for (int k = chain.column_start[j]; k < chain.column_start[j + 1]; k++) {
            int i = chain.row_index[k], columns[] = {-(j * j % 97), j * j % 97, 3 * j};
            entries[k] = ldexp(1, i * i % 97 + columns[freedom]);
        }
    eig_run run = {.arena = arena(), .options = &(eig_options){0}};
    eig_operand a = {N, .values = entries, .column_start = chain.column_start, .row_index = chain.row_index};
    eig_scaling s = eig_scaling_new(&run, freedom, &a, 1);
    eig_scaling_fit(&run, &s);
    eig_scaling_even_out(&run, &s);
    for (int j = 0; j < N; j++)
        for (int k = chain.column_start[j]; k < chain.column_start[j + 1]; k++)
            ASSERT_BELOW(log2(entries[k]) + s.rows[chain.row_index[k]] + s.columns[j], 0.01);
}
END_TEST

START_TEST(an_envelope_follows_the_grading) {
    eig_run run = {.arena = arena(), .options = &(eig_options){0}};
    eig_operand a = eig_operand_of((eig_array){3, 3, false, (double[]){4e20, 1e10, 0, 1e10, 4, 0, 0, 0, 0}}, true);
    eig_envelope e = eig_envelope_of(&run, &a);
    ASSERT_NEAR(e.rows[0] / 1e10, sqrt(5), 0.5);
    ASSERT_NEAR(e.rows[1], sqrt(5), 0.5);
    ck_assert(e.rows[2] == e.rows[1] && !eig_is_well_scaled(&run, &a));
}
END_TEST

/* Steel in SI units, and silicon in metres: translations beside rotations, and λ far from 1. */
START_TEST(a_damped_beam_is_stable) {
    double damping = _i ? 3e4 : 3;
    structure beam = _i ? cantilever(40, 1e-4, 2.25e-12, 9.32e-8) : cantilever(300, 2, 2e6, 60);
    eig_options options = {_i ? "arnoldi" : "auto", .count = 2, .which = EIG_SMALLEST_MAGNITUDE, .max_order = LIMIT};
    eig_result r = solve_quadratic(beam.m, multiple(beam.m, damping), beam.k, options);
    ck_assert_int_eq(r.warning_count, 0);
    ASSERT_NEAR(creal(r.eigenvalues->value) / damping, -0.5, 1e-5);
    ASSERT_NEAR(cimag(r.eigenvalues->value) / sqrt(beam.lowest - damping * damping / 4), -1, 1e-6);
}
END_TEST

START_TEST(a_multiplier_has_units_of_its_own) {
    enum { N = 600 };
    structure held = rod_on_a_multiplier(N);
    eig_options options = {.count = 1, .which = EIG_SMALLEST_MAGNITUDE, .max_order = LIMIT};
    assert_values(solve_pencil(held.k, held.m, options), COLUMN(held.lowest), 1e-10);
}
END_TEST

/* Two fields that are coupled through both matrices, as a solid and a fluid are, in units 10¹⁴ apart. */
START_TEST(coupled_fields_may_have_any_units) {
    enum { N = 500 };
    eig_result results[2];
    for (int scaled = 0; scaled < 2; scaled++) {
        eig_matrix a = second_difference(N), b = stencil(N, 2, (int[]){0, -1}, (double[]){1, 0});
        *entry_of(&a, N / 2, N / 2 - 1) = 0;
        *entry_of(&b, N / 2, N / 2 - 1) = 1;
        for (int i = N / 2; scaled && i < N; i++) {
            scale_lines(&a, i, 1e-14, 1e9);
            scale_lines(&b, i, 1e-14, 1e9);
        }
        results[scaled] = solve_pencil(a, b, (eig_options){.count = 3, .has_shift = true, .max_order = LIMIT});
    }
    ck_assert_int_eq(results[1].warning_count, 0);
    for (int j = 0; j < 3; j++)
        ASSERT_NEAR(results[1].eigenvalues[j].value / results[0].eigenvalues[j].value, 1, 1e-10);
}
END_TEST

START_TEST(a_named_methods_trace_keeps_the_callers_numbers) {
    eig_matrix a = ROWS(2, 3, 0x1p30, 0x1p-30, 3);
    trace t;
    eig_options options = {"power", .start = COLUMN(1, 0), .trace = EIG_TRACE_FULL};
    assert_values(solve_problem((eig_problem){.a = &a}, options, &t), COLUMN(4), 1e-11);
    eig_array first = step_of(&t, EIG_ITERATE, 0)->vector;
    ASSERT_NEAR(element(first, 1, 0) / element(first, 0, 0) * 0x1p30, 1.0 / 3, 1e-15);
    ASSERT_NEAR(element(first, 0, 0), 1, 0);
}
END_TEST

SUITE(equilibrate, LOOP(balancing_saves_values_and_spares_vectors, 2); LOOP(the_units_of_a_row_decide_no_rank, 2);
      TEST(the_units_of_the_unknowns_do_not_matter); LOOP(a_large_operator_far_from_normal_is_rescaled_or_warns, 8);
      LOOP(a_fit_undoes_any_change_of_units, 3); TEST(an_envelope_follows_the_grading);
      LOOP(a_damped_beam_is_stable, 2); TEST(a_multiplier_has_units_of_its_own);
      TEST(coupled_fields_may_have_any_units); TEST(a_named_methods_trace_keeps_the_callers_numbers))
