/* eig_analyze. */
#include "tests/core/models.h"

START_TEST(analysis_finds_properties_and_clusters) {
    eig_analysis a;
    ck_assert(eig_analyze(arena(), &ROWS(3, 0, 1, 0, 0, 0, 1, 1, 0, 0), (eig_array){0}, NULL, &a, NULL) == EIG_OK);
    ck_assert(a.normal && a.unitary && !a.triangular && a.definite == EIG_NO && a.spectral_radius_bound == 1);
    ck_assert(a.lower_bandwidth == 2 && a.upper_bandwidth == 1 && a.rows.cluster_count == 1);
    /* Discs 0 and 2 meet only through disc 3; disc 1 lies above them. */
    eig_matrix discs = COMPLEX_ROWS(4, 0, 1, 0, 0, 0, 2 + 9 * I, 1, 0, 0, 0, 4, 1, 1.5, 0, 0, 2);
    ck_assert(eig_analyze(arena(), &discs, (eig_array){0}, NULL, &a, NULL) == EIG_OK);
    ck_assert(!a.normal && a.rows.cluster_count == 2 && a.rows.cluster_start[1] == 3 && a.rows.members[3] == 1);
    ck_assert(eig_analyze(arena(), &ROWS(2, 1, 1, 1, 1), COLUMN(0, 2, 3), NULL, &a, NULL) == EIG_OK);
    ck_assert(a.sturm[0].count == 0 && a.sturm[1].count == 1 && a.sturm[2].count == 2 && a.definite == EIG_NO);
}
END_TEST

START_TEST(definiteness_does_not_depend_on_units) {
    const eig_matrix graded[] = {ROWS(2, 2, -1e-8, -1e-8, 2e-16),
                                 ROWS(3, 2, 1e-40, 1, 1e-40, 2e-80, 1e-40, 1, 1e-40, 2)};
    eig_analysis a;
    ck_assert(eig_analyze(arena(), &graded[_i], (eig_array){0}, NULL, &a, NULL) == EIG_OK && a.definite == EIG_YES);
}
END_TEST

/* The eigenvalues are −2, 1/2 and 3; or with the second B, −2, 3 and infinity. */
START_TEST(a_pencil_is_counted_at_its_very_eigenvalues) {
    eig_matrix a = ROWS(3, 2, 0, 0, 0, 1, 0, 0, 0, 3), b = ROWS(3, -1, 0, 0, 0, _i ? 0 : 2, 0, 0, 0, 1);
    eig_analysis out;
    ck_assert(eig_analyze_pencil(arena(), &a, &b, COLUMN(-1e300, -2, 0, 3, 4, 1e300), NULL, &out, NULL) == EIG_OK);
    for (int k = 0; k < 6; k++)
        ck_assert_int_eq(out.sturm[k].count, ((int[][6]){{0, 0, 1, 2, 3, 3}, {0, 0, 1, 1, 2, 2}})[_i][k]);
    eig_error error;
    ck_assert_int_eq(
        eig_analyze_pencil(arena(), &ROWS(2, 0, 1, 1, 0), &ROWS(2, 1, 0, 0, -1), COLUMN(0), NULL, &out, &error),
        EIG_UNSUPPORTED);
    ck_assert_str_eq(error.field, "b");
}
END_TEST

START_TEST(large_problems_are_counted_by_inertia) {
    double *spectrum;
    eig_matrix a = membrane(30, false, 0, &spectrum);
    structure rod = rod_on_a_multiplier(2000);
    eig_options options = {.max_order = 100};
    eig_analysis out;
    ck_assert(eig_analyze(arena(), &a, COLUMN(spectrum[3] + 1e-9, 4.0001), &options, &out, NULL) == EIG_OK);
    ck_assert(out.sturm[0].count == 4 && out.sturm[1].count == (900 + 30) / 2);
    eig_array points = COLUMN(rod.lowest / 2, 2 * rod.lowest, 10 * rod.lowest);
    ck_assert(eig_analyze_pencil(arena(), &rod.k, &rod.m, points, &options, &out, NULL) == EIG_OK);
    ck_assert(out.sturm[0].count == 0 && out.sturm[1].count == 1 && out.sturm[2].count == 2);
}
END_TEST

SUITE(analyze, LOOP(a_pencil_is_counted_at_its_very_eigenvalues, 2); TEST(large_problems_are_counted_by_inertia);
      TEST(analysis_finds_properties_and_clusters); LOOP(definiteness_does_not_depend_on_units, 2))
