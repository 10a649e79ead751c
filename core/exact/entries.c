/* Entries as they were written, as exact numbers. */
#include "core/exact/entries.h"

#include "core/exact/surds/balls.h"
#include "core/exact/surds/polynomial.h"
#include "core/exact/surds/radicals.h"
#include "core/problem/expression.h"

#include <stdio.h>

/* A step may be this many times as long as the entry that it leads to. */
enum { ROOM_FOR_STEPS = 8 };

typedef struct {
    eig_exact_matrix *out;
    slong max_bits;
    int max_level;
    eig_surd *stack;
} loader;

static _Noreturn void refuse_literal(eig_run *run) {
    eig_fail(run, EIG_INVALID_MATRIX, "matrix", "A literal lies outside the matrix, or is no finite expression.");
}

static eig_loading read_number(const eig_instruction *number, slong max_bits, fmpq_t x) {
    const char *at = number->begin;
    long digits = 0, exponent = 0;
    for (bool fraction = false; at < number->end && (*at | 0x20) != 'e'; at++) {
        fraction |= *at == '.';
        if (*at == '.')
            continue;
        if (++digits > max_bits)
            return EIG_TOO_LONG;
        fmpz_mul_ui(fmpq_numref(x), fmpq_numref(x), 10);
        fmpz_add_ui(fmpq_numref(x), fmpq_numref(x), (ulong)(*at - '0'));
        exponent -= fraction;
    }
    if (at < number->end)
        exponent += EIG_MAX(EIG_MIN(strtol(at + 1, NULL, 10), 4 * max_bits), -4 * max_bits);
    if (fmpq_is_zero(x))
        return EIG_LOADED;
    if (labs(exponent) > max_bits)
        return EIG_TOO_LONG;
    fmpz_set_ui(fmpq_denref(x), 10);
    fmpz_pow_ui(fmpq_denref(x), fmpq_denref(x), (ulong)labs(exponent));
    if (exponent > 0) {
        fmpz_mul(fmpq_numref(x), fmpq_numref(x), fmpq_denref(x));
        fmpz_one(fmpq_denref(x));
    }
    fmpq_canonicalise(x);
    return EIG_LOADED;
}

static eig_loading set_number(const loader *l, eig_surd *x, const eig_instruction *number) {
    fmpq_t value;
    fmpq_init(value);
    eig_loading result = read_number(number, l->max_bits, value);
    eig_surd_set_fraction(x, value);
    fmpq_clear(value);
    return result;
}

/* The principal root of a real number. That keeps the field closed under conjugation. */
static eig_loading take_root(loader *l, eig_surd *x, eig_surd *spare) {
    eig_surd_conjugate(l->out->field, spare, x);
    if (!eig_surd_equal(x, spare))
        return EIG_NOT_A_SURD;
    l->out->field = eig_surd_root(l->out->field, x, x);
    eig_complex direction = eig_surd_direction(l->out->field, x);
    eig_surd_scale(x, x, creal(direction) + cimag(direction) < 0 ? -1 : 1, 1);
    return l->out->field->level > l->max_level ? EIG_TOO_MANY_ROOTS : EIG_LOADED;
}

static void invert(const loader *l, eig_surd *x) {
    if (eig_surd_is_zero(x))
        refuse_literal(l->out->field->run);
    eig_surd_invert(l->out->field, x, x, NULL);
}

