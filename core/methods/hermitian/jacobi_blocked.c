/* Jacobi's method by blocks. The rotations between two blocks of indices are found on a copy of their submatrix,
 * which fits the first-level cache, and reach the rest of A and V as one matrix product. */
#include "core/kernels/kernels.h"
#include "core/methods/hermitian/jacobi.h"

enum { PAIR = EIG_MIX_COLUMNS, BLOCK = PAIR / 2 };

/* Two blocks of indices, the first of which is full unless it is the only one. */
typedef struct {
    int first[2], size[2];
    int order, index[PAIR];
} block_pair;

static block_pair pair_at(int n, int p, int q) {
    block_pair pair = {{p, q}, {EIG_MIN(BLOCK, n - p), q == p ? 0 : EIG_MIN(BLOCK, n - q)}, 0, {0}};
    for (int half = 0; half < 2; half++)
        for (int k = 0; k < pair.size[half]; k++)
            pair.index[pair.order++] = pair.first[half] + k;
    return pair;
}

#if EIG_COMPLEX
/* The pair's columns of x ← those columns times u. */
static void multiply_columns(const jacobi *m, scalar *x, const block_pair *pair, const scalar *u) {
    int n = m->n, order = pair->order;
    scalar *old = eig_array_gather(m->run, view(x, n, n), pair->index, order).values;
    for (int half = 0; half < 2 && pair->size[half] > 0; half++)
        gemm("NN", n, pair->size[half], order, 1, old, n, &AT(u, order, 0, half * pair->size[0]), order, 0,
             &AT(x, n, 0, pair->first[half]), n);
    eig_free(m->run, old);
}

/* Sets `count` rows of A from `first` on to the adjoint of those columns, within the columns from `begin` to `end`. */
static void mirror(const jacobi *m, int first, int count, int begin, int end) {
    for (int j = begin; j < end; j++)
        for (int i = first; i < first + count; i++)
            AT(m->a, m->n, i, j) = conjugate(AT(m->a, m->n, j, i));
}
#else
static void multiply_columns(const jacobi *m, scalar *x, const block_pair *pair, const scalar *u) {
    double *columns[PAIR];
    for (int k = 0; k < pair->order; k++)
        columns[k] = &AT(x, m->n, 0, pair->index[k]);
    eig_kernels_of(m->run)->mix(m->n, columns, pair->order, u);
}

static void mirror(const jacobi *m, int first, int count, int begin, int end) {
    size_t n = (size_t)m->n;
    if (begin < end)
        kernels_of(m->run)->adjoint((eig_tile){&AT(m->a, n, begin, first), end - begin, count, n},
                                    &AT(m->a, n, first, begin), n);
}
#endif

/* Rotates between the two blocks, or within the first if there is no second. */
static int rotate_pair(const jacobi *m, const block_pair *pair) {
    int n = m->n, order = pair->order, rotations = 0;
    _Alignas(64) scalar a[PAIR * PAIR], u[PAIR * (PAIR + 1)] = {0};
    jacobi small = {m->run, order, a, u, m->tolerance, m->norm};
    for (int j = 0; j < order; j++) {
        for (int half = 0; half < 2; half++)
            copy(pair->size[half], &AT(m->a, n, pair->first[half], pair->index[j]), &AT(a, order, half * BLOCK, j));
        AT(u, order, j, j) = 1;
    }
    for (int p = 0; p < pair->size[0]; p++)
        for (int q = pair->size[1] ? BLOCK : p + 1; q < order; q++)
            if (jacobi_weight(&small, p, q) > 0) {
                GENERIC(eig_jacobi_rotate)(&small, p, q);
                rotations++;
            }
    if (rotations == 0)
        return 0;

    multiply_columns(m, m->a, pair, u);
    if (m->v)
        multiply_columns(m, m->v, pair, u);
    for (int half = 0; half < 2 && pair->size[half] > 0; half++) {
        int first = pair->first[half], count = pair->size[half];
        mirror(m, first, count, 0, first);
        mirror(m, first, count, first + count, n);
    }
    for (int j = 0; j < order; j++)
        for (int half = 0; half < 2; half++)
            copy(pair->size[half], &AT(a, order, half * BLOCK, j), &AT(m->a, n, pair->first[half], pair->index[j]));
    return rotations;
}

int GENERIC(eig_jacobi_block_sweep)(const jacobi *m) {
    int n = m->n, rotations = 0;
    for (int p = 0; p < n; p += BLOCK)
        for (int q = p; q < n; q += BLOCK) {
            block_pair pair = pair_at(n, p, q);
            rotations += rotate_pair(m, &pair);
            eig_tick(m->run, 4.0 * n * PAIR * PAIR, 0);
        }
    return rotations;
}
