/* Jacobi's method by blocks. The rotations between two blocks of indices are found on a copy of their submatrix,
 * which fits the first-level cache, and reach the rest of A and V as one matrix product. */
#include "core/methods/hermitian/jacobi.h"

enum { BLOCK = 16, PAIR = 2 * BLOCK };

/* Two blocks of indices, the first of which is full unless it is the only one. */
typedef struct {
    int first[2], size[2];
} block_pair;

static int index_of(const block_pair *pair, int k) {
    return k < pair->size[0] ? pair->first[0] + k : pair->first[1] + k - pair->size[0];
}

/* The pair's columns of x ← those columns times u. */
static void multiply_columns(int n, scalar *x, const block_pair *pair, const scalar *u, scalar *work) {
    int order = pair->size[0] + pair->size[1];
    for (int k = 0; k < order; k++)
        copy(n, &AT(x, n, 0, index_of(pair, k)), &AT(work, n, 0, k));
    for (int half = 0; half < 2 && pair->size[half] > 0; half++)
        gemm("NN", n, pair->size[half], order, 1, work, n, &AT(u, order, 0, half * pair->size[0]), order, 0,
             &AT(x, n, 0, pair->first[half]), n);
}

/* Rotates between the two blocks, or within the first if there is no second. */
static int rotate_pair(const jacobi *m, const block_pair *pair, scalar *work) {
    int n = m->n, order = pair->size[0] + pair->size[1], rotations = 0;
    scalar a[PAIR * PAIR], u[PAIR * (PAIR + 1)];
    jacobi small = {m->run, order, a, u, m->tolerance, m->norm};
    for (int j = 0; j < order; j++)
        for (int i = 0; i < order; i++) {
            AT(a, order, i, j) = AT(m->a, n, index_of(pair, i), index_of(pair, j));
            AT(u, order, i, j) = i == j;
        }
    for (int p = 0; p < pair->size[0]; p++)
        for (int q = pair->size[1] ? pair->size[0] : p + 1; q < order; q++)
            if (jacobi_weight(&small, p, q) > 0) {
                GENERIC(eig_jacobi_rotate)(&small, p, q);
                rotations++;
            }
    if (rotations == 0)
        return 0;

    multiply_columns(n, m->a, pair, u, work);
    if (m->v)
        multiply_columns(n, m->v, pair, u, work);
    for (int j = 0; j < order; j++)
        for (int i = 0; i < order; i++)
            AT(m->a, n, index_of(pair, i), index_of(pair, j)) = AT(a, order, i, j);
    for (int i = 0; i < n; i++)
        for (int k = 0; k < order; k++)
            AT(m->a, n, index_of(pair, k), i) = conjugate(AT(m->a, n, i, index_of(pair, k)));
    return rotations;
}

int GENERIC(eig_jacobi_block_sweep)(const jacobi *m) {
    int n = m->n, rotations = 0;
    scalar *work = new_matrix(m->run, n, PAIR);
    for (int p = 0; p < n; p += BLOCK)
        for (int q = p; q < n; q += BLOCK) {
            block_pair pair = {{p, q}, {EIG_MIN(BLOCK, n - p), q == p ? 0 : EIG_MIN(BLOCK, n - q)}};
            rotations += rotate_pair(m, &pair, work);
            eig_tick(m->run, 4.0 * n * PAIR * PAIR, 0);
        }
    eig_free(m->run, work);
    return rotations;
}
