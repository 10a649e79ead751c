/* An exact eigensystem in words. */
#include "core/exact/surds/spell.h"
#include "core/exact/system.h"

#include <stdio.h>

static const eig_formula UNKNOWN = {"x", "\\lambda"};

const char **eig_spell_coefficients(const eig_field *f, const eig_surd *polynomial) {
    slong degree = eig_surd_degree(polynomial);
    const char **texts = EIG_NEW(f->run, const char *, degree + 1);
    eig_surd *coefficient = eig_surds_new(f->run, 1);
    for (slong k = 0; k <= degree; k++) {
        eig_surd_coefficient(coefficient, polynomial, degree - k);
        texts[k] = eig_spell(f, coefficient, UNKNOWN).text;
    }
    eig_surds_free(f->run, coefficient);
    return texts;
}

static eig_formula *spell_all(const eig_field *f, const eig_surd *x, int count, eig_formula variable) {
    eig_formula *formulas = EIG_NEW(f->run, eig_formula, count);
    for (int k = 0; k < count; k++)
        formulas[k] = eig_surd_is_zero(&x[k]) ? (eig_formula){"0", "0"} : eig_spell(f, &x[k], variable);
    return formulas;
}

static bool is_left_of(eig_complex x, eig_complex y) {
    return creal(x) < creal(y) || (creal(x) == creal(y) && fabs(cimag(x)) < fabs(cimag(y)));
}

/* The factor with the leftmost root, among those that are not yet taken. */
static int take_factor(const eig_exact_system *s, bool *taken) {
    const eig_exact_value *best = NULL;
    for (const eig_exact_value *v = s->values; v < s->values + s->count; v++)
        if (!taken[v->factor] && (!best || is_left_of(v->value, best->value)))
            best = v;
    int factor = best ? best->factor : 0;
    taken[factor] = true;
    return factor;
}

static eig_formula spell_factors(const eig_exact_system *s) {
    eig_run *run = s->a.field->run;
    eig_formula product = {"", ""};
    bool *taken = EIG_ZEROS(run, bool, s->factors.count);
    for (int k = 0; k < s->factors.count; k++) {
        int next = take_factor(s, taken), power = s->factors.multiplicities[next];
        eig_formula factor = eig_spell(s->a.field, &s->factors.list[next], UNKNOWN);
        if (strcmp(factor.text, UNKNOWN.text) != 0 && (s->factors.count > 1 || power > 1))
            factor = (eig_formula){eig_join(run, "(", factor.text, ")", NULL),
                                   eig_join(run, "\\left(", factor.latex, "\\right)", NULL)};
        product.text = eig_join(run, product.text, k ? "*" : "", factor.text,
                                power > 1 ? eig_format(run, "**%d", power) : "", NULL);
        product.latex = eig_join(run, product.latex, k ? " " : "", factor.latex,
                                 power > 1 ? eig_format(run, "^{%d}", power) : "", NULL);
    }
    return product;
}

/* Digits past the last that is given, so that it is rounded rightly unless they are all nines or all zeros. */
enum { GUARD_DIGITS = 20 };

/* d.ddd × 10^exponent, written out where that takes few zeros. */
static const char *place_point(eig_run *run, bool negative, const char *digits, long exponent) {
    enum { MOST_ZEROS = 6 };
    long count = (long)strlen(digits);
    char *text = EIG_NEW(run, char, count + MOST_ZEROS + 32), *end = stpcpy(text, negative ? "-" : "");
    if (exponent < -MOST_ZEROS || exponent >= count)
        sprintf(end, "%c%s%se%+ld", *digits, count > 1 ? "." : "", digits + 1, exponent);
    else if (exponent < 0)
        sprintf(end, "0.%.*s%s", (int)(-exponent - 1), "000000", digits);
    else
        sprintf(end, "%.*s%s%s", (int)exponent + 1, digits, exponent + 1 < count ? "." : "", digits + exponent + 1);
    return text;
}

