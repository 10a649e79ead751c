/* The way from a general matrix to its Schur form T = ZᴴAZ, and on to eigenvectors. A real T is quasi-triangular,
 * with a 2 × 2 block for each conjugate pair. */
#ifndef EIG_SCHUR_H
#define EIG_SCHUR_H

#include "core/methods/method.h"

typedef enum {
    EIG_SWEEP_WILKINSON = EIG_QR_WILKINSON,
    EIG_SWEEP_CORNER = EIG_QR_CORNER,
    EIG_SWEEP_UNSHIFTED = EIG_QR_UNSHIFTED,
    EIG_SWEEP_FRANCIS = EIG_QR_FRANCIS,
    EIG_SWEEP_MULTISHIFT = EIG_QR_MULTISHIFT,
    EIG_SWEEP_LR_SHIFTED,
    EIG_SWEEP_LR_UNSHIFTED,
    EIG_SWEEP_LAPACK /* xHSEQR, which has no steps to show; Francis's sweeps take over if it fails */
} eig_sweep_kind;

static inline eig_sweep_kind eig_fastest_sweep(int order) {
    enum { MULTISHIFT_FROM_ORDER = 128 };
    return order < MULTISHIFT_FROM_ORDER ? EIG_SWEEP_FRANCIS : EIG_SWEEP_MULTISHIFT;
}

/* Iterates on the Hessenberg matrix h until it is (quasi-)triangular, and multiplies z, if present, by the
 * similarities. Sets the iterations and the stop reason of `pairs`. */
EIG_DECLARE_GENERIC(void, eig_hessenberg_iterate,
                    (eig_run * run, const eig_task *task, eig_sweep_kind kind, eig_array h, eig_array z,
                     eig_pairs *pairs));

/* Sets the values of `pairs` from the diagonal of t. What an unfinished iteration left below it is dropped. */
void eig_schur_values(eig_run *run, eig_array t, eig_pairs *pairs);

/* For chosen pairs, whose values sit at `positions` on the diagonal of t: all conditions, and the eigenvectors of t
 * that the task wants. They are multiplied by z, if that is present. */
EIG_DECLARE_GENERIC(void, eig_schur_vectors,
                    (eig_run * run, const eig_task *task, eig_array t, eig_array z, const int *positions,
                     eig_pairs *pairs));

/* Chosen pairs from a Schur form t of the task's matrix, or of its part in the span of the columns of z. */
void eig_schur_pairs(eig_run *run, const eig_task *task, eig_array t, eig_array z, eig_pairs *pairs);

/* The whole way: isolation, Hessenberg form, iteration, vectors. */
void eig_schur_solve(eig_run *run, const eig_task *task, eig_sweep_kind kind, eig_pairs *pairs);

#endif
