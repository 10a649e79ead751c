/* The search for the eigenvalues of a problem that is not definite.
 *
 * Arnoldi's method finds what stands out, which need not be what is wanted: a growing mode can hide among thousands
 * that decay. So unless a bound proves the set, a second run from a random vector must clear the region in which a
 * better eigenvalue would lie (witness.h). Whatever it finds there is kept, and it begins again. */
#ifndef EIG_HUNT_H
#define EIG_HUNT_H

#include "core/methods/krylov/proof.h"
#include "core/methods/krylov/search.h"

/* What is not bound to real or complex arithmetic. */
typedef struct {
    eig_transformation *m;
    const eig_task *task;
    eig_pairs *pairs;  /* harvested so far */
    eig_selection aim; /* of the hunt; the operator's may be another for a while */
    eig_frame frame;   /* for an end of the spectrum */
    eig_box extent;
    double perron;  /* a point to which the one wanted value is the nearest; or NaN */
    double allowed; /* the cost at which searching ends */
    long leaves_at; /* the iteration at which the present shift is left for later */
    int shifts;     /* to which it has moved with values found */
    bool is_lost;   /* products have just been given up */
} eig_hunt;

typedef enum { EIG_CLEARED, EIG_GAINED, EIG_STOPPED } eig_outcome;

/* The part of a box that ranks better than the cut. */
static inline eig_region eig_beyond_the_cut(const eig_hunt *h, const search *s, eig_box box) {
    box.near = fmax(box.near, eig_frame_level(h->frame, search_bar(s)));
    return (eig_region){EIG_BOX, .frame = h->frame, .box = box};
}

static inline bool eig_is_out_of_means(const eig_hunt *h, const search *s) {
    return search_is_capped(s) || h->m->spent > h->allowed;
}

/* Whether what products have found can be kept when they are given up. A polynomial then gets a new unit of λ, which
 * spoils its vectors. */
static inline bool eig_has_first_cut(const eig_hunt *h, const search *s) {
    return s->found > 0 && s->found == h->pairs->count && isfinite(s->cut) && !h->m->problem->polynomial;
}

/* Sets what making sure may cost, from what has been spent. */
void GENERIC(eig_allow_for_searching)(eig_hunt *h);

/* From scratch, the values that the operator's aim ranks best, as far as one run can tell. Returns whether it came to
 * that. */
bool GENERIC(eig_find)(eig_hunt *h, search *s);

/* One run for a region. */
eig_outcome GENERIC(eig_clear)(eig_hunt *h, search *s, eig_region region);

/* Harvests what is new, and tries the bounds on it. */
bool GENERIC(eig_is_proven)(eig_hunt *h, const search *s);

/* With the operator as it is, until all that ranks better than the cut is cleared. */
eig_completeness GENERIC(eig_make_sure)(eig_hunt *h, search *s);

#endif
