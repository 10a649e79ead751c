/* The part of the plane in which an eigenvalue would rank better than those that have been found. */
#ifndef EIG_REGION_H
#define EIG_REGION_H

#include "core/problem/selection.h"

/* Coordinates in which an end of the spectrum lies towards large x: z is (x + iy) · direction, or for the largest
 * moduli e^(x + iy) · direction. */
typedef struct {
    eig_complex direction;
    bool polar;
} eig_frame;

eig_complex eig_frame_point(eig_frame f, double x, double y);
eig_complex eig_in_frame(eig_frame f, eig_complex z);
/* The x of the values that have this rank. */
double eig_frame_level(eig_frame f, double rank);

/* near < x ≤ far and low ≤ y ≤ high. */
typedef struct {
    double near, far, low, high;
} eig_box;

typedef enum { EIG_DISC, EIG_BEYOND_A_CIRCLE, EIG_BOX } eig_shape;

typedef struct {
    eig_shape shape;
    eig_complex center; /* of a circle */
    double radius;
    eig_frame frame; /* of a box */
    eig_box box;
    double hole; /* what is within this of the middle of the near side, in both x and y, is left out */
} eig_region;

bool eig_region_is_empty(const eig_region *r);
bool eig_region_holds(const eig_region *r, eig_complex z);

/* For a point outside, about the nearest point of the region; for one inside, the nearest of its worst rank. */
eig_complex eig_region_edge(const eig_region *r, eig_complex z);

/* Points all round the edge. */
enum { EIG_EDGE_POINTS = 192 };
eig_complex eig_region_point(const eig_region *r, int k);

#endif
