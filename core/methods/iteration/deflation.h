/* Deflation: once an invariant subspace is known, iteration goes on in its orthogonal complement. The vectors found
 * that way are Schur vectors, which are eigenvectors only for a Hermitian matrix. */
#ifndef EIG_DEFLATION_H
#define EIG_DEFLATION_H

#include "core/linalg/scalar.h"
#include "core/methods/method.h"

/* By orthogonalization a vector of the complement is a vector of the whole space. By Householder's reflections
 * U = P₀P₁..., it is given in the coordinates of UᴴAU, where its first `count` components are zero. */
typedef struct {
    int n, count, capacity;
    scalar *basis;            /* orthonormal Schur vectors */
    bool *joined;             /* whether a vector spans a plane with the one before it */
    scalar *reflectors, *tau; /* NULL for orthogonalization */
    scalar *work;
} deflation;

deflation GENERIC(eig_deflation_new)(eig_run *run, int n, int capacity, bool householder);
/* From the complement's coordinates to the whole space; and back, dropping what is not in the complement. */
void GENERIC(eig_deflation_expand)(const deflation *d, scalar *x);
void GENERIC(eig_deflation_restrict)(const deflation *d, scalar *x);
/* Adds one vector of the complement, or the two orthogonal ones of an invariant plane. They are overwritten. */
void GENERIC(eig_deflation_lock)(deflation *d, scalar *vectors, int count);
/* Chosen eigenpairs of the task's matrix within the locked subspace. */
void GENERIC(eig_deflation_pairs)(eig_run *run, const eig_task *task, const deflation *d, eig_pairs *pairs);

#endif
