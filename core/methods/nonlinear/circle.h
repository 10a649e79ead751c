/* What T is on a circle, at nodes that can be doubled: its determinant, and its inverse between two sets of probes. */
#ifndef EIG_CIRCLE_H
#define EIG_CIRCLE_H

#include "core/methods/nonlinear/roots.h"

enum { EIG_FEWEST_NODES = 32, EIG_MOST_NODES = 128 };

typedef struct {
    eig_complex u; /* the node is centre + radius · u */
    eig_complex log_determinant;
    eig_array sketch; /* UᴴT⁻¹V times 2^exponent; absent if the node has not been visited */
    int exponent;
} eig_node;

typedef struct {
    eig_complex centre;
    double radius;
    int count;             /* of the nodes in use, which are spread evenly over `nodes` */
    eig_array left, right; /* the probes U and V */
    eig_node nodes[EIG_MOST_NODES];
    eig_node witness;    /* off their grid, and without a sketch */
    double least_growth; /* of a probe in a solve, relative to the norm of T */
} eig_circle;

static inline const eig_node *eig_node_at(const eig_circle *c, int j) {
    return &c->nodes[j * (EIG_MOST_NODES / c->count)];
}

/* Visits the nodes that are new, or all if the number of probes is. Returns false if T or its inverse is not finite at
 * one. A circle begins with all but its centre and radius zero. */
bool eig_sample_circle(eig_roots *roots, eig_circle *c, int count, int probes);
void eig_circle_free(eig_run *run, eig_circle *c);

/* What the determinant says of a list of roots. */
typedef struct {
    double deviation; /* in radians; about 0 if they are all that the circle holds */
    int missing;      /* the winding number less their number, as far as the nodes resolve it */
} eig_winding;

/* The roots are given as u is. Those outside the circle change nothing, but help if they are near it. */
eig_winding eig_check_winding(const eig_circle *c, const eig_complex *roots, int count);

#endif
