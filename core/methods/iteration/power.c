/* Power iteration and inverse iteration (Wilkinson, The Algebraic Eigenvalue Problem, ch. 9).
 *
 * Both repeat z = M v, v = z/γ, where γ is the largest component of z, and M is A − σI or its inverse. An iteration
 * costs a product with A, and for the inverse two triangular solves. The error falls by |μ₂/μ₁| each time, for M's
 * two largest eigenvalues. It stops when ‖Av − ρv‖/(‖A‖‖v‖), with ρ the Rayleigh quotient, is within the tolerance. */
#include "core/linalg/lu.h"
#include "core/linalg/product.h"
#include "core/methods/iteration/deflation.h"

enum {
    ITERATIONS_EACH = 10000,
    STAGNANT_AFTER = 2000, /* iterations without a new least error */
    PLANE_TEST_EVERY = 8,  /* while the error is not falling */
    MOST_RAYLEIGH_STEPS = 12,
    MOST_PROBE_STEPS = 1000
};

typedef struct {
    eig_run *run;
    const eig_task *task;
    int n;
    bool inverse, accelerated;
    scalar shift;
    eig_lu *lu; /* of A − σI */
    bool moved; /* σ has stepped aside from an eigenvalue */
    double tolerance;
    deflation locked;
    double *strengths; /* |μ| for each locked vector */
    long iterations;

    scalar *v, *av, *residual; /* the iterate, its image and Av − ρv, all in the complement; v has a second column */
    scalar rho;
    double error;
    scalar *z, *older[2], *work;
} engine;

/* y = A x, within the complement. */
static void multiply(const engine *e, const scalar *x, scalar *y) {
    copy(e->n, x, e->work);
    GENERIC(eig_deflation_expand)(&e->locked, e->work);
    eig_multiply(e->run, e->task->a, false, view(e->work, e->n, 1), view(y, e->n, 1));
    GENERIC(eig_deflation_restrict)(&e->locked, y);
    eig_tick(e->run, 8.0 * e->n * (e->locked.count + 2), 0);
}

static double relative(const engine *e, double size) {
    return size == 0 ? 0 : size / e->task->a->norm;
}

static void measure(engine *e) {
    double length = norm2(e->n, e->v);
    multiply(e, e->v, e->av);
    e->rho = dot(e->n, e->v, e->av) / length / length;
    copy(e->n, e->av, e->residual);
    axpy(e->n, -e->rho, e->v, e->residual);
    e->error = relative(e, norm2(e->n, e->residual) / length);
}

/* z = s M v, where `lu` factors A − shift I. Returns s. */
static double apply(engine *e, const eig_lu *lu, scalar shift) {
    int n = e->n;
    if (!e->inverse) {
        copy(n, e->av, e->z);
        axpy(n, -shift, e->v, e->z);
        return 1;
    }
    /* A locked direction near the shift swells in the solve, and leaves rounding errors of its size when it is
     * removed. M v = (v − M r)/(ρ − σ) keeps those in proportion to the residual r. */
    bool by_residual = e->locked.count > 0 && e->error * e->task->a->norm < 0.1 * modulus(e->rho - shift);
    copy(n, by_residual ? e->residual : e->v, e->z);
    double factor = GENERIC(eig_lu_solve)(e->run, lu, false, e->z);
    GENERIC(eig_deflation_restrict)(&e->locked, e->z);
    if (by_residual) {
        axpy(n, -factor, e->v, e->z);
        divide(n, shift - e->rho, e->z);
    }
    return factor;
}

/* One iteration. Returns its estimate of the eigenvalue. */
static scalar advance(engine *e, const eig_lu *lu, scalar shift) {
    double factor = apply(e, lu, shift);
    scalar gamma = e->z[largest_component(e->n, e->z)];
    if (gamma == 0 || (!e->inverse && e->locked.count > 0 && relative(e, modulus(gamma)) < EIG_EPS))
        return e->rho; /* v is an eigenvector already, and z only rounding errors */
    divide(e->n, gamma, e->z);
    copy(e->n, e->z, e->v);
    measure(e);
    return e->inverse ? shift + factor / gamma : shift + gamma;
}

/* Aitken's δ² on three iterates whose differences shrink by one ratio: their limit replaces the last. A ratio above 1
 * belongs to a component that is rightly taking over, and is left alone. */
