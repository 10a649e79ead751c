/* The moments Mₖ = ∮ uᵏ UᴴT⁻¹V du are sums of λᵏ times a matrix of rank one, over the eigenvalues inside. So those are
 * the eigenvalues of the block Hankel pencil [Mᵢ₊ⱼ₊₁] − λ[Mᵢ₊ⱼ], cut to its rank (Asakura, Sakurai, Tadano, Ikegami and
 * Kimura, JSIAM Lett. 1, 2009; Beyn, Linear Algebra Appl. 436, 2012). The trapezoidal rule only changes their weights,
 * and lets those just outside show too. */
#include "core/methods/nonlinear/moments.h"

#include <lapacke.h>
#include <limits.h>

/* More blocks than the first see no more poles. The time goes with the cube of the order, so past the usual one the
 * blocks get fewer. */
enum { MOST_BLOCKS = 16, FEWEST_BLOCKS = 3, USUAL_HANKEL_ORDER = 192 };

/* Where the rank is cut, relative to the mean sketch. The noise of the solves is not known, so each is tried. */
static const double CUTS[] = {1e-13, 1e-11, 1e-9, 1e-7, 1e-5, INFINITY};

/* An outer root is of use to the count where its distance, to the power of half the nodes, is below this. */
static const double FELT_ON_THE_CIRCLE = 50;

typedef struct {
    eig_array shifted, left, right_adjoint; /* the second Hankel matrix, and the singular vectors of the first */
    double *singular_values;
} hankel;

/* Side by side, and relative to the mean of the sketches' norms. */
static eig_array moments_of(eig_run *run, const eig_circle *c, int count) {
    int probes = c->right.columns, least = INT_MAX;
    for (int j = 0; j < c->count; j++)
        least = EIG_MIN(least, eig_node_at(c, j)->exponent);
    double total = 0;
    for (int j = 0; j < c->count; j++)
        total += ldexp(eig_array_norm(eig_node_at(c, j)->sketch), least - eig_node_at(c, j)->exponent);
    eig_array moments = eig_array_zeros(run, probes, probes * count, true);
    for (int j = 0; j < c->count && total > 0; j++) {
        const eig_node *node = eig_node_at(c, j);
        const eig_complex *sketch = node->sketch.values;
        eig_complex *entry = moments.values, weight = ldexp(1 / total, least - node->exponent);
        for (int k = 0; k < count; k++) {
            weight *= node->u;
            for (int i = 0; i < probes * probes; i++)
                *entry++ += weight * sketch[i];
        }
        eig_tick(run, 50.0 * count * probes * probes, 0);
    }
    return moments;
}

static eig_array block_hankel(eig_run *run, eig_array moments, int blocks, int first) {
    int probes = moments.rows;
    eig_array h = eig_array_new(run, blocks * probes, blocks * probes, true);
    for (int j = 0; j < h.columns; j++)
        for (int i = 0; i < h.rows; i++)
            eig_set(h, i, j, eig_get(moments, i % probes, (first + i / probes) * probes + j));
    return h;
}

static int blocks_for(int nodes, int probes) {
    return EIG_MAX(EIG_MIN(EIG_MIN(nodes / 4, MOST_BLOCKS), USUAL_HANKEL_ORDER / probes), FEWEST_BLOCKS);
}

double eig_cost_of_estimates(int probes) {
    return 400 * pow(probes * blocks_for(EIG_MOST_NODES, probes), 3);
}

static hankel decompose(eig_run *run, const eig_circle *c) {
    int blocks = blocks_for(c->count, c->right.columns), m = blocks * c->right.columns;
    eig_plan_stretch(run, 400.0 * m * m * m);
    eig_array moments = moments_of(run, c, 2 * blocks), first = block_hankel(run, moments, blocks, 0);
    hankel h = {block_hankel(run, moments, blocks, 1), eig_array_new(run, m, m, true), eig_array_new(run, m, m, true),
                EIG_NEW(run, double, m)};
    int room = m * (m + 130);
    int info = LAPACKE_zgesdd_work(LAPACK_COL_MAJOR, 'S', m, m, first.values, m, h.singular_values, h.left.values, m,
                                   h.right_adjoint.values, m, EIG_NEW(run, eig_complex, room + m), room,
                                   EIG_NEW(run, double, m *(5 * m + 7)), EIG_NEW(run, int, 8 * m));
    if (info != 0) /* then they show nothing, and the winding number says whether that is right */
        memset(h.singular_values, 0, (size_t)m * sizeof(double));
    eig_tick(run, 100.0 * m * m * m, 0);
    return h;
}

/* The eigenvalues of Σ^−½ Wᴴ H₁ Z Σ^−½ that matter, where H₀ = W Σ Zᴴ is cut to this rank. Returns how many. */
static int estimates_at_rank(eig_run *run, const eig_circle *c, const hankel *h, int rank, eig_complex *values) {
    if (rank == 0)
        return 0;
    size_t mark = eig_arena_mark(run->arena);
    eig_array z = eig_array_columns(eig_array_adjoint(run, h->right_adjoint), 0, rank);
    eig_array small =
        eig_array_product(run, eig_array_columns(h->left, 0, rank), true, eig_array_product(run, h->shifted, false, z));
    for (int j = 0; j < rank; j++)
        for (int i = 0; i < rank; i++)
            eig_set(small, i, j, eig_get(small, i, j) / sqrt(h->singular_values[i] * h->singular_values[j]));
    eig_complex *all = EIG_NEW(run, eig_complex, rank);
    int room = 64 * (rank + 1), count = 0;
    int failed = LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', rank, small.values, rank, all, NULL, 1, NULL, 1,
                                    EIG_NEW(run, eig_complex, room), room, EIG_NEW(run, double, 2 * rank));
    const int *order = failed ? NULL : eig_sort_by_modulus(run, all, rank);
    for (int k = 0; order && k < rank; k++)
        if (pow(eig_abs(all[order[k]]), c->count / 2.0) <= FELT_ON_THE_CIRCLE)
            values[count++] = all[order[k]];
    eig_arena_release(run->arena, mark);
    eig_tick(run, 100.0 * rank * rank * rank + 2000.0 * c->count * count, 0);
    return count;
}

static int rank_at(const hankel *h, double cut) {
    int rank = 0;
    while (rank < h->left.columns && h->singular_values[rank] > cut)
        rank++;
    return rank;
}

eig_estimates eig_estimate_roots(eig_run *run, const eig_circle *c, bool is_analytic) {
    int most = blocks_for(c->count, c->right.columns) * c->right.columns;
    eig_estimates best = {EIG_NEW(run, eig_complex, most), .winding = {.deviation = INFINITY}};
    size_t mark = eig_arena_mark(run->arena);
    hankel h = decompose(run, c);
    eig_complex *values = EIG_NEW(run, eig_complex, most);
    best.load = (double)rank_at(&h, CUTS[1]) / most;
    int cuts = is_analytic ? (int)(sizeof CUTS / sizeof *CUTS) : 1;
    for (int k = 0, before = -1; k < cuts; k++) {
        int rank = rank_at(&h, CUTS[k]);
        if (rank == before || best.winding.deviation <= EIG_PROVING_DEVIATION)
            continue;
        int count = estimates_at_rank(run, c, &h, before = rank, values);
        eig_winding winding = eig_check_winding(c, values, count);
        if (winding.deviation < best.winding.deviation / 2) { /* else the finer cut, which sees more, stays */
            best.winding = winding;
            best.count = count;
            memcpy(best.values, values, (size_t)count * sizeof *values);
        }
    }
    eig_arena_release(run->arena, mark);
    return best;
}
