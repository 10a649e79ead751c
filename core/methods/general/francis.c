/* Francis's double-shift sweep: a bulge is chased down the subdiagonal by reflectors of order three.
 *
 * The chase needs only a window about the diagonal. So it goes CHUNK steps at a time, and those reflectors reach the
 * rest of H and Z afterwards, each row or column in one pass. */
#include "core/kernels/kernels.h"
#include "core/methods/general/sweeps.h"

#define H(i, j) AT(m->h, m->n, i, j)

enum { CHUNK = 14 };

/* The Hermitian reflector I − τ v vᴴ with v = (1, v1, v2). */
typedef struct {
    double tau;
    scalar v1, v2;
} reflector;

/* The reflector that takes x to a multiple of e₀, which replaces x[0]. */
static reflector reflector_for(scalar x[3]) {
    double tail = eig_abs(CMPLX(modulus(x[1]), modulus(x[2]))), length = eig_abs(CMPLX(modulus(x[0]), tail));
    if (tail == 0 || length < 0x1p-960)
        return (reflector){0, 0, 0};
    scalar image = -phase(x[0]) * length, head = x[0] - image;
    reflector r = {1 + modulus(x[0]) / length, x[1] / head, x[2] / head};
    x[0] = image;
    return r;
}

static void reflect_columns(int rows, scalar *restrict x, scalar *restrict y, scalar *restrict z, reflector r) {
    for (int i = 0; i < rows; i++) {
        scalar weight = r.tau * (x[i] + y[i] * r.v1 + z[i] * r.v2);
        x[i] -= weight;
        y[i] -= weight * conjugate(r.v1);
        z[i] -= weight * conjugate(r.v2);
    }
}

static void reflect_rows(int columns, scalar *x, int stride, reflector r) {
    for (int j = 0; j < columns; j++, x += stride) {
        scalar weight = r.tau * (x[0] + conjugate(r.v1) * x[1] + conjugate(r.v2) * x[2]);
        x[0] -= weight;
        x[1] -= weight * r.v1;
        x[2] -= weight * r.v2;
    }
}

#if EIG_COMPLEX
/* A chain of `count` reflectors, on the columns or the rows from x on. */
static void chain_on_columns(const hessenberg *m, int rows, scalar *x, const reflector *chain, int count) {
    for (int k = 0; k < count; k++)
        reflect_columns(rows, &AT(x, m->n, 0, k), &AT(x, m->n, 0, k + 1), &AT(x, m->n, 0, k + 2), chain[k]);
}

static void chain_on_rows(const hessenberg *m, int columns, scalar *x, const reflector *chain, int count) {
    enum { GROUP = 16 };
    for (int j = 0; j < columns; j += GROUP)
        for (int k = 0; k < count; k++)
            reflect_rows(EIG_MIN(GROUP, columns - j), &AT(x, m->n, k, j), m->n, chain[k]);
}
#else
static void chain_on_columns(const hessenberg *m, int rows, scalar *x, const reflector *chain, int count) {
    eig_kernels_of(m->run)->chain((eig_tile){x, rows, count + 2, (size_t)m->n}, (const double *)chain);
}

static void chain_on_rows(const hessenberg *m, int columns, scalar *x, const reflector *chain, int count) {
    enum { GROUP = 120 };
    const eig_kernels *kernels = eig_kernels_of(m->run);
    _Alignas(64) double turned[GROUP * (CHUNK + 2)];
    for (int j = 0; j < columns; j += GROUP) {
        double *corner = &AT(x, m->n, 0, j);
        eig_tile part = {corner, count + 2, EIG_MIN(GROUP, columns - j), (size_t)m->n};
        eig_tile transposed = {turned, part.columns, part.rows, GROUP};
        kernels->transpose(part, turned, GROUP);
        kernels->chain(transposed, (const double *)chain);
        kernels->transpose(transposed, corner, part.stride);
    }
}
#endif

/* The three nonzero entries of (H − σ₀)(H − σ₁) e₀, scaled against overflow and underflow. */
static void first_column(const hessenberg *m, const eig_complex shifts[2], scalar x[3]) {
    int k = m->low;
    double size = eig_abs(H(k, k) - shifts[1]) + modulus(H(k + 1, k));
    scalar below = H(k + 1, k) / size;
    x[0] = below * H(k, k + 1) + to_scalar((H(k, k) - shifts[0]) * ((H(k, k) - shifts[1]) / size));
    x[1] = below * to_scalar((H(k, k) - shifts[0]) + (H(k + 1, k + 1) - shifts[1]));
    x[2] = below * H(k + 2, k + 1);
}

void GENERIC(eig_francis_sweep)(const hessenberg *m, const eig_complex shifts[2]) {
    int n = m->n, last = m->high - 1;
    scalar introduced[3];
    first_column(m, shifts, introduced);
    for (int first = m->low; first < last; first += CHUNK) {
        int count = EIG_MIN(CHUNK, last - first), end = first + count + 2; /* of the window */
        reflector chain[CHUNK];
        for (int k = first; k < first + count; k++) {
            scalar *bulge = k == m->low ? introduced : &H(k, k - 1);
            reflector r = chain[k - first] = reflector_for(bulge);
            bulge[1] = bulge[2] = 0;
            reflect_rows(end - k, &H(k, k), n, r);
            reflect_columns(EIG_MIN(k + 3, m->high) + 1 - first, &H(first, k), &H(first, k + 1), &H(first, k + 2), r);
        }
        if (end < n)
            chain_on_rows(m, n - end, &H(first, end), chain, count);
        chain_on_columns(m, first, &H(0, first), chain, count);
        if (m->z)
            chain_on_columns(m, n, &AT(m->z, n, 0, first), chain, count);
    }
    GENERIC(eig_rotate_plane)(m, last, last - 1, m->high + 1, givens(H(last, last - 1), H(m->high, last - 1)));
    H(m->high, last - 1) = 0;
}