static bool extrapolate(engine *e) {
    int n = e->n;
    scalar *first = e->z, *second = e->work;
    for (int i = 0; i < n; i++) {
        first[i] = e->older[1][i] - e->older[0][i];
        second[i] = e->v[i] - e->older[1][i];
    }
    double before = norm2(n, first), after = norm2(n, second);
    if (!(after < before && after > 0))
        return false;
    scalar ratio = dot(n, first, second) / before / before;
    scale(n, -ratio, first);
    axpy(n, 1, second, first);
    if (!(norm2(n, first) < 0.2 * after * modulus(1 - ratio) && after < 0.5 * modulus(1 - ratio)))
        return false;
    axpy(n, ratio / (1 - ratio), second, e->v);
    measure(e);
    return true;
}

static double strength(const engine *e, eig_complex value) {
    double distance = eig_abs(value - e->shift);
    return e->inverse ? 1 / fmax(distance, DBL_MIN) : distance;
}

static void lock(engine *e, const eig_complex *values, int count) {
    for (int j = 0; j < count; j++) {
        e->strengths[e->locked.count + j] = strength(e, values[j]);
        eig_emit_deflation(e->run, e->iterations, e->locked.count + j, values[j]);
    }
    GENERIC(eig_deflation_lock)(&e->locked, e->v, count);
}

/* With two dominant eigenvalues of one modulus (±λ, or a conjugate pair) the iterates never settle, but the plane of
 * v and Av does. If it is invariant, this leaves an orthonormal basis of it in v and its eigenvalues in `values`, and
 * returns 2; else 0. Moduli that are only close give 1 and the stronger alone, which may have more vectors to come. */
static int find_plane(engine *e, eig_complex values[2], double *error) {
    int n = e->n;
    scalar *q = e->older[0], *image = e->z, h[4], unused;
    copy(n, e->v, q);
    copy(n, e->residual, q + n);
    normalize(n, q);
    orthogonalize(n, 1, q, q + n, &unused);
    normalize(n, q + n);
    *error = 0;
    for (int j = 0; j < 2; j++) {
        multiply(e, &AT(q, n, 0, j), image);
        gemv(true, n, 2, 1, q, image, 0, &AT(h, 2, 0, j));
        for (int i = 0; i < 2; i++)
            axpy(n, -AT(h, 2, i, j), &AT(q, n, 0, i), image);
        *error = hypot(*error, relative(e, norm2(n, image)));
    }
    eig_complex mean = (h[0] + h[3]) / 2, root = csqrt((h[0] - h[3]) * (h[0] - h[3]) / 4 + h[1] * h[2]);
    values[0] = mean - root;
    values[1] = mean + root;
    double first = strength(e, values[0]), second = strength(e, values[1]);
    if (!(*error <= e->tolerance && fmin(first, second) >= 0.995 * fmax(first, second)))
        return 0;
    copy(2 * n, q, e->v);
    if (fabs(first - second) <= 1e-9 * first || eig_abs(root) < 1e-6 * eig_abs(mean))
        return 2;
    scalar value = to_scalar(values[0] = values[second > first]);
    scalar mixtures[2][2] = {{h[2], value - h[0]}, {value - h[3], h[1]}};
    gemv(false, n, 2, 1, q, mixtures[norm2(2, mixtures[1]) > norm2(2, mixtures[0])], 0, e->v);
    return 1;
}

static void emit_iterate(const engine *e, eig_complex estimate, double error) {
    int skipped = e->locked.reflectors ? e->locked.count : 0;
    eig_emit(e->run, &(eig_step){.phase = EIG_ITERATE,
                                 .fields = EIG_HAS_ERROR | EIG_HAS_INDEX | EIG_HAS_EIGENVALUE,
                                 .iteration = e->iterations,
                                 .error = error,
                                 .index = e->locked.count,
                                 .value = estimate,
                                 .vector = view(e->v + skipped, e->n - skipped, 1)});
}

/* The Rayleigh quotient as shift triples the digits at each step, but leads to whichever eigenvalue it is near. So it
 * takes over only when the fixed shift has singled one out. */
static scalar advance_rayleigh(engine *e, long step, int *steps_left) {
    if (step == 1 || *steps_left == 0 || e->error * e->task->a->norm > 0.3 * modulus(e->rho - e->shift)) {
        advance(e, e->lu, e->shift);
        return e->rho;
    }
    --*steps_left;
    eig_lu *lu = GENERIC(eig_lu_new)(e->run, e->task->a, e->rho);
    advance(e, lu, e->rho);
    GENERIC(eig_lu_free)(e->run, lu);
    return e->rho;
}

