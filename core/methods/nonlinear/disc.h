/* The eigenvalues within one circle. */
#ifndef EIG_DISC_H
#define EIG_DISC_H

#include "core/methods/nonlinear/roots.h"

/* About what it takes to cover a disc with smaller ones. */
enum { EIG_FACTORIZATIONS_FOR_A_COVER = 2000 };

typedef enum {
    EIG_DISC_PROVEN,  /* the roots that were added are all that the circle holds, and some just outside */
    EIG_DISC_OPEN,    /* there may be more */
    EIG_DISC_CROWDED, /* and the moments cannot hold them all */
    EIG_DISC_SINGULAR /* T has no inverse, as far as can be told, anywhere on the circle */
} eig_disc_outcome;

typedef struct {
    eig_complex centre;
    double radius;
    bool is_analytic;  /* else no count can be had, and one round must do */
    bool is_last_word; /* no smaller discs will follow, so roots are refined even if some are missing */
} eig_disc;

eig_disc_outcome eig_search_disc(eig_roots *roots, eig_disc disc);

#endif
