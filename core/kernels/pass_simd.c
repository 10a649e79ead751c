/* Products of a matrix with one vector, on which a reduction spends half of its time. They are bound by the caches, so
 * a Hermitian matrix is read once for both of its triangles. As many columns go together as a vector has scalars. */
#include "core/kernels/generic.h"
#include "core/kernels/simd.h"

enum { GROUP = WIDTH / PARTS };

typedef struct {
    const double *columns[GROUP];
    vector factors[GROUP][PARTS], dots[GROUP][PARTS];
} group;

/* Columns past the last repeat it, with a factor of zero. */
static INLINED void begin(group *g, eig_tile a, int first, const double *x) {
    UNROLLED for (int t = 0; t < GROUP * PARTS; t++) {
        int j = t / PARTS;
        g->columns[j] = eig_tile_column(a, EIG_MIN(first + j, a.columns - 1));
        g->factors[j][t % PARTS] = splat(x && first + j < a.columns ? x[PARTS * first + t] : 0);
        g->dots[j][t % PARTS] = splat(0);
    }
}

/* For some rows from i on: adds the group's combination to y, and takes its dot products with u. Either may be NULL. */
static INLINED void visit(group *g, int i, int rows, double *y, const double *u) {
    vector sums[2] = {y ? load_part(y + i, 0, rows) : splat(0), splat(0)}, with[PARTS];
    with[0] = u ? load_part(u + i, 0, rows) : splat(0);
    with[PARTS - 1] = BY_TYPE(with[0], -times_i(with[0]));
    UNROLLED for (int t = 0; t < GROUP * PARTS; t++) {
        vector entries = load_part(g->columns[t / PARTS] + i, 0, rows);
        sums[t % 2] += entries * g->factors[t / PARTS][t % PARTS];
        if (u)
            g->dots[t / PARTS][t % PARTS] += entries * with[t % PARTS];
    }
    if (y)
        store_part(y + i, 0, rows, sums[0] + BY_TYPE(sums[1], times_i(sums[1])));
}

static INLINED void visit_from(group *g, int i, int end, double *y, const double *u) {
    for (; i + WIDTH <= end; i += WIDTH)
        visit(g, i, WIDTH, y, u);
    if (i < end)
        visit(g, i, end - i, y, u);
}

static INLINED void add_dots(const group *g, int columns, double *y) {
    UNROLLED for (int t = 0; t < GROUP * PARTS; t++) {
        if (t / PARTS < columns)
            y[t] += sum_of_lanes(g->dots[t / PARTS][t % PARTS]);
    }
}

__attribute__((nonnull)) void SIMD(GENERIC(eig_pass))(eig_pass_kind kind, eig_tile a, const void *x, void *y) {
    group g;
    for (int j = 0; kind == EIG_PASS_PLAIN && j < a.columns; j += GROUP) {
        begin(&g, a, j, x);
        visit_from(&g, 0, a.rows, y, NULL);
    }
    for (int j = 0; kind == EIG_PASS_ADJOINT && j < a.columns; j += GROUP) {
        begin(&g, a, j, NULL);
        visit_from(&g, 0, a.rows, NULL, x);
        add_dots(&g, a.columns - j, (double *)y + PARTS * j);
    }
    for (int j = 0; kind == EIG_PASS_HERMITIAN && j < a.columns; j += GROUP) {
        begin(&g, a, j, x);
        visit(&g, PARTS * j, WIDTH, y, NULL);
        visit_from(&g, PARTS * j + WIDTH, a.rows, y, x);
        add_dots(&g, GROUP, (double *)y + PARTS * j);
    }
}
