#include "core/exact/surds/spell.h"

#include <stdarg.h>
#include <stdio.h>

const char *eig_join(eig_run *run, const char *first, ...) {
    va_list pieces;
    size_t size = 1;
    va_start(pieces, first);
    for (const char *piece = first; piece; piece = va_arg(pieces, const char *))
        size += strlen(piece);
    va_end(pieces);
    char *text = EIG_NEW(run, char, size), *end = text;
    va_start(pieces, first);
    for (const char *piece = first; piece; piece = va_arg(pieces, const char *))
        end = stpcpy(end, piece);
    va_end(pieces);
    return text;
}

/* A product of the tower's roots, simplified: coefficient × √radicand × the nested roots × perhaps i. */
typedef struct {
    fmpq_t coefficient;
    fmpz_t radicand;
    slong nested;
    bool imaginary;
} term;

static void init_term(term *t) {
    fmpq_init(t->coefficient);
    fmpz_init(t->radicand);
}

static void clear_term(term *t) {
    fmpq_clear(t->coefficient);
    fmpz_clear(t->radicand);
}

/* Multiplies the term's coefficient by what comes out of the roots of part `index`: √6 √3 = 3√2, and i i = −1. */
static void simplify(const eig_field *f, slong index, term *t) {
    fmpz_t common;
    fmpz_init(common);
    fmpz_one(t->radicand);
    t->nested = 0;
    t->imaginary = false;
    for (; f->below; f = f->below) {
        slong bit = eig_field_degree(f->below);
        if (!(index & bit))
            continue;
        if (f->turned && t->imaginary)
            fmpq_neg(t->coefficient, t->coefficient);
        t->imaginary ^= f->turned;
        t->nested |= f->radicand->size > 1 ? bit : 0;
        if (f->radicand->size > 1)
            continue;
        const fmpz *own = f->radicand->parts->coeffs;
        fmpz_gcd(common, t->radicand, own);
        fmpq_mul_fmpz(t->coefficient, t->coefficient, common);
        fmpz_divexact(t->radicand, t->radicand, common);
        fmpz_mul(t->radicand, t->radicand, own);
        fmpz_divexact(t->radicand, t->radicand, common);
        fmpz_abs(t->radicand, t->radicand);
    }
    fmpz_clear(common);
}

void eig_spelled_content(const eig_field *f, fmpq_t content, const eig_surd *x, size_t count) {
    term t;
    init_term(&t);
    fmpq_zero(content);
    for (size_t i = 0; i < count; i++)
        for (slong k = 0; k < x[i].size; k++) {
            fmpq_poly_content(t.coefficient, x[i].parts + k);
            simplify(f, k, &t);
            fmpq_gcd(content, content, t.coefficient);
        }
    clear_term(&t);
}

void eig_clear_denominators(const eig_field *f, eig_surd *x, size_t count) {
    fmpq_t content;
    fmpq_init(content);
    eig_spelled_content(f, content, x, count);
    for (size_t i = 0; i < count; i++)
        for (slong k = 0; k < x[i].size; k++)
            fmpq_poly_scalar_div_fmpq(x[i].parts + k, x[i].parts + k, content);
    fmpq_clear(content);
}

/* The terms of a constant over their common denominator, plain ones first. */
typedef struct {
    int count;
    term list[1 << EIG_MOST_LEVELS];
    fmpz_t denominator;
} sum;

static void clear_sum(void *memory) {
    sum *s = memory;
    for (int k = 0; k < s->count; k++)
        clear_term(&s->list[k]);
    fmpz_clear(s->denominator);
}

static int plain_first(const void *first, const void *second) {
    const term *x = first, *y = second;
    if (x->imaginary != y->imaginary)
        return x->imaginary - y->imaginary;
    return x->nested != y->nested ? (int)(x->nested - y->nested) : fmpz_cmp(x->radicand, y->radicand);
}

static sum *sum_of(const eig_field *f, const eig_surd *x, slong power) {
    sum *s = EIG_NEW(f->run, sum, 1);
    s->count = 0;
    fmpz_init_set_ui(s->denominator, 1);
    eig_arena_on_free(s, clear_sum);
    for (slong k = 0; k < x->size; k++) {
        if (power >= x->parts[k].length || fmpz_is_zero(x->parts[k].coeffs + power))
            continue;
        term *t = &s->list[s->count++];
        init_term(t);
        fmpq_poly_get_coeff_fmpq(t->coefficient, x->parts + k, power);
        simplify(f, k, t);
        fmpz_lcm(s->denominator, s->denominator, fmpq_denref(t->coefficient));
    }
    for (int k = 0; k < s->count; k++)
        fmpq_mul_fmpz(s->list[k].coefficient, s->list[k].coefficient, s->denominator);
    qsort(s->list, (size_t)s->count, sizeof(term), plain_first);
    return s;
}

typedef struct {
    const eig_field *field;
    bool latex;
    char *text;
    size_t size, capacity;
    const char *nested[EIG_MOST_LEVELS]; /* the radicands that are no rationals, spelled */
} writer;

static char *room_for(writer *w, size_t size) {
    if (w->size + size >= w->capacity) {
        w->capacity = 2 * (w->size + size) + 32;
        char *larger = EIG_NEW(w->field->run, char, w->capacity);
        if (w->size > 0)
            memcpy(larger, w->text, w->size);
        eig_free(w->field->run, w->text);
        w->text = larger;
    }
    return w->text + w->size;
}

static void put(writer *w, const char *text, const char *latex) {
    const char *piece = w->latex && latex ? latex : text;
    w->size = (size_t)(stpcpy(room_for(w, strlen(piece)), piece) - w->text);
}

