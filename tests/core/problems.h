/* Families of pencils, polynomials and graded matrices, dense and sparse, with their true spectra. */
#ifndef TESTS_PROBLEMS_H
#define TESTS_PROBLEMS_H

#include "tests/core/reference.h"

typedef struct {
    const char *family;
    eig_problem problem;
    bool definite; /* a Hermitian pencil with a definite combination */
    bool singular;
    bool exact;      /* the roots are those of the very entries; else a change of units has rounded these */
    bool well_posed; /* regular, with simple roots that the entries fix to nine digits */
    int count;
    root *roots;
    double floor; /* below this, a value and its root both count as zero */
    double unit;  /* of λ, in which the problem was drawn */
} known_problem;

enum { DENSE_FAMILIES = 15, SPARSE_FAMILIES = 7 };

/* The seed picks the order, real or complex entries, whether one term is graded, and a change of units: none, by
 * powers of two, or by other numbers. */
known_problem draw_dense(int family, uint64_t seed);
known_problem draw_sparse(int family, uint64_t seed);
/* One of the hard matrices of families.h. */
known_problem draw_hard(int family, uint64_t seed);

#endif
