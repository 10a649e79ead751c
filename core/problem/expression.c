/* Recursive descent on
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed | power}
 *     signed  = {"+" | "-"} power
 *     power   = atom ["^" signed]
 *     atom    = number | constant | variable | function atom | "(" sum ")" | "\frac" atom atom
 *
 * What two readers would take in two ways, such as 1/2i, is refused. */
#include "core/problem/expression.h"

#include <strings.h>

typedef struct {
    const char *at, *end;
    eig_expression *out;
    int depth;
    bool has_variable;
    const char *fault; /* once it is set, `at` stays where it is and nothing more is taken */
} parser;

typedef const char *const spellings[];

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static void refuse(parser *p, const char *reason) {
    p->fault = p->fault ? p->fault : reason;
}

/* The length of the one of `choices` that comes next, or 0. A name must end there. */
static size_t match(const parser *p, spellings choices) {
    for (; *choices && !p->fault; choices++) {
        size_t length = strlen(*choices);
        if (length > (size_t)(p->end - p->at) || strncasecmp(p->at, *choices, length) != 0)
            continue;
        if (!is_letter((*choices)[length - 1]) || p->at + length == p->end || !is_letter(p->at[length]))
            return length;
    }
    return 0;
}

/* The next character that counts, or NUL. LaTeX's spaces and its sizes of brackets do not. */
static char peek(parser *p) {
    static spellings BLANKS = {" ",   "\t",  "\r",  "\n",     "\u00A0",  "\u2009",         "\\,", "\\;",
                               "\\!", "\\ ", "\\:", "\\left", "\\right", "\\displaystyle", NULL};
    for (size_t length; p->at < p->end && !is_digit(*p->at) && (length = match(p, BLANKS)) > 0;)
        p->at += length;
    return p->at < p->end && !p->fault ? *p->at : '\0';
}

static bool take(parser *p, spellings choices) {
    size_t length = peek(p) ? match(p, choices) : 0;
    p->at += length;
    return length > 0;
}

#define TAKE(p, ...) take(p, (spellings){__VA_ARGS__, NULL})

static void emit_text(parser *p, eig_op op, const char *begin, const char *end) {
    if (p->out->count == EIG_MOST_INSTRUCTIONS)
        refuse(p, "the expression is too long");
    else
        p->out->list[p->out->count++] = (eig_instruction){op, begin, end};
}

static void emit(parser *p, eig_op op) {
    emit_text(p, op, NULL, NULL);
}

static const char *past_digits(const char *at, const char *end) {
    while (at < end && is_digit(*at))
        at++;
    return at;
}

static void number(parser *p) {
    const char *begin = p->at, *at = past_digits(begin, p->end);
    if (at < p->end && *at == '.')
        at = past_digits(at + 1, p->end);
    if (at == begin + 1 && *begin == '.') {
        refuse(p, "a number should be here");
        return;
    }
    if (p->end - at > 1 && (*at | 0x20) == 'e') {
        const char *digits = at + 1 + (at[1] == '-' || at[1] == '+');
        at = digits < p->end && is_digit(*digits) ? past_digits(digits, p->end) : at;
    }
    emit_text(p, EIG_OP_NUMBER, begin, at);
    p->at = at;
}

/* The grammar is recursive, and `nested` bounds its depth. */
/* NOLINTBEGIN(misc-no-recursion) */
static void sum(parser *p);
static void atom(parser *p);

static void nested(parser *p, void (*part)(parser *p)) {
    if (++p->depth > EIG_DEEPEST_EXPRESSION)
        refuse(p, "the expression is nested too deeply");
    else
        part(p);
    p->depth--;
}

static bool bracket(parser *p) {
    char opener = peek(p);
    if (!TAKE(p, "(", "{", "["))
        return false;
    nested(p, sum);
    if (!TAKE(p, opener == '(' ? ")" : opener == '{' ? "}" : "]"))
        refuse(p, "a bracket should close here");
    return true;
}

/* As TeX takes one: a group, or else a single digit or name. */
static void tex_argument(parser *p) {
    if (!is_digit(peek(p))) {
        nested(p, atom);
        return;
    }
    emit_text(p, EIG_OP_NUMBER, p->at, p->at + 1);
    p->at++;
}

/* \sqrt{x}, or \sqrt[n]{x} as exp(log(x) / n). */
static void tex_root(parser *p) {
    static const char ONE[] = "1";
    if (peek(p) != '[') {
        tex_argument(p);
        emit(p, EIG_OP_SQRT);
        return;
    }
    emit_text(p, EIG_OP_NUMBER, ONE, ONE + 1);
    bracket(p);
    emit(p, EIG_OP_DIVIDE);
    tex_argument(p);
    emit(p, EIG_OP_LOG);
    emit(p, EIG_OP_MULTIPLY);
    emit(p, EIG_OP_EXP);
}