/* So many significant digits of a ball's centre, and the power of ten of the first. */
static char *digits_of(eig_run *run, const arb_t part, int count, long *exponent) {
    char *digits = EIG_NEW(run, char, count + 8);
    mpfr_t centre;
    mpfr_exp_t power;
    mpfr_init2(centre, EIG_MAX(arf_bits(arb_midref(part)), 2));
    arf_get_mpfr(centre, arb_midref(part), MPFR_RNDN);
    mpfr_abs(centre, centre, MPFR_RNDN);
    mpfr_get_str(digits, &power, 10, (size_t)count, centre, MPFR_RNDN);
    mpfr_clear(centre);
    *exponent = power - 1;
    return digits;
}

/* Zeros at the end are dropped only if the guard digits are zeros too, as those of 0.5 are. */
static const char *spell_decimal(eig_run *run, const arb_t part, int count) {
    if (arb_is_zero(part))
        return "0";
    long exponent;
    const char *longer = digits_of(run, part, count + GUARD_DIGITS, &exponent);
    bool ends = strspn(longer + count, "0") == GUARD_DIGITS;
    char *digits = digits_of(run, part, count, &exponent);
    for (long kept = exponent < count ? EIG_MAX(exponent + 1, 1) : 1; ends && count > kept && digits[count - 1] == '0';)
        digits[--count] = '\0';
    return place_point(run, arb_is_negative(part), digits, exponent);
}

static void describe_value(const eig_exact_system *s, const eig_exact_value *value, int digits, eig_eigenspace *out) {
    static const double BITS_A_DIGIT = 3.33;
    eig_run *run = s->a.field->run;
    eig_surd *minimal = eig_surds_new(run, 1);
    acb_ptr root = eig_balls_new(run, 1);
    eig_surd_minimal_polynomial(s->a.field, minimal, &s->factors.list[value->factor]);
    out->degree = (int)eig_surd_degree(minimal);
    out->minimal_polynomial = eig_spell_coefficients(s->a.field, minimal);
    eig_root_ball(value->roots, value->index, (slong)(BITS_A_DIGIT * (digits + 2 * GUARD_DIGITS)), root);
    out->re = spell_decimal(run, acb_realref(root), digits);
    out->im = spell_decimal(run, acb_imagref(root), digits);
    eig_balls_free(run, root);
    eig_surds_free(run, minimal);
}

/* What stands for a root that has no closed form, until it gets its name. */
static const eig_formula NAMELESS = {"@", "@"};

static eig_eigenspace describe_space(int n, eig_space *space) {
    const eig_field *f = space->of.field;
    eig_find_chains(n, space);
    eig_eigenspace out = {.value = eig_spell(f, space->value, NAMELESS),
                          .multiplicity = space->multiplicity,
                          .dimension = space->dimension,
                          .blocks = space->blocks,
                          .shifted = spell_all(f, space->shifted, n * n, NAMELESS),
                          .echelon = spell_all(f, space->echelon, n * n, NAMELESS),
                          .basis = spell_all(f, space->basis, space->dimension * n, NAMELESS)};
    out.chains =
        space->chains == space->basis ? out.basis : spell_all(f, space->chains, space->multiplicity * n, NAMELESS);
    if (eig_surd_degree(space->of.polynomial) > 1)
        out.root_of = eig_spell(f, space->of.polynomial, UNKNOWN);
    return out;
}

static const char *with_name(eig_run *run, const char *text, const char *name) {
    size_t count = 0, size = strlen(text);
    for (const char *at = text; (at = strchr(at, *NAMELESS.text)); at++)
        count++;
    if (count == 0)
        return text;
    char *named = EIG_NEW(run, char, size + count * strlen(name) + 1), *end = named;
    for (const char *at; (at = strchr(text, *NAMELESS.text)); text = at + 1)
        end = stpcpy(mempcpy(end, text, (size_t)(at - text)), name);
    stpcpy(end, text);
    eig_tick(run, 10.0 * (double)size, 0);
    return named;
}

static eig_formula *all_with_name(eig_run *run, const eig_formula *formulas, int count, eig_formula name) {
    eig_formula *named = EIG_NEW(run, eig_formula, count);
    for (int k = 0; k < count; k++)
        named[k] =
            (eig_formula){with_name(run, formulas[k].text, name.text), with_name(run, formulas[k].latex, name.latex)};
    return named;
}

