#include "core/methods/nonlinear/circle.h"

/* In steps between the fewest nodes. No multiple of it below some thousands comes near a whole number. */
static const double GOLDEN_SECTION = 0.6180339887498949;

static eig_complex on_unit_circle(double turns) {
    return turns == 0.5 ? -1 : cexp(2 * M_PI * I * turns);
}

/* Real, so that a real problem's lower nodes mirror the upper ones. */
static eig_array new_probes(eig_run *run, int n, int count, uint64_t seed) {
    if (count == n)
        return eig_array_identity(run, n, true);
    eig_array probes = eig_array_new(run, n, count, true);
    for (int j = 0; j < count; j++)
        for (int i = 0; i < n; i++)
            eig_set(probes, i, j, eig_random(&seed));
    return probes;
}

static void forget_sketches(eig_run *run, eig_circle *c) {
    for (eig_node *node = c->nodes; node < c->nodes + EIG_MOST_NODES; node++) {
        eig_free(run, node->sketch.values);
        node->sketch.values = NULL;
    }
}

void eig_circle_free(eig_run *run, eig_circle *c) {
    forget_sketches(run, c);
    eig_free(run, c->left.values);
    eig_free(run, c->right.values);
}

static bool visit(eig_roots *roots, eig_circle *c, eig_node *node) {
    eig_run *run = roots->run;
    eig_resolvent r = eig_resolvent_at(run, &roots->model, c->centre + c->radius * node->u);
    roots->factorizations++;
    node->log_determinant = r.log_determinant;
    node->exponent = r.exponent;
    bool is_finite = eig_is_finite(r.log_determinant);
    if (is_finite && node != &c->witness) {
        eig_array solved = eig_array_copy(run, c->right, true);
        eig_resolvent_solve(run, &r, false, solved);
        c->least_growth = fmin(c->least_growth, r.norm * eig_array_norm(solved) / eig_array_norm(c->right));
        node->sketch = eig_array_product(run, c->left, true, solved);
        is_finite = eig_array_is_finite(node->sketch);
        eig_free(run, solved.values);
    }
    eig_resolvent_free(run, &r);
    return is_finite;
}

static eig_node mirror_image(eig_run *run, const eig_node *node) {
    eig_node image = {conj(node->u), conj(node->log_determinant), eig_array_copy(run, node->sketch, true),
                      node->exponent};
    for (size_t k = 1; k < eig_array_doubles(image.sketch); k += 2)
        ((double *)image.sketch.values)[k] *= -1;
    return image;
}

bool eig_sample_circle(eig_roots *roots, eig_circle *c, int count, int probes) {
    eig_run *run = roots->run;
    if (c->count == 0) {
        c->least_growth = INFINITY;
        c->witness.u = on_unit_circle(GOLDEN_SECTION / EIG_FEWEST_NODES);
        if (!visit(roots, c, &c->witness))
            return false;
    }
    if (probes != c->right.columns) {
        eig_circle_free(run, c);
        c->left = c->right = (eig_array){0};
        c->left = new_probes(run, roots->model.n, probes, 1);
        c->right = new_probes(run, roots->model.n, probes, UINT32_MAX);
    }
    c->count = count;
    bool is_symmetric = !roots->model.is_complex && cimag(c->centre) == 0;
    for (int j = 0; j < EIG_MOST_NODES; j += EIG_MOST_NODES / count) {
        eig_node *node = &c->nodes[j];
        if (node->sketch.values)
            continue;
        node->u = on_unit_circle((double)j / EIG_MOST_NODES);
        if (is_symmetric && 2 * j > EIG_MOST_NODES)
            *node = mirror_image(run, &c->nodes[EIG_MOST_NODES - j]);
        else if (!visit(roots, c, node))
            return false;
    }
    return true;
}

static eig_complex log_of_rest(const eig_node *node, const eig_complex *roots, int count) {
    eig_complex sum = node->log_determinant;
    for (int k = 0; k < count; k++)
        sum -= clog(node->u - roots[k]);
    return sum;
}

static double wrapped(double angle) {
    return remainder(angle, 2 * M_PI);
}

/* The determinant of a large matrix turns too fast for any number of nodes to follow, but most of that turning is known
 * from its modulus. Divided by all its zeros in the disc, it has a logarithm that is analytic there, whose imaginary
 * part is the harmonic conjugate of its real part. What the phase has beyond that winds once for each zero that is
 * missing from the list, and is constant if none is. */
eig_winding eig_check_winding(const eig_circle *c, const eig_complex *roots, int count) {
    int n = c->count;
    eig_complex logs[EIG_MOST_NODES], series[EIG_MOST_NODES / 2] = {0};
    for (int j = 0; j < n; j++) {
        logs[j] = log_of_rest(eig_node_at(c, j), roots, count);
        for (int k = 1; k < n / 2; k++)
            series[k] += 2.0 / n * creal(logs[j] - logs[0]) * conj(eig_node_at(c, j * k % n)->u);
    }
    double excess[EIG_MOST_NODES + 1], deviation = 0, turning = 0;
    for (int j = 0; j <= n; j++) {
        const eig_node *node = j < n ? eig_node_at(c, j) : &c->witness;
        eig_complex analytic = 0;
        for (int k = n / 2 - 1; k > 0; k--)
            analytic = (analytic + series[k]) * node->u;
        excess[j] = cimag((j < n ? logs[j] : log_of_rest(node, roots, count)) - analytic);
        if (!isfinite(excess[j]))
            return (eig_winding){M_PI, 0};
        deviation = fmax(deviation, fabs(wrapped(excess[j] - excess[0])));
    }
    for (int j = 0; j < n; j++)
        turning += wrapped(excess[(j + 1) % n] - excess[j]);
    return (eig_winding){deviation, (int)lround(turning / (2 * M_PI))};
}
