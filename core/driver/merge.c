/* Both spectra are put in order of modulus, and each place is filled from one or the other. The source may change only
 * at a seam, where the modulus clearly rises in either spectrum and from one to the other. So no eigenvalue is taken
 * twice or lost, and no conjugate pair is parted. The cheapest choice is a shortest path through two lanes. */
#include "core/driver/merge.h"

/* Moduli differ clearly if by more than this share: far more than the error of a value that is worth taking. */
static const double CLEAR_RISE = 1e-3;

/* One inaccurate value outweighs any number that are wanting. A seam costs a little, so that none is idle. */
static const double GRADE_COSTS[] = {[EIG_SOUND] = 0, [EIG_WANTING] = 1, [EIG_INACCURATE] = 1e6};
static const double ILL_CONDITIONED_COST = 0.25, SEAM_COST = 0.01;

typedef struct {
    const eig_draft *draft;
    eig_ring ring; /* where its values are believed */
    int *order;
    bool *switched; /* whether the cheapest way to each place came from the other lane */
    double cost;    /* of the cheapest way to the latest place */
} lane;

static lane new_lane(eig_run *run, const eig_draft *draft, eig_ring ring) {
    int count = draft->pairs.count;
    return (lane){draft, ring, eig_sort_by_modulus(run, draft->pairs.values, count), EIG_ZEROS(run, bool, count), 0};
}

static double modulus_at(const lane *l, int place) {
    return eig_abs(l->draft->pairs.values[l->order[place]]);
}

static bool rises(const lane *from, const lane *to, int place) {
    return modulus_at(from, place - 1) < (1 - CLEAR_RISE) * modulus_at(to, place);
}

/* Values that were lost in rounding errors may be equal, as zeros or infinities are; a seam may part those. */
static bool may_part(const lane *l, int place) {
    const eig_complex *values = l->draft->pairs.values;
    return rises(l, l, place) || (cimag(values[l->order[place - 1]]) == 0 && cimag(values[l->order[place]]) == 0);
}

static bool is_seam(const lane *from, const lane *to, int place) {
    return place > 0 && rises(from, to, place) && may_part(from, place) && may_part(to, place);
}

static double cost_at(const lane *l, int place) {
    const eig_verdict *v = &l->draft->verdicts[l->order[place]];
    double modulus = modulus_at(l, place);
    if (modulus < l->ring.least || modulus > l->ring.most)
        return INFINITY;
    return GRADE_COSTS[v->value] + GRADE_COSTS[v->vector] + ILL_CONDITIONED_COST * v->ill_conditioned;
}

static void take(eig_run *run, eig_draft *best, int j, const eig_draft *other, int i) {
    eig_pairs *pairs = &best->pairs;
    if (other->pairs.right.is_complex) {
        pairs->right = eig_array_promote(run, pairs->right);
        pairs->left = eig_array_promote(run, pairs->left);
    }
    pairs->values[j] = other->pairs.values[i];
    best->verdicts[j] = other->verdicts[i];
    best->residuals[j] = other->residuals[i];
    eig_copy_column(other->pairs.right, i, pairs->right, j);
    eig_copy_column(other->pairs.left, i, pairs->left, j);
    pairs->refinement = "QZ in further units of λ";
}

void eig_merge(eig_run *run, eig_draft *best, const eig_draft *other, eig_ring ring) {
    lane lanes[] = {new_lane(run, best, (eig_ring){0, INFINITY}), new_lane(run, other, ring)};
    lanes[1].cost = SEAM_COST;
    for (int place = 0; place < best->pairs.count; place++) {
        double before[] = {lanes[0].cost, lanes[1].cost};
        for (int k = 0; k < 2; k++) {
            double across = is_seam(&lanes[!k], &lanes[k], place) ? before[!k] + SEAM_COST : INFINITY;
            lanes[k].switched[place] = across < before[k];
            lanes[k].cost = fmin(across, before[k]) + cost_at(&lanes[k], place);
        }
    }
    int k = lanes[1].cost < lanes[0].cost;
    for (int place = best->pairs.count - 1; place >= 0; place--) {
        if (k == 1)
            take(run, best, lanes[0].order[place], other, lanes[1].order[place]);
        k ^= lanes[k].switched[place];
    }
}
