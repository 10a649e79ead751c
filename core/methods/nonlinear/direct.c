/* The direct method: the secant iteration on det T(z), divided by z − λ for each root that has been found. Only the
 * ratio of two determinants enters, and that is taken from their logarithms, so none can overflow. */
#include "core/methods/method.h"
#include "core/methods/nonlinear/newton.h"

enum { USUAL_CAP = 1000, MOST_HALVINGS = 30, MOST_SHRINKINGS = 6, STEPS_ON_THE_AXIS = 40 };

/* As shares of the unit: the first step; and steps so short that rounding may be what stops them from shrinking. */
static const double FIRST_STEP = 1e-3, SHORT_STEP = 1e-5;

/* A step is at most this many times the last, and is halved until the determinant grows by no more than the same. */
static const double MOST_GROWTH = 10;

/* Where the iteration stands still but the residual is over this, it has not found a root. */
static const double RESIDUAL_OF_A_ROOT = 1e-10;

typedef struct {
    eig_complex z, logarithm;
} point;

typedef struct {
    eig_roots *roots;
    point before, now;
    double step; /* the length of the last */
    long last_iteration;
} secant;

static point point_at(eig_roots *roots, eig_complex z) {
    eig_resolvent r = eig_resolvent_at(roots->run, &roots->model, z);
    point p = {z, r.log_determinant};
    eig_resolvent_free(roots->run, &r);
    for (int j = 0; j < roots->count; j++)
        p.logarithm -= clog(z - roots->list[j].value);
    return p;
}

/* The second point is brought in until the determinant is nearly linear between the two. */
static void start(secant *s, eig_complex z, eig_complex step) {
    static const double NEARLY_LINEAR = 0.1, SHRINKING = 8;
    s->now = point_at(s->roots, z);
    if (!(creal(s->now.logarithm) < INFINITY)) /* it is a pole, or a root that is known */
        s->now = point_at(s->roots, z + step / 2);
    s->before = point_at(s->roots, s->now.z + step);
    for (int k = 0; k < MOST_SHRINKINGS && eig_abs(cexp(s->now.logarithm - s->before.logarithm) - 1) > NEARLY_LINEAR;
         k++)
        s->before = point_at(s->roots, s->now.z + (step /= SHRINKING));
    s->step = INFINITY;
}

/* On the real axis the ratio of a real problem's determinants is real, but for the rounding of π. */
static eig_complex secant_step(const secant *s) {
    eig_complex ratio = cexp(s->before.logarithm - s->now.logarithm), last = s->now.z - s->before.z;
    if (fabs(cimag(ratio)) <= sqrt(EIG_EPS) * fabs(creal(ratio)) && cimag(last) == 0 && cimag(s->now.z) == 0 &&
        eig_is_real_at(&s->roots->model, creal(s->now.z)))
        ratio = creal(ratio);
    if (!eig_is_finite(ratio))
        return creal(s->now.logarithm) < creal(s->before.logarithm) ? 0 : -last / 2;
    eig_complex factor = ratio == 1 ? MOST_GROWTH : 1 / (ratio - 1);
    double longest = isinf(s->step) ? 1 / FIRST_STEP : MOST_GROWTH;
    return last * factor * fmin(1, longest / eig_abs(factor));
}

/* Returns whether the iteration has come to a stand. */
static bool advance(secant *s) {
    eig_roots *roots = s->roots;
    eig_complex step = secant_step(s);
    if (roots->is_definite)
        step = creal(step);
    bool has_stalled = eig_abs(step) >= s->step && s->step <= SHORT_STEP * fmax(eig_abs(s->now.z), roots->unit);
    point next = point_at(roots, s->now.z + step);
    for (int k = 0; k < MOST_HALVINGS && !(creal(next.logarithm - s->now.logarithm) <= log(MOST_GROWTH)); k++)
        next = point_at(roots, s->now.z + (step /= 2));
    has_stalled = has_stalled && !(creal(next.logarithm) < creal(s->now.logarithm));
    if (!has_stalled && creal(next.logarithm) < INFINITY) {
        s->before = s->now;
        s->now = next;
    }
    s->step = eig_abs(step);
    double error = s->step / fmax(eig_abs(s->now.z), EIG_EPS * roots->unit);
    eig_roots_step(roots, &s->now.z, error);
    return has_stalled || !(error > fmax(roots->tolerance, 2 * EIG_EPS));
}

/* Where T only tends to a singular matrix, as tanh(z) − 1 does, the residual is small too, but so is the slope. */
static bool is_root(const eig_roots *roots, const eig_root *root) {
    double region = roots->unit + eig_abs(root->value);
    return root->residual <= fmax(RESIDUAL_OF_A_ROOT, 10 * roots->tolerance) &&
           root->doubt <= fmax(EIG_CREDIBLE_DOUBT, 10 * roots->tolerance) * region;
}

/* A real iteration on a real problem cannot reach a complex root, so one that finds none is put off the axis. */
static bool find_root(secant *s, eig_complex shift) {
    eig_roots *roots = s->roots;
    double first_step = FIRST_STEP * roots->unit;
    start(s, shift, first_step);
    for (long steps = 1; roots->iterations < s->last_iteration; steps++) {
        bool stands = creal(s->now.logarithm) == -INFINITY;
        if (stands)
            eig_roots_step(roots, &s->now.z, 0);
        if (stands || advance(s)) {
            eig_roots_add(roots, eig_root_at(roots, s->now.z));
            if (is_root(roots, &roots->list[roots->count - 1]))
                return true;
            eig_roots_remove(roots, roots->count - 1);
            start(s, s->now.z + first_step, roots->is_definite ? first_step : I * first_step);
        } else if (steps == STEPS_ON_THE_AXIS && cimag(s->now.z) == 0 && !roots->is_definite &&
                   s->step > FIRST_STEP * first_step) {
            start(s, shift + I * roots->unit / 4, first_step);
        }
    }
    return false;
}

/* What the shift and the next root are likely to be apart by. */
static double unit_for(const eig_roots *roots, eig_complex shift) {
    const eig_model *model = &roots->model;
    double first = model->terms[0].norm, last = model->terms[model->term_count - 1].norm;
    if (shift != 0)
        return eig_abs(shift);
    return model->kind != EIG_NONLINEAR && first > 0 && last > 0 ? FIRST_STEP * pow(first / last, 1.0 / model->degree)
                                                                 : 1;
}

void eig_direct(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    eig_roots roots = eig_roots_new(run, task);
    eig_complex shift = roots.is_definite ? creal(task->selection.shift) : task->selection.shift;
    roots.unit = unit_for(&roots, shift);
    while (roots.count < task->selection.count && pairs->stop == EIG_CONVERGED) {
        secant s = {&roots, .last_iteration = roots.iterations + eig_iteration_cap(task, USUAL_CAP)};
        if (find_root(&s, shift))
            continue;
        pairs->stop = EIG_MAX_ITERATIONS;
        eig_roots_add(&roots, eig_root_at(&roots, s.now.z));
        if (!isfinite(roots.list[roots.count - 1].residual))
            eig_roots_remove(&roots, roots.count - 1);
    }
    eig_roots_finish(&roots, pairs);
}
