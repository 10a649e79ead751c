/* A reducible problem is solved block by block. */
#include "tests/core/support.h"

START_TEST(a_large_entry_does_not_hide_a_small_block) {
    static const char *const METHODS[] = {"auto", "qr", "bisection", "jacobi"};
    eig_result r = solve(ROWS(3, 1e20, 0, 0, 0, 2, 1, 0, 1, 2), (eig_options){.method = METHODS[_i]});
    ASSERT_BELOW(spectrum_error(&r, (eig_complex[]){1, 3, 1e20}, 3), 1e-15);
}
END_TEST

/* The triangle of B is singular to working precision, though no entry of its diagonal is small. */
START_TEST(a_triangular_pencil_has_the_quotients_of_its_diagonals) {
    enum { N = 70 };
    eig_matrix terms[] = {random_matrix(N, _i ? COMPLEX : REAL, 1), random_matrix(N, REAL, 2)};
    eig_complex quotients[N];
    for (int i = 0; i < N; i++)
        quotients[i] = (eig_complex)(entry(&terms[0], i, i) / entry(&terms[1], i, i));
    for (int t = 0; t < 2; t++) { /* with the rows reversed, so that only a matching finds the triangle */
        wide *reversed = zeros((size_t)N * N, sizeof *reversed);
        for (int j = 0; j < N; j++)
            for (int i = 0; i <= j; i++)
                reversed[j * N + N - 1 - i] = entry(&terms[t], i, j);
        terms[t] = matrix_of(N, reversed);
    }
    eig_result r = solve_pencil(terms[0], terms[1], (eig_options){0});
    ck_assert(r.warning_count == 0 && count_infinite(&r) == 0 && strstr(r.algorithm, "70 coupled blocks"));
    ASSERT_BELOW(spectrum_error(&r, quotients, N), 1e-13);
    ASSERT_BELOW(worst_residual((eig_problem){.a = terms, .b = terms + 1}, &r), 1e-15);
}
END_TEST

START_TEST(a_jordan_chain_across_blocks_is_one_in_any_units) {
    double link = _i % 2 ? 1e-25 : 1e25;
    eig_matrix a = ROWS(4, 0, -1, link, 0, 1, 0, 0, link, 0, 0, 0, -1, 0, 0, 1, 0);
    eig_result r = solve(a, (eig_options){.count = 1, .vectors = _i / 2 ? EIG_NO_VECTORS : 0});
    ck_assert(r.warning_count == 1 && warned(&r, "ill_conditioned") && r.eigenvalues->value == -I);
    ASSERT_BELOW(worst_residual((eig_problem){.a = &a}, &r), 1e-16);
}
END_TEST

/* The two paths from the last block to the first cancel, so 2 is a double eigenvalue with two vectors. */
START_TEST(a_value_of_two_blocks_need_not_be_defective) {
    eig_matrix a = ROWS(3, 2, 1, 1, 0, 3, 1, 0, 0, 2);
    eig_result r = solve(a, (eig_options){.left_vectors = true});
    assert_values(r, COLUMN(2, 2, 3), 0);
    ASSERT_BELOW(departure_from_identity(r.left_vectors, NULL, r.vectors), 1e-15);
    ASSERT_BELOW(worst_residual((eig_problem){.a = &a}, &r), 1e-16);
}
END_TEST

START_TEST(independent_blocks_share_one_selection) {
    eig_matrix a = ROWS(4, 2, 0, 1, 0, 0, 4e-30, 0, 2e-30, 1, 0, 2, 0, 0, 2e-30, 0, 4e-30);
    assert_values(solve(a, (eig_options){.count = 3, .which = EIG_SMALLEST}), COLUMN(2e-30, 6e-30, 1), 1e-15);
    eig_result r = solve(a, (eig_options){.has_indices = true, .indices = {1, 3}, .vectors = 2});
    assert_values(r, COLUMN(6e-30, 1, 3), 1e-15);
    ck_assert(r.vectors.columns == 2 && strstr(r.algorithm, "2 independent blocks"));
    ASSERT_BELOW(departure_from_identity(r.vectors, NULL, r.vectors), 1e-15);
}
END_TEST

SUITE(split, LOOP(a_large_entry_does_not_hide_a_small_block, 4);
      LOOP(a_triangular_pencil_has_the_quotients_of_its_diagonals, 2);
      LOOP(a_jordan_chain_across_blocks_is_one_in_any_units, 4); TEST(a_value_of_two_blocks_need_not_be_defective);
      TEST(independent_blocks_share_one_selection))
