/* Ericsson and Ruhe, Math. Comp. 35, 1980; Saad, Math. Comp. 42, 1984. */
#include "core/methods/krylov/transformation.h"

#include "core/linalg/product.h"
#include "core/methods/krylov/companion.h"

/* A solve that swells a vector by the first leaves three digits; one that does by the second is about to overflow. */
static const double SINGULAR = 1e13, OVERFLOWING = 1e113;

/* How far σ steps aside from an eigenvalue, relative to a typical one: to where the matrix is definite, or anywhere.
 * Further steps grow by STEP_GROWTH. */
static const double SHORT_STEP = 1e-9, LONG_STEP = 1e-6, STEP_GROWTH = 30;
enum { MOST_STEPS = 4 };

/* Some ten seconds. Whoever asks for all values of a range wants to be sure of them. */
static const double FOR_THE_PROOF_OF_A_RANGE = 100 * EIG_PETTY_COST;

eig_transformation eig_transformation_new(eig_survey *problem, const eig_task *task) {
    eig_transformation t = {problem->run, problem, .budget = task->budget > 0 ? task->budget : INFINITY};
    t.for_a_proof = eig_has_range(&task->selection) ? FOR_THE_PROOF_OF_A_RANGE : EIG_PETTY_COST;
    t.asked = task->selection;
    if (t.asked.which == EIG_SMALLEST_MAGNITUDE)
        t.asked.which = EIG_NEAREST;
    t.aim = (eig_selection){.which = t.asked.which, .shift = t.asked.shift};
    return t;
}

void eig_transformation_reset(eig_transformation *t) {
    eig_factors_free(t->run, t->factors);
    eig_operand_free(t->run, &t->factored);
    t->factors = NULL;
    t->factored = (eig_operand){0};
    t->kind = EIG_PRODUCTS;
}

void eig_spend(eig_transformation *t, double cost) {
    t->spent += cost;
    if (t->spent > t->budget)
        eig_fail(t->run, EIG_UNSUPPORTED, NULL, "A dense route is cheaper.");
}

/* ---- Factoring ---- */

/* How much a solve swells a random vector: the condition number, roughly. A definite matrix is taken at a unit
 * diagonal, since the units of its unknowns do not matter to Cholesky's factor. */
static double growth(eig_run *run, const eig_operand *m, eig_factors *f) {
    bool definite = eig_factors_negatives(f) == 0;
    eig_array x = eig_array_random(run, m->n, m->is_complex, 1);
    double *roots = EIG_NEW(run, double, m->n), typical = definite ? 0 : sqrt(eig_typical_size(m));
    for (int i = 0; i < m->n; i++) {
        roots[i] = definite ? sqrt(creal(eig_diagonal_entry(m, i))) : typical;
        eig_set(x, i, 0, roots[i] * eig_get(x, i, 0));
    }
    eig_factors_solve(run, f, false, x);
    for (int i = 0; i < m->n; i++)
        eig_set(x, i, 0, roots[i] * eig_get(x, i, 0));
    double length = eig_array_norm(x);
    eig_free(run, x.values);
    eig_free(run, roots);
    return length;
}

/* Factors that swell a vector by less than `most_growth`, or NULL. */
static eig_factors *sound_factors(eig_transformation *t, eig_elimination *e, const eig_operand *m, eig_purpose purpose,
                                  double most, double most_growth) {
    eig_factors *f = eig_factorize(t->run, e, m, purpose, fmin(most, t->budget - t->spent));
    if (e->cost <= most)
        eig_spend(t, e->cost);
    if (f && growth(t->run, m, f) < most_growth)
        return f;
    eig_factors_free(t->run, f);
    return NULL;
}

bool eig_factor_b(eig_transformation *t) {
    const eig_operand *b = t->problem->b;
    if (!b || t->b_factors)
        return true;
    eig_elimination e = eig_guess_elimination(t->run, b, 1);
    t->b_factors = sound_factors(t, &e, b, EIG_FOR_SOLVES, INFINITY, SINGULAR);
    return t->b_factors != NULL;
}

void eig_refuse_infinite_end(eig_run *run) {
    eig_fail(run, EIG_UNSUPPORTED, "which",
             "B is singular, so the eigenvalues of largest magnitude are infinite. Set which to smallest, largest or "
             "smallest_magnitude, or give a shift near the eigenvalues that you want.");
}

static eig_companion companion_of(const eig_transformation *t) {
    eig_factors *factors = t->kind == EIG_INVERTED ? t->factors : t->b_factors;
    return (eig_companion){t->run, t->problem->polynomial, factors, t->adjoint, t->shift, t->unit};
}

