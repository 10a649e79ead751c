#include "core/exact/surds/polynomial.h"

#include <flint/fmpq_mat.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_factor.h>

void eig_surd_reduce(const eig_field *f, eig_surd *x, const eig_surd *modulus) {
    slong degree = eig_surd_degree(modulus);
    if (eig_surd_degree(x) < degree)
        return;
    eig_surd *term = eig_surds_new(f->run, 1);
    if (x->size == 1 && modulus->size == 1) {
        eig_surd_set_term(term, 1, 0, 0);
        fmpq_poly_rem(term->parts, x->parts, modulus->parts);
        eig_surd_set_part(x, 0, term->parts);
    }
    for (slong top; (top = eig_surd_degree(x)) >= degree;) {
        eig_surd_coefficient(term, x, top);
        eig_surd_multiply(f, term, term, modulus);
        eig_surd_raise(term, term, top - degree);
        eig_surd_subtract(x, x, term);
    }
    eig_surds_free(f->run, term);
}

/* Multiplication by x, as a rational matrix on the products of roots and powers. */
typedef struct {
    fmpq_mat_t matrix, one, inverse;
    fmpq_poly_t part;
} system_of_inverse;

static void clear_system(void *memory) {
    system_of_inverse *s = memory;
    fmpq_mat_clear(s->matrix);
    fmpq_mat_clear(s->one);
    fmpq_mat_clear(s->inverse);
    fmpq_poly_clear(s->part);
}

static system_of_inverse *new_system(eig_run *run, slong order) {
    system_of_inverse *s = EIG_NEW(run, system_of_inverse, 1);
    fmpq_mat_init(s->matrix, order, order);
    fmpq_mat_init(s->one, order, 1);
    fmpq_mat_init(s->inverse, order, 1);
    fmpq_poly_init(s->part);
    fmpq_one(fmpq_mat_entry(s->one, 0, 0));
    eig_arena_on_free(s, clear_system);
    return s;
}

/* Euclid's algorithm would swell the coefficients, and FLINT's linear solver does not. */
void eig_surd_invert(const eig_field *f, eig_surd *out, const eig_surd *x, const eig_surd *modulus) {
    bool is_constant = eig_surd_degree(x) == 0;
    while (is_constant && f->below && x->size <= eig_field_degree(f->below))
        f = f->below;
    slong powers = is_constant ? 1 : eig_surd_degree(modulus), roots = eig_field_degree(f);
    system_of_inverse *s = new_system(f->run, powers * roots);
    eig_surd *column = eig_surds_new(f->run, 1);
    for (slong j = 0; j < powers * roots; j++) {
        if (j % powers == 0) {
            eig_surd_set_term(column, 1, 0, j / powers);
            eig_surd_multiply(f, column, column, x);
        } else {
            eig_surd_raise(column, column, 1);
            eig_surd_reduce(f, column, modulus);
        }
        for (slong i = 0; i < powers * column->size; i++)
            fmpq_poly_get_coeff_fmpq(fmpq_mat_entry(s->matrix, i, j), column->parts + i / powers, i % powers);
    }
    if (!fmpq_mat_solve(s->inverse, s->matrix, s->one))
        eig_fail(f->run, EIG_FAILED, NULL, "An exact number had no inverse.");
    eig_surd_set_term(out, 0, 0, 0);
    for (slong k = 0; k < roots; k++) {
        for (slong power = powers; power-- > 0;)
            fmpq_poly_set_coeff_fmpq(s->part, power, fmpq_mat_entry(s->inverse, k * powers + power, 0));
        eig_surd_set_part(column, k, s->part);
        eig_surd_add(out, out, column);
        fmpq_poly_zero(s->part);
    }
    eig_surds_free(f->run, column);
    eig_free(f->run, s);
}

void eig_surd_shift(const eig_field *f, eig_surd *out, const eig_surd *p, const eig_surd *shift) {
    eig_surd *sum = eig_surds_new(f->run, 3), *line = sum + 1, *coefficient = sum + 2;
    eig_surd_set_term(line, 1, 1, 0);
    eig_surd_add(line, line, shift);
    for (slong k = eig_surd_degree(p); k >= 0; k--) {
        eig_surd_multiply(f, sum, sum, line);
        eig_surd_coefficient(coefficient, p, k);
        eig_surd_add(sum, sum, coefficient);
    }
    eig_surd_swap(out, sum);
    eig_surds_free(f->run, sum);
}

static void make_monic(const eig_field *f, eig_surd *p) {
    eig_surd *leading = eig_surds_new(f->run, 1);
    eig_surd_coefficient(leading, p, eig_surd_degree(p));
    eig_surd_invert(f, leading, leading, NULL);
    eig_surd_multiply(f, p, p, leading);
    eig_surds_free(f->run, leading);
}

/* The monic greatest common divisor takes the place of p, and q is lost. */
static void common_divisor(const eig_field *f, eig_surd *p, eig_surd *q) {
    for (eig_surd_reduce(f, q, p); !eig_surd_is_zero(q); eig_surd_reduce(f, q, p)) {
        make_monic(f, q);
        eig_surd_swap(p, q);
    }
}

