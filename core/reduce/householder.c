/* Householder's reduction to Hessenberg form (Golub and Van Loan, Matrix Computations, §7.4): 10n³/3 operations.
 *
 * A small matrix goes a column at a time, so that each stage can be shown. A large one goes by panels, with four
 * fifths of the work in products of matrices (Quintana-Ortí and van de Geijn, ACM Trans. Math. Softw. 32, 2006). */
#include "core/linalg/passes.h"
#include "core/linalg/strip.h"
#include "core/reduce/block_reflector.h"
#include "core/reduce/hessenberg.h"

/* A piece of an update has so many columns, or rows. */
enum { PANEL = STRIP, PIECE = 96 / PARTS };

static void emit_column(eig_run *run, int n, const scalar *a, int column) {
    eig_step step = {.phase = EIG_REDUCE, .fields = EIG_HAS_COLUMN, .iteration = column + 1, .p = column};
    scalar *shown = run->trace == EIG_TRACE_FULL ? new_matrix(run, n, n) : NULL;
    for (int j = 0; shown && j < n; j++)
        copy(j <= column ? j + 2 : n, &AT(a, n, 0, j), &AT(shown, n, 0, j));
    step.matrix = view(shown, n, n);
    eig_emit(run, &step);
    eig_free(run, shown);
}

static void reduce_column(const eig_typed_kernels *kernels, int n, scalar *a, int k, scalar *tau, bool hermitian) {
    int length = n - k - 1, top = hermitian ? k + 1 : 0;
    scalar *v = &AT(a, n, k + 1, k), w[EIG_FULL_TRACE_MAX_ORDER];
    *tau = householder(length, v);
    scalar beta = v[0];
    v[0] = 1;
    eig_tile vector = tile_at(v, length, 1, n), rows = tile_at(v + n, length, length, n);
    eig_tile columns = tile_at(&AT(a, n, top, k + 1), n - top, length, n);

    set_zero(n, w);
    kernels->pass(EIG_PASS_ADJOINT, rows, v, w);
    scale(length, *tau, w);
    kernels->product("NC", -1, vector, tile_at(w, length, 1, n), 1, rows);
    set_zero(n, w);
    kernels->pass(EIG_PASS_PLAIN, columns, v, w);
    scale(n - top, *tau, w);
    kernels->product("NC", -1, tile_at(w, n - top, 1, n), vector, 1, columns);

    v[0] = beta;
    for (int j = k + 1; hermitian && j < n; j++)
        AT(a, n, k, j) = j == k + 1 ? conjugate(beta) : 0;
}

/* The reflectors of `width` columns from k on, which act on the `rows` beneath row k. */
typedef struct {
    const eig_typed_kernels *kernels;
    int n, k, width, rows;
    scalar *a;
    scalar *v, *y, *u; /* V, then Y = A V T in those rows, and U = (V T)ᴴ as a strip */
    scalar t[PANEL * PANEL];
} panel;

static eig_tile first_columns(const panel *p, const scalar *x, int count) {
    return tile_at(x, p->rows, count, p->n);
}

/* Column j of the panel gets the similarity of those before it. */
static void bring_up_to_date(const panel *p, int j, scalar *column) {
    scalar w[PANEL];
    for (int i = 0; i < j; i++)
        w[i] = -conjugate(AT(p->v, p->n, j - 1, i));
    p->kernels->pass(EIG_PASS_PLAIN, first_columns(p, p->y, j), w, column);
    set_zero(j, w);
    p->kernels->pass(EIG_PASS_ADJOINT, first_columns(p, p->v, j), column, w);
    for (int i = j - 1; i >= 0; i--)
        w[i] = -dot(i + 1, &AT(p->t, PANEL, 0, i), w);
    p->kernels->pass(EIG_PASS_PLAIN, first_columns(p, p->v, j), w, column);
}

