/* A matrix product that reads B where it lies. The BLAS packs both factors first, which costs it a third of its time
 * on the narrow products of a reduction.
 *
 * A band of A's rows stays in the first cache while B's entries are broadcast past it. The real and the imaginary
 * parts of a complex B count as columns of their own, whose sums meet at the end. */
#include "core/kernels/generic.h"
#include "core/kernels/simd.h"

enum {
    VECTORS = WIDTH / 2, /* by SUMS, they take three quarters of the registers */
    SUMS = 6,
    BAND = VECTORS * WIDTH,
    DEPTH = 128,         /* a band of so many columns fills two thirds of the first cache */
    B_IN_CACHE = 1 << 16 /* doubles; half of the second */
};

/* The product of a band of A with some columns of B. */
typedef struct {
    const double *a, *b;
    size_t a_step, b_step, b_column; /* between the terms of a sum, and between the columns of op(B) */
    int depth;
    double alpha, beta;
    bool conjugate_b;
} band;

static INLINED void multiply(const band *p, int vectors, int sums, eig_tile c, int first) {
    const double *a = p->a, *b = p->b + (size_t)first * p->b_column;
    size_t offsets[SUMS];
    vector sum[SUMS][VECTORS];
    UNROLLED for (int j = 0; j < sums; j++) {
        int column = sums < SUMS ? EIG_MIN(j / PARTS, c.columns - first - 1) : j / PARTS;
        offsets[j] = (size_t)column * p->b_column + (size_t)(j % PARTS);
        UNROLLED for (int v = 0; v < vectors; v++) {
            sum[j][v] = splat(0);
            __builtin_prefetch(eig_tile_column(c, first + column) + v * WIDTH, 1);
        }
    }
    size_t ahead = p->b_step == PARTS ? SUMS / PARTS * p->b_column : 2 * SUMS;
    for (int k = 0; k < p->depth; k++, a += p->a_step, b += p->b_step) {
        __builtin_prefetch(b + ahead);
        UNROLLED for (int t = 0; t < sums * vectors; t++) {
            sum[t / vectors][t % vectors] += load(a + t % vectors * WIDTH) * b[offsets[t / vectors]];
        }
    }
    UNROLLED for (int t = 0; t < sums / PARTS * vectors; t++) {
        int j = t / vectors, v = t % vectors;
        if (sums < SUMS && first + j >= c.columns)
            break;
        vector z = sum[PARTS * j][v];
        if (EIG_COMPLEX)
            z += (p->conjugate_b ? -1 : 1) * times_i(sum[PARTS * j + PARTS - 1][v]);
        double *column = eig_tile_column(c, first + j);
        store_part(column, v, c.rows, p->alpha * z + (p->beta ? p->beta * load_part(column, v, c.rows) : splat(0)));
    }
}

static INLINED void multiply_band(band p, int vectors, eig_tile c) {
    int j = 0;
    for (; j + SUMS / PARTS <= c.columns; j += SUMS / PARTS)
        multiply(&p, vectors, SUMS, c, j);
    for (; j < c.columns; j += 2 / PARTS)
        multiply(&p, vectors, 2, c, j);
}

/* Rows of op(A) from `first` on, for `depth` terms from `term` on, with zeros beneath them. */
static void pack(bool adjoint, eig_tile a, int first, int rows, int term, int depth, double *packed) {
    if (!adjoint) {
        for (int k = 0; k < depth; k++) {
            UNROLLED for (int v = 0; v < VECTORS; v++) {
                store(packed + k * BAND + v * WIDTH, load_part(eig_tile_column(a, term + k) + first, v, rows));
            }
        }
        return;
    }
    if (rows < BAND)
        memset(packed, 0, (size_t)depth * BAND * sizeof *packed);
    eig_tile part = {eig_tile_column(a, first / PARTS) + PARTS * term, PARTS * depth, rows / PARTS, a.stride};
    SIMD(GENERIC(eig_adjoint))(part, packed, BAND);
}

static void multiply_bands(band p, bool adjoint, eig_tile a, int term, eig_tile c) {
    _Alignas(vector) double packed[BAND * DEPTH];
    for (int first = 0; first < c.rows; first += BAND) {
        int rows = EIG_MIN(BAND, c.rows - first);
        bool is_packed = !adjoint && rows == BAND && a.stride <= EIG_STRIP_DOUBLES;
        if (!is_packed)
            pack(adjoint, a, first, rows, term, p.depth, packed);
        p.a = is_packed ? eig_tile_column(a, term) + first : packed;
        p.a_step = is_packed ? a.stride : BAND;
        if (rows == BAND)
            multiply_band(p, VECTORS, (eig_tile){c.values + first, BAND, c.columns, c.stride});
        else if (rows > BAND / 2)
            multiply_band(p, VECTORS, (eig_tile){c.values + first, rows, c.columns, c.stride});
        else
            multiply_band(p, VECTORS / 2, (eig_tile){c.values + first, rows, c.columns, c.stride});
    }
}

void SIMD(GENERIC(eig_product))(const char *ops, double alpha, eig_tile a, eig_tile b, double beta, eig_tile c) {
    bool adjoint = ops[0] != 'N', by_rows = ops[1] != 'N';
    int terms = adjoint ? a.rows / PARTS : a.columns;
    int width = B_IN_CACHE / (PARTS * EIG_MIN(terms + 1, DEPTH)) / SUMS * SUMS;
    band p = {.b_step = by_rows ? b.stride : PARTS,
              .b_column = by_rows ? PARTS : b.stride,
              .alpha = alpha,
              .conjugate_b = ops[1] == 'C'};
    for (int first = 0; first < c.columns; first += width)
        for (int term = 0; term == 0 || term < terms; term += DEPTH) {
            p.b = b.values + (size_t)term * p.b_step + (size_t)first * p.b_column;
            p.depth = EIG_MIN(DEPTH, terms - term);
            p.beta = term == 0 ? beta : 1;
            eig_tile part = {eig_tile_column(c, first), c.rows, EIG_MIN(width, c.columns - first), c.stride};
            multiply_bands(p, adjoint, a, term, part);
        }
}
