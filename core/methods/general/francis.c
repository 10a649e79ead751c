/* Francis's double-shift sweep: a bulge is chased down the subdiagonal by reflectors of order three.
 *
 * The chase needs only a few rows and columns about the diagonal. So it goes CHUNK steps at a time, and those
 * reflectors reach the rest afterwards, each row or column in one pass. */
#include "core/methods/general/sweeps.h"

#define H(i, j) AT(m->h, m->n, i, j)

/* With the two rows that follow them, they fill whole vectors. */
enum { CHUNK = BY_TYPE(14, 6) };

/* A chain of `count` reflectors, on the rows from x on. */
static void chain_on_rows(const hessenberg *m, int columns, scalar *x, const reflector *chain, int count) {
    enum { GROUP = 96 / PARTS };
    const eig_typed_kernels *kernels = kernels_of(m->run);
    _Alignas(64) scalar turned[GROUP * (CHUNK + 2)];
    for (int j = 0; j < columns; j += GROUP) {
        eig_tile part = tile_at(&AT(x, m->n, 0, j), count + 2, EIG_MIN(GROUP, columns - j), m->n);
        eig_tile adjoint = tile_at(turned, part.columns, count + 2, GROUP);
        kernels->adjoint(part, adjoint.values, adjoint.stride);
        kernels->chain(adjoint, chain);
        kernels->adjoint(adjoint, part.values, part.stride);
    }
}

/* The three nonzero entries of (H − σ₀)(H − σ₁) e₀, scaled against overflow and underflow. */
static void first_column(const hessenberg *m, const eig_complex shifts[2], scalar x[3]) {
    int k = m->low;
    double size = fmax(eig_abs(H(k, k) - shifts[1]) + modulus(H(k + 1, k)), DBL_MIN);
    scalar below = H(k + 1, k) / size;
    x[0] = below * H(k, k + 1) + to_scalar((H(k, k) - shifts[0]) * ((H(k, k) - shifts[1]) / size));
    x[1] = below * to_scalar((H(k, k) - shifts[0]) + (H(k + 1, k + 1) - shifts[1]));
    x[2] = below * H(k + 2, k + 1);
}

void GENERIC(eig_move_bulge)(const hessenberg *m, span window, const eig_complex shifts[2], passage *p) {
    int n = m->n, top = window.first, stop = p->from + chain_length(m, p);
    scalar introduced[3];
    if (p->from == m->low)
        first_column(m, shifts, introduced);
    for (int first = p->from; first < stop; first += CHUNK) {
        int count = EIG_MIN(CHUNK, stop - first), end = first + count + 2;
        reflector *chain = p->chain + (first - p->from);
        eig_tile near = tile_at(&H(first, first), EIG_MIN(end, m->high) + 1 - first, count + 2, n);
        kernels_of(m->run)->chase(near, first == m->low ? introduced : &H(first, first - 1), chain);
        if (end < window.end)
            chain_on_rows(m, window.end - end, &H(first, end), chain, count);
        kernels_of(m->run)->chain(tile_at(&H(top, first), first - top, count + 2, n), chain);
    }
    if (p->to < m->high)
        return;
    p->last = givens(H(stop, stop - 1), H(m->high, stop - 1));
    rotate_rows(window.end - stop + 1, &H(stop, stop - 1), &H(m->high, stop - 1), (size_t)n, p->last);
    rotate_columns(m->high + 1 - top, &H(top, stop), &H(top, m->high), p->last);
    H(m->high, stop - 1) = 0;
}

void GENERIC(eig_replay_passage)(const hessenberg *m, const passage *p, eig_tile x, int first) {
    eig_tile columns = {eig_tile_column(x, p->from - first), x.rows, chain_length(m, p) + 2, x.stride};
    kernels_of(m->run)->chain(columns, p->chain);
    if (p->to == m->high)
        rotate_columns(x.rows / PARTS, (scalar *)eig_tile_column(x, m->high - 1 - first),
                       (scalar *)eig_tile_column(x, m->high - first), p->last);
}

void GENERIC(eig_francis_sweep)(const hessenberg *m, const eig_complex shifts[2]) {
    passage p = {.from = m->low, .to = m->high, .chain = (reflector *)m->work};
    GENERIC(eig_move_bulge)(m, (span){0, m->n}, shifts, &p);
    if (m->z)
        GENERIC(eig_replay_passage)(m, &p, tile_at(m->z, m->n, m->n, m->n), 0);
}
