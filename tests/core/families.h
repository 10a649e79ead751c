/* Families of hard matrices, after LAPACK's test generators (Demmel and McKenney, LAPACK Working Note 9). They are
 * formed in long double, so that a planted spectrum is disturbed by one rounding of the entries alone. */
#ifndef TESTS_FAMILIES_H
#define TESTS_FAMILIES_H

#include "tests/core/support.h"

typedef struct {
    const char *family;
    eig_matrix a;
    bool hermitian, defective, graded;
    eig_complex *planted; /* NULL if the spectrum is not known */
} sample;

enum { HERMITIAN_FAMILIES = 13, FAMILIES = 23 };

/* The seed also picks real or complex entries, and a scale from 1e-290 to 1e290. */
sample draw(int family, int n, uint64_t seed);

int family_named(const char *name);

#endif
