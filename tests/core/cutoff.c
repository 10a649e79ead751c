/* The option b_cutoff. */
#include "tests/core/models.h"

/* Hydrogen's levels are −1/2k². The basis is so nearly dependent that at 70 functions the overlap is singular. */
START_TEST(a_nearly_dependent_basis_gives_the_levels) {
    structure atom = _i ? hydrogen(70, 1.2) : hydrogen(50, 1.28);
    eig_options options = {_i == 2 ? "jacobi" : "auto", .count = 2, .which = EIG_SMALLEST, .b_cutoff = _i ? 1e-10 : 0};
    eig_result r = solve_pencil(atom.k, atom.m, options);
    assert_values(r, COLUMN(-0.5, -0.125), 1e-6);
    ASSERT_BELOW(departure_from_identity(r.vectors, &atom.m, r.vectors), _i ? 1e-12 : 1e-9);
}
END_TEST

/* B has the eigenvalue 10⁻¹² along (1, −1), where A is stiff: the direction becomes massless, and is not held. */
START_TEST(a_light_direction_becomes_infinite_in_any_units) {
    double u = _i ? 1e-9 : 1, near = (1 - 1e-12) * u;
    eig_matrix a = ROWS(3, 1, 0, 0, 0, 3 * u * u, 0, 0, 0, 5), b = ROWS(3, 1, near, 0, near, u * u, 0, 0, 0, 0);
    eig_result r = solve_pencil(a, b, (eig_options){.b_cutoff = 1e-8, .left_vectors = true, .error_bounds = true});
    assert_values(r, COLUMN(0.75), 1e-11);
    ASSERT_BELOW(worst_residual((eig_problem){.a = &a, .b = &b}, &r), 1e-11);
    r = solve_pencil(a, b, (eig_options){.b_cutoff = 1e-13});
    ck_assert_int_eq(count_infinite(&r), 1);
}
END_TEST

START_TEST(a_direction_that_neither_matrix_has_is_left_out) {
    eig_matrix a = ROWS(3, 2, 2, 1, 2, 2, 1, 1, 1, 2), b = ROWS(3, 1, 1, 0, 1, 1, 0, 0, 0, 1);
    eig_result r = solve_pencil(a, b, (eig_options){.b_cutoff = 1e-10});
    assert_values(r, COLUMN(1, 3), 1e-14);
    ASSERT_BELOW(worst_residual((eig_problem){.a = &a, .b = &b}, &r), 1e-15);
    assert_values(solve_pencil(a, b, (eig_options){.b_cutoff = 1e-10, .has_indices = true, .indices = {1, 2}}),
                  COLUMN(3), 1e-14);
}
END_TEST

START_TEST(it_needs_a_semidefinite_b) {
    const eig_matrix a = ROWS(2, 1, 0, 0, 1), unfit[] = {ROWS(2, 1, 2, 2, 1), ROWS(2, 0, 1, 1, 1), ROWS(2, 1, 0, 1, 1)};
    for (int k = 0; k <= COUNT(unfit); k++) {
        eig_error error;
        eig_problem p = {.a = &a, .b = k < COUNT(unfit) ? &unfit[k] : NULL};
        ck_assert_int_eq(eig_solve(arena(), &p, &(eig_options){.b_cutoff = 1e-8}, &(eig_result){0}, &error),
                         p.b ? EIG_UNSUPPORTED : EIG_INVALID_OPTION);
        ck_assert_str_eq(error.field, "b_cutoff");
    }
}
END_TEST

SUITE(cutoff, LOOP(a_nearly_dependent_basis_gives_the_levels, 3);
      LOOP(a_light_direction_becomes_infinite_in_any_units, 2); TEST(a_direction_that_neither_matrix_has_is_left_out);
      TEST(it_needs_a_semidefinite_b))
