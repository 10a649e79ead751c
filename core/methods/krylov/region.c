#include "core/methods/krylov/region.h"

/* Along its near side, points of a box come nearer the middle by this factor each, since a stiff spectrum does too. */
static const double CROWDING = 0.6;

eig_complex eig_frame_point(eig_frame f, double x, double y) {
    return f.direction * (f.polar ? cexp(CMPLX(x, y)) : CMPLX(x, y));
}

eig_complex eig_in_frame(eig_frame f, eig_complex z) {
    z *= conj(f.direction);
    return f.polar ? CMPLX(log(fmax(eig_abs(z), DBL_MIN)), carg(z)) : z;
}

double eig_frame_level(eig_frame f, double rank) {
    return f.polar ? log(fmax(-rank, DBL_MIN)) : -rank;
}

static double middle_of(const eig_box *b) {
    return (b->low + b->high) / 2;
}

static bool is_in_hole(const eig_region *r, double x, double y) {
    return x - r->box.near < r->hole && fabs(y - middle_of(&r->box)) < r->hole;
}

bool eig_region_is_empty(const eig_region *r) {
    if (r->shape != EIG_BOX)
        return r->shape == EIG_DISC && r->radius <= 0;
    double depth = r->box.far - r->box.near, breadth = r->box.high - middle_of(&r->box);
    return depth <= 0 || (r->hole >= depth && r->hole >= breadth);
}

/* An angle is taken within half a turn of the box's middle. */
static eig_complex place_of(const eig_region *r, eig_complex z) {
    eig_complex place = eig_in_frame(r->frame, z);
    double middle = middle_of(&r->box);
    return r->frame.polar ? CMPLX(creal(place), middle + remainder(cimag(place) - middle, 2 * M_PI)) : place;
}

bool eig_region_holds(const eig_region *r, eig_complex z) {
    if (!eig_is_finite(z))
        return false;
    if (r->shape != EIG_BOX)
        return r->shape == EIG_DISC ? eig_abs(z - r->center) < r->radius : eig_abs(z - r->center) > r->radius;
    eig_complex place = place_of(r, z);
    double x = creal(place), y = cimag(place);
    return r->box.near < x && x <= r->box.far && r->box.low <= y && y <= r->box.high && !is_in_hole(r, x, y);
}

static eig_complex nearest_in_box(const eig_region *r, double x, double y) {
    const eig_box *b = &r->box;
    double middle = middle_of(b);
    x = fmax(b->near, fmin(x, b->far));
    y = fmax(b->low, fmin(y, b->high));
    if (is_in_hole(r, x, y) && b->high - middle > r->hole)
        y = middle + copysign(r->hole, y - middle);
    else if (is_in_hole(r, x, y))
        x = b->near + r->hole;
    return eig_frame_point(r->frame, x, y);
}

eig_complex eig_region_edge(const eig_region *r, eig_complex z) {
    z = eig_is_finite(z) ? z : 0;
    if (r->shape != EIG_BOX)
        return r->center + r->radius * (z == r->center ? 1 : (z - r->center) / eig_abs(z - r->center));
    eig_complex place = place_of(r, z);
    return nearest_in_box(r, eig_region_holds(r, z) ? r->box.near : creal(place), cimag(place));
}

/* A box has a quarter of its points on each of: the near side, evenly; that side, crowding; the other three; and the
 * rim of the hole. */
eig_complex eig_region_point(const eig_region *r, int k) {
    enum { QUARTER = EIG_EDGE_POINTS / 4 };
    if (r->shape != EIG_BOX)
        return r->center + r->radius * cexp(2 * M_PI * I * k / EIG_EDGE_POINTS);
    const eig_box *b = &r->box;
    int step = k % QUARTER, pair = step / 2;
    double middle = middle_of(b), breadth = b->high - middle, across = 2.0 * step / (QUARTER - 1) - 1;
    if (k < 2 * QUARTER)
        return nearest_in_box(r, b->near,
                              middle + breadth * (k < QUARTER ? across : (step % 2 ? 1 : -1) * pow(CROWDING, pair)));
    double x = cos(across * M_PI / 2), y = sin(across * M_PI / 2), square = fmax(x, fabs(y));
    bool on_hole = k >= 3 * QUARTER;
    return nearest_in_box(r, b->near + (on_hole ? r->hole : b->far - b->near) * x / square,
                          middle + (on_hole ? r->hole : breadth) * y / square);
}
