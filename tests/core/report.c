/* What the reply adds to the pairs: lengths, left vectors and certificates. */
#include "tests/core/support.h"

static const char *const METHODS[] = {"auto",     "qr",      "jacobi", "bisection", "lr",
                                      "charpoly", "arnoldi", "power",  "inverse"};

START_TEST(left_vectors_are_dual) {
    eig_matrix matrices[] = {random_matrix(6, REAL, 3), random_matrix(6, COMPLEX, 3),
                             ROWS(3, 2, 0, 0, 1, 3, 1, 0, 0, 2), ROWS(3, 3, 1, 1, 2, 4, 2, 3, 3, 5)};
    for (int k = 0; k < COUNT(matrices); k++) {
        const eig_matrix *a = &matrices[k];
        eig_result r = solve(*a, (eig_options){METHODS[_i == 0   ? 0
                                                       : _i == 1 ? 1
                                                                 : 2 + _i],
                                               .count = a->order, .left_vectors = true});
        ASSERT_BELOW(departure_from_identity(r.left_vectors, NULL, r.vectors), 1e-8);
        for (int j = 0; j < r.count; j++) {
            const wide *image = times(a, true, r.left_vectors, j);
            for (int i = 0; i < a->order; i++)
                ASSERT_NEAR(image[i], conj(r.eigenvalues[j].value) * element(r.left_vectors, i, j), 1e-8);
        }
    }
}
END_TEST

START_TEST(normalization_by_the_largest_component) {
    eig_result r = solve(ROWS(2, 0, -4, 1, 0), (eig_options){.normalize = EIG_NORMALIZE_MAX});
    ASSERT_NEAR(element(r.vectors, 0, 0), 1, 0);
    ASSERT_NEAR(element(r.vectors, 1, 0), 0.5 * I, 1e-15);
    ASSERT_NEAR(element(r.vectors, 1, 1), conjl(element(r.vectors, 1, 0)), 0);
}
END_TEST

START_TEST(certificates_say_when_there_is_no_proof) {
    eig_result r = solve_problem((eig_problem){.a = &ROWS(2, 1, 2, 3, 4), .b = &ROWS(2, 1, 1, 1, 1)},
                                 (eig_options){.certify = true}, NULL);
    ck_assert(isnan(r.eigenvalues->radius) && warned(&r, "not_certified"));
    r = solve(ROWS(3, 3, 1, 1, 2, 4, 2, 3, 3, 5), (eig_options){.certify = true}); /* 2, 2 and 8 */
    for (int j = 0; j < 3; j++)
        ck_assert(cabs(r.eigenvalues[j].value - (j < 2 ? 2 : 8)) <= r.eigenvalues[j].radius &&
                  r.eigenvalues[j].radius < 1e-13);
    r = solve(random_matrix(EIG_CERTIFY_MAX_ORDER + 1, REAL, 1), (eig_options){.certify = true, .count = 1});
    ck_assert(isnan(r.eigenvalues->radius) && warned(&r, "not_certified"));
}
END_TEST

/* The matrix is solved as the identity, but its own eigenvalues are 1 ± 2·10⁻¹⁵ i. */
START_TEST(a_certificate_is_for_the_problem_as_sent) {
    eig_matrix a = ROWS(2, 1, 2e-15, -2e-15, 1);
    eig_options options = {.certify = true, .error_bounds = true};
    eig_result r = _i ? solve_pencil(a, ROWS(2, 1, 0, 0, 1), options) : solve(a, options);
    ck_assert(warned(&r, "symmetrized"));
    for (int j = 0; j < 2; j++) {
        ASSERT_NEAR(r.eigenvalues[j].value, 1 + 2e-15 * I, r.eigenvalues[j].radius);
        ASSERT_NEAR(r.eigenvalues[j].value, 1 + 2e-15 * I, r.eigenvalues[j].error_bound);
    }
}
END_TEST

/* The penalty's own mode is 10²¹ times the first entry of B⁻¹. */
START_TEST(a_penalty_mode_is_finite_and_has_a_certificate) {
    eig_matrix a = ROWS(3, 1e21, -1, 0, -1, 2, -1, 0, -1, 1), b = ROWS(3, 2, 1, 0, 1, 2, 1, 0, 1, 2);
    eig_options options = {.method = _i ? "arnoldi" : "auto", .count = 3, .which = EIG_SMALLEST, .certify = true};
    eig_result r = solve_pencil(a, b, options);
    assert_values(r, COLUMN((4 - sqrt(13)) / 3, (4 + sqrt(13)) / 3, 0.75e21), 1e-10);
    ASSERT_BELOW(r.eigenvalues[2].radius, 1e12);
}
END_TEST

SUITE(report, LOOP(a_penalty_mode_is_finite_and_has_a_certificate, 2); LOOP(left_vectors_are_dual, 7);
      TEST(normalization_by_the_largest_component); TEST(certificates_say_when_there_is_no_proof);
      LOOP(a_certificate_is_for_the_problem_as_sent, 2))
