/* Lemonnier and Van Dooren, SIAM J. Matrix Anal. Appl. 28, 2006, for pencils; Betcke, ibid. 30, 2008, for polynomials
 * near a given modulus; Fan, Lin and Van Dooren, ibid. 26, 2004, for the unit of λ. */
#include "core/driver/equilibrate.h"

#include "core/linalg/scaling.h"
#include "core/linalg/tropical.h"
#include "core/problem/matrix_function.h"

/* In bits. Lines within the first of each other are even, and factors within the second are not worth a copy. Either
 * can cost about two digits, which the judge would notice. */
static const double EVEN = 5, NEGLIGIBLE = 3;

/* In bits. Of two scalings that are about as good, the fitted one is taken, since it owes nothing to the caller. */
static const double FIT_PREFERENCE_A_LINE = 1;

static eig_scaling_kind kind_for(const eig_model *model) {
    return model->kind == EIG_STANDARD ? EIG_SIMILARITY : model->hermitian ? EIG_CONGRUENCE : EIG_EQUIVALENCE;
}

static eig_scaling new_scaling(eig_run *run, const eig_model *model) {
    return eig_scaling_new(run, kind_for(model), model->terms, model->term_count);
}

static void set_unit_of_lambda(eig_scaling *s, int lambda) {
    for (int k = 0; k < s->term_count; k++)
        s->levels[k] = (k - 1) * lambda;
}

/* log₂ of the geometric mean of a term's columns, which a few penalties do not sway; −∞ for a term of zeros. */
static double typical_size(eig_scaling *s, int k) {
    eig_scaling_measure(s, k, k + 1);
    double sum = 0, count = 0;
    for (int j = 0; j < s->n; j++)
        if (isfinite(s->column_tops[j])) {
            sum += s->column_tops[j] - s->levels[k];
            count++;
        }
    return count > 0 ? sum / count : -INFINITY;
}

/* The first and the last term that are not zero. */
static void find_outer_terms(const eig_scaling *s, int *low, int *high) {
    *low = 0;
    *high = s->term_count - 1;
    while (*low < *high && s->terms[*low].norm == 0)
        ++*low;
    while (*low < *high && s->terms[*high].norm == 0)
        --*high;
}

/* Sets the unit of λ at which those two weigh the same, and returns it. */
static int weigh_terms_alike(eig_scaling *s) {
    int low, high;
    find_outer_terms(s, &low, &high);
    int lambda = low < high ? (int)lround((typical_size(s, low) - typical_size(s, high)) / (high - low)) : 0;
    set_unit_of_lambda(s, lambda);
    return lambda;
}

static double spread(int n, const double *sizes) {
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < n; i++)
        if (isfinite(sizes[i])) {
            least = EIG_MIN(least, sizes[i]);
            most = EIG_MAX(most, sizes[i]);
        }
    return most - least;
}

static bool is_even(eig_scaling *s) {
    eig_scaling_measure(s, 0, s->term_count);
    return spread(s->n, s->row_tops) <= EVEN && spread(s->n, s->column_tops) <= EVEN;
}

/* For a similarity, each row need only be like its column. */
static bool is_balanced(eig_run *run, const eig_operand *a) {
    double *rows = eig_line_maxima(run, a), *columns = rows + a->n;
    bool balanced = true;
    for (int i = 0; balanced && i < a->n; i++)
        balanced =
            fmin(rows[i], columns[i]) == 0 || fmax(rows[i], columns[i]) <= exp2(EVEN) * fmin(rows[i], columns[i]);
    eig_free(run, rows);
    return balanced;
}

/* What an evened scaling leaves to be desired: for a similarity log₂ of the sum of the entries off the diagonal, and
 * otherwise how far the lines had to shrink to keep their entries below 1. */
static double cost(eig_scaling *s) {
    double sum = 0;
    if (s->kind != EIG_SIMILARITY) {
        for (int i = 0; i < s->n; i++)
            sum -= s->rows[i] + s->columns[i];
        return sum;
    }
    const eig_operand *a = s->terms;
    for (int j = 0; j < s->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++) {
            int i = eig_row_of(a, j, k);
            if (i != j && s->logs[0][k] > -INFINITY)
                sum += exp2(s->logs[0][k] + s->rows[i] + s->columns[j]);
        }
    return log2(sum);
}

/* Evens out from the fit, which `s` holds, and from the caller's units, and keeps the better. */
static void even_out_from_both(eig_run *run, eig_scaling *s) {
    eig_scaling plain = *s;
    plain.rows = EIG_ZEROS(run, double, s->n);
    plain.columns = EIG_ZEROS(run, double, s->n);
    eig_scaling_even_out(run, &plain);
    eig_scaling_even_out(run, s);
    double preference = s->kind == EIG_SIMILARITY ? 0 : FIT_PREFERENCE_A_LINE * s->n;
    if (!(cost(s) < cost(&plain) + preference))
        *s = plain;
}

/* A similarity can shrink a matrix out of the range that the methods expect. */
static int unit_of_balanced_matrix(eig_scaling *s) {
    eig_scaling_measure(s, 0, 1);
    double top = -INFINITY;
    for (int j = 0; j < s->n; j++)
        top = EIG_MAX(top, s->column_tops[j]);
    return isfinite(top) && fabs(top) > EIG_USUAL_TOP_EXPONENT ? (int)top : 0;
}

/* Rounds the scaling into `exponents`, which has room for the rows and the columns. */
static eig_units units_of(const eig_scaling *s, int lambda, int *exponents) {
    int *rows = exponents, *columns = exponents + s->n;
    for (int i = 0; i < s->n; i++) {
        rows[i] = (int)lround(s->rows[i]);
        columns[i] = (int)lround(s->columns[i]);
    }
    return (eig_units){rows, columns, lambda};
}

