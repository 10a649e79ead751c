/* Ericsson and Ruhe, Math. Comp. 35, 1980; Grimes, Lewis and Simon, SIAM J. Matrix Anal. Appl. 15, 1994. */
#include "core/methods/krylov/transformation.h"

#include "core/linalg/scaling.h"
#include "core/methods/krylov/companion.h"

/* A factorization that only speeds things up, and one that only confirms a count, are not worth more than this. */
static const double MOST_FLOPS_FOR_SPEED = 5e11, MOST_FLOPS_FOR_INERTIA = 1e9;

/* A solve that swells a vector by the first leaves three digits; one that does by the second is about to overflow. */
static const double SINGULAR = 1e13, OVERFLOWING = 1e113;

/* At a unit diagonal, an eigenvalue of B within this of zero may be zero but for the errors of its assembly. */
static const double NULL_MASS = 1e-10;

/* How far σ steps aside from an eigenvalue, relative to a typical one: to where the matrix is definite, or anywhere.
 * Further steps, and those in search of the spectrum's end, grow by STEP_GROWTH. */
static const double SHORT_STEP = 1e-9, LONG_STEP = 1e-6, FIRST_STEP_TO_THE_END = 1e-3, STEP_GROWTH = 30;
enum { MOST_STEPS = 4 };

/* Beside entries this much larger than the typical ones, products alone cannot resolve the typical eigenvalues. */
static const double HUGE_ENTRIES = 1e3;

static const eig_operand *as_sparse(eig_run *run, const eig_operand *a) {
    if (eig_is_sparse(a))
        return a;
    eig_operand *sparse = EIG_NEW(run, eig_operand, 1);
    *sparse = eig_operand_compress(run, a);
    return sparse;
}

/* The geometric mean of the column norms, which a few penalty entries do not sway. */
static double typical_size(const eig_operand *a) {
    double sum = 0, count = 0;
    for (int j = 0; a && j < a->n; j++) {
        double size = 0;
        for (int k = a->column_start[j]; k < a->column_start[j + 1]; k++)
            size += eig_abs(eig_entry(a, (size_t)k));
        sum += size > 0 ? log(size) : 0;
        count += size > 0;
    }
    return count > 0 ? exp(sum / count) : 1;
}

static bool is_definite_when_lifted(eig_run *run, const eig_operand *b, double lift) {
    size_t mark = eig_arena_mark(run->arena);
    eig_operand unit = eig_at_unit_diagonal(run, b), lifted = eig_operand_sum(run, 1, &unit, lift, NULL);
    bool definite = eig_sparse_cholesky(run, &lifted, 0) != NULL;
    eig_arena_release(run->arena, mark);
    return definite;
}

static void find_structure(eig_transformation *t) {
    if (t->polynomial.degree || !t->a->hermitian || (t->b && !t->b->hermitian))
        return;
    t->lanczos = !t->b || is_definite_when_lifted(t->run, t->b, -NULL_MASS);
    t->self_adjoint = t->lanczos || is_definite_when_lifted(t->run, t->b, NULL_MASS);
}

void eig_transformation_free(eig_transformation *t) {
    eig_sparse_free(t->run, t->factor);
    eig_operand_free(t->run, &t->factored);
    t->factor = NULL;
    t->factored = (eig_operand){0};
}

/* How much a solve swells a random vector: the condition number, roughly. A definite matrix is taken at a unit
 * diagonal, since the units of its unknowns do not matter to Cholesky's factor. */
static double growth(const eig_transformation *t, const eig_operand *m, eig_sparse_factor *factor, bool definite) {
    eig_array x = eig_array_new(t->run, m->n, 1, true);
    double *roots = EIG_NEW(t->run, double, m->n), typical = definite ? 0 : sqrt(typical_size(m));
    uint64_t seed = 1;
    for (int i = 0; i < m->n; i++) {
        roots[i] = definite ? sqrt(creal(eig_diagonal_entry(m, i))) : typical;
        eig_set(x, i, 0, roots[i] * eig_random(&seed));
    }
    eig_sparse_solve(t->run, factor, false, true, x.values);
    for (int i = 0; i < m->n; i++)
        eig_set(x, i, 0, roots[i] * eig_get(x, i, 0));
    double length = eig_array_norm(x);
    eig_free(t->run, x.values);
    eig_free(t->run, roots);
    return length;
}

