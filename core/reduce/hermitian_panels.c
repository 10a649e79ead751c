/* Householder's reduction of a large Hermitian matrix (Dongarra, Sorensen and Hammarling, J. Comput. Appl. Math. 27,
 * 1989): 4n³/3 operations. A panel of reflectors is found from the matrix as it was before them, with corrections; then
 * A ← A − V Wᴴ − W Vᴴ is one product.
 *
 * The work is on a copy of the lower triangle, padded with zeros to whole blocks so that every column is aligned. */
#include "core/linalg/passes.h"
#include "core/linalg/scaling.h"
#include "core/reduce/tridiagonal.h"
#include "core/spread.h"

/* The corrections grow with the panel and are bound by the cache, so it is narrow. A piece of the update has PIECE
 * rows, which the product kernel takes whole. */
enum { BLOCK = EIG_DIAGONAL_BLOCK, PANEL = 16, PIECE = EIG_STRIP_DOUBLES };

/* Columns whose distance in bytes is a multiple of this would crowd into a few sets of the cache. */
enum { CROWDED_STRIDE = 1024 };

/* The reduction's own rounding errors, in units of ε‖A‖_F. */
static const double NOISE = 4;

typedef struct {
    const eig_typed_kernels *kernels;
    int n, padded, stride;
    const scalar *source;
    scalar *a;
    scalar *pairs;   /* the columns v₀, w₀, v₁, w₁, ... */
    scalar *swapped; /* the adjoint of w₀, v₀, w₁, v₁, ... */
    int next;        /* the first column after the panel */
} reduction;

static int block_start(int i) {
    return i - i % BLOCK;
}

static eig_tile pairs_from(const reduction *r, int row, int reflectors) {
    return tile_at(r->pairs + row, r->padded - row, 2 * reflectors, r->stride);
}

static void copy_columns(const void *job, int piece, void *scratch) {
    (void)scratch;
    const reduction *r = job;
    for (int j = piece * PIECE; j < EIG_MIN((piece + 1) * PIECE, r->padded); j++) {
        int top = block_start(j), count = j < r->n ? r->n - top : 0;
        if (count > 0)
            copy(count, &AT(r->source, r->n, top, j), &AT(r->a, r->stride, top, j));
        set_zero(r->padded - top - count, &AT(r->a, r->stride, top + count, j));
    }
}

static reduction begin(eig_run *run, const eig_operand *a) {
    reduction r = {.kernels = kernels_of(run), .n = a->n, .padded = block_start(a->n + BLOCK - 1)};
    r.stride = r.padded + ((size_t)r.padded * sizeof(scalar) % CROWDED_STRIDE ? 0 : BLOCK);
    r.a = eig_array_new(run, r.stride, r.padded, EIG_COMPLEX).values;
    scalar *dense = eig_is_sparse(a) ? eig_dense_copy(run, a, false).values : NULL;
    r.source = dense ? dense : a->values;
    eig_spread(run,
               (eig_pieces){copy_columns, &r, eig_piece_count(r.padded, PIECE), .cost = 40.0 * PARTS * r.n * PIECE});
    eig_free(run, dense);
    return r;
}

/* Column c gets what the panel's first reflectors do to it. */
static void bring_up_to_date(const reduction *r, int c, int reflectors) {
    scalar weights[2 * PANEL];
    for (int i = 0; i < 2 * reflectors; i++)
        weights[i] = -conjugate(AT(r->pairs, r->stride, c, i ^ 1));
    int top = block_start(c);
    r->kernels->pass(EIG_PASS_PLAIN, pairs_from(r, top, reflectors), weights, &AT(r->a, r->stride, top, c));
}

/* w = τ A v − |τ|² (vᴴ A v) v / 2, for the reflector j of the panel, which is in column c. */
static void find_pair(eig_run *run, const reduction *r, eig_passes *passes, int c, int j, scalar tau) {
    int top = block_start(c + 1), rows = r->padded - top;
    scalar *v = &AT(r->pairs, r->stride, top, 2 * j), *w = v + r->stride, overlaps[2 * PANEL], weights[2 * PANEL];
    copy(rows, &AT(r->a, r->stride, top, c), v);
    set_zero(c + 1 - top, v);
    v[c + 1 - top] = 1;
    GENERIC(eig_passes_multiply)
    (run, passes, EIG_PASS_HERMITIAN, tile_at(&AT(r->a, r->stride, top, top), rows, rows, r->stride), v, w);

    set_zero(2 * j, overlaps);
    r->kernels->pass(EIG_PASS_ADJOINT, pairs_from(r, top, j), v, overlaps);
    for (int i = 0; i < 2 * j; i++)
        weights[i] = -overlaps[i ^ 1];
    r->kernels->pass(EIG_PASS_PLAIN, pairs_from(r, top, j), weights, w);
    set_zero(c + 1 - top, w);
    scale(rows, tau, w);
    axpy(rows, -real_part(tau * dot(rows, w, v)) / 2, v, w);
}