static scalar advance_aitken(engine *e, int *history) {
    copy(e->n, e->older[1], e->older[0]);
    copy(e->n, e->v, e->older[1]);
    scalar estimate = advance(e, NULL, e->shift);
    if (++*history < 3 || e->error <= e->tolerance || !extrapolate(e))
        return estimate;
    *history = 0;
    return e->rho;
}

/* Iterates from v, and locks what it finds: one vector or a plane, or else its best estimate. */
static eig_stop_reason find_next(engine *e) {
    long cap = eig_iteration_cap(e->task, ITERATIONS_EACH), least_at = 0;
    int history = 0, rayleigh_steps = MOST_RAYLEIGH_STEPS;
    double least = INFINITY, earlier = INFINITY;
    eig_stop_reason stop = EIG_MAX_ITERATIONS;
    measure(e);
    for (long step = 1; step <= cap && stop == EIG_MAX_ITERATIONS; step++) {
        e->iterations++;
        scalar estimate = !e->accelerated ? advance(e, e->lu, e->shift)
                          : e->inverse    ? advance_rayleigh(e, step, &rayleigh_steps)
                                          : advance_aitken(e, &history);
        if (step % PLANE_TEST_EVERY == 0) {
            eig_complex values[2];
            double error;
            if (e->error > fmax(earlier / 2, e->tolerance) && e->locked.count + 2 <= e->locked.capacity) {
                history = 0;
                int found = find_plane(e, values, &error);
                if (found) {
                    emit_iterate(e, values[0], error);
                    lock(e, values, found);
                    return EIG_CONVERGED;
                }
            }
            earlier = e->error;
            eig_tick(e->run, 0, (e->locked.count + log(e->error) / log(e->tolerance)) / e->task->selection.count);
        }
        emit_iterate(e, estimate, e->error);
        if (e->error < 0.999 * least) {
            least = e->error;
            least_at = step;
        }
        if (e->error <= e->tolerance)
            stop = EIG_CONVERGED;
        else if (step - least_at >= STAGNANT_AFTER && !e->task->max_iterations)
            stop = EIG_STAGNATED;
        if (stop != EIG_CONVERGED && (step == cap || stop == EIG_STAGNATED) && step > 20 && e->error > 1e-9 &&
            e->error > least * pow(0.99, (double)(step - least_at)) && step - least_at >= EIG_MIN(step / 4, 100))
            eig_warn(e->run, "equal_moduli",
                     "Several eigenvalues are %s, so the iterates do not settle. Use qr, or inverse with a shift that "
                     "favours one of them.",
                     e->inverse ? "equally near the shift" : "equally dominant");
    }
    lock(e, &(eig_complex){e->rho}, 1);
    return stop;
}

static void restart(engine *e) {
    fill_random(e->n, e->v, (uint64_t)e->locked.count);
    GENERIC(eig_deflation_restrict)(&e->locked, e->v);
    divide(e->n, e->v[largest_component(e->n, e->v)], e->v);
}

/* Even the form in `apply` fails if A − σI is singular along a locked direction: then σ steps aside. */
static void leave_locked_eigenvalue(engine *e) {
    double aside = 1e-8 * e->task->a->norm;
    if (!e->inverse || e->locked.count == 0 || 1 / e->strengths[e->locked.count - 1] >= 1e-3 * aside || e->moved)
        return;
    GENERIC(eig_lu_free)(e->run, e->lu);
    e->shift -= e->task->a->hermitian ? 1e-4 * aside : aside;
    e->lu = GENERIC(eig_lu_new)(e->run, e->task->a, e->shift);
    e->moved = true;
}

/* A caller's start vector may lack the dominant direction, and extrapolation or Rayleigh shifts may pass it by. So a
 * random vector is iterated in the complement, to see if it grows faster than what has been found. It is left in v. */
