#include "core/exact/surds/radicals.h"

#include "core/exact/surds/balls.h"
#include "core/exact/surds/polynomial.h"
#include "core/exact/surds/spell.h"

#include <flint/ulong_extras.h>

/* Trager's method then factors a norm of at most twice this degree. */
enum { MOST_SPLIT_DEGREE = 32 };

const eig_field *eig_rationals(eig_run *run) {
    eig_field *f = EIG_NEW(run, eig_field, 1);
    *f = (eig_field){.run = run};
    return f;
}

static bool find_rational_root(eig_surd *out, const eig_surd *x) {
    if (!fmpz_is_square(x->parts->coeffs) || !fmpz_is_square(x->parts->den))
        return false;
    eig_surd_set(out, x);
    fmpz_sqrt(out->parts->coeffs, out->parts->coeffs);
    fmpz_sqrt(out->parts->den, out->parts->den);
    return true;
}

static void divide(const eig_field *f, eig_surd *out, const eig_surd *x, const eig_surd *y) {
    eig_surd *inverse = eig_surds_new(f->run, 1);
    eig_surd_invert(f, inverse, y, NULL);
    eig_surd_multiply(f, out, x, inverse);
    eig_surds_free(f->run, inverse);
}

/* If a + b√δ = (u + v√δ)², its norm is a square n², and u² is (a + n)/2 or (a − n)/2. Each step goes one field down. */
static bool find_root(const eig_field *f, eig_surd *out, const eig_surd *x) { /* NOLINT(misc-no-recursion) */
    if (eig_surd_is_zero(x)) {
        eig_surd_set(out, x);
        return true;
    }
    if (!f->below)
        return find_rational_root(out, x);
    eig_surd *a = eig_surds_new(f->run, 5), *b = a + 1, *n = a + 2, *u = a + 3, *v = a + 4;
    bool found = false;
    eig_surd_halves(f, a, b, x);
    eig_surd_norm(f, n, x);
    if (eig_surd_is_zero(b)) {
        divide(f, b, a, f->radicand);
        found = find_root(f->below, u, a) || find_root(f->below, v, b);
    } else if (find_root(f->below, n, n)) {
        for (int sign = 0; sign < 2 && !found; sign++) {
            (sign ? eig_surd_subtract : eig_surd_add)(v, a, n);
            eig_surd_scale(v, v, 1, 2);
            found = find_root(f->below, u, v);
        }
        eig_surd_scale(b, b, 1, 2);
        if (found)
            divide(f, v, b, u);
    }
    if (found) {
        eig_surd_set_term(b, 1, 0, eig_field_degree(f->below));
        eig_surd_add_product(f, u, v, b);
        eig_surd_set(out, u);
    }
    eig_surds_free(f->run, a);
    return found;
}

/* Where the norm of a + b√δ is a square n², its root and that of (a + n)/2 give the same field. So √(5 + 2√6) becomes
 * √2 + √3. */
static void denest(const eig_field *f, eig_surd *x) {
    eig_surd *a = eig_surds_new(f->run, 3), *b = a + 1, *n = a + 2;
    for (; f->below; f = f->below) {
        eig_surd_halves(f, a, b, x);
        if (eig_surd_is_zero(b))
            continue;
        eig_surd_norm(f, n, x);
        if (!find_root(f->below, n, n))
            break;
        eig_surd_add(x, a, n);
        eig_surd_scale(x, x, 1, 2);
    }
    eig_surds_free(f->run, a);
}

/* The root of a square that divides n: of the largest, as far as small primes or one word's factorization find it. */
static void root_of_square_part(fmpz_t root, const fmpz_t n) {
    enum { LARGEST_PRIME = 10000 };
    fmpz_t rest;
    fmpz_init(rest);
    fmpz_abs(rest, n);
    fmpz_one(root);
    for (ulong p = 2; p < LARGEST_PRIME && !fmpz_abs_fits_ui(rest); p = n_nextprime(p, 1))
        for (int count = 1; fmpz_fdiv_ui(rest, p) == 0; count++) {
            fmpz_divexact_ui(rest, rest, p);
            fmpz_mul_ui(root, root, count % 2 ? 1 : p);
        }
    n_factor_t factors;
    n_factor_init(&factors);
    if (fmpz_is_square(rest)) {
        fmpz_sqrt(rest, rest);
        fmpz_mul(root, root, rest);
    } else if (fmpz_abs_fits_ui(rest)) {
        n_factor(&factors, fmpz_get_ui(rest), 1);
    }
    for (int k = 0; k < factors.num; k++)
        fmpz_mul_ui(root, root, n_pow(factors.p[k], (ulong)factors.exp[k] / 2));
    fmpz_clear(rest);
}

/* Scales by a square, so that the coefficients are whole and have no square in common. */
static void remove_squares(const eig_field *f, eig_surd *x) {
    fmpq_t content, own;
    fmpz_t whole, root;
    fmpq_init(content);
    fmpq_init(own);
    fmpz_init(whole);
    fmpz_init(root);
    eig_spelled_content(f, content, x, 1);
    fmpz_mul(whole, fmpq_numref(content), fmpq_denref(content));
    root_of_square_part(root, whole);
    fmpq_set_fmpz_frac(own, fmpq_denref(content), root);
    fmpq_mul(own, own, own);
    for (slong k = 0; k < x->size; k++)
        fmpq_poly_scalar_mul_fmpq(x->parts + k, x->parts + k, own);
    fmpq_clear(content);
    fmpq_clear(own);
    fmpz_clear(whole);
    fmpz_clear(root);
}