static void give_name(eig_run *run, int n, int number, eig_eigenspace *s) {
    bool chains_are_the_basis = s->chains == s->basis;
    s->value = (eig_formula){eig_format(run, "r%d", number), eig_format(run, "r_{%d}", number)};
    s->shifted = all_with_name(run, s->shifted, n * n, s->value);
    s->echelon = all_with_name(run, s->echelon, n * n, s->value);
    s->basis = all_with_name(run, s->basis, s->dimension * n, s->value);
    s->chains = chains_are_the_basis ? s->basis : all_with_name(run, s->chains, s->multiplicity * n, s->value);
}

/* A P = P J, with the chains as the columns of P. */
static void describe_jordan_form(eig_run *run, eig_exact *e) {
    int n = e->order, m = e->size;
    e->jordan = EIG_NEW(run, eig_formula, m * m);
    e->transform = EIG_NEW(run, eig_formula, n * m);
    for (int k = 0; k < m * m; k++)
        e->jordan[k] = (eig_formula){"0", "0"};
    int j = 0;
    for (const eig_eigenspace *space = e->spaces; space < e->spaces + e->count; space++)
        for (int block = 0, own = 0; block < space->dimension; block++)
            for (int place = 0; place < space->blocks[block]; place++, own++, j++) {
                e->jordan[j * m + j] = space->value;
                if (place > 0)
                    e->jordan[(j - 1) * m + j] = (eig_formula){"1", "1"};
                for (int i = 0; i < n; i++)
                    e->transform[i * m + j] = space->chains[own * n + i];
            }
}

/* The numbers of the distinct values, in the order of `pairs`. Returns how many. */
static int list_values(eig_run *run, const eig_pairs *pairs, int **numbers) {
    bool *listed = EIG_ZEROS(run, bool, pairs->system->count);
    int count = 0;
    *numbers = EIG_NEW(run, int, pairs->count);
    for (int j = 0; j < pairs->count; j++)
        if (!listed[pairs->multiplicity[j].number]) {
            listed[pairs->multiplicity[j].number] = true;
            (*numbers)[count++] = pairs->multiplicity[j].number;
        }
    return count;
}

const eig_exact *eig_describe_exactly(eig_run *run, const eig_pairs *pairs) {
    const eig_exact_system *s = pairs->system;
    int n = s->a.n, names = 0, *numbers;
    eig_exact *e = EIG_NEW(run, eig_exact, 1);
    *e = (eig_exact){.order = n,
                     .matrix = spell_all(s->a.field, s->a.entries, n * n, UNKNOWN),
                     .polynomial = eig_spell(s->a.field, s->polynomial, UNKNOWN),
                     .factored = spell_factors(s),
                     .diagonalizable = true,
                     .count = list_values(run, pairs, &numbers)};
    for (int k = 0; k < s->count; k++)
        e->diagonalizable &= s->values[k].space->dimension == s->values[k].space->multiplicity;
    e->spaces = EIG_ZEROS(run, eig_eigenspace, e->count);
    for (int k = 0; k < e->count; k++) {
        eig_space *space = s->values[numbers[k]].space;
        int first = 0;
        while (s->values[numbers[first]].space != space)
            first++;
        e->spaces[k] = first < k ? e->spaces[first] : describe_space(n, space);
        e->size += space->multiplicity;
    }
    for (int k = 0; k < e->count; k++) {
        describe_value(s, &s->values[numbers[k]], run->options->digits ? run->options->digits : EIG_USUAL_DIGITS,
                       &e->spaces[k]);
        if (e->spaces[k].root_of.text)
            give_name(run, n, ++names, &e->spaces[k]);
    }
    describe_jordan_form(run, e);
    return e;
}

void eig_round_jordan_form(eig_run *run, const eig_pairs *pairs, eig_array jordan, eig_array transform) {
    const eig_exact_system *s = pairs->system;
    int *numbers, count = list_values(run, pairs, &numbers);
    for (int k = 0, j = 0; k < count; k++) {
        const eig_exact_value *value = &s->values[numbers[k]];
        eig_round_vectors(s, value, value->space->chains, value->space->multiplicity, false, transform, j);
        for (int block = 0; block < value->space->dimension; block++)
            for (int place = 0; place < value->space->blocks[block]; place++, j++) {
                eig_set(jordan, j, j, value->value);
                if (place > 0)
                    eig_set(jordan, j - 1, j, 1);
            }
    }
}
