/* Matrices for the tests, and checks that recompute everything in long double, without the BLAS. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include "core/run.h"
#include "tests/suite.h"

typedef long double complex wide;

/* Names the case at hand in the messages of the checks below. */
extern char case_name[160];

/* How many times as long as usual a test on drawn problems runs: EIGENSERVE_SOAK, or 1. */
int soak_rounds(void);

/* One arena serves a whole test. */
eig_arena *arena(void);
void *zeros(size_t count, size_t size);

/* For qsort, on doubles. */
int ascending(const void *x, const void *y);

/* A real matrix from its rows, or a complex one. */
#define ROWS(n, ...) ((eig_matrix){.order = (n), .layout = EIG_ROW_MAJOR, .values = (const double[]){__VA_ARGS__}})
#define COMPLEX_ROWS(n, ...) \
    ((eig_matrix){           \
        .order = (n), .layout = EIG_ROW_MAJOR, .is_complex = true, .values = (const eig_complex[]){__VA_ARGS__}})
#define COLUMN(...) ((eig_array){COUNT(((double[]){__VA_ARGS__})), 1, false, (double[]){__VA_ARGS__}})

typedef enum { SYMMETRIC, HERMITIAN, REAL, COMPLEX } kind;
eig_matrix random_matrix(int n, kind k, uint64_t seed);
/* From a column-major array; it is real if all entries are. */
eig_matrix matrix_of(int n, const wide *entries);
/* The sparse matrix with diagonals[k] constant along the offset offsets[k]; offsets descend. */
eig_matrix stencil(int n, int count, const int *offsets, const double *diagonals);
/* The same entries in sparse storage. */
eig_matrix sparse_copy(const eig_matrix *a);

wide element(eig_array a, int i, int j);
wide entry(const eig_matrix *a, int i, int j);
long double frobenius(const eig_matrix *a);
/* A x or Aᴴ x for column j, newly allocated. */
wide *times(const eig_matrix *a, bool adjoint, eig_array x, int j);

/* These fail the test if the call does. The steps, with their arrays, go to `trace` if that is not NULL. */
typedef struct {
    int count;
    eig_step *steps;
} trace;
void record_into(trace *t, eig_options *options);
eig_result solve_problem(eig_problem problem, eig_options options, trace *t);
eig_result solve(eig_matrix a, eig_options options);
eig_result solve_pencil(eig_matrix a, eig_matrix b, eig_options options);
eig_result solve_quadratic(eig_matrix m, eig_matrix c, eig_matrix k, eig_options options);
/* The k-th step of a phase. */
const eig_step *step_of(const trace *t, eig_phase phase, int k);

bool warned(const eig_result *r, const char *code);
/* The largest of the residuals as the contract defines them; each is also held against the reported one. */
double worst_residual(eig_problem problem, const eig_result *r);
/* The largest entry of YᴴBX − I. */
double departure_from_identity(eig_array y, const eig_matrix *b, eig_array x);
/* The largest distance when each wanted value is matched with a different computed one. */
double spectrum_error(const eig_result *r, const eig_complex *wanted, int count);

/* The values, in this order, each to a share of its own size; infinite ones come after them. And no warning. */
void assert_values(eig_result r, eig_array want, double tolerance);
int count_infinite(const eig_result *r);

#define ASSERT_NEAR(got, want, tolerance)                                                                           \
    do {                                                                                                            \
        wide got_ = (got), want_ = (want);                                                                          \
        REQUIRE(cabsl(got_ - want_) <= (tolerance), "%s is %.17Lg%+.17Lgi, not %.17Lg%+.17Lgi", #got, creall(got_), \
                cimagl(got_), creall(want_), cimagl(want_));                                                        \
    } while (0)
#define ASSERT_BELOW(got, limit) ASSERT_NEAR(got, 0, limit)

#endif
