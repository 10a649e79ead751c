#ifndef EIG_EXACT_ROOTS_H
#define EIG_EXACT_ROOTS_H

#include "core/problem/task.h"

#include <flint/fmpz_poly.h>

/* The roots of an irreducible polynomial of degree 2 or more, each part correct to the last digit. Adds to the
 * iterations of `pairs`, and sets its stop reason if they run out. */
void eig_exact_roots(eig_run *run, const eig_task *task, const fmpz_poly_t polynomial, eig_complex *roots,
                     eig_pairs *pairs);

#endif
