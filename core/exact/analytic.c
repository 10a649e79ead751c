/* The disc is covered with squares, and the function evaluated on each in ball arithmetic. A finite ball proves it
 * analytic there. Any other square is quartered, unless the function's own values show that the trouble cancels. A weak
 * pole looks like that from afar, so what may be a pole is followed down to the last digits all the same. */
#include "core/exact/analytic.h"

#include "core/exact/arb.h"

enum {
    PRECISION = 64,
    DEEPEST = 100,
    TRIED_BY_VALUES_FROM = 3,
    DAMNING = 17,            /* so many squares within each other, none of them analytic by its values */
    DAMNING_AT_THE_END = 4,  /* or so many, if no smaller one can be had */
    MOST_SQUARES = 20000,    /* a function that takes more is given up as singular */
    MOST_SECOND_LOOKS = 2000 /* into squares whose values have passed */
};

static const double AROUND_A_SQUARE = 1.7;

typedef struct {
    eig_run *run;
    const eig_function *function;
    eig_complex centre;
    double radius;
    int squares, second_looks;
    eig_singularity found;
    acb_ptr stack; /* and one more ball, for the variable */
    int balls;
} survey;

static void clear_survey(void *memory) {
    const survey *s = memory;
    _acb_vec_clear(s->stack, s->balls);
    flint_cleanup();
}

static void set_part(arb_t part, long double x) {
    int exponent;
    arb_set_d(part, (double)frexpl(x, &exponent));
    arb_mul_2exp_si(part, part, exponent);
}

static void raise_ball(const eig_function_step *step, acb_ptr x) {
    if (eig_is_whole_power(step))
        acb_pow_si(x, x, (slong)creall(step->number), PRECISION);
    else
        acb_pow_analytic(x, x, x + 1, true, PRECISION);
}

/* The operands are x[0] and x[1], and the result takes the place of the first. */
static void take_step(const eig_function_step *step, acb_ptr x, acb_srcptr variable) {
    static void (*const OF_TWO[])(acb_t, const acb_t, const acb_t, slong) = {
        [EIG_OP_ADD] = acb_add, [EIG_OP_SUBTRACT] = acb_sub, [EIG_OP_MULTIPLY] = acb_mul, [EIG_OP_DIVIDE] = acb_div};
    static void (*const OF_ONE[])(acb_t, const acb_t, slong) = {
        [EIG_OP_NEGATE] = acb_neg_round, [EIG_OP_EXP] = acb_exp,   [EIG_OP_SIN] = acb_sin,   [EIG_OP_COS] = acb_cos,
        [EIG_OP_TAN] = acb_tan,          [EIG_OP_SINH] = acb_sinh, [EIG_OP_COSH] = acb_cosh, [EIG_OP_TANH] = acb_tanh};
    if (step->op == EIG_OP_VARIABLE) {
        acb_set(x, variable);
    } else if (step->op == EIG_OP_NUMBER) {
        set_part(acb_realref(x), creall(step->number));
        set_part(acb_imagref(x), cimagl(step->number));
    } else if (step->op == EIG_OP_POWER) {
        raise_ball(step, x);
    } else if (step->op == EIG_OP_SQRT || step->op == EIG_OP_LOG) {
        (step->op == EIG_OP_SQRT ? acb_sqrt_analytic : acb_log_analytic)(x, x, true, PRECISION);
    } else if (eig_operand_count(step->op) == 2) {
        OF_TWO[step->op](x, x, x + 1, PRECISION);
    } else {
        OF_ONE[step->op](x, x, PRECISION);
    }
}

/* What the first step without a finite ball may have in the square. */
static eig_singularity_kind suspicion_in(survey *s, eig_complex middle, double half) {
    const eig_function *f = s->function;
    acb_ptr top = s->stack, variable = s->stack + s->balls - 1;
    acb_set_d_d(variable, creal(middle), cimag(middle));
    mag_set_d(arb_radref(acb_realref(variable)), half);
    mag_set_d(arb_radref(acb_imagref(variable)), half);
    eig_tick(s->run, 1e5 * f->count, 0);
    for (const eig_function_step *step = f->steps; step < f->steps + f->count; step++, top++) {
        top -= eig_operand_count(step->op);
        take_step(step, top, variable);
        bool has_branches = step->op == EIG_OP_SQRT || step->op == EIG_OP_LOG || step->op == EIG_OP_POWER;
        if (!acb_is_finite(top))
            return has_branches && !eig_is_whole_power(step) ? EIG_CUT : EIG_POLE;
    }
    return EIG_ANALYTIC;
}

