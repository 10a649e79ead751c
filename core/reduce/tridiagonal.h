/* A Hermitian matrix as a real symmetric tridiagonal one: A = Q Φ T Φᴴ Qᴴ, with Φ a diagonal of phases. */
#ifndef EIG_TRIDIAGONAL_H
#define EIG_TRIDIAGONAL_H

#include "core/kernels/kernels.h"
#include "core/reduce/hessenberg.h"

typedef struct {
    eig_sturm_matrix t; /* entries that are negligible beside their neighbours are exact zeros */
    double norm;        /* ‖T‖∞ */
    eig_transform q;
    eig_complex *phases; /* NULL for a real matrix */
    bool from_band;      /* Q was not kept, so vectors must come from the band matrix itself */
} eig_tridiagonal;

/* `vectors` is the most eigenvectors that will be wanted: a band matrix stays in band storage if they are few.
 * Unless `stepwise`, the reduction may stop where only noise is left, or be one call of LAPACK, which can be neither
 * traced nor cancelled. */
eig_tridiagonal eig_tridiagonalize(eig_run *run, const eig_operand *a, int vectors, bool stepwise);

/* Q Φ Y. It takes over y. */
eig_array eig_tridiagonal_lift(eig_run *run, const eig_tridiagonal *t, eig_array y);

/* Rows `first` to `end`, exclusive, as a matrix of their own; and the end of the unreduced block that `row` is in. */
eig_sturm_matrix eig_tridiagonal_block(const eig_sturm_matrix *t, int first, int end);
int eig_block_end(const eig_sturm_matrix *t, int row);
double eig_tridiagonal_norm(const eig_sturm_matrix *t);

EIG_DECLARE_GENERIC(void, eig_band_reduce, (eig_run * run, const eig_operand *a, double *d, eig_complex *subdiagonal));

/* Leaves T on the diagonal and the subdiagonal of the array with the reflectors. With `drop_noise`, it takes the rest
 * of a well scaled matrix for diagonal once that is so to within its own rounding errors, as it is past a low rank. */
EIG_DECLARE_GENERIC(eig_transform, eig_hermitian_panels, (eig_run * run, const eig_operand *a, bool drop_noise));

/* In the units of core/linalg/cost.h. */
double eig_tridiagonal_cost(const eig_operand *a);

#endif
