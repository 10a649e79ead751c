/* All that is done with FLINT and Arb. They abort when memory runs out and cannot be interrupted, so each function
 * here checks its limits of order and size before it calls them. */
#ifndef EIG_EXACT_H
#define EIG_EXACT_H

#include "core/problem/task.h"

/* An operation on many words is this much slower than one of a matrix product. Work that could run FLINT out of memory
 * is thus announced as a long stretch too. */
#define EIG_EXACT_SLOWNESS 20.0

/* The polynomial, its factors, and all roots with their multiplicities, for the real matrix task->source (not scaled).
 * Past the limits it fails if `demanded`, and otherwise returns false. */
bool eig_exact_charpoly(eig_run *run, const eig_task *task, bool demanded, eig_pairs *pairs);

/* Proves radii for approximate eigenvalues of A x = λ B x (B may be NULL), given a full set of approximate
 * eigenvectors. A radius stays as it is where there is no proof. The order is at most EIG_CERTIFY_MAX_ORDER. */
void eig_exact_enclose(eig_run *run, const eig_operand *a, const eig_operand *b, eig_array basis,
                       eig_eigenvalue *eigenvalues, int count);

#endif