static bool something_stronger_remains(engine *e) {
    enum { WINDOW = 16 };
    int wanted = e->task->selection.count, found = e->locked.count;
    double weakest = 0, total = 0, recent = 0; /* the least among the `wanted` strongest */
    for (int i = 0; i < found; i++) {
        int at_least_as_strong = 0;
        for (int j = 0; j < found; j++)
            at_least_as_strong += e->strengths[j] >= e->strengths[i];
        if (at_least_as_strong >= wanted)
            weakest = fmax(weakest, e->strengths[i]);
    }
    leave_locked_eigenvalue(e);
    restart(e);
    measure(e);
    for (int step = 1; step <= MOST_PROBE_STEPS && total > -25; step++) {
        double before = norm2(e->n, e->v), gain = strength(e, advance(e, e->lu, e->shift));
        double excess = log(fmax(gain * norm2(e->n, e->v) / before, DBL_MIN) / fmax(weakest, DBL_MIN));
        total += excess;
        recent += excess;
        if (step % WINDOW == 0 && recent > 1e-6)
            return true;
        if (e->error <= e->tolerance)
            return strength(e, e->rho) > weakest * (1 + 1e-9);
        if (step == MOST_PROBE_STEPS) /* too close to call, but Rayleigh shifts can settle it */
            return e->inverse && e->accelerated && excess > -1e-3;
        recent = step % WINDOW ? recent : 0;
    }
    return false;
}

static void solve(engine *e, eig_pairs *pairs) {
    eig_run *run = e->run;
    int n = e->n = e->task->a->n, wanted = e->task->selection.count;
    bool may_miss = run->options->start.values || e->accelerated;
    e->tolerance = eig_tolerance(e->task, EIG_PARTIAL_TOLERANCE) / sqrt(wanted); /* the residuals of a basis add up */
    e->locked = GENERIC(eig_deflation_new)(run, n, EIG_MIN(n, may_miss ? 2 * wanted + 8 : wanted + 1),
                                           run->options->deflation == EIG_HOUSEHOLDER_DEFLATION);
    e->strengths = EIG_NEW(run, double, e->locked.capacity);
    scalar **vectors[] = {&e->av, &e->residual, &e->z, &e->work};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = new_matrix(run, n, 1);
    e->v = new_matrix(run, n, 2);
    e->older[0] = new_matrix(run, n, 2);
    e->older[1] = e->older[0] + n;
    e->lu = e->inverse ? GENERIC(eig_lu_new)(run, e->task->a, e->shift) : NULL;

    copy(n, eig_start_vector(run, n, EIG_COMPLEX).values, e->v);
    for (bool more = true; more;) {
        eig_stop_reason stop = find_next(e);
        pairs->stop = pairs->stop == EIG_CONVERGED ? stop : pairs->stop;
        more = e->locked.count < wanted;
        if (more) {
            leave_locked_eigenvalue(e);
            restart(e);
        } else if (may_miss && pairs->stop == EIG_CONVERGED && e->locked.count < n && something_stronger_remains(e)) {
            more = e->locked.count < e->locked.capacity;
            if (!more)
                eig_warn(run, "inaccurate", "These are eigenvalues, but others fit the request better. Use auto.");
        }
    }
    pairs->iterations = e->iterations;
    pairs->unpaired = EIG_COMPLEX && !e->task->a->is_complex;
    GENERIC(eig_deflation_pairs)(run, e->task, &e->locked, pairs);
    if (e->lu)
        GENERIC(eig_lu_free)(run, e->lu);
}

/* A Hermitian spectrum's end is dominant as seen from beyond the other end, and nearest as seen from beyond itself. */
static scalar shift_for(eig_run *run, const eig_task *task, bool inverse) {
    eig_which which = task->selection.which;
    if (inverse ? which == EIG_NEAREST || which == EIG_SMALLEST_MAGNITUDE : which == EIG_LARGEST_MAGNITUDE)
        return task->a->hermitian ? creal(task->selection.shift) : to_scalar(task->selection.shift);
    if (!task->a->hermitian || (which != EIG_SMALLEST && which != EIG_LARGEST))
        eig_fail(run, EIG_UNSUPPORTED, run->options->has_shift ? "shift" : "which",
                 "The method %s, or for a Hermitian matrix the smallest or largest. Use %s, or auto.",
                 inverse ? "inverse finds the eigenvalues nearest a shift" : "power finds the largest magnitudes",
                 inverse ? "power for the largest magnitudes" : "inverse for those nearest a shift");
    double low, high;
    eig_spectrum_bounds(task->a, &low, &high);
    return (which == EIG_SMALLEST) == inverse ? low : high;
}

void GENERIC(eig_power)(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    engine e = {run, task, .accelerated = pairs->variant == EIG_POWER_AITKEN, .shift = shift_for(run, task, false)};
    solve(&e, pairs);
}

void GENERIC(eig_inverse)(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    engine e = {run, task, .inverse = true, .accelerated = pairs->variant == EIG_INVERSE_RAYLEIGH,
                .shift = shift_for(run, task, true)};
    solve(&e, pairs);
}