/* Without its sign. */
static void put_whole(writer *w, const fmpz_t n) {
    char *digits = fmpz_get_str(room_for(w, fmpz_sizeinbase(n, 10) + 2), 10, n);
    size_t sign = *digits == '-', length = strlen(digits + sign);
    memmove(digits, digits + sign, length + 1);
    w->size += length;
    eig_tick(w->field->run, 100.0 * (double)length, 0);
}

/* A sign of multiplication, unless nothing has been written since `begin`. */
static void put_times(writer *w, size_t begin) {
    if (w->size > begin)
        put(w, "*", " ");
}

/* Without its sign. A lone 1 is left out if more of the product follows. */
static void put_term(writer *w, const term *t, bool goes_on) {
    size_t begin = w->size;
    bool has_more = goes_on || !fmpz_is_one(t->radicand) || t->nested || t->imaginary;
    if (!has_more || !fmpz_is_pm1(fmpq_numref(t->coefficient)))
        put_whole(w, fmpq_numref(t->coefficient));
    if (!fmpz_is_one(t->radicand)) {
        put_times(w, begin);
        put(w, "sqrt(", "\\sqrt{");
        put_whole(w, t->radicand);
        put(w, ")", "}");
    }
    for (int k = 0; k < EIG_MOST_LEVELS; k++)
        if (t->nested >> k & 1) {
            put_times(w, begin);
            put(w, "sqrt(", "\\sqrt{");
            put(w, w->nested[k], NULL);
            put(w, ")", "}");
        }
    if (t->imaginary) {
        put_times(w, begin);
        put(w, "I", t->nested || !fmpz_is_one(t->radicand) ? "\\, i" : "i");
    }
}

static void put_sign(writer *w, bool negative, bool is_first) {
    put(w, is_first ? (negative ? "-" : "") : negative ? " - " : " + ", NULL);
}

static void put_terms(writer *w, const sum *s, bool negated, bool is_first, bool goes_on) {
    for (int k = 0; k < s->count; k++) {
        put_sign(w, (fmpq_sgn(s->list[k].coefficient) < 0) != negated, is_first && k == 0);
        put_term(w, &s->list[k], goes_on);
    }
}

/* With its sign, as a constant or as a factor. Only a sum that stands alone keeps a first minus within its bracket. */
static void put_coefficient(writer *w, const sum *s, bool is_first, bool is_factor) {
    bool is_fraction = !fmpz_is_one(s->denominator), is_sum = s->count > 1;
    if (!is_fraction && !is_factor) {
        put_terms(w, s, false, is_first, false);
        return;
    }
    bool negated = fmpq_sgn(s->list->coefficient) < 0 && (!is_sum || is_factor || !is_first);
    put_sign(w, negated, is_first);
    size_t begin = w->size;
    put(w, is_sum ? "(" : "", is_fraction ? "\\frac{" : is_sum ? "\\left(" : "");
    put_terms(w, s, negated, true, !is_sum && !is_fraction);
    put(w, is_sum ? ")" : "", is_fraction ? "}{" : is_sum ? "\\right)" : "");
    if (is_fraction) {
        put(w, "/", "");
        put_whole(w, s->denominator);
        put(w, "", "}");
    }
    if (is_factor)
        put_times(w, begin);
}

/* One writes 2 − r, and not −r + 2. */
static bool reads_better_ascending(const eig_field *f, const eig_surd *x) {
    if (eig_surd_degree(x) != 1)
        return false;
    sum *constant = sum_of(f, x, 0), *slope = sum_of(f, x, 1);
    bool better =
        constant->count > 0 && fmpq_sgn(constant->list->coefficient) > 0 && fmpq_sgn(slope->list->coefficient) < 0;
    eig_free(f->run, constant);
    eig_free(f->run, slope);
    return better;
}

static const char *spell(writer *w, const eig_surd *x, const char *variable) {
    w->text = NULL;
    w->size = w->capacity = 0;
    put(w, eig_surd_is_zero(x) ? "0" : "", NULL);
    bool ascending = reads_better_ascending(w->field, x);
    for (slong degree = eig_surd_degree(x), k = 0; k <= degree; k++) {
        slong power = ascending ? k : degree - k;
        char exponent[24];
        sum *s = sum_of(w->field, x, power);
        if (s->count > 0)
            put_coefficient(w, s, w->size == 0, power > 0);
        snprintf(exponent, sizeof exponent, w->latex ? "^{%ld}" : "**%ld", (long)power);
        put(w, s->count > 0 && power > 0 ? variable : "", NULL);
        put(w, s->count > 0 && power > 1 ? exponent : "", NULL);
        eig_free(w->field->run, s);
    }
    return w->text;
}

static const char *spell_in(const eig_field *f, const eig_surd *x, const char *variable, bool latex) {
    writer w = {f, latex, .nested = {0}};
    eig_surd *radicand = eig_surds_new(f->run, 1);
    for (int k = 0; k < f->level && (slong)1 << k < x->size; k++) {
        const eig_field *own = eig_field_at(f, k);
        eig_surd_scale(radicand, own->radicand, own->turned ? -1 : 1, 1);
        w.nested[k] = radicand->size > 1 ? spell(&w, radicand, "") : NULL;
    }
    eig_surds_free(f->run, radicand);
    return spell(&w, x, variable);
}

eig_formula eig_spell(const eig_field *f, const eig_surd *x, eig_formula variable) {
    return (eig_formula){spell_in(f, x, variable.text, false), spell_in(f, x, variable.latex, true)};
}