typedef enum { DEFINITE_ONLY, ANY_IF_CHEAP, ANY, EVEN_NEARLY_SINGULAR } demand;

/* Makes M = (A − σB)⁻¹B, unless that matrix is singular or fails the demand. */
static bool invert_at(eig_transformation *t, eig_complex shift, demand d) {
    eig_run *run = t->run;
    double sign = t->which == EIG_LARGEST ? -1 : 1, max_flops = d >= ANY ? 0 : MOST_FLOPS_FOR_SPEED;
    eig_operand m = t->polynomial.degree ? eig_companion_at(run, &t->polynomial, shift)
                                         : eig_operand_sum(run, sign, t->a, -sign * shift, t->b);
    if (!isfinite(m.norm))
        eig_fail(run, EIG_UNSUPPORTED, "shift", "The powers of this shift are too large. Ask for largest_magnitude.");
    eig_sparse_factor *factor = m.hermitian ? eig_sparse_cholesky(run, &m, max_flops) : NULL;
    bool definite = factor != NULL;
    if (!factor && d != DEFINITE_ONLY)
        factor = eig_sparse_lu(run, &m, max_flops);
    if (!factor || !(growth(t, &m, factor, definite) < (d == EVEN_NEARLY_SINGULAR ? OVERFLOWING : SINGULAR))) {
        eig_sparse_free(run, factor);
        eig_operand_free(run, &m);
        return false;
    }
    eig_transformation_free(t);
    t->inverted = true;
    t->outside = definite;
    t->shift = shift;
    t->factor = factor;
    t->factored = m;
    t->sign = sign;
    t->unit = t->polynomial.degree ? eig_companion_unit(run, &t->polynomial, factor, shift) : 1;
    return true;
}

/* If σ is an eigenvalue, it steps outwards. Unless that makes the matrix definite, rounding errors of the size of the
 * largest θ reach the other vectors, and the step must be longer. Far from normality no step helps, and none is needed.
 */
static bool invert_near(eig_transformation *t, eig_complex shift, demand d) {
    double unit = (t->which == EIG_LARGEST ? 1 : -1) * (t->scale + eig_abs(shift));
    if (invert_at(t, shift, d) || (t->self_adjoint && invert_at(t, shift + SHORT_STEP * unit, DEFINITE_ONLY)) ||
        invert_at(t, shift + LONG_STEP * unit, d))
        return true;
    for (int k = 0; d == ANY && !t->b && k < MOST_STEPS;
         k++) /* beside a Jordan block, a pivot may still round to zero */
        if (invert_at(t, shift + LONG_STEP * pow(STEP_GROWTH, k) * unit, EVEN_NEARLY_SINGULAR))
            return true;
    return false;
}

static void factor_b(eig_transformation *t) {
    t->factor = t->b->hermitian ? eig_sparse_cholesky(t->run, t->b, 0) : NULL;
    bool definite = t->factor != NULL;
    t->factor = definite ? t->factor : eig_sparse_lu(t->run, t->b, 0);
    if (!t->factor || !(growth(t, t->b, t->factor, definite) < SINGULAR))
        eig_fail(t->run, EIG_UNSUPPORTED, "which",
                 "B is singular, so no end of the finite spectrum can be told from infinity. Ask for "
                 "smallest_magnitude, or give a shift near the eigenvalues that you want.");
}

/* A Cholesky factor proves that σ lies beyond the wanted end. That end is often zero, as for a stiffness or a decay
 * matrix, so the search starts there; `bound` is a point that is known to be beyond it, or infinite. */
static void invert_beyond_the_end(eig_transformation *t, double bound) {
    double outwards = t->which == EIG_LARGEST ? 1 : -1;
    bool needed = t->b || t->a->norm > HUGE_ENTRIES * sqrt(t->a->n) * t->scale;
    if (!needed && t->which == EIG_LARGEST)
        return;
    invert_near(t, outwards * fmin(outwards * bound, 0), DEFINITE_ONLY);
    for (int k = 0; needed && !t->inverted && k < MOST_STEPS; k++)
        invert_at(t, outwards * FIRST_STEP_TO_THE_END * pow(STEP_GROWTH, k) * t->scale, DEFINITE_ONLY);
}

