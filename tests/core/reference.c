#include "tests/core/reference.h"

#include "core/exact/arb.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

/* Rounding splits a Jordan block of order m by the m-th root of the precision. So at 200 bits for each of up to nine
 * orders, what is within 2⁻¹⁸⁰ of zero or infinity can be taken to be it. */
enum { VANISHING = -180, MOST_SWEEPS = 20000 };

static slong precision_for(const coefficients *c) {
    return 200 * EIG_MIN(EIG_MAX(c->n * c->degree, 3), 9);
}

static void set_wide(acb_t z, wide value) {
    acb_set_d_d(z, (double)creall(value), (double)cimagl(value));
}

static long double part_of(const arb_t x) {
    arf_t rest;
    arf_init(rest);
    double high = arf_get_d(arb_midref(x), ARF_RND_NEAR);
    arf_set_d(rest, high);
    arf_sub(rest, arb_midref(x), rest, LDBL_MANT_DIG, ARF_RND_NEAR);
    long double sum = (long double)high + arf_get_d(rest, ARF_RND_NEAR);
    arf_clear(rest);
    return sum;
}

static wide wide_of(const acb_t z) {
    return part_of(acb_realref(z)) + I * part_of(acb_imagref(z));
}

/* The companion pencil whose vectors are (x, λx, ...), and whose last block row is the problem. */
static void linearize(const coefficients *c, const acb_t t, acb_mat_t a, acb_mat_t b) {
    int n = c->n, last = n * (c->degree - 1);
    slong bits = precision_for(c);
    acb_t own;
    acb_init(own);
    for (int i = 0; i < last; i++) {
        acb_one(acb_mat_entry(a, i, i + n));
        acb_one(acb_mat_entry(b, i, i));
    }
    for (int k = 0; k <= c->degree; k++)
        for (int at = 0; at < n * n; at++) {
            int row = last + at % n, column = EIG_MIN(k * n, last) + at / n;
            acb_ptr z = k < c->degree ? acb_mat_entry(a, row, column) : acb_mat_entry(b, row, column);
            set_wide(z, c->shared[k] ? c->shared[k][at] : 0);
            set_wide(own, c->own[k][at]);
            acb_mul(z, z, t, bits);
            acb_add(z, z, own, bits);
            if (k < c->degree)
                acb_neg(z, z);
        }
    acb_clear(own);
}

/* Row j of `left` and column j of `right` are vectors of the pencil with yᴴBx = 1, which makes yᴴP′x = 1 too. */
static double rounding_of(const coefficients *c, wide value, const acb_mat_t left, const acb_mat_t right, int j) {
    int n = c->n, last = n * (c->degree - 1);
    long double sum = 0;
    for (int at = 0; at < n * n; at++) {
        long double size = 0;
        for (int k = c->degree; k >= 0; k--)
            size = size * cabsl(value) + cabsl(c->own[k][at]) + (c->shared[k] ? 4 * cabsl(c->shared[k][at]) : 0);
        sum += size * cabsl(wide_of(acb_mat_entry(left, j, last + at % n)) * wide_of(acb_mat_entry(right, at / n, j)));
    }
    return isfinite((double)sum) ? EIG_EPS * (double)sum : INFINITY;
}

/* Arb 2.23 leaks a matrix of its own when it is asked for left vectors. */
static bool find_eigensystem(const acb_mat_t a, slong bits, acb_ptr values, acb_mat_t left, acb_mat_t right) {
#ifdef __SANITIZE_ADDRESS__
    __lsan_disable();
#endif
    bool found = acb_mat_approx_eig_qr(values, left, right, a, NULL, MOST_SWEEPS, bits);
#ifdef __SANITIZE_ADDRESS__
    __lsan_enable();
#endif
    return found;
}

/* The eigenvalues of (A − σB)⁻¹B are 1/(λ − σ), and 0 for an infinite λ. */
void find_roots(const coefficients *c, int mode, int length, root *roots) {
    int order = c->n * c->degree;
    slong bits = precision_for(c);
    acb_mat_t a, b, left, right;
    acb_mat_struct *matrices[] = {a, b, left, right, NULL};
    for (int k = 0; matrices[k]; k++)
        acb_mat_init(matrices[k], order, order);
    acb_ptr thetas = _acb_vec_init(order + 2), t = thetas + order, shift = t + 1;

    acb_set_si(t, mode);
    acb_div_si(t, t, 2 * length + 2, bits);
    acb_sin_pi(t, t, bits);
    acb_mul(t, t, t, bits);
    acb_mul_2exp_si(t, t, 2);
    linearize(c, t, a, b);
    acb_set_d_d(shift, -0.577215664901, -0.318309886184);
    acb_mat_scalar_mul_acb(left, b, shift, bits);
    acb_mat_sub(a, a, left, bits);
    REQUIRE(acb_mat_approx_inv(a, a, bits), "%s: the reference is singular", case_name);
    acb_mat_approx_mul(b, a, b, bits);
    REQUIRE(find_eigensystem(b, bits, thetas, left, right), "%s: no reference", case_name);
    acb_mat_approx_mul(b, left, right, bits);
    acb_mat_approx_mul(left, left, a, bits);

    for (int j = 0; j < order; j++) {
        wide theta = wide_of(thetas + j), overlap = theta * wide_of(acb_mat_entry(b, j, j));
        roots[j] = (root){INFINITY, 0};
        if (cabsl(theta) < ldexpl(1, VANISHING))
            continue;
        acb_get_mid(thetas + j, thetas + j);
        acb_inv(t, thetas + j, bits);
        acb_add(t, t, shift, bits);
        wide value = cabsl(wide_of(t)) < ldexpl(1, VANISHING) ? 0 : wide_of(t);
        roots[j] = (root){value, (double)(rounding_of(c, value, left, right, j) / cabsl(overlap))};
    }
    for (int k = 0; matrices[k]; k++)
        acb_mat_clear(matrices[k]);
    _acb_vec_clear(thetas, order + 2);
    flint_cleanup();
}
