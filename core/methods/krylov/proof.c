#include "core/methods/krylov/proof.h"

#include "core/linalg/product.h"

/* What the errors of converged values can amount to in the sum of their squares, as a share of the norm's. */
static const double ERROR_OF_SQUARES = 1e-9;

/* A bound from a computed vector is this near, as a share of a typical eigenvalue, if its components have 4 digits. */
static const double BOUND_ATTAINED = 1e-8;

/* ---- Perron and Frobenius ---- */

/* The sign that makes the matrix nonnegative as far as the aim needs that, or 0. */
static double perron_sign(const eig_transformation *t) {
    const eig_operand *a = t->problem->a;
    bool by_modulus = t->asked.which == EIG_LARGEST_MAGNITUDE;
    double sign = by_modulus ? 1 : creal(eig_direction(t->asked.which));
    if (t->problem->b || a->is_complex)
        return 0;
    const double *entries = a->values;
    for (int j = 0; sign != 0 && j < a->n; j++)
        for (size_t k = eig_column_begin(a, j), end = eig_column_begin(a, j + 1); k < end; k++)
            if (sign * entries[k] < 0 && (by_modulus || eig_row_of(a, j, k) != j))
                return 0;
    return sign;
}

/* For any positive x, the end is at most the largest (Ax)ᵢ/xᵢ (Collatz and Wielandt). */
static double largest_ratio(const eig_transformation *t, double sign, bool adjoint, eig_array x) {
    eig_array image = eig_apply(t->run, t->problem->a, adjoint, x);
    const double *from = x.values, *to = image.values;
    double largest = -INFINITY;
    for (int i = 0; i < x.rows; i++)
        largest = from[i] > 0 ? fmax(largest, sign * to[i] / from[i]) : INFINITY;
    eig_free(t->run, image.values);
    return largest;
}

static double bound_by_sums(const eig_transformation *t, double sign) {
    eig_array ones = eig_array_new(t->run, t->problem->order, 1, false);
    for (int i = 0; i < ones.rows; i++)
        eig_set(ones, i, 0, 1);
    double bound = fmin(largest_ratio(t, sign, false, ones), largest_ratio(t, sign, true, ones));
    eig_free(t->run, ones.values);
    return bound;
}

/* It takes three passes over the matrix, so it is kept. */
static eig_perron perron_of(eig_transformation *t) {
    if (t->perron.which != t->asked.which) {
        double sign = perron_sign(t);
        t->perron = (eig_perron){t->asked.which, sign, sign != 0 ? bound_by_sums(t, sign) : NAN};
    }
    return t->perron;
}

double eig_perron_bound(eig_transformation *t) {
    eig_perron known = perron_of(t);
    return known.sign != 0 ? known.sign * known.bound : NAN;
}

static bool is_perron_root(eig_transformation *t, const eig_pairs *found) {
    int root = -1;
    for (int j = 0; j < found->count; j++) {
        bool points_outwards = t->asked.which != EIG_LARGEST_MAGNITUDE || creal(found->values[j]) > 0;
        if (points_outwards && (root < 0 || eig_rank(&t->asked, creal(found->values[j])) <
                                                eig_rank(&t->asked, creal(found->values[root]))))
            root = j;
    }
    double sign = root < 0 ? 0 : perron_of(t).sign;
    if (sign == 0)
        return false;
    double end = sign * creal(found->values[root]), slack = BOUND_ATTAINED * (t->problem->scale + fabs(end));
    double bound = perron_of(t).bound;
    if (bound > end + slack && found->right.values) {
        eig_array x = eig_array_new(t->run, found->right.rows, 1, false);
        for (int i = 0; i < x.rows; i++)
            eig_set(x, i, 0, eig_abs(eig_get(found->right, i, root)));
        bound = largest_ratio(t, sign, false, x);
        eig_free(t->run, x.values);
    }
    return bound <= end + slack;
}

/* ---- Norms ---- */

/* The squares of all moduli add up to no more than that of the Frobenius norm (Schur). */
static double largest_modulus_left(const eig_operand *a, const eig_pairs *found) {
    double share = 1 + ERROR_OF_SQUARES;
    for (int j = 0; a->norm > 0 && j < found->count; j++)
        share -= pow(eig_abs(found->values[j]) / a->norm, 2);
    return a->norm * sqrt(fmax(share, 0));
}

bool eig_is_proven_by_bounds(eig_transformation *t, const eig_pairs *found, double cut, double fuzz) {
    if (t->problem->b)
        return false;
    if (t->aim.which != EIG_NEAREST && largest_modulus_left(t->problem->a, found) < -cut - fuzz)
        return true;
    return t->asked.count == 1 && is_perron_root(t, found);
}

/* ---- The field of values ---- */

/* The Hermitian part of A / direction, whose largest eigenvalue is how far the field of values reaches that way. */
static eig_operand hermitian_part(eig_run *run, const eig_operand *a, const eig_operand *adjoint,
                                  eig_complex direction) {
    eig_operand part = eig_operand_sum(run, conj(direction) / 2, a, direction / 2, adjoint);
    part.hermitian = true;
    return part;
}

eig_box eig_extent_of(const eig_transformation *t, eig_frame frame) {
    const eig_survey *p = t->problem;
    double margin = BOUND_ATTAINED * p->scale; /* so that a value on the bound is within it */
    if (frame.polar)
        return (eig_box){-INFINITY, log(p->horizon + margin), -M_PI, M_PI};
    if (p->b)
        return (eig_box){-INFINITY, p->horizon, -p->horizon, p->horizon};
    size_t mark = eig_arena_mark(t->run->arena);
    eig_operand adjoint = eig_operand_adjoint(t->run, p->a);
    eig_operand along = hermitian_part(t->run, p->a, &adjoint, frame.direction);
    eig_operand across = hermitian_part(t->run, p->a, &adjoint, I * frame.direction);
    double unused, reach, low, high;
    eig_spectrum_bounds(&along, &unused, &reach);
    eig_spectrum_bounds(&across, &low, &high);
    eig_arena_release(t->run->arena, mark);
    double breadth = fmin(fmax(high, -low), p->horizon) + margin;
    return (eig_box){-INFINITY, fmin(reach, p->horizon) + margin, -breadth, breadth};
}

bool eig_is_proven_by_abscissa(eig_transformation *t, double cut, double fuzz) {
    const eig_survey *p = t->problem;
    double cost = p->elimination.cost + EIG_ORDERING_COST * (double)eig_stored(p->a);
    if (p->b || eig_direction(t->aim.which) == 0 || cost > fmax(EIG_PETTY_COST, t->spent / 2))
        return false;
    if (!eig_can_afford(t->run, &p->elimination, cost))
        return false;
    size_t mark = eig_arena_mark(t->run->arena);
    eig_operand adjoint = eig_operand_adjoint(t->run, p->a);
    eig_operand along = hermitian_part(t->run, p->a, &adjoint, eig_direction(t->aim.which));
    eig_operand room = eig_operand_sum(t->run, -1, &along, -cut + fuzz, NULL);
    bool proven = eig_is_positive_definite(t->run, &room);
    eig_arena_release(t->run->arena, mark);
    return proven;
}
