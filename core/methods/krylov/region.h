/* The part of the plane in which an eigenvalue would rank better than those that have been found. */
#ifndef EIG_REGION_H
#define EIG_REGION_H

#include "core/problem/selection.h"

typedef enum { EIG_DISC, EIG_BEYOND_A_CIRCLE, EIG_BOX } eig_shape;

/* A box stands for a half-plane, as far as eigenvalues can lie in it. With z = center + (x + iy) · direction, it has
 * 0 < x ≤ depth and |y| ≤ breadth, less the part with x and |y| up to `hole`, which has been searched. */
typedef struct {
    eig_shape shape;
    eig_complex center;
    double radius;
    eig_complex direction;
    double depth, breadth, hole;
} eig_region;

bool eig_region_is_empty(const eig_region *r);
bool eig_region_holds(const eig_region *r, eig_complex z);

/* For a point outside, about the nearest point of the region; for one inside, the nearest that ranks no better. */
eig_complex eig_region_edge(const eig_region *r, eig_complex z);

/* Points all round the edge. */
enum { EIG_EDGE_POINTS = 192 };
eig_complex eig_region_point(const eig_region *r, int k);

#endif
