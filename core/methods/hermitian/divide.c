/* Divide and conquer (Cuppen, Numer. Math. 36, 1981). T is torn into small blocks, which QR solves. Two neighbours are
 * then merged by the eigensystem of a diagonal matrix plus one of rank one.
 *
 * It takes 4n³/3 operations at most. The more crowded the spectrum, the more pairs pass through a merge unchanged. */
#include "core/methods/hermitian/spectrum.h"

#include "core/spread.h"

#include <cblas.h>

enum { LARGEST_LEAF = 16, STRIP = EIG_STRIP_DOUBLES };

/* T is scaled to a norm near 1. What a merge may leave out is this small. */
static const double NEGLIGIBLE = EIG_EPS;

/* For each pair of a pole and a root. */
static const double SECULAR_COST = 100;

/* Where a column of the two blocks' vectors has entries, in the order in which the products need them. */
typedef enum { UPPER, BOTH, LOWER, KINDS, DEFLATED = KINDS } reach;

typedef struct {
    eig_run *run;
    int n, upper;   /* the rows in all, and those of the upper block */
    double *values; /* of the two blocks, and then of the whole */
    eig_tile y;     /* likewise their vectors */
    double *z;
    reach *reaches;

    eig_secular secular;
    eig_secular_stage stage;
    int *columns;      /* of its poles */
    eig_tile parts[2]; /* of those columns, the upper and the lower rows, as far as they are not zero */
} merger;

/* Rotates two columns whose values are as good as equal, so that the first needs no change. */
static bool deflate_pair(const merger *m, int p, int q) {
    double r = eig_abs(CMPLX(m->z[p], m->z[q])), c = m->z[q] / r, s = -m->z[p] / r, gap = m->values[q] - m->values[p];
    if (fabs(gap * c * s) > NEGLIGIBLE)
        return false;
    cblas_drot(m->n, eig_tile_column(m->y, p), 1, eig_tile_column(m->y, q), 1, c, s);
    double shift = s * s * gap;
    m->values[q] = fmax(m->values[q] - shift, m->values[p]); /* so that rounding cannot take it past the one before */
    m->values[p] += shift;
    m->z[q] = r;
    m->reaches[q] = m->reaches[p] == m->reaches[q] ? m->reaches[q] : BOTH;
    m->reaches[p] = DEFLATED;
    return true;
}

/* Lists the columns that remain, by ascending value, and returns how many they are. */
static int deflate(merger *m, double length) {
    eig_complex *values = EIG_NEW(m->run, eig_complex, m->n);
    for (int j = 0; j < m->n; j++)
        values[j] = m->values[j];
    m->columns = eig_sort_by_keys(m->run, NULL, values, m->n);
    int count = 0;
    for (int k = 0; k < m->n; k++) {
        int j = m->columns[k];
        if (fabs(m->z[j]) * length <= NEGLIGIBLE) {
            m->reaches[j] = DEFLATED;
            continue;
        }
        count -= count > 0 && deflate_pair(m, m->columns[count - 1], j);
        m->columns[count++] = j;
    }
    return count;
}

/* Copies the remaining columns aside, and sets up their secular equation. */
static void set_aside(merger *m, int count, double length) {
    int ends[KINDS + 1] = {0}, *places = EIG_NEW(m->run, int, count), lower = m->n - m->upper;
    for (int k = 0; k < count; k++)
        for (int kind = (int)m->reaches[m->columns[k]]; kind < KINDS; kind++)
            ends[kind + 1]++;
    int skipped = ends[BOTH];
    m->parts[0] = eig_tile_of(eig_array_new(m->run, m->upper, ends[LOWER], false));
    m->parts[1] = eig_tile_of(eig_array_new(m->run, lower, count - skipped, false));

    double *poles = EIG_NEW(m->run, double, 4 * (size_t)count), *z = poles + count;
    for (int k = 0; k < count; k++) {
        int j = m->columns[k], place = places[k] = ends[m->reaches[j]]++;
        poles[k] = m->values[j];
        z[k] = m->z[j];
        if (m->reaches[j] != LOWER)
            cblas_dcopy(m->upper, eig_tile_column(m->y, j), 1, eig_tile_column(m->parts[0], place), 1);
        if (m->reaches[j] != UPPER)
            cblas_dcopy(lower, eig_tile_column(m->y, j) + m->upper, 1, eig_tile_column(m->parts[1], place - skipped),
                        1);
    }
    m->secular = (eig_secular){count, poles, z, 2 * length * length, z + count, z + 2 * count, places};
}

/* The new pairs are to take the first places, so the deflated ones there move into places that have come free. */
static void make_room(const merger *m) {
    for (int j = 0, vacant = m->secular.n; j < m->secular.n; j++) {
        if (m->reaches[j] != DEFLATED)
            continue;
        while (m->reaches[vacant] == DEFLATED)
            vacant++;
        cblas_dcopy(m->n, eig_tile_column(m->y, j), 1, eig_tile_column(m->y, vacant), 1);
        m->values[vacant++] = m->values[j];
    }
}