/* Beyond the upper end of the spectrum, it is σB − A that is definite. */
static bool invert(eig_transformation *t, eig_complex shift, eig_purpose purpose, double most, double most_growth) {
    eig_survey *p = t->problem;
    double sign = t->side > 0 ? -1 : 1;
    if (p->elimination.analyzed && p->elimination.cost > most)
        return false;
    eig_operand m = eig_shifted(p, sign, shift);
    if (!isfinite(m.norm))
        eig_fail(t->run, EIG_UNSUPPORTED, "shift",
                 "The powers of this shift are too large. Ask for largest_magnitude.");
    eig_factors *f = sound_factors(t, &p->elimination, &m, purpose, most, most_growth);
    if (!f) {
        eig_operand_free(t->run, &m);
        return false;
    }
    eig_transformation_reset(t);
    t->kind = EIG_INVERTED;
    t->shift = shift;
    t->factors = f;
    t->factored = m;
    t->sign = sign;
    if (p->polynomial && t->unit == 0) { /* a new one would change the vectors that have been found */
        eig_companion c = companion_of(t);
        t->unit = eig_companion_unit(&c);
    }
    return true;
}

bool eig_invert_at(eig_transformation *t, eig_complex shift, eig_purpose purpose, double most) {
    return invert(t, shift, purpose, most, SINGULAR);
}

bool eig_invert_regardless(eig_transformation *t, eig_complex shift, eig_purpose purpose) {
    return invert(t, shift, purpose, INFINITY, OVERFLOWING);
}

static double outward_unit(const eig_transformation *t, eig_complex shift) {
    return (t->side > 0 || t->aim.which == EIG_LARGEST ? 1 : -1) * (t->problem->scale + eig_abs(shift));
}

/* Unless the step makes the matrix definite, rounding errors of the size of the largest θ reach the other vectors, and
 * it must be longer. */
bool eig_invert_near(eig_transformation *t, eig_complex shift, eig_purpose purpose, double most) {
    double unit = outward_unit(t, shift);
    bool definite = t->problem->definiteness != EIG_NOT_DEFINITE;
    return eig_invert_at(t, shift, purpose, most) ||
           (definite && eig_invert_at(t, shift + SHORT_STEP * unit, EIG_IF_DEFINITE, most)) ||
           eig_invert_at(t, shift + LONG_STEP * unit, purpose, most);
}

/* Far from normality no step helps, and none is needed; but beside a Jordan block, a pivot may still round to zero. */
void eig_insist_on_inverting(eig_transformation *t, eig_complex shift) {
    if (eig_invert_near(t, shift, EIG_FOR_SOLVES, INFINITY))
        return;
    if (!eig_factor_b(t))
        eig_refuse_singular_pencil(t->run);
    for (int k = 0; k < MOST_STEPS; k++) {
        double step = LONG_STEP * pow(STEP_GROWTH, k) * outward_unit(t, shift);
        if (eig_invert_regardless(t, shift + step, EIG_FOR_SOLVES))
            return;
    }
    eig_fail(t->run, EIG_UNSUPPORTED, "shift",
             "A − σB is singular to working precision all around this shift, as the problem is far from normal. Move "
             "the shift away from the spectrum.");
}

/* ---- Applying ---- */

static void multiply(const eig_transformation *t, eig_array x, eig_array y) {
    eig_multiply(t->run, t->problem->a, t->adjoint, x, y);
    if (t->b_factors)
        eig_factors_solve(t->run, t->b_factors, t->adjoint, y);
}

/* next ← α image + β current + γ previous; `next` may be `previous`. */
static void recur(const double weights[3], eig_array image, eig_array current, eig_array previous, eig_array next) {
    const double *u = image.values, *v = current.values, *w = previous.values;
    double *to = next.values, alpha = weights[0], beta = weights[1], gamma = weights[2];
    for (size_t k = 0, count = eig_array_doubles(next); k < count; k++)
        to[k] = alpha * u[k] + beta * v[k] + gamma * w[k];
}

/* Tₖ₊₁ = 2 S Tₖ − Tₖ₋₁. The odd degrees are kept in y, and the even ones beside it. */
static void apply_filter(eig_transformation *t, eig_array x, eig_array y) {
    if (t->work.columns < 2 * x.columns) {
        eig_free(t->run, t->work.values);
        t->work = eig_array_new(t->run, x.rows, 2 * x.columns, x.is_complex);
    }
    eig_array image = eig_array_columns(t->work, 0, x.columns), even = eig_array_columns(t->work, x.columns, x.columns);
    double half = (t->filter.edge - t->filter.far) / 2, center = t->filter.far + half;
    const double first[] = {1 / half, -center / half, 0}, later[] = {2 / half, -2 * center / half, -1};
    eig_array previous = x, current = x;
    for (int degree = 1; degree <= t->filter.degree; degree++) {
        eig_array next = degree % 2 ? y : even;
        multiply(t, current, image);
        recur(degree == 1 ? first : later, image, current, previous, next);
        previous = current;
        current = next;
    }
}

static void apply_inverse(const eig_transformation *t, eig_array x, eig_array y) {
    if (t->problem->b)
        eig_multiply(t->run, t->problem->b, t->adjoint, x, y);
    else
        memcpy(y.values, x.values, eig_array_doubles(y) * sizeof(double));
    eig_factors_solve(t->run, t->factors, t->adjoint, y);
    for (int j = 0; t->sign < 0 && j < y.columns; j++)
        eig_column_scale(y, j, -1);
}

