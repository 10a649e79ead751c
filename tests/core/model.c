/* The first stage: what is refused, and the structure that is found. */
#include "tests/core/support.h"

START_TEST(symmetry_is_found_from_the_entries) {
    eig_result r = solve(ROWS(2, 2, 0.1 + 0.2, 0.3, 2), (eig_options){.method = "jacobi"});
    ck_assert(r.structure == EIG_SYMMETRIC && warned(&r, "symmetrized"));
    ck_assert_int_eq(solve(ROWS(3, 1e20, 0, 0, 0, 1, 2, 0, 3, 4), (eig_options){0}).structure, EIG_GENERAL);
    ck_assert_int_eq(solve(COMPLEX_ROWS(2, 1, I, I, 1), (eig_options){0}).structure, EIG_GENERAL);
    ck_assert_int_eq(solve(COMPLEX_ROWS(2, 1, I, -I, 1), (eig_options){0}).structure, EIG_HERMITIAN);
    assert_values(solve(ROWS(2, 0, 3, 1, 0), (eig_options){.symmetrize = true}), COLUMN(-2, 2), 2e-10);
}
END_TEST

START_TEST(refusals_name_their_field) {
    const eig_matrix general = ROWS(2, 1, 2, 3, 4);
    const struct {
        eig_matrix a;
        eig_options options;
        eig_status status;
        const char *field;
    } cases[] = {
        {ROWS(2, 1, INFINITY, 3, 4), {0}, EIG_INVALID_MATRIX, "matrix"},
        {{0}, {0}, EIG_INVALID_MATRIX, "matrix"},
        {{2, EIG_SPARSE, .values = (double[]){1}, .column_start = (int[]){0, 1, 1}, .row_index = (int[]){2}},
         {0},
         EIG_INVALID_MATRIX,
         "matrix"},
        {ROWS(2, 1e308, 1e308, 1e308, 1e308), {0}, EIG_OUT_OF_RANGE, "matrix"},
        {general, {.method = "magic"}, EIG_INVALID_OPTION, "method"},
        {general, {.method = "jacobi"}, EIG_UNSUPPORTED, "method"},
        {general, {"qr", "ql", .count = 0}, EIG_UNSUPPORTED, "variant"},
        {general, {"qr", "plain", .count = 0}, EIG_INVALID_OPTION, "variant"},
        {general, {.count = 3}, EIG_INVALID_OPTION, "count"},
        {general, {"power", .has_shift = true}, EIG_UNSUPPORTED, "shift"},
        {general, {"power", .has_indices = true}, EIG_UNSUPPORTED, "indices"},
        {general, {"power", .start = COLUMN(0, 0)}, EIG_INVALID_OPTION, "start"},
        {general, {"qr", .start = COLUMN(1, 0)}, EIG_UNSUPPORTED, "start"},
        {general, {.max_order = 1}, EIG_ORDER_LIMIT, "matrix"},
        {random_matrix(33, REAL, 1), {"qr", .trace = EIG_TRACE_FULL}, EIG_UNSUPPORTED, "trace"},
        {random_matrix(65, REAL, 1), {"charpoly", "exact", .count = 0}, EIG_EXACT_LIMIT, "matrix"},
    };
    for (int k = 0; k < COUNT(cases); k++) {
        eig_error error;
        ck_assert_int_eq(
            eig_solve(arena(), &(eig_problem){.a = &cases[k].a}, &cases[k].options, &(eig_result){0}, &error),
            cases[k].status);
        ck_assert_str_eq(error.field, cases[k].field);
    }
}
END_TEST

START_TEST(storage_changes_no_digit_of_a_small_problem) {
    eig_matrix a = random_matrix(9, COMPLEX, 5);
    eig_result dense = solve(a, (eig_options){0}), sparse = solve(sparse_copy(&a), (eig_options){0});
    ck_assert_mem_eq(dense.vectors.values, sparse.vectors.values, 81 * sizeof(eig_complex));
}
END_TEST

START_TEST(a_graded_matrix_is_not_symmetrized_by_its_norm) {
    eig_result r = solve(ROWS(3, 1, 1e-20, 0, 1e-20, 1e-40, 1e-36, 0, -1e-36, 1e-40), (eig_options){0});
    ck_assert(r.structure == EIG_GENERAL && !warned(&r, "symmetrized"));
    ASSERT_NEAR(cimag(r.eigenvalues->value) / -1e-36, 1, 1e-6);
}
END_TEST

SUITE(model, TEST(symmetry_is_found_from_the_entries); TEST(refusals_name_their_field);
      TEST(storage_changes_no_digit_of_a_small_problem); TEST(a_graded_matrix_is_not_symmetrized_by_its_norm))