static void do_stage(const void *job, int piece, void *scratch) {
    const merger *m = job;
    const eig_kernels *kernels = eig_kernels_of(m->run);
    int count = m->secular.n, first = piece * STRIP, roots = EIG_MIN(STRIP, count - first);
    kernels->secular(&m->secular, m->stage, first, scratch);
    if (m->stage != EIG_SECULAR_VECTORS)
        return;
    eig_tile u = {scratch, roots, count, STRIP}, image = {eig_tile_column(u, count), roots, m->n, STRIP};
    for (int side = 0; side < 2; side++) {
        eig_tile part = m->parts[side];
        eig_tile weights = {eig_tile_column(u, side ? count - part.columns : 0), roots, part.columns, STRIP};
        kernels->typed->product("NT", 1, weights, part, 0,
                                (eig_tile){eig_tile_column(image, side ? m->upper : 0), roots, part.rows, STRIP});
    }
    kernels->typed->adjoint(image, eig_tile_column(m->y, first), m->y.stride);
}

/* The entry between the blocks, and what was taken off the diagonal beside it, are z zᵀ in their vectors' basis. */
static void merge(merger m, double between) {
    size_t mark = eig_arena_mark(m.run->arena);
    double root = sqrt(fabs(between)), length = M_SQRT2 * root;
    m.z = EIG_NEW(m.run, double, m.n);
    m.reaches = EIG_NEW(m.run, reach, m.n);
    for (int j = 0; j < m.n; j++) {
        const double *column = eig_tile_column(m.y, j);
        m.reaches[j] = j < m.upper ? UPPER : LOWER;
        m.z[j] = j < m.upper ? root * column[m.upper - 1] : copysign(root, between) * column[m.upper];
    }
    int count = deflate(&m, length);
    set_aside(&m, count, length);
    make_room(&m);
    for (m.stage = EIG_SECULAR_ROOTS; m.stage <= EIG_SECULAR_VECTORS; m.stage++) {
        bool multiplies = m.stage == EIG_SECULAR_VECTORS;
        eig_spread(m.run, (eig_pieces){do_stage, &m, eig_piece_count(count, STRIP),
                                       (multiplies ? m.n : SECULAR_COST) * STRIP * count,
                                       .scratch = multiplies ? (size_t)(count + m.n) * STRIP * sizeof(double) : 0});
    }
    for (int j = 0; j < count; j++)
        m.values[j] = m.secular.origins[j] + m.secular.offsets[j];
    eig_arena_release(m.run->arena, mark);
}

static eig_tile diagonal_block(eig_array y, int first, int end) {
    return (eig_tile){(double *)eig_array_columns(y, first, 1).values + first, end - first, end - first,
                      (size_t)y.rows};
}

/* `values` has the diagonal, and takes the eigenvalues. */
static void solve_leaf(eig_run *run, double *values, const double *e, eig_tile y) {
    size_t mark = eig_arena_mark(run->arena);
    double own[LARGEST_LEAF] = {0};
    memcpy(own, e, (size_t)(y.rows - 1) * sizeof *own);
    eig_tridiagonal leaf = {.t = {y.rows, values, .e = own}, .norm = 1};
    eig_array vectors;
    eig_spectrum spectrum = eig_tridiagonal_qr(run, &(eig_task){0}, &leaf, EIG_QR_WILKINSON, &(eig_pairs){0}, &vectors);
    for (int j = 0; j < y.columns; j++) {
        values[j] = spectrum.values[j];
        memcpy(eig_tile_column(y, j), eig_array_columns(vectors, j, 1).values, (size_t)y.rows * sizeof(double));
    }
    eig_arena_release(run->arena, mark);
}

static int first_row(int n, int leaves, int leaf) {
    return (int)((long)n * leaf / leaves);
}

eig_spectrum eig_tridiagonal_divide(eig_run *run, const eig_tridiagonal *t, eig_array *y) {
    int n = t->t.n, leaves = 1, exponent = ilogb(t->norm);
    while (leaves * LARGEST_LEAF < n)
        leaves *= 2;
    double *d = EIG_NEW(run, double, 2 * (size_t)n), *e = d + n;
    for (int i = 0; i < n; i++) {
        d[i] = ldexp(t->t.d[i], -exponent);
        e[i] = ldexp(t->t.e[i], -exponent);
    }
    for (int leaf = 1; leaf < leaves; leaf++) {
        int row = first_row(n, leaves, leaf);
        d[row - 1] -= fabs(e[row - 1]);
        d[row] -= fabs(e[row - 1]);
    }

    *y = eig_array_zeros(run, n, n, false);
    for (int span = 1; span <= leaves; span *= 2)
        for (int leaf = 0; leaf < leaves; leaf += span) {
            int first = first_row(n, leaves, leaf), middle = first_row(n, leaves, leaf + span / 2);
            eig_tile block = diagonal_block(*y, first, first_row(n, leaves, leaf + span));
            if (span == 1)
                solve_leaf(run, d + first, e + first, block);
            else
                merge((merger){run, block.rows, middle - first, d + first, .y = block}, e[middle - 1]);
        }
    eig_array_ldexp((eig_array){n, 1, false, d}, exponent);
    return (eig_spectrum){n, d, NULL};
}
