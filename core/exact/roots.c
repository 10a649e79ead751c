/* Aberth's iteration in Arb's ball arithmetic, at a precision that doubles whenever rounding hides p(z).
 *
 * The disc of radius n|p(z)/p′(z)| about any z holds a root. When the n discs are well apart each holds exactly one,
 * and if the roots are symmetric about an axis, a disc that meets it holds a root on it, since the mirror image has
 * nowhere else to be. An irreducible polynomial without that symmetry has no root on the axis. */
#include "core/exact/roots.h"

#include "core/linalg/tropical.h"

enum { ITERATIONS = 5000, FIRST_PRECISION = 128, LAST_PRECISION = 1 << 16, BITS_FOR_A_DOUBLE = 70 };

typedef struct eig_roots {
    const eig_field *field;
    eig_surd *coefficients;
    slong degree, precision;
    slong bits;                           /* that are wanted of each part */
    bool mirrors_real, mirrors_imaginary; /* whether the roots are symmetric about that axis */
    acb_poly_t p;                         /* at the precision */
    acb_ptr z;                            /* exact points */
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

static void set_precision(search *s, slong precision) {
    s->precision = precision;
    acb_poly_fit_length(s->p, s->degree + 1);
    _acb_poly_set_length(s->p, s->degree + 1);
    eig_surd_values(s->field, s->p->coeffs, s->coefficients, s->degree + 1, NULL, precision);
}

static void find_symmetries(search *s) {
    eig_surd *image = eig_surds_new(s->field->run, 1);
    s->mirrors_real = s->mirrors_imaginary = true;
    for (slong k = 0; k <= s->degree; k++) {
        eig_surd_conjugate(s->field, image, &s->coefficients[k]);
        s->mirrors_real &= eig_surd_equal(image, &s->coefficients[k]);
        eig_surd_scale(image, image, (s->degree - k) % 2 ? -1 : 1, 1);
        s->mirrors_imaginary &= eig_surd_equal(image, &s->coefficients[k]);
    }
    eig_surds_free(s->field->run, image);
}

static search *new_search(const eig_field *f, const eig_surd *polynomial) {
    slong n = eig_surd_degree(polynomial);
    eig_surd *coefficients = eig_surds_new(f->run, (size_t)n + 1);
    search *s = EIG_NEW(f->run, search, 1);
    *s = (search){f, coefficients, n, .bits = BITS_FOR_A_DOUBLE, .z = _acb_vec_init(n), .radii = _mag_vec_init(n)};
    acb_poly_init(s->p);
    acb_init(s->value);
    acb_init(s->slope);
    acb_init(s->term);
    mag_init(s->size);
    mag_init(s->reach);
    eig_arena_on_free(s, clear_search);
    for (slong k = 0; k <= n; k++)
        eig_surd_coefficient(&coefficients[k], polynomial, k);
    find_symmetries(s);
    set_precision(s, FIRST_PRECISION);
    return s;
}

static void guess(search *s) {
    double log_sizes[EIG_EXACT_MAX_ORDER + 1];
    eig_complex logarithms[EIG_EXACT_MAX_ORDER];
    for (slong k = 0; k <= s->degree; k++) {
        acb_get_mag(s->size, s->p->coeffs + k);
        double log_size = log(MAG_MAN(s->size)) + (fmpz_get_d(MAG_EXPREF(s->size)) - MAG_BITS) * log(2);
        log_sizes[s->degree - k] = mag_is_zero(s->size) ? -INFINITY : log_size;
    }
    eig_root_guesses((int)s->degree, log_sizes, logarithms);
    for (slong i = 0; i < s->degree; i++) {
        acb_set_d_d(s->z + i, creal(logarithms[i]), cimag(logarithms[i]));
        acb_exp(s->z + i, s->z + i, 53);
        acb_get_mid(s->z + i, s->z + i);
        mag_inf(s->radii + i);
    }
}

/* Whether the radius is within the part's last digit, or the part may be taken as exactly zero. */
static bool part_known(search *s, slong i, const arb_t part, bool may_vanish) {
    arb_get_mag_lower(s->size, part);
    if (may_vanish && mag_cmp(s->size, s->radii + i) <= 0)
        acb_get_mag_lower(s->size, s->z + i);
    mag_mul_2exp_si(s->size, s->size, -s->bits);
    return mag_cmp(s->radii + i, s->size) <= 0;
}

static bool settled(search *s, slong i) {
    if (!part_known(s, i, acb_realref(s->z + i), s->mirrors_imaginary) ||
        !part_known(s, i, acb_imagref(s->z + i), s->mirrors_real))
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
        roots[i] = CMPLX(rounded_part(s, i, acb_realref(s->z + i), finished && s->mirrors_imaginary),
                         rounded_part(s, i, acb_imagref(s->z + i), finished && s->mirrors_real));
        acb_get_mag_lower(s->size, s->z + i);
        mag_div(s->size, s->radii + i, s->size);
        error = fmax(error, fmin(mag_get_d(s->size), 1e300));
    }
    return error;
}

