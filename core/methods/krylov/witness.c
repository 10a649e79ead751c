#include "core/methods/krylov/witness.h"

/* δ, for an eigenvalue on the very edge. Further in, |p| grows fast. */
static const double CHANCE_OF_A_MISS = 1e-4;

/* Another eigenvalue within this share of a Ritz value would have kept that from converging. */
static const double RESOLVED = 1e-3;

void eig_witness_add(eig_witness *w, eig_root root) {
    if (w->count == w->capacity) {
        eig_root *roots = EIG_NEW(w->m->run, eig_root, w->capacity = 2 * w->capacity + 128);
        for (int j = 0; j < w->count; j++)
            roots[j] = w->roots[j];
        eig_free(w->m->run, w->roots);
        w->roots = roots;
    }
    w->roots[w->count++] = root;
}

static eig_complex value_of(const eig_witness *w, int j) {
    return eig_transformation_undo(w->m, w->roots[j].theta);
}

static bool is_large_at(const eig_witness *w, eig_complex value, double least_log) {
    eig_complex theta = eig_transformation_image(w->m, value);
    double product = 1, logarithm = 0;
    for (const eig_root *r = w->roots; r < w->roots + w->count; r++) {
        product *= fmax(eig_abs(theta - r->theta),
                        r->converged ? RESOLVED * eig_abs(r->theta) : DBL_EPSILON * DBL_EPSILON * eig_abs(theta));
        if (product > 1e100 || product < 1e-100) {
            logarithm += log(product);
            product = 1;
        }
    }
    eig_tick(w->m->run, 20.0 * w->count, 0);
    return !eig_is_finite(theta) || logarithm + log(product) >= least_log;
}

/* |p| dips where roots crowd near the edge, and the present Ritz values show where that is. */
bool eig_witness_clears(const eig_witness *w, double log_length) {
    double least_log = log_length + log(sqrt(w->m->problem->order) / CHANCE_OF_A_MISS);
    for (int j = w->discarded; j < w->count; j++)
        if (eig_region_holds(w->region, value_of(w, j)))
            return false;
    if (log_length == -INFINITY) /* the start lies in an invariant subspace */
        return true;
    for (int j = w->discarded; j < w->count; j++)
        if (!is_large_at(w, eig_region_edge(w->region, value_of(w, j)), least_log))
            return false;
    for (int k = 0; k < EIG_EDGE_POINTS; k++)
        if (!is_large_at(w, eig_region_point(w->region, k), least_log))
            return false;
    return true;
}

bool eig_witness_restart(eig_witness *w, int kept) {
    bool is_clear = true;
    for (int j = w->discarded + kept; j < w->count; j++) {
        is_clear = is_clear && !eig_region_holds(w->region, value_of(w, j));
        w->roots[j - kept] = w->roots[j];
    }
    w->discarded = w->count -= kept;
    return is_clear;
}
