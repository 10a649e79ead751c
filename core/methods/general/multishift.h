/* The two halves of a step of the multishift QR iteration (Braman, Byers and Mathias, SIAM J. Matrix Anal. Appl. 23,
 * 2002, parts I and II). */
#ifndef EIG_MULTISHIFT_H
#define EIG_MULTISHIFT_H

#include "core/methods/general/sweeps.h"

/* The shifts of one bulge: for a real matrix, both real or conjugate. */
typedef eig_complex shift_pair[2];

/* Francis's sweeps for so many pairs of shifts, all at once. */
void GENERIC(eig_multishift_sweep)(const hessenberg *m, shift_pair *shifts, int bulges);

typedef struct {
    int deflated;    /* rows that have been split off the end of the block, and are in Schur form */
    double coupling; /* the least that was too large to drop, beside its eigenvalue; else 0 */
    int bulges;      /* pairs of the window's other eigenvalues, the most nearly converged first */
} window_findings;

/* Aggressive early deflation, in the block's last `width` rows. There is room for `most` pairs of shifts. */
window_findings GENERIC(eig_deflate_early)(const hessenberg *m, int width, double tolerance, shift_pair *shifts,
                                           int most);

/* The Schur form of a window, with no steps and no progress of its own. Returns whether it was reached. */
bool GENERIC(eig_window_schur)(eig_run *run, eig_array t, eig_array z);

#endif
