#include "core/methods/krylov/course.h"

/* A fair try with products is so many steps on a block, each of which costs this for each row beside its product. */
static const double FAIR_STEPS = 300, ROW_COST = 250;

/* The guess at the fill can be far too high, so a true ordering is made once products have cost so many orderings. */
static const double ORDERINGS_BEFORE_DOUBT = 15;

/* Shift and invert takes about so many solves for each value, and so many blocks besides. */
static const double SOLVES_A_VALUE = 3, SOLVES_BESIDES = 12;

/* Restarts make Lanczos's method this much slower than its theory says. */
static const double RESTARTING = 1.5;

/* A filter swells the outermost value by the hyperbolic cosine of this. More would spend products that Lanczos's method
 * uses better; and the degree goes no higher than makes orthogonalization a small share of the work. */
static const double FILTER_GAIN = 3.5, MOST_DEGREE_BY_COST = 6;
enum { LEAST_DEGREE = 3, MOST_DEGREE = 41 };

/* Steps in search of the spectrum's end, relative to a typical eigenvalue. */
static const double FIRST_STEP_TO_THE_END = 1e-3, STEP_GROWTH = 30;
enum { MOST_STEPS = 4 };

/* A value just as far from the target as another, on its other side, is within this factor of that distance. */
static const double PAST_A_TIE = 1 + 1e-6;

/* Beside entries this much larger than the typical ones, products alone cannot resolve the typical eigenvalues. */
static const double HUGE_ENTRIES = 1e3;

bool eig_is_dear_to_factor(const eig_survey *p) {
    double step = 2 * eig_cost_of_products(p) + ROW_COST * p->order;
    return p->elimination.cost + eig_cost_of_ordering(p) > fmax(FAIR_STEPS * step, EIG_PETTY_COST / 10);
}

double eig_allowance_for_factoring(const eig_transformation *t, double expected) {
    const eig_survey *p = t->problem;
    double ordering = eig_cost_of_ordering(p);
    bool doubts_the_guess = ordering > 0 && t->spent > ORDERINGS_BEFORE_DOUBT * ordering;
    return p->elimination.cost + ordering <= expected || doubts_the_guess ? fmax(expected, 0) : 0;
}

bool eig_is_below_spectrum(const eig_transformation *t) {
    bool definite = t->kind == EIG_INVERTED && eig_factors_negatives(t->factors) == 0;
    return definite && t->sign > 0 && t->problem->definiteness != EIG_A_DEFINITE;
}

/* ---- From the pattern ---- */

/* Bounds tell that of a matrix; of a pencil, inertia does where it is likely. */
static bool is_beyond_spectrum(const eig_survey *p, eig_census *census, double point) {
    if (p->definiteness != EIG_B_DEFINITE || !p->b || fabs(point) < p->horizon)
        return point <= p->low || point >= p->high;
    return eig_count_below(census, point, false) == (point < 0 ? 0 : p->order);
}

/* A target beyond the spectrum asks for that end, and so do the largest moduli of a spectrum of one sign. */
static void simplify_aim(eig_transformation *t, eig_census *census) {
    const eig_survey *p = t->problem;
    double noise = EIG_EPS * p->a->norm, target = creal(t->aim.shift);
    eig_which which = t->aim.which;
    if (cimag(eig_direction(which)) != 0)
        which = EIG_LARGEST;
    else if (which == EIG_LARGEST_MAGNITUDE && (p->low >= -noise || p->high <= noise))
        which = p->high > -p->low ? EIG_LARGEST : EIG_SMALLEST;
    else if (which == EIG_NEAREST && is_beyond_spectrum(p, census, target))
        which = target <= (p->b ? 0 : p->low) ? EIG_SMALLEST : EIG_LARGEST;
    t->aim = (eig_selection){.which = which, .shift = which == EIG_NEAREST ? target : 0};
    t->side = (int)creal(eig_direction(which));
}