/* On a circle, an analytic function has no negative powers. Any that are below its rounding cannot matter. */
static bool is_analytic_by_its_values(const survey *s, eig_complex middle, double radius) {
    enum { POINTS = 64, POWERS = 8 };
    eig_wide sums[POWERS] = {0};
    long double least = INFINITY;
    for (int j = 0; j < POINTS; j++) {
        eig_wide u = cexpl(2 * M_PIl * I * (j + 0.5L) / POINTS);
        eig_jet f = eig_function_at(s->function, middle + radius * u);
        least = fminl(least, f.size);
        for (int k = 0; k < POWERS; k++)
            sums[k] += f.value *= u;
    }
    eig_tick(s->run, 2e4 * POINTS * s->function->count, 0);
    for (int k = 0; k < POWERS; k++)
        if (!(cabsl(sums[k]) / POINTS <= EIG_EPS * least))
            return false;
    return true;
}

static bool meets_the_disc(const survey *s, eig_complex middle, double half) {
    eig_complex offset = middle - s->centre;
    return hypot(fmax(fabs(creal(offset)) - half, 0), fmax(fabs(cimag(offset)) - half, 0)) <= s->radius;
}

static eig_complex quarter_of(eig_complex middle, double half, int k) {
    return middle + half / 2 * CMPLX(k & 1 ? -1 : 1, k & 2 ? -1 : 1);
}

static bool is_smallest(eig_complex middle, double half, int depth) {
    static const double LAST_DIGITS = 0x1p-40;
    bool was_tried = depth >= TRIED_BY_VALUES_FROM + DAMNING_AT_THE_END;
    return depth >= DEEPEST || (was_tried && half <= LAST_DIGITS * eig_abs(middle));
}

/* Closes in until the place has the digits that a message gives. */
static eig_singularity locate(survey *s, eig_singularity_kind kind, eig_complex middle, double half, int depth) {
    static const double FIVE_DIGITS = 1e-6, SQUARES_OFF = 8;
    for (int k = 0; k < 4 && depth < DEEPEST && half > FIVE_DIGITS * eig_abs(middle); k++) {
        eig_complex inner = quarter_of(middle, half, k);
        if (suspicion_in(s, inner, half / 2) != kind || is_analytic_by_its_values(s, inner, AROUND_A_SQUARE * half / 2))
            continue;
        middle = inner;
        half /= 2;
        depth++;
        k = -1;
    }
    return (eig_singularity){kind, .at = middle, .within = SQUARES_OFF * half};
}

/* `failures` counts the squares around this one whose values have failed, back to the last that passed. */
/* NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds it */
static void search(survey *s, eig_complex middle, double half, int depth, int failures) {
    if (s->found.kind != EIG_ANALYTIC || !meets_the_disc(s, middle, half))
        return;
    eig_singularity_kind kind = suspicion_in(s, middle, half);
    if (kind == EIG_ANALYTIC)
        return;
    bool is_tried = depth >= TRIED_BY_VALUES_FROM, is_last = is_smallest(middle, half, depth);
    bool passes = is_tried && is_analytic_by_its_values(s, middle, AROUND_A_SQUARE * half);
    if (passes && (kind == EIG_CUT || ++s->second_looks > MOST_SECOND_LOOKS))
        return;
    failures = passes || !is_tried ? 0 : failures + 1;
    s->squares += !passes;
    if (failures >= (is_last ? DAMNING_AT_THE_END : DAMNING) || s->squares > MOST_SQUARES)
        s->found = locate(s, kind, middle, half, depth);
    for (int k = 0; !is_last && k < 4; k++)
        search(s, quarter_of(middle, half, k), half / 2, depth + 1, failures);
}

static eig_singularity find_in(eig_run *run, const eig_function *f, eig_complex centre, double radius) {
    survey *s = EIG_NEW(run, survey, 1);
    *s = (survey){run, f, centre, radius, .stack = _acb_vec_init(f->count + 2), .balls = f->count + 2};
    eig_arena_on_free(s, clear_survey);
    search(s, centre, radius, 0, 0);
    eig_singularity found = s->found;
    eig_free(run, s);
    return found;
}

eig_singularity eig_find_singularity(eig_run *run, const eig_model *model, eig_complex centre, double radius) {
    eig_singularity found = {.kind = EIG_ANALYTIC};
    for (int k = 0; model->functions && k < model->term_count && found.kind != EIG_CUT; k++) {
        if (model->functions[k].is_entire || model->terms[k].norm == 0)
            continue;
        eig_singularity own = find_in(run, &model->functions[k], centre, radius);
        own.term = k;
        found = own.kind > found.kind ? own : found;
    }
    return found;
}
