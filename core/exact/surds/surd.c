#include "core/exact/surds/surd.h"

typedef struct {
    size_t count;
    eig_surd items[];
} shelf;

static void resize(eig_surd *x, slong size) {
    for (slong k = size; k < x->size; k++)
        fmpq_poly_clear(x->parts + k);
    if (size == 0) {
        flint_free(x->parts);
        x->parts = NULL;
    } else if (size > x->size) {
        x->parts = flint_realloc(x->parts, (size_t)size * sizeof *x->parts);
    }
    for (slong k = x->size; k < size; k++)
        fmpq_poly_init(x->parts + k);
    x->size = size;
}

static void trim(eig_surd *x) {
    slong size = x->size;
    while (size > 0 && fmpq_poly_is_zero(x->parts + size - 1))
        size--;
    resize(x, size);
}

static void clear_shelf(void *memory) {
    shelf *s = memory;
    for (size_t k = 0; k < s->count; k++)
        resize(&s->items[k], 0);
}

eig_surd *eig_surds_new(eig_run *run, size_t count) {
    shelf *s = eig_alloc_zeros(run, 1, sizeof *s + count * sizeof(eig_surd));
    s->count = count;
    eig_arena_on_free(s, clear_shelf);
    return s->items;
}

void eig_surds_free(eig_run *run, eig_surd *surds) {
    eig_free(run, (char *)surds - offsetof(shelf, items));
}

slong eig_surd_degree(const eig_surd *x) {
    slong degree = -1;
    for (slong k = 0; k < x->size; k++)
        degree = EIG_MAX(degree, fmpq_poly_degree(x->parts + k));
    return degree;
}

slong eig_surd_bits(const eig_surd *x) {
    slong bits = 0;
    for (const fmpq_poly_struct *p = x->parts; x->size > 0 && p < x->parts + x->size; p++) {
        bits = EIG_MAX(bits, (slong)fmpz_bits(p->den));
        for (slong k = 0; k < p->length; k++)
            bits = EIG_MAX(bits, (slong)fmpz_bits(p->coeffs + k));
    }
    return bits;
}

bool eig_surd_equal(const eig_surd *x, const eig_surd *y) {
    bool equal = x->size == y->size;
    for (slong k = 0; equal && k < x->size; k++)
        equal = fmpq_poly_equal(x->parts + k, y->parts + k);
    return equal;
}

void eig_surd_set(eig_surd *out, const eig_surd *x) {
    resize(out, x->size);
    for (slong k = 0; k < x->size; k++)
        fmpq_poly_set(out->parts + k, x->parts + k);
}

/* Makes it zero, but with room for the part that it returns. */
static fmpq_poly_struct *only_part(eig_surd *out, slong index) {
    resize(out, 0);
    resize(out, index + 1);
    return out->parts + index;
}

void eig_surd_set_part(eig_surd *out, slong index, const fmpq_poly_t part) {
    fmpq_poly_set(only_part(out, index), part);
    trim(out);
}

void eig_surd_set_fraction(eig_surd *out, const fmpq_t value) {
    fmpq_poly_set_fmpq(only_part(out, 0), value);
    trim(out);
}

void eig_surd_set_term(eig_surd *out, slong coefficient, slong power, slong index) {
    fmpq_poly_set_coeff_si(only_part(out, index), power, coefficient);
    trim(out);
}

void eig_surd_coefficient(eig_surd *out, const eig_surd *x, slong power) {
    resize(out, x->size);
    for (slong k = 0; k < x->size; k++) {
        fmpq_poly_get_slice(out->parts + k, x->parts + k, power, power + 1);
        fmpq_poly_shift_right(out->parts + k, out->parts + k, power);
    }
    trim(out);
}

static void combine(eig_surd *out, const eig_surd *x, const eig_surd *y, bool subtracts) {
    slong x_size = x->size, y_size = y->size;
    resize(out, EIG_MAX(x_size, y_size));
    for (slong k = 0; k < out->size; k++)
        if (k >= y_size)
            fmpq_poly_set(out->parts + k, x->parts + k);
        else if (k >= x_size)
            (subtracts ? fmpq_poly_neg : fmpq_poly_set)(out->parts + k, y->parts + k);
        else
            (subtracts ? fmpq_poly_sub : fmpq_poly_add)(out->parts + k, x->parts + k, y->parts + k);
    trim(out);
}

void eig_surd_add(eig_surd *out, const eig_surd *x, const eig_surd *y) {
    combine(out, x, y, false);
}

void eig_surd_subtract(eig_surd *out, const eig_surd *x, const eig_surd *y) {
    combine(out, x, y, true);
}