static bool products_can_do(const eig_survey *p) {
    if (p->b)
        return p->definiteness == EIG_B_DEFINITE && p->b->lower == 0 && eig_is_dear_to_factor(p);
    return p->a->norm <= HUGE_ENTRIES * sqrt(p->order) * p->scale;
}

/* A Cholesky factor proves that σ lies beyond the wanted end. That end is often zero, as for a stiffness or a decay
 * matrix, so the search starts there. */
static void invert_beyond_the_end(eig_transformation *t) {
    const eig_survey *p = t->problem;
    bool needed = !products_can_do(p);
    if (!needed && (t->side > 0 || eig_is_dear_to_factor(p)))
        return;
    double most = needed ? INFINITY : 10 * p->elimination.cost;
    eig_invert_near(t, t->side > 0 ? fmin(p->high, 0) : fmax(p->low, 0), EIG_IF_DEFINITE, most);
    for (int k = 0; needed && t->kind != EIG_INVERTED && k < MOST_STEPS; k++)
        eig_invert_at(t, t->side * FIRST_STEP_TO_THE_END * pow(STEP_GROWTH, k) * p->scale, EIG_IF_DEFINITE, most);
}

int eig_side_for_products(const eig_survey *p, double point) {
    if (!products_can_do(p) || !eig_is_dear_to_factor(p))
        return 0;
    int above = 0;
    for (int j = 0; j < p->order; j++) {
        double mass = p->b ? creal(eig_diagonal_entry(p->b, j)) : 1;
        above += creal(eig_diagonal_entry(p->a, j)) > point * mass;
    }
    return above == p->order ? -1 : above == 0;
}

bool eig_set_course(eig_transformation *t, eig_census *census) {
    const eig_survey *p = t->problem;
    simplify_aim(t, census);
    if (t->aim.which == EIG_NEAREST) {
        t->side = eig_side_for_products(p, creal(t->aim.shift));
        if (!t->side)
            eig_insist_on_inverting(t, t->aim.shift);
    } else if (t->side && p->definiteness != EIG_A_DEFINITE) {
        invert_beyond_the_end(t);
    }
    if (t->kind == EIG_INVERTED)
        return true;
    return (p->definiteness == EIG_B_DEFINITE || !t->side) && eig_factor_b(t);
}

/* ---- From the Ritz values ---- */

/* Where the wanted values all lie on one side of the target, and far off, a point just short of them selects the same.
 * Inertia proves that there is no other from there to the mirror image of `inner`. */
static bool move_target(eig_transformation *t, eig_census *census, double shift, double inner) {
    double target = creal(t->aim.shift), mirror = target + PAST_A_TIE * (target - inner);
    if ((shift - target) * (inner - shift) <= 0)
        return false;
    eig_spend(t, 2 * t->problem->elimination.cost);
    bool is_clear = eig_count_below(census, shift, false) == eig_count_below(census, mirror, false);
    if (!is_clear || !eig_invert_at(t, shift, EIG_FOR_SOLVES, INFINITY))
        return false;
    t->aim.shift = shift;
    return true;
}

/* A new factorization must bring σ ten times nearer. At an end, a Cholesky factor proves that it is still beyond. */
static bool approach(eig_transformation *t, eig_census *census, const eig_outlook *o, double most) {
    for (int attempt = 0; attempt < 3; attempt++) {
        double shift = o->outermost + (o->outermost - o->inner) * ldexp(0.1, 3 * attempt);
        if (t->kind == EIG_INVERTED && fabs(shift - o->outermost) > 0.1 * fabs(creal(t->shift) - o->outermost))
            return false;
        if (t->side ? eig_invert_at(t, shift, EIG_IF_DEFINITE, most) : move_target(t, census, shift, o->inner))
            return true;
    }
    return false;
}

