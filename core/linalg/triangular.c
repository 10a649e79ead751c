/* Each takes n² operations a vector, in strips. */
#include "core/linalg/triangular.h"

#include "core/linalg/strip.h"

enum { PANEL = 24 };

typedef struct {
    const eig_typed_kernels *kernels;
    eig_array matrix, x;
    double *forms;
    int block; /* the first column of the one that a congruence has reached */
} job;

static eig_tile part_of(eig_array a, int row, int column, int rows, int columns) {
    return tile_at(&AT((scalar *)a.values, a.rows, row, column), rows, columns, a.rows);
}

static void spread_strips(eig_run *run, void (*work)(const void *, int, void *), const job *j, double share) {
    int n = j->x.rows;
    eig_spread(run, (eig_pieces){work, j, eig_piece_count(j->x.columns, STRIP), share * OPERATION * STRIP * n * n,
                                 .scratch = strip_bytes(n + PANEL)});
}

static void divide_component(const job *j, scalar *strip, int i) {
    double *parts = strip_part(strip, i, 1).values, factor = 1 / *part_of(j->matrix, i, i, 1, 1).values;
    for (int k = 0; k < EIG_STRIP_DOUBLES; k++)
        parts[k] *= factor;
}

/* ---- Back substitution ---- */

/* Takes the components from `known` up to `end` out of those from `first` up to `known`. */
static void eliminate_upwards(const job *j, scalar *strip, int first, int known, int end) {
    j->kernels->product("NN", -1, strip_part(strip, known, end - known),
                        part_of(j->matrix, known, first, end - known, known - first), 1,
                        strip_part(strip, first, known - first));
}

static void back_solve_strip(const void *argument, int piece, void *strip) {
    const job *j = argument;
    strip_load(j->kernels, strip_columns(j->x, piece), strip);
    for (int end = j->x.rows, first; end > 0; end = first) {
        first = EIG_MAX(end - PANEL, 0);
        eliminate_upwards(j, strip, first, end, j->x.rows);
        for (int i = end - 1; i >= first; i--) {
            eliminate_upwards(j, strip, i, i + 1, end);
            divide_component(j, strip, i);
        }
    }
    strip_store(j->kernels, strip, strip_columns(j->x, piece));
}

void GENERIC(eig_triangular_back_solve)(eig_run *run, eig_array l, eig_array x) {
    spread_strips(run, back_solve_strip, &(job){kernels_of(run), l, .x = x}, 1);
}

/* ---- The congruence ----
 *
 * Two solves would leave two triangles that differ, and with an ill conditioned L neither is backward stable. So the
 * symmetry is kept throughout (Poulson, van de Geijn and Bennighof, FLAME Working Note 56, 2011). */

/* A₂₂ −= A₂₁ L₂₁ᴴ + L₂₁ A₂₁ᴴ, for some rows of its lower triangle. */
static void update_rows(const void *argument, int piece, void *scratch) {
    (void)scratch;
    const job *j = argument;
    int next = j->block + STRIP, first = next + piece * STRIP, rows = EIG_MIN(STRIP, j->x.rows - first);
    eig_tile target = part_of(j->x, first, next, rows, first + rows - next);
    for (int side = 0; side < 2; side++)
        j->kernels->product("NC", -1, part_of(side ? j->matrix : j->x, first, j->block, rows, STRIP),
                            part_of(side ? j->x : j->matrix, next, j->block, target.columns, STRIP), 1, target);
}

