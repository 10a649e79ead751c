#include "core/exact/rational.h"

#include "core/exact/arb.h"
#include "core/problem/expression.h"

#include <ctype.h>
#include <flint/fmpq_vec.h>
#include <stdio.h>

typedef enum { READ, OUT_OF_REACH, MALFORMED } outcome;

static outcome read_number(const eig_instruction *number, slong max_bits, fmpq_t x) {
    const char *at = number->begin;
    long digits = 0, exponent = 0;
    fmpq_zero(x);
    for (bool fraction = false; at < number->end && (*at == '.' || isdigit((unsigned char)*at)); at++) {
        if (*at == '.') {
            fraction = true;
            continue;
        }
        if (++digits > max_bits)
            return OUT_OF_REACH;
        fmpz_mul_ui(fmpq_numref(x), fmpq_numref(x), 10);
        fmpz_add_ui(fmpq_numref(x), fmpq_numref(x), (ulong)(*at - '0'));
        exponent -= fraction;
    }
    if (at < number->end)
        exponent += EIG_MAX(EIG_MIN(strtol(at + 1, NULL, 10), 4 * max_bits), -4 * max_bits);
    if (fmpq_is_zero(x))
        return READ;
    if (labs(exponent) > max_bits)
        return OUT_OF_REACH;
    fmpz_set_ui(fmpq_denref(x), 10);
    fmpz_pow_ui(fmpq_denref(x), fmpq_denref(x), (ulong)labs(exponent));
    if (exponent > 0) {
        fmpz_mul(fmpq_numref(x), fmpq_numref(x), fmpq_denref(x));
        fmpz_one(fmpq_denref(x));
    }
    fmpq_canonicalise(x);
    return READ;
}

static outcome raise_to(fmpq_t x, const fmpq_t exponent, slong max_bits) {
    if (!fmpz_is_one(fmpq_denref(exponent)) || !fmpz_fits_si(fmpq_numref(exponent)))
        return OUT_OF_REACH;
    slong k = fmpz_get_si(fmpq_numref(exponent));
    if (fabs((double)k) * (double)fmpq_height_bits(x) > 2.0 * (double)max_bits)
        return OUT_OF_REACH;
    if (k < 0 && fmpq_is_zero(x))
        return MALFORMED;
    fmpq_pow_si(x, x, k);
    return READ;
}

/* The operands are x[0] and x[1], and the result takes the place of the first. */
static outcome apply(const eig_instruction *step, fmpq *x, slong max_bits) {
    static void (*const ARITHMETIC[])(fmpq_t, const fmpq_t, const fmpq_t) = {[EIG_OP_ADD] = fmpq_add,
                                                                             [EIG_OP_SUBTRACT] = fmpq_sub,
                                                                             [EIG_OP_MULTIPLY] = fmpq_mul,
                                                                             [EIG_OP_DIVIDE] = fmpq_div};
    if (step->op == EIG_OP_NUMBER)
        return read_number(step, max_bits, x);
    if (step->op == EIG_OP_POWER)
        return raise_to(x, x + 1, max_bits);
    if (step->op == EIG_OP_DIVIDE && fmpq_is_zero(x + 1))
        return MALFORMED;
    if (step->op == EIG_OP_NEGATE)
        fmpq_neg(x, x);
    else if (eig_operand_count(step->op) == 2)
        ARITHMETIC[step->op](x, x, x + 1);
    else
        return OUT_OF_REACH;
    return (slong)fmpq_height_bits(x) > 8 * max_bits ? OUT_OF_REACH : READ;
}

static outcome add_literal(const eig_literal *literal, slong max_bits, fmpq_mat_t sum) {
    eig_expression expression;
    if (literal->row < 0 || literal->row >= sum->r || literal->column < 0 || literal->column >= sum->c ||
        !eig_parse(literal->text, strlen(literal->text), &expression, &(eig_syntax_error){0}))
        return MALFORMED;
    fmpq *entry = fmpq_mat_entry(sum, literal->row, literal->column);
    fmpq *stack = _fmpq_vec_init(expression.count + 1), *top = stack;
    outcome result = READ;
    for (int k = 0; result == READ && k < expression.count; k++) {
        top -= eig_operand_count(expression.list[k].op);
        result = apply(&expression.list[k], top++, max_bits);
    }
    (literal->negated ? fmpq_sub : fmpq_add)(entry, entry, stack);
    _fmpq_vec_clear(stack, expression.count + 1);
    return result == READ && (slong)fmpq_height_bits(entry) > max_bits ? OUT_OF_REACH : result;
}

static outcome set_double(double value, int row, int column, slong max_bits, fmpq_mat_t sum) {
    char text[32];
    snprintf(text, sizeof text, "%.14e", value);
    if (strtod(text, NULL) == value) {
        text[value < 0 || signbit(value) ? 2 : 1] = '.'; /* whatever the locale printed */
        return add_literal(&(eig_literal){row, column, text, false}, max_bits, sum);
    }
    arf_t binary;
    arf_init(binary);
    arf_set_d(binary, value);
    arf_get_fmpq(fmpq_mat_entry(sum, row, column), binary);
    arf_clear(binary);
    return READ;
}

bool eig_rational_matrix(eig_run *run, const eig_matrix *a, slong max_bits, fmpq_mat_t sum) {
    outcome result = READ;
    for (size_t k = 0; result == READ && a->literals && k < a->literal_count; k++) {
        result = add_literal(&a->literals[k], max_bits, sum);
        eig_tick(run, 2000, 0);
    }
    for (int j = 0, n = a->order; !a->literals && j < n; j++) {
        bool sparse = a->layout == EIG_SPARSE, by_rows = a->layout == EIG_ROW_MAJOR;
        int end = sparse ? a->column_start[j + 1] : (j + 1) * n;
        for (int k = sparse ? a->column_start[j] : j * n; result == READ && k < end; k++) {
            int i = sparse ? a->row_index[k] : k - j * n;
            result = set_double(((const double *)a->values)[k], by_rows ? j : i, by_rows ? i : j, max_bits, sum);
        }
    }
    if (result == MALFORMED)
        eig_fail(run, EIG_INVALID_MATRIX, "matrix", "A literal lies outside the matrix, or is no finite expression.");
    return result == READ;
}

double eig_rational_round(const fmpq_t x) {
    arf_t rounded;
    arf_init(rounded);
    arf_set_fmpq(rounded, x, DBL_MANT_DIG, ARF_RND_NEAR);
    double value = arf_get_d(rounded, ARF_RND_NEAR);
    arf_clear(rounded);
    return value;
}

const char *eig_rational_text(eig_run *run, const fmpq_t x) {
    size_t size = fmpz_sizeinbase(fmpq_numref(x), 10) + fmpz_sizeinbase(fmpq_denref(x), 10) + 3;
    return fmpq_get_str(eig_alloc(run, size, 1), 10, x);
}
