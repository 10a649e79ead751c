#include "core/linalg/scaling.h"

#include <cblas.h>

/* A sweep halves the logarithm of what is uneven, so a dozen cover the range of a double. Along a chain of entries it
 * is slower, and the fit does that part. */
enum { MOST_SWEEPS = 60 };
static const double EVEN_ENOUGH = 0.5; /* bits */

/* The fit stops when its gradient has fallen by this, or after visiting so many entries: about half a second. */
static const double FIT_TOLERANCE = 1e-7, MOST_FIT_VISITS = 2e8;
enum { LEAST_FIT_STEPS = 20 };

/* With lines within this factor of each other, errors in proportion to the norm cost any line under three digits. */
static const double WELL_SCALED = 256;

/* The exponent, and a parabola through the significand that is within 0.008 of its logarithm. */
static float rough_log2(double x) {
    if (x < DBL_MIN)
        return x > 0 ? (float)log2(x) : -INFINITY;
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    float fraction = (float)(int32_t)(bits >> 29 & 0x7fffff) * 0x1p-23F;
    return (float)((int)(bits >> 52) - 1023) + fraction + 0.3466F * fraction * (1 - fraction);
}

static eig_scaling identity_scaling(eig_run *run, eig_scaling_kind kind, const eig_operand *terms, int term_count) {
    size_t n = (size_t)terms->n;
    double *numbers = EIG_ZEROS(run, double, 4 * n + (size_t)term_count);
    return (eig_scaling){.kind = kind,
                         .n = terms->n,
                         .term_count = term_count,
                         .terms = terms,
                         .rows = numbers,
                         .columns = numbers + n,
                         .row_tops = numbers + 2 * n,
                         .column_tops = numbers + 3 * n,
                         .levels = numbers + 4 * n};
}

eig_scaling eig_scaling_outline(eig_run *run, eig_scaling_kind kind, const eig_operand *terms, int term_count) {
    eig_scaling s = identity_scaling(run, kind, terms, term_count);
    s.maxima = EIG_NEW(run, double *, term_count);
    for (int t = 0; t < term_count; t++) {
        s.maxima[t] = eig_line_maxima(run, &terms[t]);
        for (size_t i = 0; i < 2 * (size_t)s.n; i++)
            s.maxima[t][i] = rough_log2(s.maxima[t][i]);
        eig_tick(run, 2.0 * (double)eig_stored(&terms[t]), 0);
    }
    return s;
}

eig_scaling eig_scaling_new(eig_run *run, eig_scaling_kind kind, const eig_operand *terms, int term_count) {
    eig_scaling s = identity_scaling(run, kind, terms, term_count);
    s.logs = EIG_NEW(run, float *, term_count);
    for (int t = 0; t < term_count; t++) {
        size_t stored = eig_stored(&terms[t]);
        s.logs[t] = EIG_NEW(run, float, stored);
        for (size_t k = 0; k < stored; k++)
            s.logs[t][k] = rough_log2(eig_modulus(&terms[t], k));
        eig_tick(run, 8.0 * (double)stored, 0);
    }
    return s;
}

static double visits(const eig_scaling *s) {
    double count = s->n;
    for (int t = 0; t < s->term_count; t++)
        count += (double)eig_stored(&s->terms[t]);
    return count;
}

void eig_scaling_measure(eig_scaling *s, int first, int end) {
    for (int i = 0; i < s->n; i++)
        s->row_tops[i] = s->column_tops[i] = -INFINITY;
    for (int t = first; s->maxima && t < end; t++)
        for (int i = 0; i < s->n; i++) {
            s->row_tops[i] = EIG_MAX(s->row_tops[i], s->maxima[t][i] + s->levels[t]);
            s->column_tops[i] = EIG_MAX(s->column_tops[i], s->maxima[t][s->n + i] + s->levels[t]);
        }
    for (int t = first; s->logs && t < end; t++) {
        const eig_operand a = s->terms[t];
        for (int j = 0; j < s->n; j++) {
            double shift = s->columns[j] + s->levels[t], top = s->column_tops[j];
            for (size_t k = eig_column_begin(&a, j), last = eig_column_begin(&a, j + 1); k < last; k++) {
                int i = eig_row_of(&a, j, k);
                double size = s->logs[t][k] + s->rows[i] + shift;
                s->row_tops[i] = EIG_MAX(s->row_tops[i], size);
                top = EIG_MAX(top, size);
            }
            s->column_tops[j] = top;
        }
    }
}

