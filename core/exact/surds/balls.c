#include "core/exact/surds/balls.h"

#include "core/linalg/array.h"

typedef struct {
    slong count;
    acb_struct items[];
} shelf;

static void clear_shelf(void *memory) {
    shelf *s = memory;
    for (slong k = 0; k < s->count; k++)
        acb_clear(s->items + k);
}

acb_ptr eig_balls_new(eig_run *run, slong count) {
    shelf *s = eig_alloc(run, 1, sizeof *s + (size_t)count * sizeof(acb_struct));
    for (s->count = 0; s->count < count; s->count++)
        acb_init(s->items + s->count);
    eig_arena_on_free(s, clear_shelf);
    return s->items;
}

void eig_balls_free(eig_run *run, acb_ptr balls) {
    eig_free(run, (char *)balls - offsetof(shelf, items));
}

/* `products` holds what each part is multiplied by. */
static void sum_parts(acb_t out, const eig_surd *x, acb_srcptr products, const acb_t variable, acb_t term,
                      slong precision) {
    acb_zero(out);
    for (slong k = 0; k < x->size; k++) {
        const fmpq_poly_struct *part = x->parts + k;
        acb_zero(term);
        for (slong power = part->length; power-- > 0;) {
            if (power + 1 < part->length)
                acb_mul(term, term, variable, precision);
            acb_add_fmpz(term, term, part->coeffs + power, precision);
        }
        acb_div_fmpz(term, term, part->den, precision);
        acb_addmul(out, term, products + k, precision);
    }
}

void eig_surd_values(const eig_field *f, acb_ptr out, const eig_surd *x, slong count, const acb_t variable,
                     slong precision) {
    acb_ptr products = eig_balls_new(f->run, eig_field_degree(f) + 1), term = products + eig_field_degree(f);
    acb_one(products);
    for (int k = 0; k < f->level; k++) {
        const eig_field *own = eig_field_at(f, k);
        acb_ptr root = products + ((slong)1 << k);
        sum_parts(root, own->radicand, products, NULL, term, precision);
        if (own->turned)
            acb_neg(root, root);
        acb_sqrt(root, root, precision);
        if (own->turned)
            acb_mul_onei(root, root);
        for (slong j = 1; j < (slong)1 << k; j++)
            acb_mul(root + j, products + j, root, precision);
    }
    for (slong k = 0; k < count; k++) {
        sum_parts(out + k, &x[k], products, variable, term, precision);
        eig_tick(f->run, 50.0 * (double)(precision * x[k].size * (eig_surd_degree(&x[k]) + 1)), 0);
    }
    eig_balls_free(f->run, products);
}

eig_complex eig_surd_direction(const eig_field *f, const eig_surd *x) {
    enum { ENOUGH_BITS = 20 };
    acb_ptr z = eig_balls_new(f->run, 1);
    for (slong precision = 64; !eig_surd_is_zero(x); precision *= 2) {
        eig_surd_values(f, z, x, 1, NULL, precision);
        if (acb_rel_accuracy_bits(z) < ENOUGH_BITS)
            continue;
        acb_sgn(z, z, precision);
        break;
    }
    eig_complex direction = eig_ball_round(z);
    eig_balls_free(f->run, z);
    return direction;
}

static double round_part(const arb_t part) {
    return arb_contains_zero(part) ? 0 : arf_get_d(arb_midref(part), ARF_RND_NEAR);
}

eig_complex eig_ball_round(const acb_t z) {
    return CMPLX(round_part(acb_realref(z)), round_part(acb_imagref(z)));
}

bool eig_balls_are_known(acb_srcptr x, int count) {
    enum { CORRECT_BITS = 64, NEGLIGIBLE_BITS = 4 * CORRECT_BITS };
    for (acb_srcptr z = x; z < x + count; z++)
        for (int side = 0; side < 2; side++) {
            const arb_struct *part = side ? acb_imagref(z) : acb_realref(z);
            bool is_negligible = arb_contains_zero(part) && mag_cmp_2exp_si(arb_radref(part), -NEGLIGIBLE_BITS) < 0;
            if (!arb_is_finite(part) || (!is_negligible && arb_rel_accuracy_bits(part) < CORRECT_BITS))
                return false;
        }
    return true;
}

void eig_round_constants(const eig_field *f, const eig_surd *x, eig_array out) {
    acb_ptr z = eig_balls_new(f->run, 1);
    for (int i = 0; i < out.rows; i++) {
        slong precision = 64;
        do
            eig_surd_values(f, z, &x[i], 1, NULL, precision *= 2);
        while (!eig_balls_are_known(z, 1) || acb_rel_accuracy_bits(z) < DBL_MANT_DIG);
        eig_set(out, i, 0, eig_ball_round(z));
    }
    eig_balls_free(f->run, z);
}
