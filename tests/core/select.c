/* The selection, which is the same for every method and comes after the judge. */
#include "tests/core/support.h"

static const char *const METHODS[] = {"auto", "qr", "jacobi", "bisection", "lr", "charpoly", "arnoldi"};
enum { WHOLE_SPECTRUM_METHODS = 6 };

/* The eigenvalues are −4, −1, 2 and 3. */
#define MIXED ROWS(4, 0, -1, -2.5, -0.5, -1, 0, -0.5, -2.5, -2.5, -0.5, 0, -1, -0.5, -2.5, -1, 0)

START_TEST(selection) {
    const char *m = METHODS[_i];
    assert_values(solve(MIXED, (eig_options){m, .count = 2}), COLUMN(-4, 3), 2e-10);
    assert_values(solve(MIXED, (eig_options){m, .count = 2, .which = EIG_SMALLEST}), COLUMN(-4, -1), 2e-10);
    assert_values(solve(MIXED, (eig_options){m, .count = 3, .which = EIG_LARGEST}), COLUMN(3, 2, -1), 2e-10);
    assert_values(solve(MIXED, (eig_options){m, .count = 2, .which = EIG_SMALLEST_MAGNITUDE}), COLUMN(-1, 2), 2e-10);
    assert_values(solve(MIXED, (eig_options){m, .count = 3, .has_shift = true, .shift = 2.4}), COLUMN(2, 3, -1), 2e-10);
    assert_values(solve(MIXED, (eig_options){m, .has_shift = true, .shift = 2.4 + I, .within = 3}), COLUMN(2, 3),
                  2e-10);
    ck_assert_int_eq(solve(MIXED, (eig_options){m, .within = 0.5}).count, 0);
    if (_i == WHOLE_SPECTRUM_METHODS)
        return;
    assert_values(solve(MIXED, (eig_options){m, .count = 1, .has_shift = true, .shift = 1e300}), COLUMN(3), 2e-10);
    assert_values(solve(MIXED, (eig_options){m, .has_indices = true, .indices = {1, 2}}), COLUMN(-1, 2), 2e-10);
    assert_values(solve(MIXED, (eig_options){m, .has_interval = true, .interval = {-2, 9}, .count = 1}), COLUMN(3),
                  2e-10);
    ck_assert_int_eq(solve(MIXED, (eig_options){m, .has_interval = true, .interval = {8, 9}}).count, 0);
    eig_result some = solve(MIXED, (eig_options){m, .vectors = 1});
    ck_assert(some.count == 4 && some.vectors.columns == 1 && isnan(some.eigenvalues[1].residual));
    ck_assert_ptr_null(solve(MIXED, (eig_options){m, .vectors = EIG_NO_VECTORS}).vectors.values);
}
END_TEST

START_TEST(a_tie_goes_to_the_larger_real_part) {
    const char *m = _i < COUNT(METHODS) ? METHODS[_i] : "power";
    eig_result r = solve(ROWS(3, 1, 2, 0, 2, -1, 1, 0, 1, 1), (eig_options){m, .count = 1}); /* ±√6 and 1 */
    ASSERT_NEAR(r.eigenvalues->value, sqrt(6), 1e-10);
    ck_assert(warned(&r, "tie") && r.warning_count == 1);
    ck_assert(_i == COUNT(METHODS) ? r.completeness == EIG_COMPLETENESS_UNKNOWN
                                   : r.completeness == EIG_COMPLETENESS_PROVEN);
    ck_assert_int_eq(solve(ROWS(2, 2, 0, 0, 2), (eig_options){m, .count = 1}).warning_count, 0);
}
END_TEST

START_TEST(selection_by_the_imaginary_part) {
    eig_matrix a = ROWS(3, 0.5, 0.2, 1, -0.2, 0.5, 0, 0, 0, 3);
    eig_options options = {_i ? "arnoldi" : "auto", .count = 1, .which = EIG_LARGEST_IMAGINARY};
    ASSERT_NEAR(solve(a, options).eigenvalues->value, 0.5 + 0.2 * I, 1e-12);
    ASSERT_NEAR(solve(MIXED, options).eigenvalues->value, 3, 1e-12);
    options.which = EIG_SMALLEST_IMAGINARY;
    eig_result r = solve(a, options), real = solve(MIXED, options);
    ASSERT_NEAR(r.eigenvalues->value, 0.5 - 0.2 * I, 1e-12);
    ck_assert(r.warning_count == 0 && warned(&real, "tie"));
}
END_TEST

START_TEST(an_interval_is_open_below_and_closed_above) {
    eig_options options = {METHODS[_i], .has_interval = true, .interval = {1, 3}};
    assert_values(solve(ROWS(4, 1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 3, 0, 0, 0, 0, 4), options), COLUMN(2, 3), 2e-10);
}
END_TEST

START_TEST(an_interval_at_the_far_end_of_a_graded_pencil) {
    eig_matrix a = ROWS(3, 7e14, -2e7, -2e15, -2e7, 4, -2e8, -2e15, -2e8, 5e16),
               b = ROWS(3, 10, -7, 0, -7, 10, 4, 0, 4, 6);
    eig_options options = {.has_interval = true, .interval = {1e16, 3e16}};
    assert_values(solve_pencil(a, b, options), COLUMN(1.832798624154153e16), 1e-13);
}
END_TEST

/* A reduction leaves 2 and 4 anywhere within a thousand of zero. */
START_TEST(a_value_that_was_lost_is_found_or_mentioned) {
    eig_matrix a = ROWS(4, 3, 1, 1, 0, 1, 1e20, -1, 2, 1, -1, 3, 0, 0, 2, 0, 1e19);
    eig_options options = {.has_interval = true, .interval = {3.9, 4.1}};
    assert_values(solve(a, options), COLUMN(4), 1e-14);
    options.method = "bisection";
    eig_result r = solve(a, options);
    ck_assert(r.count == 0 && warned(&r, "inaccurate"));
}
END_TEST

/* Through the factor of A, the largest value of an indefinite pencil cannot be told from infinity. */
START_TEST(the_largest_value_is_not_lost_to_infinity) {
    eig_matrix a = ROWS(3, 2, 1, 0, 1, 2, 1, 0, 1, 2), b = ROWS(3, 1, 0, 0, 0, -1, 0, 0, 0, 1e-30);
    assert_values(solve_pencil(a, b, (eig_options){.count = 1, .which = EIG_LARGEST}), COLUMN(2e30), 1e-14);
}
END_TEST

SUITE(select, LOOP(a_tie_goes_to_the_larger_real_part, COUNT(METHODS) + 1); LOOP(selection_by_the_imaginary_part, 2);
      LOOP(selection, WHOLE_SPECTRUM_METHODS + 1);
      LOOP(an_interval_is_open_below_and_closed_above, WHOLE_SPECTRUM_METHODS);
      TEST(an_interval_at_the_far_end_of_a_graded_pencil); TEST(a_value_that_was_lost_is_found_or_mentioned);
      TEST(the_largest_value_is_not_lost_to_infinity))
