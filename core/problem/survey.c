#include "core/problem/survey.h"

#include "core/linalg/scaling.h"
#include "core/problem/matrix_function.h"

/* At a unit diagonal, an eigenvalue of B within this of zero may be zero but for the errors of its assembly. */
static const double NULL_MASS = 1e-10;

/* The least eigenvalue of a consistent mass matrix can be this many times smaller than its least column. */
static const double MASS_SPREAD = 32;

/* How far past the horizon an eigenvalue is still finite. Where B is singular but for its lines of zeros, or
 * indefinite, its rounding errors make eigenvalues of their own much sooner. */
static const double FAR_IF_B_IS_CLEAR = 1e12, FAR_OTHERWISE = 1e6;

/* Of the sums of a matrix's columns that are not zero. */
typedef struct {
    double least, typical, most;
    double low, high; /* and the ends of the Gershgorin discs, if it is Hermitian */
} sizes;

static sizes sizes_of(const eig_operand *a) {
    double least = INFINITY, most = 0, logarithms = 0, count = 0, low = INFINITY, high = -INFINITY;
    for (int j = 0; a && j < a->n; j++) {
        double sum = eig_column_sum(a, j);
        if (a->hermitian)
            eig_include_disc(a, j, sum, &low, &high);
        if (sum == 0)
            continue;
        least = fmin(least, sum);
        most = fmax(most, sum);
        logarithms += log(sum);
        count++;
    }
    return count > 0 ? (sizes){least, exp(logarithms / count), most, low, high} : (sizes){1, 1, 1, low, high};
}

double eig_typical_size(const eig_operand *a) {
    return sizes_of(a).typical;
}

static void measure(eig_survey *s) {
    int degree = s->polynomial ? s->polynomial->degree : 1;
    sizes first = sizes_of(s->a), last = sizes_of(s->b);
    double least = s->b ? last.least / MASS_SPREAD : 1;
    s->scale = pow(first.typical / last.typical, 1.0 / degree);
    s->horizon = pow(first.most / least, 1.0 / degree);
    for (int k = 1; k < degree; k++)
        s->horizon += pow(sizes_of(&s->polynomial->terms[k]).most / least, 1.0 / (degree - k));
    if (s->a->hermitian && !s->b) {
        s->low = first.low;
        s->high = first.high;
    }
}

/* A test of sign · M, at a unit diagonal and with `lift` added to that. */
typedef struct {
    eig_definiteness kind;
    double sign, lift;
    bool fills_empty_lines; /* with a one on the diagonal */
} test;

static bool is_definite(eig_run *run, const eig_operand *m, const test *t) {
    size_t mark = eig_arena_mark(run->arena);
    eig_operand unit = eig_at_unit_diagonal(run, m);
    eig_builder diagonal = eig_builder_new(run, m->n, (size_t)m->n, false);
    for (int j = 0; j < m->n; j++) {
        eig_builder_put(&diagonal, j, t->fills_empty_lines && eig_column_sum(m, j) == 0 ? 1 : t->lift);
        eig_builder_end_column(&diagonal);
    }
    eig_operand lifts = eig_builder_finish(&diagonal, true), lifted = eig_operand_sum(run, t->sign, &unit, 1, &lifts);
    double low, high;
    eig_spectrum_bounds(&lifted, &low, &high);
    bool definite = low > 0 || eig_is_positive_definite(run, &lifted);
    eig_arena_release(run->arena, mark);
    return definite;
}

static void negate(eig_survey *s) {
    eig_operand *negated = EIG_NEW(s->run, eig_operand, 2);
    negated[0] = eig_operand_sum(s->run, -1, s->a, 0, NULL);
    negated[1] = eig_operand_sum(s->run, -1, s->b, 0, NULL);
    s->a = &negated[0];
    s->b = &negated[1];
}

static void find_definiteness(eig_survey *s) {
    static const test TESTS[] = {
        {EIG_B_DEFINITE, 1, -NULL_MASS, false},
        {EIG_B_SEMIDEFINITE, 1, -NULL_MASS, true},
        {EIG_B_SEMIDEFINITE, 1, NULL_MASS, false},
        {EIG_B_DEFINITE, -1, -NULL_MASS, false},
        {EIG_B_SEMIDEFINITE, -1, -NULL_MASS, true},
        {EIG_B_SEMIDEFINITE, -1, NULL_MASS, false},
        {EIG_A_DEFINITE, 1, 0, false},
        {EIG_A_DEFINITE, -1, 0, false},
    };
    if (s->polynomial || !s->a->hermitian || (s->b && !s->b->hermitian))
        return;
    s->definiteness = s->b ? EIG_NOT_DEFINITE : EIG_B_DEFINITE;
    for (const test *t = TESTS; !s->definiteness && t < TESTS + sizeof TESTS / sizeof *TESTS; t++) {
        if (!is_definite(s->run, t->kind == EIG_A_DEFINITE ? s->a : s->b, t))
            continue;
        if (t->sign < 0)
            negate(s);
        s->definiteness = t->kind;
        s->infinity = s->horizon * (t->lift < 0 ? FAR_IF_B_IS_CLEAR : FAR_OTHERWISE);
    }
}

eig_survey eig_survey_of(eig_run *run, const eig_operand *a, const eig_operand *b, const eig_model *polynomial) {
    eig_survey s = {run, a, b, polynomial, .low = -INFINITY, .high = INFINITY};
    s.order = polynomial ? eig_model_order(polynomial) : a->n;
    s.is_complex = polynomial ? polynomial->is_complex : a->is_complex || (b && b->is_complex);
    measure(&s);
    find_definiteness(&s);
    s.elimination = polynomial ? eig_guess_elimination(run, polynomial->terms, polynomial->term_count)
                               : eig_guess_elimination(run, (eig_operand[]){*a, b ? *b : *a}, b ? 2 : 1);
    return s;
}

eig_operand eig_shifted(const eig_survey *s, double sign, eig_complex shift) {
    if (!s->polynomial)
        return eig_operand_sum(s->run, sign, s->a, -sign * shift, s->b);
    eig_complex *powers = EIG_NEW(s->run, eig_complex, s->polynomial->term_count);
    for (int k = 0; k < s->polynomial->term_count; k++)
        powers[k] = k ? powers[k - 1] * shift : sign;
    eig_operand sum = eig_combination(s->run, s->polynomial, powers);
    eig_free(s->run, powers);
    return sum;
}

void eig_refuse_singular_pencil(eig_run *run) {
    eig_fail(run, EIG_UNSUPPORTED, "b",
             "A − σB is singular for every σ that was tried, so the pencil is. Remove the null space that the matrices "
             "share.");
}

double eig_cost_of_products(const eig_survey *s) {
    double cost = eig_product_cost(s->a) + eig_product_cost(s->b);
    for (int k = 1; s->polynomial && k < s->polynomial->degree; k++)
        cost += eig_product_cost(&s->polynomial->terms[k]);
    return cost;
}

double eig_cost_of_ordering(const eig_survey *s) {
    return s->elimination.analyzed ? 0 : EIG_ORDERING_COST * (double)eig_stored(s->a);
}
