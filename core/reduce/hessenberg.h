/* Unitary reduction to Hessenberg form, A = Q H Qᴴ. A Hermitian matrix comes out tridiagonal. */
#ifndef EIG_HESSENBERG_H
#define EIG_HESSENBERG_H

#include "core/linalg/operand.h"

/* Q as Householder vectors below the subdiagonal, or multiplied out; with neither, the identity. */
typedef struct {
    eig_array reflectors;
    void *tau;
    eig_array q;
} eig_transform;

/* These work in place and emit `reduce` steps. Householder's leaves its vectors in `a`, and of a Hermitian H only
 * the diagonal and the subdiagonal. Givens's multiplies Q out if `keep` is set. */
EIG_DECLARE_GENERIC(eig_transform, eig_householder_reduce, (eig_run * run, eig_array a, bool hermitian));
EIG_DECLARE_GENERIC(eig_transform, eig_givens_reduce, (eig_run * run, eig_array a, bool keep));
EIG_DECLARE_GENERIC(void, eig_householder_apply, (eig_run * run, const eig_transform *q, eig_array x));

/* Either of the two, as the options ask. */
eig_transform eig_reduce_in_place(eig_run *run, eig_array a, bool hermitian, bool keep);

/* Replaces `*a` by H, with zeros below the subdiagonal. */
eig_transform eig_hessenberg(eig_run *run, eig_array *a, bool keep);

/* Q X. It takes over x, which the caller must not use again. */
eig_array eig_transform_apply(eig_run *run, const eig_transform *q, eig_array x);
void eig_transform_free(eig_run *run, eig_transform *q);

#endif
