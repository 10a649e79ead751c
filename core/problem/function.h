/* A scalar function of z, compiled from its expression. Its derivative comes from the same steps, by the chain rule. */
#ifndef EIG_FUNCTION_H
#define EIG_FUNCTION_H

#include "core/problem/expression.h"

/* What does not depend on z has been folded into numbers. */
typedef struct {
    eig_op op;
    eig_wide number; /* the value of a number, or the exponent of a power if that is one */
    bool has_number;
} eig_function_step;

typedef struct {
    int count;
    eig_function_step *steps;
    bool is_real;   /* f(z̄) is the conjugate of f(z), off the cuts */
    bool is_entire; /* no step can have a pole or a cut */
} eig_function;

typedef struct {
    eig_wide value, slope;
    long double size; /* rounding z and each number changes the value by about ε times this */
} eig_jet;

/* `index` is the term's, for a refusal. */
eig_function eig_function_new(eig_run *run, const char *text, int index);
eig_jet eig_function_at(const eig_function *f, eig_wide z);

static inline bool eig_function_is_constant(const eig_function *f) {
    return f->count == 1 && f->steps->op == EIG_OP_NUMBER;
}

static inline bool eig_is_whole_power(const eig_function_step *step) {
    return step->op == EIG_OP_POWER && step->has_number && eig_is_whole_exponent(step->number);
}

#endif