static void reduce_panel(eig_run *run, panel *p, eig_passes *passes, scalar *tau) {
    int n = p->n;
    for (int j = 0; j < p->width; j++) {
        scalar *column = &AT(p->a, n, p->k + 1, p->k + j), *v = &AT(p->v, n, 0, j), *y = &AT(p->y, n, 0, j);
        bring_up_to_date(p, j, column);
        tau[j] = householder(p->rows - j, column + j);
        set_zero(j, v);
        copy(p->rows - j, column + j, v + j);
        v[j] = 1;

        scalar *overlaps = &AT(p->t, PANEL, 0, j), w[PANEL];
        set_zero(j, overlaps);
        p->kernels->pass(EIG_PASS_ADJOINT, first_columns(p, p->v, j), v, overlaps);
        GENERIC(eig_passes_multiply)
        (run, passes, EIG_PASS_PLAIN, tile_at(column + n, p->rows, p->rows - j, n), v + j, y);
        for (int i = 0; i < j; i++)
            w[i] = -overlaps[i];
        p->kernels->pass(EIG_PASS_PLAIN, first_columns(p, p->y, j), w, y);
        scale(p->rows, tau[j], y);
        extend_block_reflector(PANEL, p->t, j, tau[j]);
    }
    p->kernels->product("CC", 1, tile_at(p->t, p->width, p->width, PANEL), first_columns(p, p->v, p->width), 0,
                        tile_at(p->u, p->width, p->rows, PANEL));
}

/* C ← (I − V U)(C − Y Vᴴ), for some columns to the right of the panel. */
static void update_columns(const void *job, int piece, void *scratch) {
    const panel *p = job;
    int first = p->k + p->width + piece * PIECE, count = EIG_MIN(PIECE, p->n - first);
    eig_tile c = first_columns(p, &AT(p->a, p->n, p->k + 1, first), count),
             w = tile_at(scratch, p->width, count, PANEL);
    eig_tile own_rows = tile_at(p->v + first - p->k - 1, count, p->width, p->n);
    p->kernels->product("NC", -1, first_columns(p, p->y, p->width), own_rows, 1, c);
    p->kernels->product("NN", 1, tile_at(p->u, p->width, p->rows, PANEL), c, 0, w);
    p->kernels->product("NN", -1, first_columns(p, p->v, p->width), w, 1, c);
}

/* R ← R (I − Uᴴ Vᴴ), for some rows above the panel. */
static void update_rows(const void *job, int piece, void *scratch) {
    const panel *p = job;
    int first = piece * PIECE, count = EIG_MIN(PIECE, p->k + 1 - first);
    eig_tile r = tile_at(&AT(p->a, p->n, first, p->k + 1), count, p->rows, p->n);
    eig_tile w = tile_at(scratch, count, p->width, PIECE);
    p->kernels->product("NC", 1, r, tile_at(p->u, p->width, p->rows, PANEL), 0, w);
    p->kernels->product("NC", -1, w, first_columns(p, p->v, p->width), 1, r);
}

static void reduce_by_panels(eig_run *run, eig_array matrix, scalar *tau) {
    int n = matrix.rows;
    size_t mark = eig_arena_mark(run->arena), scratch = strip_bytes(PIECE);
    eig_passes passes = GENERIC(eig_passes_new)(run, n);
    panel p = {.kernels = kernels_of(run), .n = n, .a = matrix.values};
    p.v = EIG_NEW(run, scalar, (size_t)n * PANEL);
    p.y = EIG_NEW(run, scalar, (size_t)n * PANEL);
    p.u = EIG_NEW(run, scalar, (size_t)n * PANEL);
    for (p.k = 0; p.k < n - 2; p.k += p.width) {
        p.width = EIG_MIN(PANEL, n - 2 - p.k);
        p.rows = n - p.k - 1;
        reduce_panel(run, &p, &passes, tau + p.k);
        double cost = 2 * OPERATION * p.rows * PIECE * p.width; /* of one product */
        eig_spread(run, (eig_pieces){update_rows, &p, eig_piece_count(p.k + 1, PIECE), 2 * cost, .scratch = scratch});
        eig_spread(run, (eig_pieces){update_columns, &p, eig_piece_count(n - p.k - p.width, PIECE), 3 * cost,
                                     .scratch = scratch});
        eig_emit_reduced_columns(run, p.k, p.k + p.width);
        eig_tick(run, cost, 0.3 * (1 - pow((double)p.rows / n, 2)));
    }
    eig_arena_release(run->arena, mark);
}

eig_transform GENERIC(eig_householder_reduce)(eig_run *run, eig_array matrix, bool hermitian) {
    int n = matrix.rows;
    scalar *a = matrix.values, *tau = new_matrix(run, n, 1);
    if (n > EIG_FULL_TRACE_MAX_ORDER)
        reduce_by_panels(run, matrix, tau);
    for (int k = 0; n <= EIG_FULL_TRACE_MAX_ORDER && k < n - 2; k++) {
        reduce_column(kernels_of(run), n, a, k, tau + k, hermitian);
        if (eig_tracing(run))
            emit_column(run, n, a, k);
    }
    return (eig_transform){.reflectors = matrix, .tau = tau, .count = EIG_MAX(n - 2, 0)};
}
