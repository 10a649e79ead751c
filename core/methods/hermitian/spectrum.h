/* The eigensystem of a symmetric tridiagonal matrix: the parts that qr, bisection and auto are assembled from. */
#ifndef EIG_SPECTRUM_H
#define EIG_SPECTRUM_H

#include "core/methods/method.h"
#include "core/reduce/tridiagonal.h"

/* Eigenvalues of T, each with a row of the unreduced block that it belongs to. */
typedef struct {
    int count;
    double *values;
    int *rows;
} eig_spectrum;

/* All eigenvalues by implicit QR, with `variant` one of qr's. Sets the iterations and the stop reason of `pairs`,
 * and `*vectors` unless that is NULL. */
eig_spectrum eig_tridiagonal_qr(eig_run *run, const eig_task *task, const eig_tridiagonal *t, int variant,
                                eig_pairs *pairs, eig_array *vectors);

/* At least the eigenvalues that the task selects, ascending. Sets the iterations, stop reason and first index. */
eig_spectrum eig_tridiagonal_bisect(eig_run *run, const eig_task *task, const eig_tridiagonal *t, bool secants,
                                    eig_pairs *pairs);

/* All eigenpairs of a T that is not zero, in no order and without their rows. */
eig_spectrum eig_tridiagonal_divide(eig_run *run, const eig_tridiagonal *t, eig_array *y);

/* Orthonormal vectors for the given eigenvalues, by inverse iteration. */
eig_array eig_tridiagonal_vectors(eig_run *run, const eig_tridiagonal *t, const eig_spectrum *spectrum);
/* About how many earlier vectors each of them would have to be made orthogonal to, on average. */
double eig_tridiagonal_crowding(eig_run *run, const eig_tridiagonal *t);

/* All eigenvalues without their rows, and `*y` unless that is NULL, by the fastest way that passes its check. It names
 * the algorithm in `pairs` if that is not bisection. */
eig_spectrum eig_tridiagonal_whole(eig_run *run, const eig_task *task, const eig_tridiagonal *t, eig_pairs *pairs,
                                   eig_array *y);

/* ‖T x − λ x‖₂ */
double eig_tridiagonal_residual(const eig_sturm_matrix *t, double value, const double *x);
/* Whether y holds orthonormal eigenvectors for these values, to a small multiple of nε. It takes O(n) a vector. */
bool eig_tridiagonal_check(eig_run *run, const eig_tridiagonal *t, const double *values, eig_array y);

/* Hands a spectrum over as chosen pairs, with the vectors that the task wants: from `y`, which has one for each value,
 * or by inverse iteration if `y` is absent. Frees the transform. */
void eig_tridiagonal_finish(eig_run *run, const eig_task *task, eig_tridiagonal *t, const eig_spectrum *spectrum,
                            eig_array y, eig_pairs *pairs);

/* Whether so many vectors may be wanted that computing all of them together is the cheaper way. */
static inline bool eig_wants_most_vectors(const eig_task *task, const eig_tridiagonal *t) {
    return !t->from_band && 4.0 * eig_vectors_at_most(task) > t->t.n;
}

#endif