static void take_problem(eig_transformation *t, const eig_task *task) {
    if (!task->polynomial) {
        t->a = as_sparse(t->run, task->a);
        t->b = task->b ? as_sparse(t->run, task->b) : NULL;
        return;
    }
    eig_model *p = &t->polynomial;
    *p = *task->polynomial;
    p->terms = EIG_NEW(t->run, eig_operand, p->term_count);
    for (int k = 0; k < p->term_count; k++)
        p->terms[k] = *as_sparse(t->run, &task->polynomial->terms[k]);
    t->a = &p->terms[0];
    t->b = &p->terms[p->degree];
}

eig_transformation eig_transformation_new(eig_run *run, const eig_task *task) {
    eig_transformation t = {
        .run = run, .order = eig_task_order(task), .which = task->selection.which, .target = task->selection.shift};
    take_problem(&t, task);
    find_structure(&t);
    t.scale = pow(typical_size(t.a) / typical_size(t.b), 1.0 / EIG_MAX(t.polynomial.degree, 1));
    double low = -INFINITY, high = INFINITY;
    if (t.self_adjoint && !t.b)
        eig_spectrum_bounds(t.a, &low, &high);
    if (t.which == EIG_LARGEST_MAGNITUDE && (low >= -EIG_EPS * t.a->norm || high <= EIG_EPS * t.a->norm))
        t.which = high > -low ? EIG_LARGEST : EIG_SMALLEST;

    if (t.which == EIG_NEAREST || t.which == EIG_SMALLEST_MAGNITUDE) {
        t.which = EIG_NEAREST;
        t.target = t.self_adjoint ? creal(t.target) : t.target;
        if (!invert_near(&t, t.target, ANY))
            eig_fail(run, EIG_UNSUPPORTED, t.b ? "b" : "shift", "%s",
                     t.b ? "A − σB is singular for every σ that was tried, so the pencil is. Remove the null space "
                           "that the matrices share."
                         : "A − σI is singular to working precision all around this shift, as the matrix is far from "
                           "normal. Move the shift away from the spectrum.");
    } else if (t.self_adjoint && t.which != EIG_LARGEST_MAGNITUDE) {
        invert_beyond_the_end(&t, t.which == EIG_SMALLEST ? low : high);
    }
    if (!t.inverted && t.b)
        factor_b(&t);
    return t;
}

/* If no entry off the diagonal of sign·A is negative, its rightmost eigenvalue is real (Perron and Frobenius), and so
 * the nearest to any point on its right. Returns such a point, or NaN. A Markov chain is the usual case. */
static double perron_bound(const eig_transformation *t, double sign) {
    const eig_operand *a = t->a;
    double *row_sums = EIG_ZEROS(t->run, double, a->n), by_columns = -INFINITY, by_rows = -INFINITY;
    bool suits = !a->is_complex;
    for (int j = 0; suits && j < a->n; j++) {
        double sum = 0;
        for (int k = a->column_start[j]; k < a->column_start[j + 1]; k++) {
            double entry = sign * creal(eig_entry(a, (size_t)k));
            suits = suits && (entry >= 0 || (a->row_index[k] == j && t->which != EIG_LARGEST_MAGNITUDE));
            sum += entry;
            row_sums[a->row_index[k]] += entry;
        }
        by_columns = fmax(by_columns, sum);
    }
    for (int i = 0; i < a->n; i++)
        by_rows = fmax(by_rows, row_sums[i]);
    eig_free(t->run, row_sums);
    return suits ? sign * fmin(by_rows, by_columns) : NAN;
}

static int count_below(const eig_transformation *t, double point) {
    if (t->outside && t->sign > 0 && point <= creal(t->shift))
        return 0;
    eig_operand m = eig_operand_sum(t->run, 1, t->a, -point, t->b);
    int count = eig_sparse_inertia(t->run, &m, MOST_FLOPS_FOR_INERTIA);
    eig_operand_free(t->run, &m);
    return count;
}

/* Where the wanted values all lie on one side of the target, and far off, a point just short of them selects the same.
 * Inertia proves that there is no other from there to the mirror image of `inner`. */
