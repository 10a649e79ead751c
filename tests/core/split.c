/* A reducible problem is solved block by block. */
#include "tests/core/models.h"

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

START_TEST(a_long_path_is_one_jordan_chain) {
    enum { N = 50000 };
    eig_matrix a = stencil(N, 1, (int[]){1}, (double[]){1});
    eig_result r = solve(a, (eig_options){.count = 1, .left_vectors = true, .max_order = 100});
    ck_assert(r.eigenvalues->value == 0 && r.warning_count == 1 && warned(&r, "ill_conditioned"));
    ck_assert(r.eigenvalues->residual == 0 && r.completeness == EIG_COMPLETENESS_PROVEN);
    const wide *image = times(&a, true, r.left_vectors, 0);
    for (int i = 0; i < N; i++)
        REQUIRE(image[i] == 0, "the left vector is none, at %d", i);
}
END_TEST

/* A process of pure deaths, whose vectors go through blocks that have no selected value. */
START_TEST(a_large_triangular_matrix_has_its_diagonal) {
    enum { N = 20000 };
    eig_matrix a = stencil(N, 2, (int[]){1, 0}, (double[]){1, 0});
    for (int i = 0; i < N; i++)
        *entry_of(&a, i, i) = -1.5 * i;
    eig_options options = {.count = 3, .has_shift = true, .shift = -3001, .left_vectors = true, .max_order = 100};
    eig_result r = solve(a, options);
    assert_values(r, COLUMN(-3001.5, -3000, -3003), 0);
    ASSERT_BELOW(worst_residual((eig_problem){.a = &a}, &r), 1e-16);
    ASSERT_BELOW(departure_from_identity(r.left_vectors, NULL, r.vectors), 1e-14);
}
END_TEST

/* Interleaved chains of a few nodes each, as a matrix and as a pencil. One is held less firmly than the others. */
START_TEST(many_components_give_their_lowest_modes) {
    enum { PARTS = 400, LENGTH = 5, N = PARTS * LENGTH };
    eig_matrix k = stencil(N, 3, (int[]){PARTS, 0, -PARTS}, (double[]){-1, 2, -1}),
               m = stencil(N, 1, (int[]){0}, (double[]){1});
    for (int i = 123; i < N; i += PARTS)
        *entry_of(&k, i, i) -= 0.1;
    eig_problem p = {.a = &k, .b = _i ? &m : NULL};
    eig_result r = solve_problem(p, (eig_options){.count = 3, .which = EIG_SMALLEST, .max_order = 100}, NULL);
    double lowest = chain_value(LENGTH, 1);
    assert_values(r, COLUMN(lowest - 0.1, lowest, lowest), 1e-14);
    ck_assert_ptr_nonnull(strstr(r.algorithm, "400 independent blocks"));
    ASSERT_BELOW(departure_from_identity(r.vectors, p.b, r.vectors), 1e-15);
}
END_TEST

/* All eigenvalues of the cycle have the modulus 1, which no iteration could rank. */
START_TEST(a_crowd_in_one_block_need_not_be_resolved) {
    enum { N = 3000 };
    eig_matrix a = stencil(N + 1, 3, (int[]){1, 0, 1 - N}, (double[]){1, 0, 1});
    *entry_of(&a, N, 1) = 0;
    *entry_of(&a, N, N) = 3;
    eig_result r = solve(a, (eig_options){.count = 1, .vectors = EIG_NO_VECTORS, .max_order = 100});
    assert_values(r, COLUMN(3), 0);
    ck_assert_int_lt(r.iterations, 10);
}
END_TEST

SUITE(split, TEST(a_long_path_is_one_jordan_chain); TEST(a_large_triangular_matrix_has_its_diagonal);
      LOOP(many_components_give_their_lowest_modes, 2); TEST(a_crowd_in_one_block_need_not_be_resolved);
      LOOP(a_large_entry_does_not_hide_a_small_block, 4);
      LOOP(a_triangular_pencil_has_the_quotients_of_its_diagonals, 2);
      LOOP(a_jordan_chain_across_blocks_is_one_in_any_units, 4); TEST(a_value_of_two_blocks_need_not_be_defective);
      TEST(independent_blocks_share_one_selection))