void eig_scaling_even_out(eig_run *run, eig_scaling *s) {
    double uneven = INFINITY;
    for (int sweep = 0; sweep < MOST_SWEEPS && uneven > EVEN_ENOUGH; sweep++) {
        eig_scaling_measure(s, 0, s->term_count);
        uneven = 0;
        for (int i = 0; i < s->n; i++) {
            double row = s->row_tops[i], column = s->column_tops[i];
            if (s->kind == EIG_SIMILARITY) {
                row = (row - column) / 2;
                column = -row;
            }
            row = isfinite(row) ? row : 0;
            column = s->kind == EIG_CONGRUENCE ? row : isfinite(column) ? column : 0;
            s->rows[i] -= row / 2;
            s->columns[i] -= column / 2;
            uneven = fmax(uneven, fmax(fabs(row), fabs(column)));
        }
        eig_tick(run, 4 * visits(s), 0);
    }
}

/* The fit's unknowns are the rows, the columns unless the rows fix them, and a level for each term. Each nonzero entry
 * gives an equation J u = −log₂ |entry| in three of them. */
typedef enum { NORMAL_MATRIX, RIGHT_SIDE, DIAGONAL } fit_product;

static int first_column_unknown(const eig_scaling *s) {
    return s->kind == EIG_EQUIVALENCE ? s->n : 0;
}

static int unknown_count(const eig_scaling *s) {
    return first_column_unknown(s) + s->n + s->term_count;
}

/* JᵀJ u, or the right side of the normal equations, or the number of equations that each unknown is in. */
static void multiply(const eig_scaling *s, fit_product what, const double *u, double *image) {
    int columns = first_column_unknown(s), levels = columns + s->n;
    double sign = s->kind == EIG_SIMILARITY && what != DIAGONAL ? -1 : 1;
    memset(image, 0, (size_t)unknown_count(s) * sizeof *image);
    for (int t = 0; t < s->term_count; t++) {
        const eig_operand a = s->terms[t];
        for (int j = 0; j < s->n; j++) {
            double shift = sign * u[columns + j] + u[levels + t], sum = 0;
            for (size_t k = eig_column_begin(&a, j), last = eig_column_begin(&a, j + 1); k < last; k++) {
                if (s->logs[t][k] == -INFINITY)
                    continue;
                int i = eig_row_of(&a, j, k);
                double misfit = what == NORMAL_MATRIX ? u[i] + shift : what == RIGHT_SIDE ? -s->logs[t][k] : 1;
                image[i] += misfit;
                sum += misfit;
            }
            image[columns + j] += sign * sum;
            image[levels + t] += sum;
        }
    }
}

/* Conjugate gradients on the normal equations, preconditioned by their diagonal. */
void eig_scaling_fit(eig_run *run, eig_scaling *s) {
    size_t count = (size_t)unknown_count(s);
    double *u = EIG_ZEROS(run, double, 5 * count), *gradient = u + count, *direction = gradient + count;
    double *image = direction + count, *diagonal = image + count;
    multiply(s, RIGHT_SIDE, u, gradient);
    multiply(s, DIAGONAL, u, diagonal);

    double most_steps = fmin(2.0 * (double)count, fmax(MOST_FIT_VISITS / visits(s), LEAST_FIT_STEPS));
    double before = INFINITY, enough = 0;
    for (int step = 0; step < most_steps; step++) {
        double square = 0, curvature = 0;
        for (size_t i = 0; i < count; i++)
            square += gradient[i] * gradient[i] / fmax(diagonal[i], 1);
        if (step == 0)
            enough = FIT_TOLERANCE * FIT_TOLERANCE * square;
        if (square <= enough)
            break;
        for (size_t i = 0; i < count; i++)
            direction[i] = gradient[i] / fmax(diagonal[i], 1) + square / before * direction[i];
        multiply(s, NORMAL_MATRIX, direction, image);
        for (size_t i = 0; i < count; i++)
            curvature += direction[i] * image[i];
        if (!(curvature > 0))
            break;
        for (size_t i = 0; i < count; i++) {
            u[i] += square / curvature * direction[i];
            gradient[i] -= square / curvature * image[i];
        }
        before = square;
        eig_tick(run, 4 * visits(s), 0);
    }
    for (int i = 0; i < s->n; i++) {
        s->rows[i] = u[i];
        s->columns[i] = s->kind == EIG_SIMILARITY ? -u[i] : u[first_column_unknown(s) + i];
    }
    eig_free(run, u);
}

