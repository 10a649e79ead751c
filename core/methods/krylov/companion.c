#include "core/methods/krylov/companion.h"

#include "core/linalg/product.h"

/* Two steps of the power method give a dominant eigenvalue's order of magnitude. */
enum { POWER_STEPS = 2 };

/* No power of the unit, up to the degree, may pass this many bits. */
static const double MOST_BITS = 400;

/* Term k can make P singular only where |λ|ᵏ times the spectral radius of P(σ)⁻¹Cₖ is about 1. */
double eig_companion_unit(const eig_companion *c) {
    eig_run *run = c->run;
    const eig_model *p = c->p;
    size_t mark = eig_arena_mark(run->arena);
    double least = INFINITY;
    for (int k = 1; k <= p->degree; k++) {
        eig_array x = eig_array_random(run, p->n, true, 1);
        for (int step = 0; step < POWER_STEPS; step++) {
            eig_column_normalize(x, 0);
            x = eig_apply(run, &p->terms[k], false, x);
            eig_factors_solve(run, c->factors, false, x);
        }
        least = fmin(least, pow(eig_array_norm(x), -1.0 / k));
        eig_arena_release(run->arena, mark);
    }
    double bits = logb(fmax(isfinite(least) ? least : 1, eig_abs(c->shift))), limit = floor(MOST_BITS / p->degree);
    return exp2(fmax(-limit, fmin(bits, limit)));
}

/* The block that holds μᵏx. */
static eig_array block(const eig_model *p, eig_array z, int k) {
    eig_array blocks = {p->n, p->degree, z.is_complex, z.values};
    return eig_array_columns(blocks, p->degree - 1 - k, 1);
}

/* y = α x + β y */
static void combine(eig_complex alpha, eig_array x, eig_complex beta, eig_array y) {
    for (int i = 0; i < y.rows; i++)
        eig_set(y, i, 0, alpha * eig_get(x, i, 0) + (beta != 0 ? beta * eig_get(y, i, 0) : 0));
}

/* y −= weight · Cₖ x */
static void subtract_product(const eig_companion *c, double weight, int k, eig_array x, eig_array y) {
    eig_array image = eig_apply(c->run, &c->p->terms[k], c->adjoint, x);
    eig_array_add(y, -weight, image);
    eig_free(c->run, image.values);
}

/* In the unit, with s = σ/unit, the lower block rows say yₖ₊₁ = s yₖ + xₖ. So yₖ = sᵏy₀ + tₖ, where t₀ = 0 and
 * tₖ₊₁ = s tₖ + xₖ; and the first block row is P(σ) y₀ = −Σ unitᵏ Cₖ tₖ. Dividing by the unit gives θ = 1/(λ − σ). */
void eig_companion_invert(const eig_companion *c, eig_array x, eig_array y) {
    const eig_model *p = c->p;
    eig_complex s = (c->adjoint ? conj(c->shift) : c->shift) / c->unit;
    eig_array t = eig_array_zeros(c->run, p->n, 1, x.is_complex), first = block(p, y, 0);
    combine(0, t, 0, first);
    for (int k = 1; k <= p->degree; k++) {
        combine(1, block(p, x, k - 1), s, t);
        subtract_product(c, pow(c->unit, k - 1), k, t, first);
    }
    eig_free(c->run, t.values);
    eig_factors_solve(c->run, c->factors, c->adjoint, first);
    for (int k = 1; k < p->degree; k++) {
        combine(s, block(p, y, k - 1), 0, block(p, y, k));
        combine(1 / c->unit, block(p, x, k - 1), 1, block(p, y, k));
    }
}

void eig_companion_multiply(const eig_companion *c, eig_array x, eig_array y) {
    const eig_model *p = c->p;
    eig_array last = block(p, y, p->degree - 1);
    combine(0, block(p, x, 0), 0, last);
    for (int k = 0; k < p->degree; k++) {
        subtract_product(c, 1, k, block(p, x, k), last);
        if (k > 0)
            combine(1, block(p, x, k), 0, block(p, y, k - 1));
    }
    eig_factors_solve(c->run, c->factors, c->adjoint, last);
}

void eig_linearized_vector(eig_array x, eig_complex mu, eig_array z) {
    eig_array blocks = {x.rows, z.rows / x.rows, z.is_complex, z.values};
    eig_complex power = 1;
    for (int k = blocks.columns - 1; k >= 0; k--) {
        combine(power, x, 0, eig_array_columns(blocks, k, 1));
        power *= mu;
    }
}