/* All for one block of columns, but the solve with the rest of L. */
static void reduce_block(eig_run *run, const job *j) {
    int n = j->x.rows, k = j->block, width = EIG_MIN(STRIP, n - k), rest = n - k - width;
    scalar *corner = &AT((scalar *)j->x.values, n, k, k), *factor = &AT((scalar *)j->matrix.values, n, k, k);
    BY_TYPE(LAPACKE_dsygst_work, LAPACKE_zhegst_work)(LAPACK_COL_MAJOR, 1, 'L', width, corner, n, factor, n);
    mirror_lower_triangle(width, corner, n);
    if (rest == 0)
        return;
    BLAS(trsm)
    (CblasColMajor, CblasRight, CblasLower, CblasConjTrans, CblasNonUnit, rest, width, BLAS_SCALAR(1), factor, n,
     corner + width, n);
    eig_tile a11 = tile_at(corner, width, width, n), a21 = tile_at(corner + width, rest, width, n);
    eig_tile l21 = tile_at(factor + width, rest, width, n);
    j->kernels->product("NN", -0.5, l21, a11, 1, a21);
    eig_spread(
        run, (eig_pieces){update_rows, j, eig_piece_count(rest, STRIP), .cost = 2 * OPERATION * STRIP * STRIP * rest});
    j->kernels->product("NN", -0.5, l21, a11, 1, a21);
}

/* Takes the components from `known` up to `first` out of those from `first` up to `end`. */
static void eliminate_downwards(const job *j, scalar *strip, int known, int first, int end) {
    j->kernels->product("NC", -1, strip_part(strip, known, first - known),
                        part_of(j->matrix, first, known, end - first, first - known), 1,
                        strip_part(strip, first, end - first));
}

/* A₂₁ ← L₂₂⁻¹ A₂₁. The strip is then A₁₂. */
static void finish_block(const void *argument, int piece, void *scratch) {
    const job *j = argument;
    scalar *strip = scratch;
    int n = j->x.rows, k = piece * STRIP, next = k + STRIP;
    if (next >= n)
        return;
    strip_load(j->kernels, part_of(j->x, next, k, n - next, STRIP), &AT(strip, STRIP, 0, next));
    for (int first = next, end; first < n; first = end) {
        end = EIG_MIN(first + PANEL, n);
        for (int i = first; i < end; i++) {
            eliminate_downwards(j, strip, first, i, i + 1);
            divide_component(j, strip, i);
            copy(STRIP, &AT(strip, STRIP, 0, i), &AT((scalar *)j->x.values, n, k, i));
        }
        eliminate_downwards(j, strip, first, end, n);
    }
    strip_store(j->kernels, &AT(strip, STRIP, 0, next), part_of(j->x, next, k, n - next, STRIP));
}

void GENERIC(eig_triangular_congruence)(eig_run *run, eig_array l, eig_array a) {
    job j = {kernels_of(run), l, .x = a};
    for (j.block = 0; j.block < a.rows; j.block += STRIP)
        reduce_block(run, &j);
    spread_strips(run, finish_block, &j, 1.0 / 3);
}

/* ---- Quadratic forms ---- */

static void measure_strip(const void *argument, int piece, void *strip) {
    const job *j = argument;
    int n = j->x.rows;
    eig_tile columns = strip_columns(j->x, piece);
    strip_load(j->kernels, columns, strip);
    double sums[EIG_STRIP_DOUBLES] = {0};
    for (int first = 0, end; first < n; first = end) {
        end = EIG_MIN(first + PANEL, n);
        eig_tile own = strip_part(strip, first, end - first), image = strip_part(strip, n, own.columns);
        j->kernels->product("NN", 1, own, part_of(j->matrix, first, first, own.columns, own.columns), 0, image);
        j->kernels->product("NN", 2, strip_part(strip, end, n - end),
                            part_of(j->matrix, end, first, n - end, own.columns), 1, image);
        for (int i = 0; i < own.columns; i++)
            for (int k = 0; k < EIG_STRIP_DOUBLES; k++)
                sums[k] += eig_tile_column(own, i)[k] * eig_tile_column(image, i)[k];
    }
    for (int l = 0; l < columns.columns; l++)
        j->forms[piece * STRIP + l] = BY_TYPE(sums[l], sums[2 * l] + sums[2 * l + 1]);
}

void GENERIC(eig_hermitian_forms)(eig_run *run, eig_array b, eig_array x, double *forms) {
    spread_strips(run, measure_strip, &(job){kernels_of(run), b, x, .forms = forms}, 1);
}