/* Products leave the end blurred. If a bound, zero or the target lies within that blur, it is the likelier end. */
static bool take_up_factoring(eig_transformation *t, eig_census *census, const eig_outlook *o, double most) {
    int side = t->side;
    if (t->aim.which == EIG_NEAREST) {
        t->side = 0;
        bool inverted = eig_invert_near(t, t->aim.shift, EIG_FOR_SOLVES, most);
        t->side = inverted ? 0 : side;
        return inverted;
    }
    double bound = side > 0 ? t->problem->high : t->problem->low, blur = fabs(o->outermost - o->inner);
    double likely = side * o->outermost < 0 && side * bound > 0 ? 0 : bound;
    if (fabs(likely - o->outermost) < blur && eig_invert_near(t, likely, EIG_IF_DEFINITE, most))
        return true;
    return approach(t, census, o, most);
}

static double far_end(const eig_transformation *t, const eig_outlook *o) {
    if (t->kind == EIG_FILTERED)
        return t->filter.far;
    double far = o->farthest + EIG_END_UNSEEN * (o->farthest - o->outermost);
    return fmax(t->problem->low, fmin(far, t->problem->high));
}

/* Its degree is 1 where none would pay. */
static eig_filter best_filter(const eig_transformation *t, const eig_outlook *o, double product) {
    eig_filter f = {1, far_end(t, o), o->inner + (o->inner - o->outermost) / 10};
    double beyond = (o->outermost - f.edge) / (f.edge - f.far);
    double degree = fmin(FILTER_GAIN / (2 * asinh(sqrt(beyond))), MOST_DEGREE_BY_COST * o->orthogonalization / product);
    if (beyond > 0 && degree >= LEAST_DEGREE)
        f.degree = (int)fmin(degree, MOST_DEGREE) | 1;
    return f;
}

/* An error falls by e^(−2√gap) at each product (Kaniel and Saad). */
static double cost_by_products(const eig_outlook *o, double far, double digits, double step) {
    double gap = fabs((o->last - o->inner) / (o->inner - far));
    return RESTARTING * digits / (2 * sqrt(fmax(gap, EIG_EPS))) * o->width * step;
}

/* Of the largest moduli, one end at a time can be had faster. */
static bool take_sides(eig_transformation *t, const eig_outlook *o) {
    t->side = o->outermost > 0 ? 1 : -1;
    return true;
}

bool eig_change_course(eig_transformation *t, eig_census *census, const eig_outlook *o) {
    if (t->kind == EIG_INVERTED)
        return t->spent > t->problem->elimination.cost && approach(t, census, o, INFINITY);
    if (t->problem->definiteness != EIG_B_DEFINITE)
        return false;
    if (!t->side)
        return take_sides(t, o);

    int degree = t->kind == EIG_FILTERED ? t->filter.degree : 1;
    double product = eig_block_cost(eig_transformation_cost(t) / degree, o->width) / o->width;
    eig_filter f = best_filter(t, o, product);
    double all_digits = -log(EIG_PARTIAL_TOLERANCE);
    double as_it_is = cost_by_products(o, f.far, o->digits, product + o->orthogonalization / degree);
    double filtered = cost_by_products(o, f.far, all_digits, product + o->orthogonalization / f.degree);

    /* A gap as first seen is too wide, so what is to come is taken to be no less than what has been. */
    double expected = fmax(fmin(as_it_is, filtered), t->spent);
    bool is_interior = t->aim.which == EIG_NEAREST && t->side * (o->last - creal(t->aim.shift)) > 0;
    double solve = eig_block_cost(t->problem->elimination.solve_cost, o->width) / o->width + o->orthogonalization;
    double solves = (SOLVES_A_VALUE * o->missing + SOLVES_BESIDES * o->width) * solve;
    double most = is_interior ? INFINITY : eig_allowance_for_factoring(t, fmax(expected - solves, expected / 2));
    if (most > 0 && take_up_factoring(t, census, o, most))
        return true;
    if (f.degree < 2 * degree || filtered >= as_it_is)
        return false;
    t->kind = EIG_FILTERED;
    t->filter = f;
    return true;
}
