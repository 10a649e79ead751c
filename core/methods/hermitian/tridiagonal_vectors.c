/* Eigenvectors of a symmetric tridiagonal matrix by inverse iteration, O(n) each.
 *
 * One twisted factorization, for many shifts at once, is nearly always enough. Within a tight cluster it gives the
 * same vector again; there a pivoted LU iterates from a random start (Jessup and Ipsen, SIAM J. Sci. Stat. Comput. 13,
 * 1992). A vector errs towards its neighbours by ε‖T‖/gap, so orthogonalizing against those within 4‖T‖/n leaves
 * all of them orthogonal to about nε. */
#include "core/methods/hermitian/spectrum.h"

#include "core/spread.h"

#include <cblas.h>
#include <lapacke.h>

enum { LANES = EIG_TWIST_LANES, MAX_STEPS = 6 };

/* For each row and lane. */
static const double TWIST_COST = 200;

typedef struct {
    int first; /* row of its block */
    double value;
    int column;
} wanted_vector;

/* The vectors of one unreduced block, in ascending order. */
typedef struct {
    eig_run *run;
    eig_sturm_matrix t;
    double norm, window;
    const wanted_vector *wanted;
    int count;
    double *vectors; /* the block's rows of its first vector */
    int stride;
    double *work; /* 5n */
    int *pivots;
} block;

static double window(double norm, int n) {
    return norm * fmax(4.0 / n, 1e-4);
}

/* From Sturm counts a window apart, which cost a thirtieth of what the eigenvalues do. */
double eig_tridiagonal_crowding(eig_run *run, const eig_tridiagonal *t) {
    double total = 0, reach = window(t->norm, t->t.n);
    for (int cell = 0, below = 0; below < t->t.n && reach * cell <= 2 * t->norm; cell += EIG_STURM_LANES) {
        double points[EIG_STURM_LANES];
        int counts[EIG_STURM_LANES];
        for (int l = 0; l < EIG_STURM_LANES; l++)
            points[l] = reach * (cell + l + 1) - t->norm;
        eig_kernels_of(run)->sturm(&t->t, points, counts, NULL);
        for (int l = 0; l < EIG_STURM_LANES; below = counts[l++])
            total += pow(counts[l] - below, 2);
        eig_tick(run, 3.0 * EIG_STURM_LANES * t->t.n, 0);
    }
    return total / t->t.n;
}

double eig_tridiagonal_residual(const eig_sturm_matrix *t, double value, const double *x) {
    enum { STRIP = 256 }; /* rows at a time, in loops that the compiler can vectorize */
    const double *d = t->d, *e = t->e;
    int last = t->n - 1;
    double top = (d[0] - value) * x[0] + (last ? e[0] * x[1] : 0);
    double bottom = last ? e[last - 1] * x[last - 1] + (d[last] - value) * x[last] : 0;
    double sum = top * top + bottom * bottom, r[STRIP];
    for (int first = 1; first < last; first += STRIP) {
        int count = EIG_MIN(STRIP, last - first);
        for (int i = first; i < first + count; i++)
            r[i - first] = e[i - 1] * x[i - 1] + (d[i] - value) * x[i] + e[i] * x[i + 1];
        sum += cblas_ddot(count, r, 1, r, 1);
    }
    return sqrt(sum);
}

static double *vector_at(const block *b, int j) {
    return b->vectors + (size_t)j * (size_t)b->stride;
}

static double normalize(int n, double *x) {
    double length = eig_norm((size_t)n, x);
    cblas_dscal(n, 1 / fmax(length, DBL_MIN), x, 1);
    return length;
}

/* Makes vector j a unit vector orthogonal to those from `first` on. Returns the share of it that was left. */
static double orthonormalize(const block *b, int first, int j, double *coefficients) {
    int n = b->t.n, k = j - first;
    double *x = vector_at(b, j), kept = isfinite(normalize(n, x)) ? 1 : 0;
    for (int pass = 0; k > 0 && pass < 3; pass++) {
        cblas_dgemv(CblasColMajor, CblasTrans, n, k, 1, vector_at(b, first), b->stride, x, 1, 0, coefficients, 1);
        cblas_dgemv(CblasColMajor, CblasNoTrans, n, k, -1, vector_at(b, first), b->stride, coefficients, 1, 1, x, 1);
        double left = normalize(n, x);
        kept *= left;
        if (left > 0.7)
            break;
    }
    eig_tick(b->run, 4.0 * n * (k + 4), 0);
    return kept;
}

static bool settled(const block *b, int j) {
    double level = fmax(6, sqrt(b->t.n)) * EIG_EPS * b->norm;
    return eig_tridiagonal_residual(&b->t, b->wanted[j].value, vector_at(b, j)) <= level;
}

