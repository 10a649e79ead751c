/* True spectra, from Arb's QR iteration at some hundreds of digits. */
#ifndef TESTS_REFERENCE_H
#define TESTS_REFERENCE_H

#include "tests/core/support.h"

/* The coefficient of λᵏ is own[k] + t · shared[k], column-major, where t is 0 or an eigenvalue of a chain. */
enum { MOST_TERMS = 5 };
typedef struct {
    int n, degree;
    wide *own[MOST_TERMS], *shared[MOST_TERMS];
} coefficients;

typedef struct {
    wide value;      /* INFINITY for an infinite one */
    double rounding; /* ε|y|ᵀ|P||x| / |yᴴP′x|: how far rounding the entries could move it. Huge at a defect */
} root;

/* The n · degree eigenvalues, for t = 0 or for the eigenvalue number `mode`, from 1, of the second difference of order
 * `length`. The problem must be regular. */
void find_roots(const coefficients *c, int mode, int length, root *roots);

#endif