/* Turns the factors of a matrix's lines, and the sums of the scaled lines, into their sizes. */
static void finish_sizes(int n, const double *sums, double *sizes) {
    double least = INFINITY;
    for (int i = 0; i < n; i++) {
        sizes[i] = sqrt(sums[i]) / sizes[i];
        least = sizes[i] > 0 ? fmin(least, sizes[i]) : least;
    }
    for (int i = 0; i < n && isfinite(least); i++)
        sizes[i] = fmax(sizes[i], least);
}

/* The bound is Schur's test on the evened matrix. */
eig_envelope eig_envelope_of(eig_run *run, const eig_operand *a) {
    int n = a->n;
    eig_envelope e = {EIG_NEW(run, double, n), EIG_NEW(run, double, n)};
    size_t mark = eig_arena_mark(run->arena);
    eig_scaling s = eig_scaling_new(run, a->hermitian ? EIG_CONGRUENCE : EIG_EQUIVALENCE, a, 1);
    eig_scaling_even_out(run, &s);
    for (int i = 0; i < n; i++) {
        e.rows[i] = exp2(fmin(s.rows[i], DBL_MAX_EXP - 1));
        e.columns[i] = exp2(fmin(s.columns[i], DBL_MAX_EXP - 1));
    }
    double *row_sums = EIG_ZEROS(run, double, 2 * (size_t)n), *column_sums = row_sums + n;
    for (int j = 0; j < n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++) {
            int i = eig_row_of(a, j, k);
            double size = eig_modulus(a, k) * e.rows[i] * e.columns[j];
            row_sums[i] += size;
            column_sums[j] += size;
        }
    finish_sizes(n, row_sums, e.rows);
    finish_sizes(n, column_sums, e.columns);
    eig_arena_release(run->arena, mark);
    return e;
}

eig_operand eig_at_unit_diagonal(eig_run *run, const eig_operand *a) {
    int *exponents = EIG_NEW(run, int, a->n);
    for (int i = 0; i < a->n; i++) {
        double size = eig_abs(eig_diagonal_entry(a, i));
        exponents[i] = size > 0 ? -ilogb(sqrt(size)) : 0;
    }
    eig_operand unit = eig_operand_scaled(run, a, exponents, exponents, 0);
    eig_free(run, exponents);
    return unit;
}

/* However the matrix is graded, line i is at least as large as its diagonal entry, and as the entry that elimination
 * with the largest entry as pivot could add to that. */
double *eig_line_maxima(eig_run *run, const eig_operand *a) {
    int n = a->n;
    double *restrict rows = EIG_ZEROS(run, double, 2 * (size_t)n), *columns = rows + n;
    bool is_plain = !eig_is_sparse(a) && !a->is_complex;
    for (int j = 0; is_plain && j < n; j++) {
        const double *column = (const double *)a->values + eig_column_begin(a, j);
        for (int i = 0; i < n; i++)
            rows[i] = EIG_MAX(rows[i], fabs(column[i]));
        columns[j] = fabs(column[cblas_idamax(n, column, 1)]);
    }
    for (int j = 0; !is_plain && j < n; j++)
        for (size_t k = eig_column_begin(a, j), last = eig_column_begin(a, j + 1); k < last; k++) {
            int i = eig_row_of(a, j, k);
            rows[i] = EIG_MAX(rows[i], eig_modulus(a, k));
            columns[j] = EIG_MAX(columns[j], eig_modulus(a, k));
        }
    return rows;
}

bool eig_is_well_scaled(eig_run *run, const eig_operand *a) {
    int n = a->n;
    double *rows = eig_line_maxima(run, a), *columns = rows + n, largest = 0;
    for (int j = 0; j < n; j++)
        largest = EIG_MAX(largest, columns[j]);
    bool well = true;
    for (int i = 0; well && i < n; i++) {
        bool empty = rows[i] == 0 && columns[i] == 0;
        double size = fmax(eig_abs(eig_diagonal_entry(a, i)), rows[i] / largest * columns[i]);
        well = empty || WELL_SCALED * size >= largest;
    }
    eig_free(run, rows);
    return well;
}