void eig_transformation_apply(eig_transformation *t, eig_array x, eig_array y) {
    eig_spend(t, eig_block_cost(eig_transformation_cost(t), x.columns));
    if (t->problem->polynomial) {
        eig_companion c = companion_of(t);
        for (int j = 0; j < x.columns; j++)
            (t->kind == EIG_INVERTED ? eig_companion_invert : eig_companion_multiply)(&c, eig_array_columns(x, j, 1),
                                                                                      eig_array_columns(y, j, 1));
    } else if (t->kind == EIG_INVERTED) {
        apply_inverse(t, x, y);
    } else if (t->kind == EIG_FILTERED) {
        apply_filter(t, x, y);
    } else {
        multiply(t, x, y);
    }
}

double eig_transformation_cost(const eig_transformation *t) {
    if (t->kind == EIG_INVERTED)
        return eig_factors_cost(t->factors) + eig_product_cost(t->problem->b);
    double product = eig_cost_of_products(t->problem) + (t->b_factors ? eig_factors_cost(t->b_factors) : 0);
    return t->kind == EIG_FILTERED ? t->filter.degree * product : product;
}

/* From a far σ, the operator M + σM² has the eigenvalues λ/(λ − σ)², which favour the largest finite λ and vanish for
 * an infinite one. A λ as far beyond σ as the horizon is short of it still shows. */
void eig_measure_horizon(eig_transformation *t) {
    static const double FAR = 1e4, MARGIN = 4;
    enum { POWER_STEPS = 8 };
    eig_survey *p = t->problem;
    double shift = FAR * p->horizon, gain = 0;
    if (!p->b || !eig_invert_regardless(t, shift, EIG_FOR_SOLVES))
        return;
    size_t mark = eig_arena_mark(t->run->arena);
    eig_array x = eig_array_random(t->run, p->order, p->is_complex, 2);
    eig_array once = eig_array_copy(t->run, x, false), twice = eig_array_copy(t->run, x, false);
    for (int step = 0; step < POWER_STEPS; step++) {
        eig_column_normalize(x, 0);
        eig_transformation_apply(t, x, once);
        eig_transformation_apply(t, once, twice);
        eig_copy_column(once, 0, x, 0);
        eig_array_add(x, shift, twice);
        gain = shift * eig_array_norm(x);
    }
    bool is_past_the_shift = shift * eig_array_norm(once) < 0.5; /* |σθ| is near 1 for any λ short of it */
    if (MARGIN * gain * shift > p->horizon && isfinite(gain))
        p->horizon = MARGIN * shift * (is_past_the_shift ? fmax(1 / gain, 1) : fmin(gain, 1));
    eig_arena_release(t->run->arena, mark);
}

/* ---- Values ---- */

/* Below 1 a filter's θ belongs to many λ. Its tangent at the edge keeps such values in order. */
static double unfilter(const eig_filter *f, double theta) {
    double x = theta > 1 ? cosh(acosh(theta) / f->degree) : 1 + (theta - 1) / f->degree / f->degree;
    return f->edge + (x - 1) * (f->edge - f->far) / 2;
}

eig_complex eig_transformation_undo(const eig_transformation *t, eig_complex theta) {
    if (t->kind == EIG_FILTERED)
        return unfilter(&t->filter, creal(theta));
    theta = t->adjoint ? conj(theta) : theta;
    return t->kind == EIG_PRODUCTS ? theta : eig_abs(theta) < 1e-200 ? INFINITY : t->shift + 1 / theta;
}

eig_complex eig_transformation_image(const eig_transformation *t, eig_complex value) {
    return t->kind == EIG_PRODUCTS ? value : eig_is_finite(value) ? 1 / (value - t->shift) : 0;
}

static double rank_on_side(const eig_transformation *t, eig_complex value) {
    return -t->side * creal(value - t->aim.shift);
}

double eig_priority(const eig_transformation *t, eig_complex value) {
    if (!eig_is_finite(value))
        return INFINITY;
    if (t->region) {
        eig_complex edge = eig_region_edge(t->region, value);
        double distance = eig_abs(eig_transformation_image(t, value) - eig_transformation_image(t, edge));
        return eig_region_holds(t->region, value) ? -distance : distance;
    }
    if (t->kind != EIG_INVERTED)
        return t->side ? rank_on_side(t, value) : eig_rank(&t->aim, value);
    /* Where σ lies within a slice, both ends of the θ are in the order of their ranks. */
    if (eig_abs(t->shift - t->aim.shift) < t->aim.within)
        return eig_rank(&t->aim, value);
    double distance = eig_abs(value - t->shift);
    return t->side ? rank_on_side(t, t->shift) + distance : distance - eig_abs(t->shift - t->aim.shift);
}
