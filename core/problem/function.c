#include "core/problem/function.h"

bool eig_check_function(const char *text, size_t size, eig_syntax_error *error) {
    return eig_parse_function(text, size, &(eig_expression){0}, error);
}

static bool ends_in_numbers(const eig_function *f, int count) {
    for (int k = 1; k <= count; k++)
        if (f->steps[f->count - k].op != EIG_OP_NUMBER)
            return false;
    return true;
}

static void append(eig_function *f, const eig_instruction *instruction) {
    int operands = eig_operand_count(instruction->op);
    eig_function_step step = {.op = instruction->op};
    if (step.op != EIG_OP_VARIABLE && ends_in_numbers(f, operands)) {
        eig_wide x[2] = {0};
        for (int k = operands - 1; k >= 0; k--)
            x[k] = f->steps[--f->count].number;
        step = (eig_function_step){EIG_OP_NUMBER, eig_take_step(instruction, x), true};
    } else if (step.op == EIG_OP_POWER && ends_in_numbers(f, 1)) {
        step = (eig_function_step){EIG_OP_POWER, f->steps[f->count - 1].number, true};
    }
    f->steps[f->count++] = step;
}

static bool is_entire(const eig_function_step *step) {
    if (step->op == EIG_OP_POWER)
        return eig_is_whole_power(step) && creall(step->number) >= 0;
    if (step->op == EIG_OP_DIVIDE)
        return step[-1].op == EIG_OP_NUMBER;
    return step->op != EIG_OP_SQRT && step->op != EIG_OP_LOG && step->op != EIG_OP_TAN && step->op != EIG_OP_TANH;
}

/* With real numbers alone it can still fail, as (−2)^z does. So it is tried at a point that is on no one's cut. */
static bool commutes_with_conjugation(const eig_function *f) {
    const eig_wide anywhere = CMPLX(0.3719, 0.5843);
    eig_jet above = eig_function_at(f, anywhere), below = eig_function_at(f, conjl(anywhere));
    return !(cabsl(above.value - conjl(below.value)) > EIG_EPS * above.size);
}

eig_function eig_function_new(eig_run *run, const char *text, int index) {
    eig_expression expression;
    eig_syntax_error error = {.reason = "there is none"};
    if (!text || !eig_parse_function(text, strlen(text), &expression, &error))
        eig_fail(run, EIG_INVALID_MATRIX, "nonlinear", "The function of term %d, at byte %zu: %s.", index, error.offset,
                 error.reason);
    eig_function f = {.steps = EIG_NEW(run, eig_function_step, expression.count), .is_real = true, .is_entire = true};
    for (int k = 0; k < expression.count; k++) {
        append(&f, &expression.list[k]);
        if (!eig_wide_is_finite(f.steps[f.count - 1].number))
            eig_fail(run, EIG_INVALID_MATRIX, "nonlinear", "The function of term %d has a part that is not finite.",
                     index);
    }
    for (const eig_function_step *step = f.steps; step < f.steps + f.count; step++) {
        f.is_real = f.is_real && cimagl(step->number) == 0;
        f.is_entire = f.is_entire && is_entire(step);
    }
    f.is_real = f.is_real && commutes_with_conjugation(&f);
    eig_tick(run, 1e4 * expression.count, 0);
    return f;
}

static eig_wide raised(eig_wide base, eig_wide exponent) {
    return eig_take_step(&(eig_instruction){.op = EIG_OP_POWER}, (eig_wide[]){base, exponent});
}

/* The derivative of a step whose result is `value`, with respect to operand k. */
static eig_wide partial(const eig_function_step *step, const eig_wide *x, eig_wide value, int k) {
    switch (step->op) {
    case EIG_OP_ADD:
        return 1;
    case EIG_OP_SUBTRACT:
        return k ? -1 : 1;
    case EIG_OP_MULTIPLY:
        return x[!k];
    case EIG_OP_DIVIDE:
        return (k ? -value : 1) / x[1];
    case EIG_OP_POWER:
        if (k)
            return step->has_number ? 0 : value * clogl(x[0]);
        return x[1] == 0 ? 0 : x[1] * raised(x[0], x[1] - 1);
    case EIG_OP_SQRT:
        return 0.5L / value;
    case EIG_OP_EXP:
        return value;
    case EIG_OP_LOG:
        return 1 / x[0];
    case EIG_OP_SIN:
        return ccosl(x[0]);
    case EIG_OP_COS:
        return -csinl(x[0]);
    case EIG_OP_TAN:
        return 1 + value * value;
    case EIG_OP_SINH:
        return ccoshl(x[0]);
    case EIG_OP_COSH:
        return csinhl(x[0]);
    case EIG_OP_TANH:
        return 1 - value * value;
    default:
        return -1; /* of a negation */
    }
}

static eig_jet advance(const eig_function_step *step, const eig_jet *operands) {
    int count = eig_operand_count(step->op);
    eig_wide x[2] = {operands[0].value, operands[count - 1].value};
    eig_jet result = {.value = eig_take_step(&(eig_instruction){.op = step->op}, x)};
    for (int k = 0; k < count; k++) {
        eig_wide factor = partial(step, x, result.value, k);
        result.slope += operands[k].slope != 0 ? factor * operands[k].slope : 0;
        result.size += operands[k].size != 0 ? eig_wide_abs(factor) * operands[k].size : 0;
    }
    result.size = fmaxl(result.size, eig_wide_abs(result.value));
    return result;
}

eig_jet eig_function_at(const eig_function *f, eig_wide z) {
    eig_jet stack[EIG_MOST_INSTRUCTIONS], *top = stack;
    stack[0] = (eig_jet){0};
    z = cimagl(z) == 0 ? creall(z) : z;
    for (const eig_function_step *step = f->steps; step < f->steps + f->count; step++, top++) {
        top -= eig_operand_count(step->op);
        if (step->op == EIG_OP_VARIABLE)
            *top = (eig_jet){z, 1, eig_wide_abs(z)};
        else if (step->op == EIG_OP_NUMBER)
            *top = (eig_jet){step->number, 0, eig_wide_abs(step->number)};
        else
            *top = advance(step, top);
    }
    return stack[0];
}
