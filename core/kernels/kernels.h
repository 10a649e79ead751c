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
    EIG_MIX_COLUMNS = 32,
    EIG_SLIM_COLUMNS = 4,
    EIG_SLIM_STRIP = 4096, /* rows of them that stay in the cache */
};

/* A symmetric tridiagonal matrix: e[i] joins rows i and i + 1, e2 holds the squares, and e[n − 1] = 0.
 * A pivot of smaller magnitude than `tiny` counts as −tiny. */
typedef struct {
    int n;
    const double *d, *e, *e2;
    double tiny;
} eig_sturm_matrix;

/* counts[l] = the number of eigenvalues that are at most shifts[l], for EIG_STURM_LANES shifts. Unless `sizes` is
 * NULL, sizes[l] = log₂ |det(T − shifts[l] I)|. */
typedef void eig_sturm_kernel(const eig_sturm_matrix *t, const double *shifts, int *counts, double *sizes);

/* One step of inverse iteration from the best unit vector, for EIG_TWIST_LANES shifts. Component i for shift l goes
 * to z[i * EIG_TWIST_LANES + l]; `work` is as large as z. */
typedef void eig_twist_kernel(const eig_sturm_matrix *t, const double *shifts, double *z, double *work);

/* Applies `count` rotations, given as pairs (c, s), to the columns (0, 1), (1, 2), ... of a packed panel of
 * EIG_PANEL_ROWS rows: (x, y) ← (c x + s y, c y − s x). */
typedef void eig_replay_kernel(double *panel, const double *rotations, int count);

/* A part of a column-major array, whose columns are `stride` apart. */
typedef struct {
    double *values;
    int rows, columns;
    size_t stride;
} eig_tile;

static inline double *eig_tile_column(eig_tile tile, int j) {
    return tile.values + (size_t)j * tile.stride;
}

/* Applies reflectors I − τ v vᵀ with v = (1, v₁, v₂), given as triples (τ, v₁, v₂), to the columns (0, 1, 2),
 * (1, 2, 3), ... of a tile that has at least two. */
typedef void eig_chain_kernel(eig_tile tile, const double *reflectors);

/* Writes the transpose of a tile to a place that does not overlap it. */
typedef void eig_transpose_kernel(eig_tile from, double *to, size_t stride);

/* X ← X U, for at most EIG_MIX_COLUMNS columns that may lie anywhere, and a packed U of that order. */
typedef void eig_mix_kernel(int rows, double *const *columns, int count, const double *u);

/* C = VᵀW and W −= V C, for at most EIG_SLIM_COLUMNS columns of W and a packed C. */
typedef void eig_project_kernel(eig_tile v, eig_tile w, double *c);
typedef void eig_subtract_kernel(eig_tile v, const double *c, eig_tile w);

/* Sums in twice the precision, high + low, and the sums of their terms' moduli. */
typedef struct {
    double *high, *low, *moduli;
} eig_twofold_sums;

/* Adds factor · column to the sums. */
typedef void eig_accumulate_kernel(int length, const double *column, double factor, eig_twofold_sums sums);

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

typedef struct {
    eig_sturm_kernel *sturm;
    eig_twist_kernel *twist;
    eig_replay_kernel *replay;
    eig_chain_kernel *chain;
    eig_transpose_kernel *transpose;
    eig_mix_kernel *mix;
    eig_lanes_kernel *lanes;
    eig_accumulate_kernel *accumulate;
    eig_project_kernel *project;
    eig_subtract_kernel *subtract;
} eig_kernels;

const eig_kernels *eig_kernels_for(eig_simd simd);

static inline const eig_kernels *eig_kernels_of(const eig_run *run) {
    return eig_kernels_for(run->options->simd);
}

eig_sturm_kernel eig_sturm_portable, eig_sturm_avx2, eig_sturm_avx512;
eig_twist_kernel eig_twist_portable, eig_twist_avx2, eig_twist_avx512;
eig_replay_kernel eig_replay_portable, eig_replay_avx2, eig_replay_avx512;
eig_chain_kernel eig_chain_portable, eig_chain_avx2, eig_chain_avx512;
eig_transpose_kernel eig_transpose_portable, eig_transpose_avx2, eig_transpose_avx512;
eig_mix_kernel eig_mix_portable, eig_mix_avx2, eig_mix_avx512;
eig_lanes_kernel eig_lanes_portable, eig_lanes_avx2, eig_lanes_avx512;
eig_accumulate_kernel eig_accumulate_portable, eig_accumulate_avx2, eig_accumulate_avx512;
eig_project_kernel eig_project_portable, eig_project_avx2, eig_project_avx512;
eig_subtract_kernel eig_subtract_portable, eig_subtract_avx2, eig_subtract_avx512;

/* The pivot after `previous` in the factorization of T − σI, given dᵢ − σ and the square of the entry between. */
static inline double eig_next_pivot(double shifted, double e2, double previous, double tiny) {
    double pivot = shifted - e2 / previous;
    return fabs(pivot) < tiny ? -tiny : pivot;
}

#endif
