/* The inner loops that the BLAS does not have, or has too slowly. Each NAME_simd.c is compiled for AVX2 and for
 * AVX-512. Its portable twin is NAME.c; or, where there is none, the same source on vectors of two. */
#ifndef EIG_KERNELS_H
#define EIG_KERNELS_H

#include "core/kernels/lanes/lanes.h"

enum {
    EIG_STURM_LANES = 32,
    EIG_TWIST_LANES = 16,
    EIG_PANEL_ROWS = 32,
    EIG_STRIP_DOUBLES = 32, /* a left factor whose columns are no further apart is multiplied without a copy */
    EIG_DIAGONAL_BLOCK = 8,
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

/* A part of a column-major array, whose columns are `stride` apart. Rows and strides count doubles, so a complex tile
 * has two for each entry. */
typedef struct {
    double *values;
    int rows, columns;
    size_t stride;
} eig_tile;

static inline double *eig_tile_column(eig_tile tile, int j) {
    return tile.values + (size_t)j * tile.stride;
}

static inline eig_tile eig_tile_of(eig_array a) {
    int rows = a.rows * (a.is_complex ? 2 : 1);
    return (eig_tile){a.values, rows, a.columns, (size_t)rows};
}

/* C = α op(A) op(B) + β C, where `ops` has a letter for each: N, or C for the adjoint, or for B also T for the
 * transpose. The shape is that of C, and the number of terms is told by A. C is not read if β is 0. */
typedef void eig_product_kernel(const char *ops, double alpha, eig_tile a, eig_tile b, double beta, eig_tile c);

/* y += A x, or Aᴴ x. A Hermitian A is given by some of its columns from the diagonal down, in whole blocks of
 * EIG_DIAGONAL_BLOCK rows and columns, and they count for their mirror images beyond those blocks too. */
typedef enum { EIG_PASS_PLAIN, EIG_PASS_ADJOINT, EIG_PASS_HERMITIAN } eig_pass_kind;
typedef void eig_pass_kernel(eig_pass_kind kind, eig_tile a, const void *x, void *y);

/* Chases a bulge, of three scalars, through a tile of a Hessenberg matrix that begins on the diagonal. It takes two
 * steps fewer than there are columns, and lists their reflectors. The tile has a row more than columns, if the matrix
 * has. */
typedef void eig_chase_kernel(eig_tile tile, void *bulge, void *reflectors);

/* Applies an array of `reflector` (generic.h) to the columns (0, 1, 2), (1, 2, 3), ... of a tile that has at least
 * two. */
typedef void eig_chain_kernel(eig_tile tile, const void *reflectors);

/* Writes the adjoint of a tile to a place that does not overlap it. */
typedef void eig_adjoint_kernel(eig_tile from, double *to, size_t stride);

/* X ← X U, for at most EIG_MIX_COLUMNS columns that may lie anywhere, and a packed U of that order. */
typedef void eig_mix_kernel(int rows, double *const *columns, int count, const double *u);

/* C = VᵀW and W −= V C, for at most EIG_SLIM_COLUMNS columns of W and a packed C. */
typedef void eig_project_kernel(eig_tile v, eig_tile w, double *c);
typedef void eig_subtract_kernel(eig_tile v, const double *c, eig_tile w);

/* D + z zᵀ, where the poles dᵢ ascend strictly and no zᵢ is zero. Root j is origins[j] + offsets[j]. */
typedef struct {
    int n;
    const double *poles;
    double *z;
    double reach; /* over ‖z‖² */
    double *origins, *offsets;
    const int *places; /* of the components in a strip */
} eig_secular;

/* Each stage needs all of the one before. It does EIG_STRIP_DOUBLES from `first` on: roots; the components of z, which
 * it renews; or unit eigenvectors, as the rows of a strip. */
typedef enum { EIG_SECULAR_ROOTS, EIG_SECULAR_COMPONENTS, EIG_SECULAR_VECTORS } eig_secular_stage;
typedef void eig_secular_kernel(const eig_secular *s, eig_secular_stage stage, int first, double *strip);

/* Sums in twice the precision, high + low, and the sums of their terms' moduli. */
typedef struct {
    double *high, *low, *moduli;
} eig_twofold_sums;

/* Adds factor · column to the sums. */
typedef void eig_accumulate_kernel(int length, const double *column, double factor, eig_twofold_sums sums);

/* Those that come for real and for complex numbers. */
typedef struct {
    eig_product_kernel *product;
    eig_pass_kernel *pass;
    eig_chase_kernel *chase;
    eig_chain_kernel *chain;
    eig_adjoint_kernel *adjoint;
    eig_lanes_kernel *hermitian_lanes;
} eig_typed_kernels;

typedef struct {
    eig_sturm_kernel *sturm;
    eig_twist_kernel *twist;
    eig_replay_kernel *replay;
    eig_mix_kernel *mix;
    eig_accumulate_kernel *accumulate;
    eig_project_kernel *project;
    eig_subtract_kernel *subtract;
    eig_secular_kernel *secular;
    eig_lanes_kernel *general_lanes;
    eig_typed_kernels typed[2]; /* real, then complex */
} eig_kernels;

const eig_kernels *eig_kernels_for(eig_simd simd);

static inline const eig_kernels *eig_kernels_of(const eig_run *run) {
    return eig_kernels_for(run->options->simd);
}

#define EIG_LEVELS(name) name##_portable, name##_avx2, name##_avx512
#define EIG_TYPED_LEVELS(name) EIG_LEVELS(name##_real), EIG_LEVELS(name##_complex)
eig_sturm_kernel EIG_LEVELS(eig_sturm);
eig_twist_kernel EIG_LEVELS(eig_twist);
eig_replay_kernel EIG_LEVELS(eig_replay);
eig_mix_kernel EIG_LEVELS(eig_mix);
eig_accumulate_kernel EIG_LEVELS(eig_accumulate);
eig_project_kernel EIG_LEVELS(eig_project);
eig_subtract_kernel EIG_LEVELS(eig_subtract);
eig_secular_kernel EIG_LEVELS(eig_secular);
eig_product_kernel EIG_TYPED_LEVELS(eig_product);
eig_pass_kernel EIG_TYPED_LEVELS(eig_pass);
eig_chase_kernel EIG_TYPED_LEVELS(eig_chase);
eig_chain_kernel EIG_TYPED_LEVELS(eig_chain);
eig_adjoint_kernel EIG_TYPED_LEVELS(eig_adjoint);
eig_lanes_kernel EIG_TYPED_LEVELS(eig_hermitian_lanes), EIG_LEVELS(eig_general_lanes);

/* The pivot after `previous` in the factorization of T − σI, given dᵢ − σ and the square of the entry between. */
static inline double eig_next_pivot(double shifted, double e2, double previous, double tiny) {
    double pivot = shifted - e2 / previous;
    return fabs(pivot) < tiny ? -tiny : pivot;
}

#endif