/* Returns whether all are settled. */
static bool sweep(search *s) {
    bool starved = false, finished = true;
    for (slong i = 0; i < s->degree; i++) {
        starved |= !settled(s, i) && improve(s, i);
        eig_tick(s->field->run, 30.0 * (double)(s->degree * s->precision), 0.5);
    }
    if (starved)
        set_precision(s, 2 * s->precision);
    for (slong i = 0; finished && i < s->degree; i++)
        finished = settled(s, i);
    return finished;
}

static bool is_known(const arb_t part, slong bits) {
    return arb_is_zero(part) || arb_rel_accuracy_bits(part) >= bits;
}

/* The root of t + c. */
static void linear_root(search *s, slong bits, acb_t out) {
    for (;; set_precision(s, 2 * s->precision)) {
        acb_neg(out, s->p->coeffs);
        if (s->mirrors_real)
            arb_zero(acb_imagref(out));
        if (s->mirrors_imaginary)
            arb_zero(acb_realref(out));
        if (is_known(acb_realref(out), bits) && is_known(acb_imagref(out), bits))
            return;
    }
}

eig_roots *eig_find_roots(const eig_field *f, const eig_surd *polynomial, const eig_task *task, eig_complex *values,
                          eig_pairs *pairs) {
    search *s = new_search(f, polynomial);
    if (s->degree == 1) {
        linear_root(s, FIRST_PRECISION - 8, s->value);
        values[0] = eig_ball_round(s->value);
        return s;
    }
    bool finished = false;
    guess(s);
    report(s, false, values);
    while (!finished && pairs->iterations < eig_iteration_cap(task, ITERATIONS) && s->precision <= LAST_PRECISION) {
        finished = sweep(s);
        eig_emit(f->run, &(eig_step){.phase = EIG_ROOTS,
                                     .fields = EIG_HAS_ERROR,
                                     .iteration = ++pairs->iterations,
                                     .error = report(s, finished, values),
                                     .vector = {(int)s->degree, 1, true, values}});
    }
    if (!finished)
        pairs->stop = s->precision > LAST_PRECISION ? EIG_STAGNATED : EIG_MAX_ITERATIONS;
    return s;
}

static void set_part(arb_t out, search *s, slong i, const arb_t centre, bool may_vanish) {
    arb_set(out, centre);
    mag_set(arb_radref(out), s->radii + i);
    if (may_vanish && arb_contains_zero(out))
        arb_zero(out);
}

/* The roots are apart, so the iteration goes on quadratically. */
void eig_root_ball(eig_roots *s, int i, slong bits, acb_t out) {
    if (s->degree == 1) {
        linear_root(s, bits, out);
        return;
    }
    s->bits = EIG_MAX(s->bits, bits);
    for (int k = 0; !settled(s, i) && !sweep(s); k++)
        if (k == ITERATIONS)
            eig_fail(s->field->run, EIG_FAILED, NULL, "An eigenvalue could not be refined.");
    set_part(acb_realref(out), s, i, acb_realref(s->z + i), s->mirrors_imaginary);
    set_part(acb_imagref(out), s, i, acb_imagref(s->z + i), s->mirrors_real);
}
