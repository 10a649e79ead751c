/* All roots of a polynomial at once (Aberth, Math. Comp. 27, 1973; Bini, Numer. Algorithms 13, 1996).
 *
 * Each estimate takes a Newton step for p(z)/∏(z − zⱼ), so that the others repel it. An iteration costs O(n²), and
 * convergence to simple roots is cubic. A root is done when |p(z)|/Σ|cₖ||z|ⁿ⁻ᵏ is at the level of rounding. */
#include "core/methods/charpoly/charpoly.h"

#include "core/linalg/tropical.h"

enum { ITERATIONS = 500 };

/* Returns the backward error of z as a root, and sets p′(z)/p(z). Outside the unit circle it evaluates the reversed
 * polynomial at 1/z, which cannot overflow. */
static double evaluate(eig_array c, int degree, eig_complex z, eig_complex *log_derivative) {
    bool reversed = eig_abs(z) > 1;
    eig_complex x = reversed ? 1 / z : z, p = 0, derivative = 0;
    double size = eig_abs(x), bound = 0;
    for (int k = 0; k <= degree; k++) {
        eig_complex coefficient = eig_get(c, reversed ? degree - k : k, 0);
        derivative = derivative * x + p;
        p = p * x + coefficient;
        bound = bound * size + eig_abs(coefficient);
    }
    if (p == 0)
        return 0;
    *log_derivative = reversed ? x * (degree - x * derivative / p) : derivative / p;
    return eig_abs(p) / bound;
}

/* Moves each root that is not yet done, and returns the largest backward error that it met. */
static double iterate(eig_array c, int degree, double tolerance, eig_complex *roots, bool *done) {
    double largest = 0;
    for (int i = 0; i < degree; i++) {
        eig_complex ratio = 0;
        double error = done[i] ? 0 : evaluate(c, degree, roots[i], &ratio);
        largest = fmax(largest, error);
        done[i] = error <= tolerance;
        for (int j = 0; error > 0 && j < degree; j++)
            ratio -= roots[i] == roots[j] ? 0 : 1 / (roots[i] - roots[j]);
        if (error == 0 || !eig_is_finite(1 / ratio))
            continue;
        eig_complex moved = roots[i] - 1 / ratio;
        if (!done[i] || evaluate(c, degree, moved, &ratio) < error) /* a last step, if it helps */
            roots[i] = moved;
    }
    return largest;
}

void eig_aberth(eig_run *run, const eig_task *task, eig_array coefficients, int exponent, eig_pairs *pairs) {
    int n = pairs->count = coefficients.rows - 1, degree = n;
    eig_complex *roots = pairs->values = EIG_ZEROS(run, eig_complex, n);
    while (eig_get(coefficients, degree, 0) == 0)
        degree--; /* exact roots at zero */
    double *log_sizes = EIG_NEW(run, double, degree + 1);
    for (int k = 0; k <= degree; k++)
        log_sizes[k] = log(eig_abs(eig_get(coefficients, k, 0)));
    eig_root_guesses(degree, log_sizes, roots);
    for (int i = 0; i < degree; i++)
        roots[i] = cexp(roots[i]);

    bool *done = EIG_ZEROS(run, bool, degree);
    eig_array shown = eig_array_new(run, n, 1, true);
    double tolerance = eig_tolerance(task, (degree + 1) * EIG_EPS), error = degree ? INFINITY : 0;
    while (error > tolerance && pairs->iterations < eig_iteration_cap(task, ITERATIONS)) {
        error = iterate(coefficients, degree, tolerance, roots, done);
        for (int i = 0; i < n; i++)
            eig_set(shown, i, 0, eig_ldexp(roots[i], exponent));
        eig_emit(run, &(eig_step){.phase = EIG_ROOTS,
                                  .fields = EIG_HAS_ERROR,
                                  .iteration = ++pairs->iterations,
                                  .error = error,
                                  .vector = shown});
        eig_tick(run, 50.0 * degree * degree, 0.8);
    }
    pairs->stop = error > tolerance ? EIG_MAX_ITERATIONS : EIG_CONVERGED;
}
