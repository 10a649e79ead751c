/* What Jacobi's variants share. */
#ifndef EIG_JACOBI_H
#define EIG_JACOBI_H

#include "core/linalg/scalar.h"

typedef struct {
    eig_run *run;
    int n;
    scalar *a; /* both triangles */
    scalar *v; /* the product of the rotations, or NULL */
    double tolerance, norm;
} jacobi;

/* |a_pq|, or 0 if it is negligible beside the geometric mean of a_pp and a_qq. This test, rather than one against
 * ‖A‖, gives a graded definite matrix's small eigenvalues to high relative accuracy (Demmel and Veselić, SIAM J.
 * Matrix Anal. Appl. 13, 1992). */
static inline double jacobi_weight(const jacobi *m, int p, int q) {
    double size = modulus(AT(m->a, m->n, p, q));
    double mean = sqrt(modulus(AT(m->a, m->n, p, p))) * sqrt(modulus(AT(m->a, m->n, q, q)));
    return size > m->tolerance * mean + DBL_MIN ? size : 0;
}

/* Annihilates a_pq by A ← RᴴAR, and returns R as (c, r_pq). */
rotation GENERIC(eig_jacobi_rotate)(const jacobi *m, int p, int q);

/* One sweep of the blocked variant. Returns the number of rotations. */
int GENERIC(eig_jacobi_block_sweep)(const jacobi *m);

#endif