static void update_rows(const void *job, int piece, void *scratch) {
    (void)scratch;
    const reduction *r = job;
    int first = r->next + piece * PIECE, end = EIG_MIN(first + PIECE, r->padded);
    r->kernels->product("NN", -1, tile_at(r->pairs + first, end - first, 2 * PANEL, r->stride),
                        tile_at(r->swapped, 2 * PANEL, end - r->next, 2 * PANEL), 1,
                        tile_at(&AT(r->a, r->stride, first, r->next), end - first, end - r->next, r->stride));
    for (int i = first; i < end; i += BLOCK)
        mirror_lower_triangle(BLOCK, &AT(r->a, r->stride, i, i), r->stride);
}

static void update(eig_run *run, const reduction *r) {
    int rows = r->padded - r->next;
    r->kernels->adjoint(pairs_from(r, r->next, PANEL), (double *)r->swapped, 2 * PANEL * PARTS);
    for (int k = 0; k < 2 * PANEL * rows; k += 2) {
        scalar v = r->swapped[k];
        r->swapped[k] = r->swapped[k + 1];
        r->swapped[k + 1] = v;
    }
    eig_spread(
        run, (eig_pieces){update_rows, r, eig_piece_count(rows, PIECE), .cost = 2 * OPERATION * PIECE * PANEL * rows});
}

static void reduce_panel(eig_run *run, reduction *r, eig_passes *passes, scalar *tau) {
    int n = r->n, first = r->next;
    r->next = EIG_MIN(first + PANEL, n);
    for (int c = first; c < r->next; c++) {
        bring_up_to_date(r, c, c - first);
        tau[c] = c < n - 2 ? householder(n - c - 1, &AT(r->a, r->stride, c + 1, c)) : 0;
        if (c + 1 < n)
            find_pair(run, r, passes, c, c - first, tau[c]);
    }
    if (r->next < n)
        update(run, r);
    eig_emit_reduced_columns(run, first, EIG_MIN(r->next, n - 2));
    eig_tick(run, 0, 0.3 * (1 - pow(1 - (double)r->next / n, 3)));
}

/* Whether nothing but noise is off the diagonal from the panel's last subdiagonal entry on. */
static bool has_flat_tail(const reduction *r, double noise) {
    double square = squared_modulus(AT(r->a, r->stride, r->next, r->next - 1));
    for (int j = r->next; j < r->n && 2 * square <= noise * noise; j++)
        square += pow(norm2(r->n - j - 1, &AT(r->a, r->stride, j + 1, j)), 2);
    return 2 * square <= noise * noise;
}

/* In a graded matrix, what is far below the norm need not be noise. */
eig_transform GENERIC(eig_hermitian_panels)(eig_run *run, const eig_operand *a, bool drop_noise) {
    int n = a->n;
    reduction r = begin(run, a);
    scalar *tau = new_matrix(run, n, 1);
    size_t mark = eig_arena_mark(run->arena);
    eig_passes passes = GENERIC(eig_passes_new)(run, r.padded);
    r.pairs = new_matrix(run, r.stride, 2 * PANEL);
    r.swapped = EIG_NEW(run, scalar, (size_t)r.padded * 2 * PANEL);

    for (bool is_flat = false; r.next < n && !(is_flat && drop_noise);) {
        reduce_panel(run, &r, &passes, tau);
        is_flat = drop_noise && r.next < n && has_flat_tail(&r, NOISE * EIG_EPS * a->norm);
        if (is_flat)
            drop_noise = eig_is_well_scaled(run, a);
    }
    for (int i = r.next; i < n; i++)
        AT(r.a, r.stride, i, i - 1) = 0;
    eig_arena_release(run->arena, mark);
    return (eig_transform){.reflectors = view(r.a, r.stride, n), .tau = tau, .count = EIG_MIN(r.next, n - 2)};
}
