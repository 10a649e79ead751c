/* Single sweeps on the active block of a Hessenberg matrix. Each is a similarity of the whole matrix. */
#ifndef EIG_SWEEPS_H
#define EIG_SWEEPS_H

#include "core/linalg/scalar.h"

typedef struct {
    eig_run *run;
    int n;
    scalar *h;
    scalar *z;     /* n × n, or NULL */
    int low, high; /* the active block, whose subdiagonal has no zero */
    scalar *work;  /* 3n */
} hessenberg;

/* The rows and columns from `first` up to `end`. */
typedef struct {
    int first, end;
} span;

/* A part of one bulge's way down the subdiagonal. At place k the bulge is in column k − 1. It is made at m->low, and is
 * gone at m->high. */
typedef struct {
    int from, to;
    reflector *chain; /* one for each place that it leaves, but for the last in the block */
    rotation last;
} passage;

static inline int chain_length(const hessenberg *m, const passage *p) {
    return EIG_MIN(p->to, m->high - 1) - p->from;
}

/* Moves a bulge, and applies its similarities within the window alone. For a real matrix the shifts are both real or
 * conjugate. The block has at least three rows. */
void GENERIC(eig_move_bulge)(const hessenberg *m, span window, const eig_complex shifts[2], passage *p);
/* X ← X U, for the similarity U of a passage. The columns of X are numbered from `first`. */
void GENERIC(eig_replay_passage)(const hessenberg *m, const passage *p, eig_tile x, int first);

/* A similarity U of the rows and columns of a window. */
typedef struct {
    span window;
    /* Returns X U, which is in x or in the spare tile. They have at most `rows` rows. */
    eig_tile (*apply)(const void *what, eig_tile x, eig_tile spare);
    const void *what;
    int rows;
    double cost; /* for one row */
} similarity;

/* Brings the rest of h, and z, up to date with a similarity that has been made within its window. */
void GENERIC(eig_apply_outside)(const hessenberg *m, const similarity *u);

void GENERIC(eig_qr_sweep)(const hessenberg *m, scalar shift);
void GENERIC(eig_francis_sweep)(const hessenberg *m, const eig_complex shifts[2]);
/* Returns false, with the matrix untouched, if a multiplier would exceed `limit`. It leaves z alone. */
bool GENERIC(eig_lr_sweep)(const hessenberg *m, scalar shift, double limit);
/* Makes a real 2 × 2 block triangular, or gives it equal diagonal entries if its eigenvalues are complex. */
void eig_standardize_block(const hessenberg *m);

#endif
