/* eig_reduce. */
#include "tests/core/support.h"

START_TEST(forms_are_similar) {
    eig_form form = (eig_form)(1 + _i % 4);
    int n = form == EIG_FROBENIUS ? 6 : 45;
    eig_matrix a = random_matrix(n, (kind)(form == EIG_TRIDIAGONAL ? _i / 4 % 2 : _i / 4 % 4), 5);
    eig_reduced out;
    ck_assert(eig_reduce(arena(), &a, form,
                         &(eig_options){.reduction = _i >= 16 && form != EIG_FROBENIUS ? EIG_GIVENS : 0}, &out,
                         NULL) == EIG_OK);
    eig_matrix z = {.order = n, .is_complex = out.transform.is_complex, .values = out.transform.values};
    for (int j = 0; j < n; j++) {
        const wide *az = times(&a, false, out.transform, j), *zr = times(&z, false, out.matrix, j);
        for (int i = 0; i < n; i++) {
            ASSERT_NEAR(az[i], zr[i], 1e-12 * frobenius(&z));
            bool outside = i > j + (form != EIG_SCHUR || !a.is_complex) || (form == EIG_TRIDIAGONAL && j > i + 1);
            if (outside || (form == EIG_FROBENIUS && i > 0))
                ASSERT_NEAR(element(out.matrix, i, j), !outside && i == j + 1, 0);
        }
    }
    if (form != EIG_FROBENIUS)
        ASSERT_BELOW(departure_from_identity(out.transform, NULL, out.transform), 4 * n * EIG_EPS);
}
END_TEST

SUITE(reduce, LOOP(forms_are_similar, 32))