/* x[0] to the power x[1], which must be half of a whole number. */
static eig_loading raise_to(loader *l, eig_surd *x) {
    const fmpq_poly_struct *exponent = x[1].parts;
    if (x[1].size > 1 || (x[1].size == 1 && fmpz_cmp_ui(exponent->den, 2) > 0))
        return EIG_NOT_A_SURD;
    double power = x[1].size ? fmpz_get_d(exponent->coeffs) : 0;
    if (fabs(power) * (double)eig_surd_bits(x) > (double)(ROOM_FOR_STEPS * l->max_bits))
        return EIG_TOO_LONG;
    eig_loading result = x[1].size && !fmpz_is_one(exponent->den) ? take_root(l, x, x + 1) : EIG_LOADED;
    if (power < 0)
        invert(l, x);
    eig_surd_swap(x, x + 1);
    eig_surd_set_term(x, 1, 0, 0);
    for (long k = eig_surd_is_zero(x + 1) ? power != 0 : lround(fabs(power)); k > 0 && result == EIG_LOADED; k /= 2) {
        if (k % 2)
            eig_surd_multiply(l->out->field, x, x, x + 1);
        eig_surd_multiply(l->out->field, x + 1, x + 1, x + 1);
        result = eig_surd_bits(x + 1) > 4 * ROOM_FOR_STEPS * l->max_bits ? EIG_TOO_LONG : result;
    }
    return result;
}

/* The operands are x[0] and x[1], and the result takes the place of the first. */
static eig_loading apply(loader *l, const eig_instruction *step, eig_surd *x) {
    switch (step->op) {
    case EIG_OP_NUMBER:
        return set_number(l, x, step);
    case EIG_OP_I:
        eig_surd_set_term(x, -1, 0, 0);
        return take_root(l, x, x + 1);
    case EIG_OP_SQRT:
        return take_root(l, x, x + 1);
    case EIG_OP_POWER:
        return raise_to(l, x);
    case EIG_OP_NEGATE:
        eig_surd_scale(x, x, -1, 1);
        return EIG_LOADED;
    case EIG_OP_CONJUGATE:
        eig_surd_conjugate(l->out->field, x, x);
        return EIG_LOADED;
    case EIG_OP_ADD:
    case EIG_OP_SUBTRACT:
        (step->op == EIG_OP_ADD ? eig_surd_add : eig_surd_subtract)(x, x, x + 1);
        return EIG_LOADED;
    case EIG_OP_MULTIPLY:
    case EIG_OP_DIVIDE:
        if (step->op == EIG_OP_DIVIDE)
            invert(l, x + 1);
        eig_surd_multiply(l->out->field, x, x, x + 1);
        return EIG_LOADED;
    default:
        return EIG_NOT_A_SURD;
    }
}

static eig_loading add_literal(loader *l, const eig_literal *literal) {
    int n = l->out->n;
    eig_expression expression;
    if (literal->row < 0 || literal->row >= n || literal->column < 0 || literal->column >= n ||
        !eig_parse(literal->text, strlen(literal->text), &expression, &(eig_syntax_error){0}))
        refuse_literal(l->out->field->run);
    eig_surd *top = l->stack, *entry = &l->out->entries[literal->row * n + literal->column];
    for (const eig_instruction *step = expression.list; step < expression.list + expression.count; step++, top++) {
        top -= eig_operand_count(step->op);
        eig_loading result = apply(l, step, top);
        if (result != EIG_LOADED || eig_surd_bits(top) > ROOM_FOR_STEPS * l->max_bits)
            return result == EIG_LOADED ? EIG_TOO_LONG : result;
    }
    (literal->negated ? eig_surd_subtract : eig_surd_add)(entry, entry, l->stack);
    eig_tick(l->out->field->run, 2000, 0);
    return eig_surd_bits(entry) > l->max_bits ? EIG_TOO_LONG : EIG_LOADED;
}

/* As its 15-digit decimal if that reads back the same, and else in binary. */
static char *spell_double(char *out, double value) {
    int length = sprintf(out, "(%+.14e)", value), exponent;
    if (strtod(out + 1, NULL) == value) {
        out[3] = '.'; /* whatever the locale printed */
        return out + length;
    }
    double fraction = frexp(value, &exponent);
    return out + sprintf(out, "(%lld*2^%d)", (long long)ldexp(fraction, DBL_MANT_DIG), exponent - DBL_MANT_DIG);
}

