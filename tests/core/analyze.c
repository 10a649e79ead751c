/* eig_analyze. */
#include "tests/core/support.h"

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

SUITE(analyze, TEST(analysis_finds_properties_and_clusters); LOOP(definiteness_does_not_depend_on_units, 2))