const eig_field *eig_surd_root(const eig_field *f, eig_surd *out, const eig_surd *x) {
    if (find_root(f, out, x))
        return f;
    eig_surd *radicand = eig_surds_new(f->run, 1);
    eig_surd_set(radicand, x);
    denest(f, radicand);
    remove_squares(f, radicand);
    eig_field *above = EIG_NEW(f->run, eig_field, 1);
    *above = (eig_field){f->run, f, f->level + 1, radicand, creal(eig_surd_direction(f, radicand)) < 0};
    if (above->level > EIG_MOST_LEVELS || !find_root(above, out, x))
        eig_fail(f->run, EIG_FAILED, NULL, "An exact square root could not be formed.");
    return above;
}

/* The monic p without its second term, and all its coefficients. */
static eig_surd *depressed(const eig_field *f, const eig_surd *p) {
    slong degree = eig_surd_degree(p);
    eig_surd *c = eig_surds_new(f->run, (size_t)degree + 1), *shifted = c + degree;
    eig_surd_coefficient(c, p, degree - 1);
    eig_surd_scale(c, c, -1, degree);
    eig_surd_shift(f, shifted, p, c);
    for (slong k = 0; k <= degree; k++)
        eig_surd_coefficient(&c[k], shifted, k);
    return c;
}

static void add_term(eig_surd *p, eig_surd *coefficient, slong power) {
    eig_surd_raise(coefficient, coefficient, power);
    eig_surd_add(p, p, coefficient);
}

/* For t⁴ + pt² + qt + r, the square of the sum of two roots solves y³ + 2py² + (p² − 4r)y − q² (Descartes). */
static bool solve_resolvent(const eig_field *f, eig_surd *y, const eig_surd *c) {
    eig_surd *cubic = eig_surds_new(f->run, 2), *term = cubic + 1;
    eig_surd_multiply(f, cubic, &c[1], &c[1]);
    eig_surd_scale(cubic, cubic, -1, 1);
    eig_surd_scale(term, &c[0], -4, 1);
    eig_surd_add_product(f, term, &c[2], &c[2]);
    add_term(cubic, term, 1);
    eig_surd_scale(term, &c[2], 2, 1);
    add_term(cubic, term, 2);
    eig_surd_set_term(term, 1, 0, 0);
    add_term(cubic, term, 3);
    eig_factors factors = eig_surd_factor(f, cubic);
    for (int k = 0; k < factors.count; k++)
        if (eig_surd_degree(&factors.list[k]) == 1) {
            eig_surd_coefficient(y, &factors.list[k], 0);
            eig_surd_scale(y, y, -1, 1);
            return true;
        }
    return false;
}

/* A number whose square root splits an irreducible polynomial in two, if there is a known one. */
static bool find_splitter(const eig_field *f, eig_surd *out, const eig_surd *p) {
    for (slong degree = eig_surd_degree(p); degree % 2 == 0; degree /= 2) {
        eig_surd *c = depressed(f, p), *in_squares = eig_surds_new(f->run, 1);
        if (degree == 2) {
            eig_surd_scale(out, c, -1, 1);
            return true;
        }
        for (slong k = 1; k < degree; k += 2)
            if (!eig_surd_is_zero(&c[k]))
                return degree == 4 && solve_resolvent(f, out, c);
        for (slong k = 0; k <= degree; k += 2)
            add_term(in_squares, &c[k], k / 2);
        p = in_squares;
    }
    return false;
}

/* t + b/2 ± √(b²/4 − c). */
static void split_quadratic(eig_irreducible whole, const eig_surd *splitter, eig_irreducible parts[2]) {
    eig_surd *factors = eig_surds_new(whole.field->run, 3), *root = factors + 2;
    const eig_field *above = eig_surd_root(whole.field, root, splitter);
    eig_surd_coefficient(&factors[0], whole.polynomial, 1);
    eig_surd_scale(&factors[0], &factors[0], 1, 2);
    eig_surd_set_term(&factors[1], 1, 1, 0);
    eig_surd_add(&factors[0], &factors[0], &factors[1]);
    eig_surd_add(&factors[1], &factors[0], root);
    eig_surd_subtract(&factors[0], &factors[0], root);
    for (int k = 0; k < 2; k++)
        parts[k] = (eig_irreducible){above, &factors[k]};
}

int eig_split_by_radicals(eig_irreducible whole, eig_irreducible *parts) {
    eig_surd *splitter = eig_surds_new(whole.field->run, 1);
    int count = 1;
    parts[0] = whole;
    for (int k = 0; k < count;) {
        eig_irreducible part = parts[k], halves[2];
        slong degree = eig_surd_degree(part.polynomial);
        if (degree * eig_field_degree(part.field) > MOST_SPLIT_DEGREE ||
            !find_splitter(part.field, splitter, part.polynomial)) {
            k++;
            continue;
        }
        if (degree == 2) {
            split_quadratic(part, splitter, halves);
        } else {
            const eig_field *above = eig_surd_root(part.field, splitter, splitter);
            eig_factors factors = eig_surd_factor(above, part.polynomial);
            if (factors.count != 2)
                eig_fail(above->run, EIG_FAILED, NULL, "A polynomial did not split as it should.");
            for (int j = 0; j < 2; j++)
                halves[j] = (eig_irreducible){above, &factors.list[j]};
        }
        parts[k] = halves[0];
        parts[count++] = halves[1];
    }
    return count;
}
