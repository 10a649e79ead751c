#include "core/problem/symmetry.h"

#include "core/kernels/kernels.h"
#include "core/linalg/cost.h"
#include "core/linalg/scaling.h"
#include "core/spread.h"

#include <stdatomic.h>

/* What rounding leaves in one entry, beside the envelope. */
static const double ENTRY_ROUNDING = 2 * EIG_ROUNDING_SKEW;

/* A tile and its mirror image fit the first cache. */
enum { SIDE = 32 };

typedef struct {
    const eig_kernels *kernels;
    const eig_operand *a;
    atomic_bool *differs;
} comparison;

/* Whether the tile that begins in row i and column j is the adjoint of its mirror image. */
static bool matches_mirror(const comparison *c, int i, int j) {
    _Alignas(64) double turned[2 * SIDE * SIDE];
    const eig_operand *a = c->a;
    int parts = a->is_complex ? 2 : 1, rows = EIG_MIN(SIDE, a->n - i), columns = EIG_MIN(SIDE, a->n - j);
    eig_tile whole = eig_tile_of(eig_operand_values(a));
    eig_tile mirror = {eig_tile_column(whole, i) + parts * j, parts * columns, rows, whole.stride};
    c->kernels->typed[a->is_complex].adjoint(mirror, turned, 2 * SIDE);
    double differs = 0;
    for (int k = 0; k < columns; k++)
        for (int l = 0; l < parts * rows; l++)
            differs = eig_tile_column(whole, j + k)[parts * i + l] != turned[2 * SIDE * k + l] ? 1 : differs;
    return !differs;
}

static void compare_tiles_beneath(const void *job, int piece, void *scratch) {
    (void)scratch;
    const comparison *c = job;
    for (int i = (piece + 1) * SIDE; i < c->a->n && !atomic_load(c->differs); i += SIDE)
        if (!matches_mirror(c, i, piece * SIDE))
            atomic_store(c->differs, true);
}

/* The tiles on the diagonal go first: most other matrices fail there, before any helper is woken. */
static bool is_dense_hermitian(eig_run *run, const eig_operand *a) {
    atomic_bool differs = false;
    comparison c = {eig_kernels_of(run), a, &differs};
    for (int j = 0; j < a->n; j += SIDE)
        if (!matches_mirror(&c, j, j))
            return false;
    int pieces = eig_piece_count(a->n, SIDE);
    eig_spread(run, (eig_pieces){compare_tiles_beneath, &c, pieces - 1, .cost = eig_product_cost(a) / pieces});
    return !atomic_load(&differs);
}

/* Column by column, the entries of row i come in the order of those of column i, if the pattern is symmetric too. */
static bool mirrors_itself(eig_run *run, const eig_operand *a) {
    int *next = memcpy(EIG_NEW(run, int, a->n), a->column_start, (size_t)a->n * sizeof(int));
    bool mirrors = true;
    for (int j = 0; mirrors && j < a->n; j++)
        for (int k = a->column_start[j]; mirrors && k < a->column_start[j + 1]; k++) {
            int i = a->row_index[k], mirror = next[i]++;
            mirrors = mirror < a->column_start[i + 1] && a->row_index[mirror] == j &&
                      eig_entry(a, (size_t)k) == conj(eig_entry(a, (size_t)mirror));
        }
    eig_free(run, next);
    return mirrors;
}

bool eig_is_exactly_hermitian(eig_run *run, const eig_operand *a) {
    if (eig_is_sparse(a) && mirrors_itself(run, a))
        return true;
    if (!eig_is_sparse(a))
        return is_dense_hermitian(run, a);
    for (int j = 0; j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++)
            if (eig_entry(a, k) != conj(eig_entry_at(a, j, eig_row_of(a, j, k))))
                return false;
    return true;
}

static double difference_at(const eig_operand *a, int j, size_t k) {
    return eig_abs(eig_entry(a, k) - conj(eig_entry_at(a, j, eig_row_of(a, j, k))));
}

/* Most matrices fail this at their first entries. */
static bool is_hermitian_in_norm(const eig_operand *a) {
    double square = 0;
    for (int j = 0; j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++) {
            double share = difference_at(a, j, k) / a->norm;
            square += share * share;
            if (square > EIG_ROUNDING_SKEW * EIG_ROUNDING_SKEW)
                return false;
        }
    return true;
}

/* Beside the norm alone, one large entry would hide a plainly nonsymmetric block of small ones. */
static double largest_difference(eig_run *run, const eig_operand *a, const eig_operand *hermitian_part) {
    size_t mark = eig_arena_mark(run->arena);
    const double *sizes = eig_envelope_of(run, hermitian_part).rows;
    double largest = 0;
    for (int j = 0; j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++)
            largest = fmax(largest, difference_at(a, j, k) / sizes[eig_row_of(a, j, k)] / sizes[j]);
    eig_arena_release(run->arena, mark);
    return largest;
}

eig_asymmetry eig_find_symmetry(eig_run *run, eig_operand *a) {
    a->hermitian = eig_is_exactly_hermitian(run, a);
    bool asked = run->options->symmetrize;
    bool forgives_rounding = !eig_wants_closed_forms(run->options);
    if (a->hermitian || (!asked && !(forgives_rounding && is_hermitian_in_norm(a))))
        return (eig_asymmetry){0};

    eig_operand adjoint = eig_operand_adjoint(run, a);
    eig_operand skew = eig_operand_sum(run, 0.5, a, -0.5, &adjoint);
    eig_operand_free(run, &skew);
    eig_operand part = eig_operand_sum(run, 0.5, a, 0.5, &adjoint);
    eig_operand_free(run, &adjoint);
    part.hermitian = true;
    eig_asymmetry change = asked ? (eig_asymmetry){0} : (eig_asymmetry){skew.norm, largest_difference(run, a, &part)};
    if (change.share > ENTRY_ROUNDING) {
        eig_operand_free(run, &part);
        return (eig_asymmetry){0};
    }
    if (!asked)
        eig_warn(
            run, "symmetrized",
            "The matrix differs from its adjoint by rounding alone (%.1e of its norm), and was solved as Hermitian.",
            skew.norm / a->norm);
    *a = part;
    return change;
}