void eig_surd_scale(eig_surd *out, const eig_surd *x, slong numerator, slong denominator) {
    resize(out, x->size);
    for (slong k = 0; k < x->size; k++) {
        fmpq_poly_scalar_mul_si(out->parts + k, x->parts + k, numerator);
        fmpq_poly_scalar_div_si(out->parts + k, out->parts + k, denominator);
    }
    trim(out);
}

void eig_surd_raise(eig_surd *out, const eig_surd *x, slong power) {
    resize(out, x->size);
    for (slong k = 0; k < x->size; k++)
        (power < 0 ? fmpq_poly_shift_right : fmpq_poly_shift_left)(out->parts + k, x->parts + k, labs(power));
    trim(out);
}

/* These two share the parts of x, and may end in zeros. */
static eig_surd low_half(eig_surd x, slong half) {
    return (eig_surd){EIG_MIN(x.size, half), x.parts};
}

static eig_surd high_half(eig_surd x, slong half) {
    return x.size > half ? (eig_surd){x.size - half, x.parts + half} : (eig_surd){0};
}

/* (a + b√δ)(c + d√δ) = ac + bdδ + (ad + bc)√δ. It goes as deep as the tower is high. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void accumulate(const eig_field *f, fmpq_poly_struct *out, eig_surd x, eig_surd y) {
    if (x.size == 0 || y.size == 0)
        return;
    if (!f->below) {
        if (!fmpq_poly_is_zero(x.parts) && !fmpq_poly_is_zero(y.parts))
            fmpq_poly_addmul(out, x.parts, y.parts);
        return;
    }
    slong half = eig_field_degree(f->below);
    eig_surd a = low_half(x, half), b = high_half(x, half), c = low_half(y, half), d = high_half(y, half);
    accumulate(f->below, out, a, c);
    accumulate(f->below, out + half, a, d);
    accumulate(f->below, out + half, b, c);
    if (b.size == 0 || d.size == 0)
        return;
    eig_surd bd = {0};
    resize(&bd, half);
    accumulate(f->below, bd.parts, b, d);
    accumulate(f->below, out, bd, *f->radicand);
    resize(&bd, 0);
}

/* In operations of a matrix product, as if FLINT multiplied by the schoolbook's method. */
static double cost_of_product(const eig_surd *x, const eig_surd *y) {
    enum { CALL = 2000, WORD_PRODUCT = 30 };
    double words = (1 + (double)eig_surd_bits(x) / FLINT_BITS) * (1 + (double)eig_surd_bits(y) / FLINT_BITS);
    double terms = (double)((eig_surd_degree(x) + 1) * (eig_surd_degree(y) + 1));
    return (double)(x->size * y->size) * (CALL + WORD_PRODUCT * words * terms);
}

void eig_surd_add_product(const eig_field *f, eig_surd *out, const eig_surd *x, const eig_surd *y) {
    if (x->size == 0 || y->size == 0)
        return;
    while (f->below && EIG_MAX(x->size, y->size) <= eig_field_degree(f->below))
        f = f->below;
    resize(out, EIG_MAX(out->size, eig_field_degree(f)));
    accumulate(f, out->parts, *x, *y);
    trim(out);
    eig_tick(f->run, cost_of_product(x, y), 0);
}

void eig_surd_multiply(const eig_field *f, eig_surd *out, const eig_surd *x, const eig_surd *y) {
    eig_surd *product = eig_surds_new(f->run, 1);
    eig_surd_add_product(f, product, x, y);
    eig_surd_swap(out, product);
    eig_surds_free(f->run, product);
}

void eig_surd_halves(const eig_field *f, eig_surd *a, eig_surd *b, const eig_surd *x) {
    eig_surd low = low_half(*x, eig_field_degree(f->below)), high = high_half(*x, eig_field_degree(f->below));
    eig_surd_set(a, &low);
    eig_surd_set(b, &high);
    trim(a);
}

void eig_surd_norm(const eig_field *f, eig_surd *out, const eig_surd *x) {
    eig_surd *a = eig_surds_new(f->run, 2), *b = a + 1;
    eig_surd_halves(f, a, b, x);
    eig_surd_multiply(f, a, a, a);
    eig_surd_multiply(f, b, b, b);
    eig_surd_multiply(f, b, b, f->radicand);
    eig_surd_subtract(out, a, b);
    eig_surds_free(f->run, a);
}

void eig_surd_conjugate(const eig_field *f, eig_surd *out, const eig_surd *x) {
    eig_surd_set(out, x);
    for (; f->below; f = f->below)
        for (slong k = 0; f->turned && k < out->size; k++)
            if (k & eig_field_degree(f->below))
                fmpq_poly_neg(out->parts + k, out->parts + k);
}