static void iterate(const block *b, int first, int j, double shift) {
    int n = b->t.n;
    double *lower = b->work, *diagonal = lower + n, *upper = diagonal + n, *second = upper + n, *x = vector_at(b, j);
    uint64_t seed = (uint64_t)j;
    for (int i = 0; i < n; i++) {
        lower[i] = upper[i] = b->t.e[i];
        diagonal[i] = b->t.d[i] - shift;
        x[i] = eig_random(&seed);
    }
    LAPACKE_dgttrf_work(n, lower, diagonal, upper, second, b->pivots);
    for (int i = 0; i < n; i++)
        diagonal[i] = copysign(fmax(fabs(diagonal[i]), EIG_EPS * b->norm / 4), diagonal[i]);
    orthonormalize(b, first, j, second + n);
    for (int step = 0; step < MAX_STEPS && (step < 2 || !settled(b, j)); step++) {
        LAPACKE_dgttrs_work(LAPACK_COL_MAJOR, 'N', n, 1, lower, diagonal, upper, second, b->pivots, x, n);
        orthonormalize(b, first, j, second + n);
    }
}

static void twist_lanes(const void *job, int piece, void *scratch) {
    const block *b = job;
    const eig_kernels *kernels = eig_kernels_of(b->run);
    int n = b->t.n, from = piece * LANES, count = EIG_MIN(LANES, b->count - from);
    double shifts[LANES], *z = scratch;
    for (int l = 0; l < LANES; l++)
        shifts[l] = b->wanted[from + EIG_MIN(l, count - 1)].value;
    kernels->twist(&b->t, shifts, z, z + (size_t)n * LANES);
    for (size_t k = 0; k < (size_t)n * LANES; k++)
        z[k] = fabs(z[k]) < 1e-100 ? 0 : z[k]; /* subnormal products would slow the back-transform */
    kernels->typed->adjoint((eig_tile){z, count, n, LANES}, vector_at(b, from), (size_t)b->stride);
}

static void solve_block(const block *b) {
    size_t rows = (size_t)b->t.n * LANES;
    eig_spread(b->run, (eig_pieces){twist_lanes, b, eig_piece_count(b->count, LANES), TWIST_COST * (double)rows,
                                    .scratch = 2 * rows * sizeof(double)});
    double shift = -INFINITY;
    for (int j = 0, first = 0; j < b->count; j++) {
        while (b->wanted[j].value - b->wanted[first].value > b->window)
            first++;
        /* Equal shifts would magnify one direction of a cluster far more than the others, so they are spread. */
        shift = fmax(b->wanted[j].value, shift + 2 * EIG_EPS * fabs(b->wanted[j].value));
        if (!(orthonormalize(b, first, j, b->work) > 0.5 && settled(b, j)))
            iterate(b, first, j, shift);
    }
}

static int by_block_and_value(const void *first, const void *second) {
    const wanted_vector *x = first, *y = second;
    if (x->first != y->first)
        return x->first - y->first;
    return x->value != y->value ? (x->value > y->value ? 1 : -1) : x->column - y->column;
}

static wanted_vector *sorted_by_block(eig_run *run, const eig_sturm_matrix *t, const eig_spectrum *spectrum) {
    wanted_vector *wanted = EIG_NEW(run, wanted_vector, spectrum->count);
    for (int j = 0; j < spectrum->count; j++) {
        int first = spectrum->rows[j];
        while (first > 0 && t->e[first - 1] != 0)
            first--;
        wanted[j] = (wanted_vector){first, spectrum->values[j], j};
    }
    qsort(wanted, (size_t)spectrum->count, sizeof *wanted, by_block_and_value);
    return wanted;
}

eig_array eig_tridiagonal_vectors(eig_run *run, const eig_tridiagonal *t, const eig_spectrum *spectrum) {
    int n = t->t.n, count = spectrum->count;
    eig_array y = (eig_block_end(&t->t, 0) < n ? eig_array_zeros : eig_array_new)(run, n, count, false);
    const wanted_vector *wanted = sorted_by_block(run, &t->t, spectrum);
    block b = {.run = run, .stride = n, .pivots = EIG_NEW(run, int, n)};
    b.work = EIG_NEW(run, double, 5 * (size_t)n);
    for (int j = 0, end = 0; j < count; j = end) {
        int first = wanted[j].first;
        while (end < count && wanted[end].first == first)
            end++;
        b.t = eig_tridiagonal_block(&t->t, first, eig_block_end(&t->t, first));
        b.norm = eig_tridiagonal_norm(&b.t);
        b.window = window(b.norm, b.t.n);
        b.wanted = wanted + j;
        b.vectors = (double *)eig_array_columns(y, j, 1).values + first;
        b.count = end - j;
        solve_block(&b);
    }
    eig_free(run, b.work);

    int *source = b.pivots;
    bool in_order = true;
    for (int j = 0; j < count; j++) {
        source[wanted[j].column] = j;
        in_order = in_order && wanted[j].column == j;
    }
    if (in_order)
        return y;
    eig_array ordered = eig_array_gather(run, y, source, count);
    eig_free(run, y.values);
    return ordered;
}
