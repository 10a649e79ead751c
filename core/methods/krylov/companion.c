#include "core/methods/krylov/companion.h"

#include "core/problem/matrix_function.h"

/* Two steps of the power method give a dominant eigenvalue's order of magnitude. */
enum { POWER_STEPS = 2 };

/* No power of the unit, up to the degree, may pass this many bits. */
static const double MOST_BITS = 400;

eig_operand eig_companion_at(eig_run *run, const eig_model *p, eig_complex shift) {
    eig_complex *powers = EIG_NEW(run, eig_complex, p->term_count);
    for (int k = 0; k < p->term_count; k++)
        powers[k] = k ? powers[k - 1] * shift : 1;
    eig_operand sum = eig_combination(run, p, powers);
    eig_free(run, powers);
    return sum;
}

/* Term k can make P singular only where |λ|ᵏ times the spectral radius of P(σ)⁻¹Cₖ is about 1. */
double eig_companion_unit(eig_run *run, const eig_model *p, eig_sparse_factor *factor, eig_complex shift) {
    size_t mark = eig_arena_mark(run->arena);
    double least = INFINITY;
    for (int k = 1; k <= p->degree; k++) {
        eig_array x = eig_array_new(run, p->n, 1, true);
        uint64_t seed = 1;
        for (int i = 0; i < p->n; i++)
            eig_set(x, i, 0, eig_random(&seed));
        for (int step = 0; step < POWER_STEPS; step++) {
            eig_column_normalize(x, 0);
            x = eig_apply(run, &p->terms[k], false, x);
            eig_sparse_solve(run, factor, false, true, x.values);
        }
        least = fmin(least, pow(eig_array_norm(x), -1.0 / k));
        eig_arena_release(run->arena, mark);
    }
    double bits = logb(fmax(isfinite(least) ? least : 1, eig_abs(shift))), limit = floor(MOST_BITS / p->degree);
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

/* y −= weight · A x */
static void subtract_product(eig_run *run, double weight, const eig_operand *a, eig_array x, eig_array y) {
    eig_array image = eig_apply(run, a, false, x);
    combine(-weight, image, 1, y);
    eig_free(run, image.values);
}

/* In the unit, with s = σ/unit, the lower block rows say yₖ₊₁ = s yₖ + xₖ. So yₖ = sᵏy₀ + tₖ, where t₀ = 0 and
 * tₖ₊₁ = s tₖ + xₖ; and the first block row is P(σ) y₀ = −Σ unitᵏ Cₖ tₖ. Dividing by the unit gives θ = 1/(λ − σ). */
void eig_companion_invert(eig_run *run, const eig_model *p, eig_sparse_factor *factor, eig_complex shift, double unit,
                          eig_array x, eig_array y) {
    eig_array t = eig_array_zeros(run, p->n, 1, x.is_complex), first = block(p, y, 0);
    combine(0, t, 0, first);
    for (int k = 1; k <= p->degree; k++) {
        combine(1, block(p, x, k - 1), shift / unit, t);
        subtract_product(run, pow(unit, k - 1), &p->terms[k], t, first);
    }
    eig_free(run, t.values);
    eig_sparse_solve(run, factor, false, x.is_complex, first.values);
    for (int k = 1; k < p->degree; k++) {
        combine(shift / unit, block(p, y, k - 1), 0, block(p, y, k));
        combine(1 / unit, block(p, x, k - 1), 1, block(p, y, k));
    }
}

void eig_companion_multiply(eig_run *run, const eig_model *p, eig_sparse_factor *factor, eig_array x, eig_array y) {
    eig_array last = block(p, y, p->degree - 1);
    combine(0, block(p, x, 0), 0, last);
    for (int k = 0; k < p->degree; k++) {
        subtract_product(run, 1, &p->terms[k], block(p, x, k), last);
        if (k > 0)
            combine(1, block(p, x, k), 0, block(p, y, k - 1));
    }
    eig_sparse_solve(run, factor, false, x.is_complex, last.values);
}
