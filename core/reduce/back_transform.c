/* X ← Q X for Householder's Q: 2n² operations a vector. The reflectors go in blocks, and the vectors in strips. */
#include "core/linalg/strip.h"
#include "core/reduce/block_reflector.h"
#include "core/reduce/hessenberg.h"

/* A wider block spends more on its triangles than it saves on passes over the strip. For fewer vectors, or a lower
 * order, blocks are not worth forming. */
enum { BLOCK = 24, LEAST_VECTORS = 4, LEAST_ORDER = 8 };

typedef struct {
    const eig_typed_kernels *kernels;
    const eig_transform *q;
    scalar *triangles;
    eig_array x;
} transformation;

/* The vectors of a block, whose first row is one below its first column. */
static eig_tile vectors_of(const transformation *t, int block) {
    int first = block * BLOCK, stride = t->q->reflectors.rows;
    return tile_at(&AT((scalar *)t->q->reflectors.values, stride, first + 1, first), t->x.rows - first - 1,
                   EIG_MIN(BLOCK, t->q->count - first), stride);
}

static eig_tile triangle_of(const transformation *t, int block) {
    int width = vectors_of(t, block).columns;
    return tile_at(&AT(t->triangles, BLOCK * BLOCK, 0, block), width, width, BLOCK);
}

static void form_block(const void *job, int block, void *scratch) {
    (void)scratch;
    const transformation *t = job;
    eig_tile v = vectors_of(t, block), triangle = triangle_of(t, block);
    for (int j = 0; j < v.columns; j++) {
        scalar *column = (scalar *)eig_tile_column(v, j);
        set_zero(j, column);
        column[j] = 1;
    }
    t->kernels->product("CN", 1, v, v, 0, triangle);
    for (int j = 0; j < v.columns; j++)
        extend_block_reflector(BLOCK, (scalar *)triangle.values, j, ((const scalar *)t->q->tau)[block * BLOCK + j]);
}

static int last_nonzero_component(int n, const scalar *strip) {
    size_t end = (size_t)n * STRIP;
    while (end > 1 && strip[end - 1] == 0)
        end--;
    return (int)((end - 1) / STRIP);
}

/* The blocks that begin beneath the vectors' last entries leave them alone, which saves a third of forming Q itself. */
static void transform_strip(const void *job, int piece, void *scratch) {
    const transformation *t = job;
    int n = t->x.rows;
    scalar *strip = scratch;
    strip_load(t->kernels, strip_columns(t->x, piece), strip);
    int reflectors = EIG_MIN(t->q->count, last_nonzero_component(n, strip));
    for (int block = eig_piece_count(reflectors, BLOCK) - 1; block >= 0; block--) {
        eig_tile v = vectors_of(t, block), tail = strip_part(strip, n - v.rows / PARTS, v.rows / PARTS);
        eig_tile overlaps = strip_part(strip, n, v.columns), weights = strip_part(strip, n + BLOCK, v.columns);
        t->kernels->product("NN", 1, tail, v, 0, overlaps);
        t->kernels->product("NC", 1, overlaps, triangle_of(t, block), 0, weights);
        t->kernels->product("NC", -1, weights, v, 1, tail);
    }
    strip_store(t->kernels, strip, strip_columns(t->x, piece));
}

void GENERIC(eig_householder_apply)(eig_run *run, const eig_transform *q, eig_array x) {
    int n = x.rows, blocks = eig_piece_count(q->count, BLOCK);
    if (n < LEAST_ORDER || x.columns < LEAST_VECTORS) {
        const scalar *a = q->reflectors.values, *tau = q->tau;
        for (int k = q->count - 1; k >= 0; k--)
            for (int j = 0; j < x.columns; j++)
                reflect(n - k - 1, &AT(a, q->reflectors.rows, k + 1, k), tau[k], &AT((scalar *)x.values, n, k + 1, j));
        return;
    }
    transformation t = {kernels_of(run), q, EIG_NEW(run, scalar, (size_t)blocks * BLOCK * BLOCK), x};
    eig_spread(run, (eig_pieces){form_block, &t, blocks, .cost = OPERATION * n * BLOCK * BLOCK});
    eig_spread(run, (eig_pieces){transform_strip, &t, eig_piece_count(x.columns, STRIP),
                                 2 * OPERATION * n * q->count * STRIP, .scratch = strip_bytes(n + 2 * BLOCK)});
    eig_free(run, t.triangles);
}