static eig_loading add_double(loader *l, int row, int column, eig_complex value) {
    char text[100], *end = spell_double(text, creal(value));
    if (cimag(value) != 0)
        spell_double(stpcpy(end, "+i*"), cimag(value));
    return value == 0 ? EIG_LOADED : add_literal(l, &(eig_literal){row, column, .text = text});
}

eig_loading eig_load_entries(eig_run *run, const eig_matrix *a, slong max_bits, int max_level, eig_exact_matrix *out,
                             const char **culprit) {
    int n = a->order;
    *out = (eig_exact_matrix){eig_rationals(run), n, eig_surds_new(run, (size_t)n * (size_t)n)};
    loader l = {out, max_bits, max_level, eig_surds_new(run, EIG_MOST_INSTRUCTIONS + 2)};
    eig_loading result = EIG_LOADED;
    for (size_t k = 0; result == EIG_LOADED && a->literals && k < a->literal_count; k++) {
        result = add_literal(&l, &a->literals[k]);
        *culprit = a->literals[k].text;
    }
    for (int j = 0; !a->literals && j < n; j++) {
        bool sparse = a->layout == EIG_SPARSE, by_rows = a->layout == EIG_ROW_MAJOR;
        int end = sparse ? a->column_start[j + 1] : (j + 1) * n;
        for (int k = sparse ? a->column_start[j] : j * n; result == EIG_LOADED && k < end; k++) {
            int i = sparse ? a->row_index[k] : k - j * n;
            eig_complex value = a->is_complex ? ((const eig_complex *)a->values)[k] : ((const double *)a->values)[k];
            result = add_double(&l, by_rows ? j : i, by_rows ? i : j, value);
        }
    }
    eig_surds_free(run, l.stack);
    return result;
}

bool eig_is_hermitian_as_written(const eig_exact_matrix *a) {
    eig_surd *image = eig_surds_new(a->field->run, 1);
    bool hermitian = true;
    for (int k = 0; hermitian && k < a->n * a->n; k++) {
        eig_surd_conjugate(a->field, image, &a->entries[k % a->n * a->n + k / a->n]);
        hermitian = eig_surd_equal(&a->entries[k], image);
    }
    eig_surds_free(a->field->run, image);
    return hermitian;
}

void eig_take_hermitian_part(eig_exact_matrix *a) {
    for (int i = 0; i < a->n; i++)
        for (int j = 0; j <= i; j++) {
            eig_surd *own = &a->entries[i * a->n + j], *opposite = &a->entries[j * a->n + i],
                     *image = eig_surds_new(a->field->run, 1);
            eig_surd_conjugate(a->field, image, opposite);
            eig_surd_add(own, own, image);
            eig_surd_scale(own, own, 1, 2);
            eig_surd_conjugate(a->field, opposite, own);
            eig_surds_free(a->field->run, image);
        }
}

slong eig_common_bits(const eig_exact_matrix *a, slong most) {
    const eig_surd *end = a->entries + a->n * a->n;
    fmpz_t denominator, whole;
    fmpz_init_set_ui(denominator, 1);
    fmpz_init(whole);
    for (const eig_surd *x = a->entries; x < end && (slong)fmpz_bits(denominator) <= most; x++)
        for (slong k = 0; k < x->size; k++)
            fmpz_lcm(denominator, denominator, x->parts[k].den);
    slong bits = (slong)fmpz_bits(denominator);
    for (const eig_surd *x = a->entries; x < end && bits <= most; x++)
        for (slong k = 0; k < x->size; k++) {
            if (fmpq_poly_is_zero(x->parts + k))
                continue;
            fmpz_divexact(whole, denominator, x->parts[k].den);
            fmpz_mul(whole, whole, x->parts[k].coeffs);
            bits = EIG_MAX(bits, (slong)fmpz_bits(whole));
        }
    fmpz_clear(denominator);
    fmpz_clear(whole);
    for (const eig_field *f = a->field; f->below; f = f->below)
        bits += eig_surd_bits(f->radicand) / 2;
    return bits;
}
