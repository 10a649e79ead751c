/* Unitary reduction to Hessenberg form, A = Q H Qᴴ. A Hermitian matrix comes out tridiagonal. */
#ifndef EIG_HESSENBERG_H
#define EIG_HESSENBERG_H

#include "core/linalg/operand.h"

/* Q as Householder vectors below the subdiagonal, or multiplied out; with neither, the identity. */
typedef struct {
    eig_array reflectors; /* it may have more rows than Q */
    void *tau;
    int count; /* of the reflectors */
    eig_array q;
} eig_transform;

/* These work in place and emit `reduce` steps. Householder's leaves its vectors in `a`, and takes a large matrix for a
 * general one. Givens's multiplies Q out if `keep` is set. */
EIG_DECLARE_GENERIC(eig_transform, eig_householder_reduce, (eig_run * run, eig_array a, bool hermitian));
EIG_DECLARE_GENERIC(eig_transform, eig_givens_reduce, (eig_run * run, eig_array a, bool keep));

/* X ← Q X. Of the array with the reflectors, it overwrites what is not part of them. */
EIG_DECLARE_GENERIC(void, eig_householder_apply, (eig_run * run, const eig_transform *q, eig_array x));

/* The steps for the columns from `first` up to `end` of a large matrix, which has no stages to show. */
void eig_emit_reduced_columns(eig_run *run, int first, int end);

/* Either of the two, as the options ask. */
eig_transform eig_reduce_in_place(eig_run *run, eig_array a, bool hermitian, bool keep);

/* Replaces `*a` by H, with zeros below the subdiagonal. */
eig_transform eig_hessenberg(eig_run *run, eig_array *a, bool keep);

/* Q X. It takes over x, which the caller must not use again. */
eig_array eig_transform_apply(eig_run *run, const eig_transform *q, eig_array x);
void eig_transform_free(eig_run *run, eig_transform *q);

#endif
