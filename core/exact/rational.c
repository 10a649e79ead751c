#include "core/exact/rational.h"

#include "core/exact/arb.h"
#include <ctype.h>
#include <stdio.h>

typedef enum { READ, TOO_LARGE, MALFORMED } outcome;

/* Reads [sign] digits [. digits] [e exponent] and advances past it. */
static outcome read_decimal(const char **text, slong max_bits, fmpq_t x) {
    const char *at = *text + (**text == '-' || **text == '+');
    long digits = 0, exponent = 0;
    fmpq_zero(x);
    for (bool fraction = false; isdigit((unsigned char)*at) || (*at == '.' && !fraction); at++) {
        if (*at == '.') {
            fraction = true;
            continue;
        }
        if (++digits > max_bits)
            return TOO_LARGE;
        fmpz_mul_ui(fmpq_numref(x), fmpq_numref(x), 10);
        fmpz_add_ui(fmpq_numref(x), fmpq_numref(x), (ulong)(*at - '0'));
        exponent -= fraction;
    }
    if (*at == 'e' || *at == 'E') {
        char *end;
        long written = strtol(at + 1, &end, 10);
        exponent += EIG_MAX(EIG_MIN(written, 4 * max_bits), -4 * max_bits);
        at = end;
    }
    if (**text == '-')
        fmpq_neg(x, x);
    *text = at;
    if (fmpq_is_zero(x))
        return digits ? READ : MALFORMED;
    if (labs(exponent) > max_bits)
        return TOO_LARGE;
    fmpz_set_ui(fmpq_denref(x), 10);
    fmpz_pow_ui(fmpq_denref(x), fmpq_denref(x), (ulong)labs(exponent));
    if (exponent > 0) {
        fmpz_mul(fmpq_numref(x), fmpq_numref(x), fmpq_denref(x));
        fmpz_one(fmpq_denref(x));
    }
    fmpq_canonicalise(x);
    return READ;
}

static outcome add_literal(const eig_literal *literal, slong max_bits, fmpq_mat_t sum) {
    if (literal->row < 0 || literal->row >= sum->r || literal->column < 0 || literal->column >= sum->c)
        return MALFORMED;
    const char *text = literal->text;
    fmpq *entry = fmpq_mat_entry(sum, literal->row, literal->column);
    fmpq_t x, divisor;
    fmpq_init(x);
    fmpq_init(divisor);
    fmpq_one(divisor);
    outcome result = read_decimal(&text, max_bits, x);
    if (result == READ && *text == '/') {
        text++;
        result = read_decimal(&text, max_bits, divisor);
    }
    if (result == READ && (*text || fmpq_is_zero(divisor)))
        result = MALFORMED;
    if (result == READ) {
        fmpq_div(x, x, divisor);
        (literal->negated ? fmpq_sub : fmpq_add)(entry, entry, x);
    }
    fmpq_clear(x);
    fmpq_clear(divisor);
    return result == READ && (slong)fmpq_height_bits(entry) > max_bits ? TOO_LARGE : result;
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
        eig_fail(run, EIG_INVALID_MATRIX, "matrix", "A literal lies outside the matrix, or is no decimal or fraction.");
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
