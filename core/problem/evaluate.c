/* The value of an expression. Steps are taken in extended precision, so that a short one is rounded only once. */
#include "core/problem/expression.h"

#include <stdio.h>

typedef eig_wide wide;

/* strtold would take the decimal mark from the locale, so it gets whole digits and an exponent. */
static long double value_of_number(const eig_instruction *number) {
    enum { DIGITS = 40, LARGEST_EXPONENT = 1000000 };
    char text[DIGITS + 24];
    long count = 0, exponent = 0, written = 0;
    const char *at = number->begin;
    for (bool fraction = false; at < number->end && (*at | 0x20) != 'e'; at++) {
        fraction |= *at == '.';
        if (*at == '.')
            continue;
        exponent += (count == DIGITS) - fraction;
        if (count < DIGITS && (count > 0 || *at != '0'))
            text[count++] = *at;
    }
    bool negative = at < number->end && at[1] == '-';
    for (; at < number->end; at++)
        if (*at >= '0' && *at <= '9')
            written = EIG_MIN(10 * written + (*at - '0'), LARGEST_EXPONENT);
    snprintf(text + count, sizeof text - (size_t)count, "%se%ld", count ? "" : "0",
             exponent + (negative ? -written : written));
    return strtold(text, NULL);
}

/* By squaring where the exponent is whole, so that (-1)^2 and i^2 are real. */
static wide raised(wide base, wide exponent) {
    long double real = creall(exponent);
    if (!eig_is_whole_exponent(exponent))
        return exponent == 0.5L ? csqrtl(base) : base == 0 && real > 0 ? 0 : cpowl(base, exponent);
    wide result = 1;
    for (long k = labs((long)real); k > 0; k /= 2, base *= base)
        result = k % 2 ? result * base : result;
    return real < 0 ? 1 / result : result;
}

static wide apply(const eig_instruction *step, const wide *x) {
    static wide (*const FUNCTIONS[])(wide) = {[EIG_OP_SQRT] = csqrtl, [EIG_OP_EXP] = cexpl,   [EIG_OP_LOG] = clogl,
                                              [EIG_OP_SIN] = csinl,   [EIG_OP_COS] = ccosl,   [EIG_OP_TAN] = ctanl,
                                              [EIG_OP_SINH] = csinhl, [EIG_OP_COSH] = ccoshl, [EIG_OP_TANH] = ctanhl};
    switch (step->op) {
    case EIG_OP_NUMBER:
        return value_of_number(step);
    case EIG_OP_VARIABLE: /* it has no value here */
        return NAN;
    case EIG_OP_I:
        return I;
    case EIG_OP_PI:
        return M_PIl;
    case EIG_OP_E:
        return M_El;
    case EIG_OP_ADD:
        return x[0] + x[1];
    case EIG_OP_SUBTRACT:
        return x[0] - x[1];
    case EIG_OP_MULTIPLY:
        return x[0] * x[1];
    case EIG_OP_DIVIDE:
        return x[0] / x[1];
    case EIG_OP_POWER:
        return raised(x[0], x[1]);
    case EIG_OP_NEGATE:
        return -x[0];
    case EIG_OP_CONJUGATE:
        return conjl(x[0]);
    default:
        return FUNCTIONS[step->op](x[0]);
    }
}

wide eig_take_step(const eig_instruction *step, const wide *x) {
    wide result = apply(step, x);
    return cimagl(result) == 0 ? creall(result) : result; /* a negative zero would cross to the other branch */
}

bool eig_evaluate(const char *text, size_t size, eig_complex *value, eig_syntax_error *error) {
    eig_expression expression;
    if (!eig_parse(text, size, &expression, error))
        return false;
    wide stack[EIG_MOST_INSTRUCTIONS + 1] = {0}, *top = stack;
    bool finite = true;
    for (const eig_instruction *step = expression.list; step < expression.list + expression.count; step++) {
        top -= eig_operand_count(step->op);
        *top = eig_take_step(step, top);
        finite = eig_wide_is_finite(*top++) && finite;
    }
    *value = finite ? (eig_complex)stack[0] : NAN;
    return true;
}
