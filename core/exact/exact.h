/* All that is done with FLINT and Arb. They abort when memory runs out and cannot be interrupted, so each function
 * here checks its limits of order and size before it calls them. */
#ifndef EIG_EXACT_H
#define EIG_EXACT_H

#include "core/problem/task.h"

/* An operation on many words is this much slower than one of a matrix product. Work that could run FLINT out of memory
 * is thus announced as a long stretch too. */
#define EIG_EXACT_SLOWNESS 20.0

typedef enum {
    EIG_IF_IN_REACH,   /* for rational entries within the limits; else nothing */
    EIG_DEMANDED,      /* the same, or a failure */
    EIG_IN_CLOSED_FORM /* with square roots in the entries too, and with all that eig_describe_exactly needs */
} eig_exactness;

/* The polynomial, its factors, and all roots with their multiplicities, for the matrix task->source (not scaled).
 * Within the limits of closed forms it gives the exact eigenvectors too, if any are wanted. Returns whether it did
 * anything. */
bool eig_exact_charpoly(eig_run *run, const eig_task *task, eig_exactness wanted, eig_pairs *pairs);

/* The eigenspaces of the values that `pairs` still has, in their order. pairs->system must be there. */
const eig_exact *eig_describe_exactly(eig_run *run, const eig_pairs *pairs);
/* After that, its J and P in doubles, into arrays of zeros. */
void eig_round_jordan_form(eig_run *run, const eig_pairs *pairs, eig_array jordan, eig_array transform);

/* Proves radii for approximate eigenvalues of A x = λ B x (B may be NULL), given a full set of approximate
 * eigenvectors. A radius stays as it is where there is no proof. The order is at most EIG_CERTIFY_MAX_ORDER. */
void eig_exact_enclose(eig_run *run, const eig_operand *a, const eig_operand *b, eig_array basis,
                       eig_eigenvalue *eigenvalues, int count);

#endif
