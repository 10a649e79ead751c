/* What each kind of factorization gives to factor.c. Each returns NULL at a pivot that it cannot take. */
#ifndef EIG_BACKEND_H
#define EIG_BACKEND_H

#include "core/linalg/factor/elimination.h"

enum { EIG_FACTOR_PIECES = 3 };

/* The first member of each kind's own structure. */
typedef struct eig_factors {
    eig_operand m;
    int negatives; /* −1 if unknown */
    double cost;   /* of `solve`, for one vector */
    double error;  /* the backward error of a solve, where that was measured; else 0 */
    bool refined;  /* each solve is followed by a step of iterative refinement */
    void (*solve)(eig_run *run, struct eig_factors *f, bool adjoint, eig_array x); /* x has the type of m */
    void *pieces[EIG_FACTOR_PIECES]; /* allocations and charges that are freed with it */
} eig_factors;

/* LAPACK's Cholesky, LDLᴴ or LU. */
EIG_DECLARE_GENERIC(eig_factors *, eig_factor_dense, (eig_run * run, const eig_operand *m, bool definite_only));

/* LDLᴴ of a sparse Hermitian matrix: ours without pivoting, and MUMPS's with it. `e` has been ordered. Near an
 * eigenvalue of high multiplicity the pivots that are put off can outgrow any room, and the latter gives up. */
EIG_DECLARE_GENERIC(eig_factors *, eig_factor_supernodal,
                    (eig_run * run, const eig_elimination *e, const eig_operand *m, bool definite_only));
eig_factors *eig_factor_pivoted(eig_run *run, const eig_elimination *e, const eig_operand *m, bool for_solves,
                                bool *outgrown);

/* UMFPACK's LU, which has its own ordering. It notes the cost in `e`, and returns NULL if that is over `most`. */
eig_factors *eig_factor_unsymmetric(eig_run *run, eig_elimination *e, const eig_operand *m, double most);

#endif