static bool name(parser *p) {
    static const struct {
        eig_op op;
        const char *spellings[6];
    } NAMES[] = {{EIG_OP_I, {"i", "j", "im", "\\mathrm{i}", "\\imath"}},
                 {EIG_OP_PI, {"pi", "\\pi", "\u03C0", "np.pi", "math.pi"}},
                 {EIG_OP_CONJUGATE, {"conjugate", "conj"}},
                 {EIG_OP_SQRT, {"sqrt", "np.sqrt", "math.sqrt"}},
                 {EIG_OP_EXP, {"exp", "\\exp", "np.exp", "math.exp"}},
                 {EIG_OP_LOG, {"log", "ln", "\\log", "\\ln", "np.log"}},
                 {EIG_OP_SIN, {"sin", "\\sin", "np.sin", "math.sin"}},
                 {EIG_OP_COS, {"cos", "\\cos", "np.cos", "math.cos"}},
                 {EIG_OP_TAN, {"tan", "\\tan", "np.tan", "math.tan"}},
                 {EIG_OP_SINH, {"sinh", "\\sinh"}},
                 {EIG_OP_COSH, {"cosh", "\\cosh"}},
                 {EIG_OP_TANH, {"tanh", "\\tanh"}}};
    if (p->has_variable && TAKE(p, "z", "lambda", "\\lambda", "\u03BB")) {
        emit(p, EIG_OP_VARIABLE);
        return true;
    }
    for (size_t k = 0; k < sizeof NAMES / sizeof *NAMES; k++) {
        if (p->has_variable && NAMES[k].op == EIG_OP_CONJUGATE && match(p, NAMES[k].spellings))
            refuse(p, "a conjugate is not analytic");
        if (!take(p, NAMES[k].spellings))
            continue;
        if (eig_operand_count(NAMES[k].op) > 0 && !bracket(p))
            refuse(p, "a function needs its argument in brackets");
        emit(p, NAMES[k].op);
        return true;
    }
    return false;
}

/* Only as the base of a power: "2e" is more likely a number cut short. */
static bool take_e(parser *p) {
    parser ahead = *p;
    if (!TAKE(&ahead, "e", "\\mathrm{e}"))
        return false;
    const char *after = ahead.at;
    if (!TAKE(&ahead, "^", "**"))
        return false;
    p->at = after;
    return true;
}

static void atom(parser *p) {
    char next = peek(p);
    if (is_digit(next) || next == '.') {
        number(p);
    } else if (TAKE(p, "\\frac", "\\dfrac", "\\tfrac")) {
        tex_argument(p);
        tex_argument(p);
        emit(p, EIG_OP_DIVIDE);
    } else if (TAKE(p, "\\sqrt")) {
        tex_root(p);
    } else if (TAKE(p, "\u221A")) {
        nested(p, atom);
        emit(p, EIG_OP_SQRT);
    } else if (take_e(p)) {
        emit(p, EIG_OP_E);
    } else if (!bracket(p) && !name(p)) {
        const char *unknown = p->has_variable ? "this name is not known; the variable is z" : "this name is not known";
        refuse(p, is_letter(next) || next == '\\' ? unknown : "a number should be here");
    }
}

static void signed_power(parser *p);

static void power(parser *p) {
    atom(p);
    if (!TAKE(p, "^", "**"))
        return;
    nested(p, signed_power);
    emit(p, EIG_OP_POWER);
}

static bool take_minus(parser *p) {
    return TAKE(p, "-", "\u2212", "\u2013");
}

static void signed_power(parser *p) {
    bool negative = false;
    for (bool minus; (minus = take_minus(p)) || TAKE(p, "+");)
        negative ^= minus;
    power(p);
    if (negative)
        emit(p, EIG_OP_NEGATE);
}

/* Whether a factor follows without a sign, as in 2i or 3\sqrt{2}. A number never does. */
static bool is_at_factor(parser *p) {
    char next = peek(p);
    return is_letter(next) || next == '\\' || next == '(' || match(p, (spellings){"\u221A", "\u03C0", "\u03BB", NULL});
}

static void product(parser *p) {
    signed_power(p);
    for (eig_op op = EIG_OP_MULTIPLY; peek(p); emit(p, op)) {
        bool after_number = p->out->list[p->out->count - 1].op == EIG_OP_NUMBER;
        bool after_division = op == EIG_OP_DIVIDE;
        op = TAKE(p, "/") ? EIG_OP_DIVIDE : EIG_OP_MULTIPLY;
        if (op == EIG_OP_DIVIDE || TAKE(p, "*", "\\cdot", "\\times", "\u00B7", "\u00D7")) {
            signed_power(p);
            continue;
        }
        if (!is_at_factor(p))
            return;
        if (p->has_variable && p->at[-1] == ' ' && *p->at != '\\')
            refuse(p, "a sign is missing here (in a URL, write + as %2B)");
        if (after_division)
            refuse(p, "this may belong above or below the line: add brackets");
        if (after_number && match(p, (spellings){"\\frac", "\\dfrac", "\\tfrac", NULL}))
            refuse(p, "this may be a product or a mixed number: add a sign");
        power(p);
    }
}

static void sum(parser *p) {
    product(p);
    for (bool minus; (minus = take_minus(p)) || TAKE(p, "+"); emit(p, minus ? EIG_OP_SUBTRACT : EIG_OP_ADD))
        product(p);
}
/* NOLINTEND(misc-no-recursion) */

static bool parse(parser p, eig_syntax_error *error) {
    const char *text = p.at;
    p.out->count = 0;
    sum(&p);
    if (peek(&p) || p.at < p.end)
        refuse(&p, "the expression should end here");
    *error = (eig_syntax_error){(size_t)(p.at - text), p.fault};
    return !p.fault;
}

bool eig_parse(const char *text, size_t size, eig_expression *expression, eig_syntax_error *error) {
    return parse((parser){.at = text, .end = text + size, .out = expression}, error);
}

bool eig_parse_function(const char *text, size_t size, eig_expression *expression, eig_syntax_error *error) {
    return parse((parser){.at = text, .end = text + size, .out = expression, .has_variable = true}, error);
}