typedef struct {
    fmpz_poly_t integral;
    fmpz_poly_factor_t factors;
    fmpq_poly_t monic;
} factoring;

static void clear_factoring(void *memory) {
    factoring *w = memory;
    fmpz_poly_clear(w->integral);
    fmpz_poly_factor_clear(w->factors);
    fmpq_poly_clear(w->monic);
}

static eig_factors factor_over_rationals(eig_run *run, const eig_surd *p, bool only_repeats) {
    factoring *w = EIG_NEW(run, factoring, 1);
    fmpz_poly_init(w->integral);
    fmpz_poly_factor_init(w->factors);
    fmpq_poly_init(w->monic);
    eig_arena_on_free(w, clear_factoring);
    fmpq_poly_get_numerator(w->integral, p->parts);
    (only_repeats ? fmpz_poly_factor_squarefree : fmpz_poly_factor)(w->factors, w->integral);
    eig_factors found = {(int)w->factors->num, eig_surds_new(run, (size_t)w->factors->num),
                         EIG_NEW(run, int, w->factors->num)};
    for (int k = 0; k < found.count; k++) {
        fmpq_poly_set_fmpz_poly(w->monic, w->factors->p + k);
        fmpq_poly_make_monic(w->monic, w->monic);
        eig_surd_set_part(&found.list[k], 0, w->monic);
        found.multiplicities[k] = (int)w->factors->exp[k];
    }
    eig_free(run, w);
    return found;
}

/* The product of all its conjugates. */
static void norm_over_rationals(const eig_field *f, eig_surd *out, const eig_surd *p) {
    for (eig_surd_set(out, p); f->below; f = f->below)
        eig_surd_norm(f, out, out);
}

/* Trager's method (Proc. SYMSAC 1976). With p shifted far enough out of the rationals, its factors have norms that are
 * irreducible and distinct, and each is the common divisor of p and its norm. The degrees show whether it was. */
static bool factor_by_shift(const eig_field *f, const eig_surd *p, const eig_surd *shift, eig_factors *found) {
    eig_surd *shifted = eig_surds_new(f->run, 4), *norm = shifted + 1, *divisor = shifted + 2, *back = shifted + 3;
    eig_surd_shift(f, shifted, p, shift);
    eig_surd_scale(back, shift, -1, 1);
    norm_over_rationals(f, norm, shifted);
    *found = factor_over_rationals(f->run, norm, false);
    bool separates = true;
    for (eig_surd *factor = found->list; separates && factor < found->list + found->count; factor++) {
        slong degree = eig_surd_degree(factor);
        eig_surd_set(divisor, shifted);
        if (degree < eig_surd_degree(norm))
            common_divisor(f, divisor, factor);
        separates = eig_surd_degree(divisor) * eig_field_degree(f) == degree;
        eig_surd_shift(f, factor, divisor, back);
    }
    eig_surds_free(f->run, shifted);
    return separates;
}

static eig_factors factor_over_tower(const eig_field *f, const eig_surd *p) {
    enum { MOST_SHIFTS = 1000 }; /* only finitely many fail, and rarely more than two */
    eig_surd *shift = eig_surds_new(f->run, 2), *root = shift + 1;
    eig_factors found;
    for (slong trial = 1; trial <= MOST_SHIFTS; trial++) {
        eig_surd_set_term(shift, 0, 0, 0);
        for (slong k = 0, weight = trial; k < f->level; k++, weight = weight * trial % MOST_SHIFTS + k) {
            eig_surd_set_term(root, weight, 0, (slong)1 << k);
            eig_surd_add(shift, shift, root);
        }
        if (factor_by_shift(f, p, shift, &found))
            return found;
    }
    eig_fail(f->run, EIG_FAILED, NULL, "The characteristic polynomial could not be factored.");
}

/* Square roots can only halve a degree, so a rational factor of odd degree stays whole. */
eig_factors eig_surd_factor(const eig_field *f, const eig_surd *p) {
    if (p->size > 1)
        return factor_over_tower(f, p);
    eig_factors rational = factor_over_rationals(f->run, p, false);
    if (!f->below)
        return rational;
    eig_factors all = {0, eig_surds_new(f->run, (size_t)eig_surd_degree(p)), EIG_NEW(f->run, int, eig_surd_degree(p))};
    for (int k = 0; k < rational.count; k++) {
        eig_surd *factor = &rational.list[k];
        eig_factors parts = eig_surd_degree(factor) % 2 ? (eig_factors){1, factor, NULL} : factor_over_tower(f, factor);
        for (int j = 0; j < parts.count; j++) {
            eig_surd_swap(&all.list[all.count], &parts.list[j]);
            all.multiplicities[all.count++] = rational.multiplicities[k];
        }
    }
    return all;
}

void eig_surd_minimal_polynomial(const eig_field *f, eig_surd *out, const eig_surd *p) {
    while (f->below && p->size <= eig_field_degree(f->below))
        f = f->below;
    norm_over_rationals(f, out, p); /* which is a power of it */
    eig_surd_set(out, factor_over_rationals(f->run, out, true).list);
}
