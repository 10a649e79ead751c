/* Arithmetic as people, SymPy and LaTeX write it, turned into steps for a stack. Whoever has a kind of number takes the
 * steps in it: floating point in evaluate.c and function.c, and balls and exact numbers in core/exact. */
#ifndef EIG_EXPRESSION_H
#define EIG_EXPRESSION_H

#include "core/run.h"

/* In the order of their operands: none, two, one. */
typedef enum {
    EIG_OP_NUMBER,
    EIG_OP_VARIABLE,
    EIG_OP_I,
    EIG_OP_PI,
    EIG_OP_E,
    EIG_OP_ADD,
    EIG_OP_SUBTRACT,
    EIG_OP_MULTIPLY,
    EIG_OP_DIVIDE,
    EIG_OP_POWER,
    EIG_OP_NEGATE,
    EIG_OP_CONJUGATE,
    EIG_OP_SQRT,
    EIG_OP_EXP,
    EIG_OP_LOG,
    EIG_OP_SIN,
    EIG_OP_COS,
    EIG_OP_TAN,
    EIG_OP_SINH,
    EIG_OP_COSH,
    EIG_OP_TANH
} eig_op;

static inline int eig_operand_count(eig_op op) {
    return op < EIG_OP_ADD ? 0 : op < EIG_OP_NEGATE ? 2 : 1;
}

typedef struct {
    eig_op op;
    const char *begin, *end; /* a number's text: digits, perhaps a point, perhaps an exponent */
} eig_instruction;

/* Far more than anyone writes, and little enough for the stack of any thread. */
enum { EIG_MOST_INSTRUCTIONS = 256, EIG_DEEPEST_EXPRESSION = 32 };

typedef struct {
    int count;
    eig_instruction list[EIG_MOST_INSTRUCTIONS];
} eig_expression;

/* The instructions point into the text. */
bool eig_parse(const char *text, size_t size, eig_expression *expression, eig_syntax_error *error);
/* The same with the variable, and without conjugates, which are not analytic. */
bool eig_parse_function(const char *text, size_t size, eig_expression *expression, eig_syntax_error *error);

typedef long double _Complex eig_wide;

/* The result of any step but the variable, on the operands x[0] and x[1]. A cut belongs to the side above it. */
eig_wide eig_take_step(const eig_instruction *step, const eig_wide *x);

static inline bool eig_is_whole_exponent(eig_wide z) {
    return cimagl(z) == 0 && creall(z) == floorl(creall(z)) && fabsl(creall(z)) <= INT32_MAX;
}

static inline bool eig_wide_is_finite(eig_wide z) {
    return isfinite(creall(z)) && isfinite(cimagl(z));
}

static inline long double eig_wide_abs(eig_wide z) {
    return cimagl(z) == 0 ? fabsl(creall(z)) : cabsl(z);
}

#endif