/* log₂ of the geometric mean of a term's function on the rim of the region. */
static double typical_level(const eig_model *model, int k) {
    enum { POINTS = 7 };
    double sum = 0, count = 0;
    for (int j = 0; j < POINTS; j++) {
        eig_complex z = model->centre + model->radius * cexp(2 * M_PI * I * (j + 0.3) / POINTS);
        double level = (double)log2l(eig_wide_abs(eig_jet_of(model, k, z).value));
        sum += isfinite(level) ? level : 0;
        count += isfinite(level);
    }
    return count > 0 ? fmax(-EIG_WIDE_TOP_EXPONENT / 2.0, fmin(sum / count, EIG_WIDE_TOP_EXPONENT / 2.0)) : 0;
}

/* The functions fix the unit of λ. */
static eig_units units_of_nonlinear(eig_run *run, const eig_model *model) {
    int *exponents = EIG_NEW(run, int, 2 * (size_t)model->n);
    size_t mark = eig_arena_mark(run->arena);
    eig_scaling s = new_scaling(run, model);
    for (int k = 0; k < s.term_count; k++)
        s.levels[k] = typical_level(model, k);
    eig_scaling_fit(run, &s);
    even_out_from_both(run, &s);
    bool matters = fmax(spread(s.n, s.rows), spread(s.n, s.columns)) > NEGLIGIBLE;
    eig_units units = matters ? units_of(&s, 0, exponents) : (eig_units){0};
    eig_arena_release(run->arena, mark);
    return units;
}

static eig_units find_units(eig_run *run, const eig_model *model, bool accept_even) {
    if (model->kind == EIG_NONLINEAR)
        return units_of_nonlinear(run, model);
    if (model->kind == EIG_STANDARD && model->hermitian) /* it is balanced, and no other similarity keeps it so */
        return (eig_units){0};
    if (model->kind == EIG_STANDARD && accept_even && is_balanced(run, model->terms))
        return (eig_units){0};
    int *exponents = EIG_NEW(run, int, 2 * (size_t)model->n);
    size_t mark = eig_arena_mark(run->arena);
    eig_scaling s = eig_scaling_outline(run, kind_for(model), model->terms, model->term_count);
    int lambda = weigh_terms_alike(&s);
    eig_units units = {0};

    /* The linearization of a polynomial has blocks of ones, beside which the unit of λ matters. */
    bool own_unit_suits = model->degree == 1 || abs(lambda) <= NEGLIGIBLE;
    if (!accept_even || !own_unit_suits || s.kind == EIG_SIMILARITY || !is_even(&s)) {
        s = new_scaling(run, model);
        eig_scaling_fit(run, &s);
        lambda = weigh_terms_alike(&s);
        even_out_from_both(run, &s);
        if (s.kind == EIG_SIMILARITY)
            lambda = unit_of_balanced_matrix(&s);
        if (!own_unit_suits || fmax(spread(s.n, s.rows), spread(s.n, s.columns)) > NEGLIGIBLE)
            units = units_of(&s, lambda, exponents);
    }
    eig_arena_release(run->arena, mark);
    return units;
}

eig_units eig_even_units(eig_run *run, const eig_model *model) {
    return find_units(run, model, true);
}

eig_units eig_best_units(eig_run *run, const eig_model *model) {
    return find_units(run, model, false);
}

eig_units eig_units_near(eig_run *run, const eig_model *model, int lambda) {
    int *exponents = EIG_NEW(run, int, 2 * (size_t)model->n);
    size_t mark = eig_arena_mark(run->arena);
    eig_scaling s = new_scaling(run, model);
    eig_scaling_fit(run, &s);
    set_unit_of_lambda(&s, lambda);
    even_out_from_both(run, &s);
    eig_units units = units_of(&s, lambda, exponents);
    eig_arena_release(run->arena, mark);
    return units;
}

int eig_tropical_units(eig_run *run, const eig_model *model, eig_units units, int *lambdas) {
    size_t mark = eig_arena_mark(run->arena);
    eig_scaling s = new_scaling(run, model);
    for (int i = 0; units.rows && i < s.n; i++) {
        s.rows[i] = units.rows[i];
        s.columns[i] = units.columns[i];
    }
    int low, high;
    find_outer_terms(&s, &low, &high);
    int count = high - low;
    double *sizes = EIG_NEW(run, double, count + 1);
    eig_complex *roots = EIG_NEW(run, eig_complex, count);
    for (int k = 0; k <= count; k++)
        sizes[k] = typical_size(&s, high - k);
    eig_root_guesses(count, sizes, roots);
    for (int k = 0; k < count; k++)
        lambdas[k] = (int)lround(creal(roots[k]));
    eig_arena_release(run->arena, mark);
    return count;
}

/* What symmetrizing took away goes on as `skew`, which no scaling changes. */
eig_model eig_in_units(eig_run *run, const eig_model *model, eig_units units) {
    eig_model scaled = *model;
    if (!units.rows)
        return scaled;
    scaled.terms = scaled.sent = EIG_NEW(run, eig_operand, model->term_count);
    scaled.exponent += units.lambda;
    for (int k = 0; k < model->term_count; k++) {
        scaled.terms[k] = eig_operand_scaled(run, &model->terms[k], units.rows, units.columns, (k - 1) * units.lambda);
        scaled.terms[k].hermitian = model->hermitian;
    }
    return scaled;
}

void eig_free_in_units(eig_run *run, const eig_model *scaled, eig_units units) {
    for (int k = 0; units.rows && k < scaled->term_count; k++)
        eig_free(run, (void *)scaled->terms[k].values);
}
