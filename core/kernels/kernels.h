/* The inner loops that the BLAS does not have. Each has a portable version in NAME.c, which defines it, and a twin
 * in NAME_simd.c that is compiled once for AVX2 and once for AVX-512. */
#ifndef EIG_KERNELS_H
#define EIG_KERNELS_H

#include "core/run.h"

enum {
    EIG_STURM_LANES = 32,
    EIG_TWIST_LANES = 16,
    EIG_PANEL_ROWS = 32,
    EIG_STACK_LANES = 16,
};

/* A symmetric tridiagonal matrix: e[i] joins rows i and i + 1, e2 holds the squares, and e[n − 1] = 0.
 * A pivot of smaller magnitude than `tiny` counts as −tiny. */
typedef struct {
    int n;
    const double *d, *e, *e2;
    double tiny;
} eig_sturm_matrix;

/* counts[l] = the number of eigenvalues that are at most shifts[l], for EIG_STURM_LANES shifts. */
typedef void eig_sturm_kernel(const eig_sturm_matrix *t, const double *shifts, int *counts);

/* One step of inverse iteration from the best unit vector, for EIG_TWIST_LANES shifts. Component i for shift l goes
 * to z[i * EIG_TWIST_LANES + l]; `work` is as large as z. */
typedef void eig_twist_kernel(const eig_sturm_matrix *t, const double *shifts, double *z, double *work);

/* Applies `count` rotations, given as pairs (c, s), to the columns (0, 1), (1, 2), ... of a packed panel of
 * EIG_PANEL_ROWS rows: (x, y) ← (c x + s y, c y − s x). */
typedef void eig_replay_kernel(double *panel, const double *rotations, int count);

/* EIG_STACK_LANES symmetric matrices of order n: entry (i, j) of lane l is a[i][j][l]. */
typedef struct {
    int n;
    _Alignas(64) double a[EIG_STACK_MAX_ORDER][EIG_STACK_MAX_ORDER][EIG_STACK_LANES];
    _Alignas(64) double v[EIG_STACK_MAX_ORDER][EIG_STACK_MAX_ORDER][EIG_STACK_LANES];
} eig_lanes;

/* Cyclic Jacobi on matrices whose largest entry is near 1: `a` becomes diagonal and `v` takes the eigenvectors. */
typedef void eig_lanes_kernel(eig_lanes *lanes);
enum { EIG_LANES_MAX_SWEEPS = 12 };
#define EIG_LANES_NEGLIGIBLE 0x1p-60

struct eig_kernels {
    eig_sturm_kernel *sturm;
    eig_twist_kernel *twist;
    eig_replay_kernel *replay;
    eig_lanes_kernel *lanes;
};

const eig_kernels *eig_kernels_for(eig_simd simd);

eig_sturm_kernel eig_sturm_portable, eig_sturm_avx2, eig_sturm_avx512;
eig_twist_kernel eig_twist_portable, eig_twist_avx2, eig_twist_avx512;
eig_replay_kernel eig_replay_portable, eig_replay_avx2, eig_replay_avx512;
eig_lanes_kernel eig_lanes_portable, eig_lanes_avx2, eig_lanes_avx512;

/* The pivot after `previous` in the factorization of T − σI, given dᵢ − σ and the square of the entry between. */
static inline double eig_next_pivot(double shifted, double e2, double previous, double tiny) {
    double pivot = shifted - e2 / previous;
    return fabs(pivot) < tiny ? -tiny : pivot;
}

#endif
