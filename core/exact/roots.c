/* Aberth's iteration in Arb's ball arithmetic, at a precision that doubles whenever rounding hides p(z).
 *
 * The disc of radius n|p(z)/p′(z)| about any z holds a root. When the n discs are well apart each holds exactly one,
 * and a disc that meets the real axis holds a real root, since the conjugate has nowhere else to be. */
#include "core/exact/roots.h"

#include "core/linalg/tropical.h"

#include "core/exact/arb.h"

enum { ITERATIONS = 5000, FIRST_PRECISION = 128, LAST_PRECISION = 1 << 16, CORRECT_BITS = 70 };

typedef struct {
    slong degree, precision;
    bool even; /* only an even polynomial, if irreducible, has roots on the imaginary axis */
    acb_poly_t p;
    acb_ptr z; /* exact points */
    mag_ptr radii;
    acb_t value, slope, term;
    mag_t size, reach;
} search;

static void clear_search(void *memory) {
    search *s = memory;
    acb_poly_clear(s->p);
    _acb_vec_clear(s->z, s->degree);
    _mag_vec_clear(s->radii, s->degree);
    acb_clear(s->value);
    acb_clear(s->slope);
    acb_clear(s->term);
    mag_clear(s->size);
    mag_clear(s->reach);
}

static search *new_search(eig_run *run, const fmpz_poly_t polynomial) {
    slong n = fmpz_poly_degree(polynomial);
    double log_sizes[EIG_EXACT_MAX_ORDER + 1];
    eig_complex logarithms[EIG_EXACT_MAX_ORDER];
    search *s = EIG_NEW(run, search, 1);
    *s = (search){n, FIRST_PRECISION, true, .z = _acb_vec_init(n), .radii = _mag_vec_init(n)};
    acb_poly_init(s->p);
    acb_init(s->value);
    acb_init(s->slope);
    acb_init(s->term);
    mag_init(s->size);
    mag_init(s->reach);
    eig_arena_on_free(s, clear_search);

    acb_poly_set_fmpz_poly(s->p, polynomial, ARF_PREC_EXACT);
    for (slong k = 0; k <= n; k++) {
        slong exponent;
        double mantissa = fmpz_get_d_2exp(&exponent, polynomial->coeffs + k);
        log_sizes[n - k] = log(fabs(mantissa)) + (double)exponent * log(2);
        s->even = s->even && (k % 2 == 0 || mantissa == 0);
    }
    eig_root_guesses((int)n, log_sizes, logarithms);
    for (slong i = 0; i < n; i++) {
        acb_set_d_d(s->z + i, creal(logarithms[i]), cimag(logarithms[i]));
        acb_exp(s->z + i, s->z + i, 53);
        acb_get_mid(s->z + i, s->z + i);
        mag_inf(s->radii + i);
    }
    return s;
}

/* Whether the radius is within the part's last digit, or the part may be taken as exactly zero. */
static bool part_known(search *s, slong i, const arb_t part, bool may_vanish) {
    arb_get_mag_lower(s->size, part);
    if (may_vanish && mag_cmp(s->size, s->radii + i) <= 0)
        acb_get_mag_lower(s->size, s->z + i);
    mag_mul_2exp_si(s->size, s->size, -CORRECT_BITS);
    return mag_cmp(s->radii + i, s->size) <= 0;
}

static bool settled(search *s, slong i) {
    if (!part_known(s, i, acb_realref(s->z + i), s->even) || !part_known(s, i, acb_imagref(s->z + i), true))
        return false;
    for (slong j = 0; j < s->degree; j++) {
        acb_sub(s->term, s->z + i, s->z + j, 30);
        acb_get_mag_lower(s->size, s->term);
        mag_mul_2exp_si(s->reach, s->radii + i, 3);
        if (j != i && mag_cmp(s->size, s->reach) <= 0)
            return false;
    }
    return true;
}

/* Measures root i, and moves it unless that settles it. Returns whether more precision is needed. */
static bool improve(search *s, slong i) {
    acb_poly_evaluate2(s->value, s->slope, s->p, s->z + i, s->precision);
    acb_get_mag(s->radii + i, s->value);
    acb_get_mag_lower(s->size, s->slope);
    mag_div(s->radii + i, s->radii + i, s->size);
    mag_mul_ui(s->radii + i, s->radii + i, (ulong)s->degree);
    if (settled(s, i))
        return false;
    if (acb_rel_accuracy_bits(s->value) < 4)
        return true;
    acb_get_mid(s->value, s->value);
    acb_div(s->slope, s->slope, s->value, s->precision);
    for (slong j = 0; j < s->degree; j++) {
        acb_sub(s->term, s->z + i, s->z + j, 64);
        if (acb_is_zero(s->term))
            continue;
        acb_inv(s->term, s->term, 64);
        acb_sub(s->slope, s->slope, s->term, s->precision);
    }
    acb_get_mid(s->slope, s->slope);
    acb_inv(s->term, s->slope, s->precision);
    if (acb_is_finite(s->term))
        acb_sub(s->z + i, s->z + i, s->term, s->precision);
    acb_get_mid(s->z + i, s->z + i);
    acb_get_mag(s->size, s->term);
    mag_add(s->radii + i, s->radii + i, s->size); /* the disc still holds its root */
    return false;
}

static double rounded_part(search *s, slong i, const arb_t part, bool may_vanish) {
    arb_get_mag(s->size, part);
    return may_vanish && mag_cmp(s->size, s->radii + i) <= 0 ? 0 : arf_get_d(arb_midref(part), ARF_RND_NEAR);
}

/* Rounds the estimates, and returns the largest radius relative to its centre. */
static double report(search *s, bool finished, eig_complex *roots) {
    double error = 0;
    for (slong i = 0; i < s->degree; i++) {
        roots[i] = CMPLX(rounded_part(s, i, acb_realref(s->z + i), finished && s->even),
                         rounded_part(s, i, acb_imagref(s->z + i), finished));
        acb_get_mag_lower(s->size, s->z + i);
        mag_div(s->size, s->radii + i, s->size);
        error = fmax(error, fmin(mag_get_d(s->size), 1e300));
    }
    return error;
}

void eig_exact_roots(eig_run *run, const eig_task *task, const fmpz_poly_t polynomial, eig_complex *roots,
                     eig_pairs *pairs) {
    search *s = new_search(run, polynomial);
    bool finished = false;
    report(s, false, roots);
    while (!finished && pairs->iterations < eig_iteration_cap(task, ITERATIONS) && s->precision <= LAST_PRECISION) {
        bool starved = false;
        for (slong i = 0; i < s->degree; i++) {
            starved |= !settled(s, i) && improve(s, i);
            eig_tick(run, 30.0 * (double)(s->degree * s->precision), 0.5);
        }
        s->precision *= starved ? 2 : 1;
        finished = true;
        for (slong i = 0; finished && i < s->degree; i++)
            finished = settled(s, i);
        eig_emit(run, &(eig_step){.phase = EIG_ROOTS,
                                  .fields = EIG_HAS_ERROR,
                                  .iteration = ++pairs->iterations,
                                  .error = report(s, finished, roots),
                                  .vector = {(int)s->degree, 1, true, roots}});
    }
    if (!finished)
        pairs->stop = s->precision > LAST_PRECISION ? EIG_STAGNATED : EIG_MAX_ITERATIONS;
    eig_free(run, s);
}