static bool move_target(eig_transformation *t, double shift, double inner) {
    double target = creal(t->target);
    if ((shift - target) * (inner - shift) <= 0)
        return false;
    int below = count_below(t, shift);
    if (below < 0 || count_below(t, 2 * target - inner) != below || !invert_at(t, shift, ANY_IF_CHEAP))
        return false;
    t->target = shift;
    return true;
}

/* A new factorization must bring σ ten times nearer. At an end, a Cholesky factor proves that it is still beyond. */
static bool approach(eig_transformation *t, double outermost, double inner) {
    for (int attempt = 0; attempt < 3; attempt++) {
        double shift = outermost + (outermost - inner) * ldexp(0.1, 3 * attempt);
        if (t->inverted && fabs(shift - outermost) > 0.1 * fabs(creal(t->shift) - outermost))
            return false;
        if (t->which == EIG_NEAREST ? move_target(t, shift, inner) : invert_at(t, shift, DEFINITE_ONLY))
            return true;
    }
    return false;
}

bool eig_transformation_refocus(eig_transformation *t, int wanted, double outermost, double inner) {
    if (t->self_adjoint && t->which != EIG_LARGEST_MAGNITUDE)
        return approach(t, outermost, inner);
    double bound = wanted == 1 && !t->b && !t->inverted ? perron_bound(t, t->which == EIG_SMALLEST ? -1 : 1) : NAN;
    if (isnan(bound))
        return false;
    eig_which asked = t->which;
    t->which = asked == EIG_SMALLEST ? asked : EIG_LARGEST;
    if (!invert_near(t, bound, ANY_IF_CHEAP))
        t->which = asked;
    return t->inverted;
}

static void apply_companion(const eig_transformation *t, eig_array x, eig_array y) {
    if (t->inverted)
        eig_companion_invert(t->run, &t->polynomial, t->factor, t->shift, t->unit, x, y);
    else
        eig_companion_multiply(t->run, &t->polynomial, t->factor, x, y);
}

void eig_transformation_apply(const eig_transformation *t, bool complex_vectors, const void *x, void *y) {
    eig_array image = {t->order, 1, complex_vectors, y};
    if (t->polynomial.degree) {
        apply_companion(t, (eig_array){t->order, 1, complex_vectors, (void *)x}, image);
        return;
    }
    const eig_operand *first = t->inverted ? t->b : t->a;
    if (first)
        eig_apply_vector(first, complex_vectors, x, y);
    else
        memcpy(y, x, eig_array_doubles(image) * sizeof(double));
    if (t->factor)
        eig_sparse_solve(t->run, t->factor, false, complex_vectors, y);
    if (t->inverted && t->sign < 0)
        eig_column_scale(image, 0, -1);
    eig_tick(t->run, first ? 2 * (double)eig_stored(first) : 0, 0);
}

eig_complex eig_transformation_undo(const eig_transformation *t, eig_complex theta) {
    return !t->inverted ? theta : eig_abs(theta) < 1e-200 ? INFINITY : t->shift + 1 / theta;
}

double eig_rank(const eig_transformation *t, eig_complex value) {
    if (!eig_is_finite(value))
        return INFINITY;
    if (t->which == EIG_NEAREST)
        return eig_abs(value - t->target);
    return t->which == EIG_SMALLEST ? creal(value) : t->which == EIG_LARGEST ? -creal(value) : -eig_abs(value);
}

double eig_rank_under_transformation(const eig_transformation *t, eig_complex value) {
    if (!t->inverted)
        return eig_rank(t, value);
    double distance = eig_abs(value - t->shift);
    return t->which == EIG_NEAREST ? distance - eig_abs(t->shift - t->target) : eig_rank(t, t->shift) + distance;
}

int eig_count_below_rank(const eig_transformation *t, double rank) {
    if (!t->self_adjoint)
        return -1;
    int n = t->a->n, upper = count_below(t, t->which == EIG_NEAREST    ? creal(t->target) + rank
                                            : t->which == EIG_SMALLEST ? rank
                                                                       : -rank);
    if (upper < 0 || t->which == EIG_SMALLEST || t->which == EIG_LARGEST)
        return upper < 0 || t->which == EIG_SMALLEST ? upper : n - upper;
    int lower = count_below(t, t->which == EIG_NEAREST ? creal(t->target) - rank : rank);
    return lower < 0 ? -1 : t->which == EIG_NEAREST ? EIG_MAX(upper - lower, 0) : lower + n - upper;
}
