#include "core/methods/krylov/region.h"

/* Along the cut, the points of a box come nearer its center by this factor each, since a stiff spectrum does too. */
static const double CROWDING = 0.6;

bool eig_region_is_empty(const eig_region *r) {
    if (r->shape == EIG_BOX)
        return r->depth <= 0 || (r->hole >= r->depth && r->hole >= r->breadth);
    return r->shape == EIG_DISC && r->radius <= 0;
}

static eig_complex in_frame(const eig_region *r, eig_complex z) {
    return (z - r->center) * conj(r->direction);
}

static bool is_in_hole(const eig_region *r, double x, double y) {
    return x < r->hole && fabs(y) < r->hole;
}

bool eig_region_holds(const eig_region *r, eig_complex z) {
    if (!eig_is_finite(z))
        return false;
    if (r->shape != EIG_BOX)
        return r->shape == EIG_DISC ? eig_abs(z - r->center) < r->radius : eig_abs(z - r->center) > r->radius;
    double x = creal(in_frame(r, z)), y = cimag(in_frame(r, z));
    return x > 0 && x <= r->depth && fabs(y) <= r->breadth && !is_in_hole(r, x, y);
}

static eig_complex nearest_in_box(const eig_region *r, double x, double y) {
    x = fmax(0, fmin(x, r->depth));
    y = fmax(-r->breadth, fmin(y, r->breadth));
    if (is_in_hole(r, x, y) && r->breadth > r->hole)
        y = copysign(r->hole, y);
    else if (is_in_hole(r, x, y))
        x = r->hole;
    return r->center + CMPLX(x, y) * r->direction;
}

eig_complex eig_region_edge(const eig_region *r, eig_complex z) {
    eig_complex offset = eig_is_finite(z) && z != r->center ? z - r->center : 1;
    if (r->shape != EIG_BOX)
        return r->center + r->radius * (offset / eig_abs(offset));
    offset *= conj(r->direction);
    return nearest_in_box(r, eig_region_holds(r, z) ? 0 : creal(offset), cimag(offset));
}

/* A box has a quarter of its points on each of: the cut, evenly; the cut, crowding; its rim; and the hole's rim. */
eig_complex eig_region_point(const eig_region *r, int k) {
    enum { QUARTER = EIG_EDGE_POINTS / 4 };
    if (r->shape != EIG_BOX)
        return r->center + r->radius * cexp(2 * M_PI * I * k / EIG_EDGE_POINTS);
    int step = k % QUARTER, pair = step / 2;
    double across = 2.0 * step / (QUARTER - 1) - 1;
    if (k < 2 * QUARTER)
        return nearest_in_box(r, 0, r->breadth * (k < QUARTER ? across : (step % 2 ? 1 : -1) * pow(CROWDING, pair)));
    double x = cos(across * M_PI / 2), y = sin(across * M_PI / 2), square = fmax(x, fabs(y));
    return k < 3 * QUARTER ? nearest_in_box(r, r->depth * x / square, r->breadth * y / square)
                           : nearest_in_box(r, r->hole * x / square, r->hole * y / square);
}
