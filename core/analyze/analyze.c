/* eig_analyze: what can be said of a spectrum without computing it. */
#include "core/analyze/gershgorin.h"
#include "core/linalg/scaling.h"
#include "core/problem/model.h"
#include "core/reduce/pencil.h"
#include "core/reduce/tridiagonal.h"

typedef struct {
    const eig_matrix *a;
    eig_array points;
    eig_analysis *analysis;
} job;

static void measure(eig_run *run, const eig_operand *a, eig_analysis *out) {
    int n = a->n;
    out->centers = EIG_ZEROS(run, eig_complex, n);
    out->rows.radii = EIG_ZEROS(run, double, n);
    out->columns.radii = EIG_ZEROS(run, double, n);
    for (int j = 0; j < n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++) {
            int i = eig_row_of(a, j, k);
            double size = eig_abs(eig_entry(a, k));
            out->norm_max = fmax(out->norm_max, size);
            if (i == j) {
                out->trace += out->centers[i] = eig_entry(a, k);
            } else {
                out->rows.radii[i] += size;
                out->columns.radii[j] += size;
            }
        }
    for (int i = 0; i < n; i++) {
        out->norm_infinity = fmax(out->norm_infinity, eig_abs(out->centers[i]) + out->rows.radii[i]);
        out->norm_one = fmax(out->norm_one, eig_abs(out->centers[i]) + out->columns.radii[i]);
    }
    out->norm_frobenius = a->norm;
    out->spectral_radius_bound = fmin(fmin(out->norm_one, out->norm_infinity), a->norm);
    if (!isfinite(out->norm_one + out->norm_infinity + a->norm) || !eig_is_finite(out->trace))
        eig_fail(run, EIG_OUT_OF_RANGE, "matrix", "The norms are too large for a double. Scale the matrix down.");
}

/* AᴴA is compared with AAᴴ and with I through a few random vectors, which takes products alone. */
static void find_normality(eig_run *run, const eig_model *model, eig_analysis *out) {
    enum { PROBES = 3 };
    const eig_operand *a = model->terms;
    size_t mark = eig_arena_mark(run->arena);
    eig_array x = eig_array_new(run, a->n, PROBES, false);
    uint64_t seed = 0;
    for (size_t k = 0; k < eig_array_doubles(x); k++)
        ((double *)x.values)[k] = eig_random(&seed);
    eig_array first = eig_apply(run, a, true, eig_apply(run, a, false, x));
    eig_array second = eig_apply(run, a, false, eig_apply(run, a, true, x));
    double commutator = 0, departure = 0, noise = 16 * sqrt(a->n) * EIG_EPS * eig_array_norm(first);
    for (int j = 0; j < PROBES; j++)
        for (int i = 0; i < a->n; i++) {
            commutator = hypot(commutator, eig_abs(eig_get(first, i, j) - eig_get(second, i, j)));
            departure = hypot(departure, eig_abs(eig_get(first, i, j) - eig_get(x, i, j)));
        }
    out->normal = a->hermitian || commutator <= noise;
    out->unitary = model->exponent == 0 && departure <= noise;
    eig_arena_release(run->arena, mark);
}

/* Counts the eigenvalues strictly below x: a zero pivot counts as positive here. */
static int count_below(const eig_sturm_matrix *t, double x) {
    int count = 0;
    double negated = 1;
    for (int i = 0; i < t->n; i++) {
        negated = eig_next_pivot(x - t->d[i], i ? t->e2[i - 1] : 0, negated, t->tiny);
        count += negated > 0;
    }
    return count;
}

static eig_answer find_definiteness(eig_run *run, const eig_operand *a, const eig_analysis *out) {
    bool dominant = true;
    for (int i = 0; i < a->n; i++) {
        if (!a->hermitian || creal(out->centers[i]) <= 0)
            return EIG_NO;
        dominant = dominant && creal(out->centers[i]) > out->rows.radii[i] * (1 + 4 * EIG_EPS * a->n);
    }
    if (dominant)
        return EIG_YES;
    if (a->lower <= 1) {
        eig_operand unit = eig_at_unit_diagonal(run, a);
        eig_tridiagonal t = eig_tridiagonalize(run, &unit, 0, true);
        return count_below(&t.t, 4 * EIG_EPS * t.norm) == 0 ? EIG_YES : EIG_NO;
    }
    if (eig_past_dense_limit(run, a->n))
        return EIG_UNKNOWN;
    eig_operand unit = eig_at_unit_diagonal(run, a);
    return EIG_PICK(a->is_complex, eig_is_definite)(run, &unit, 1) ? EIG_YES : EIG_NO;
}

/* p₀ = 1, pₖ = (dₖ − x) pₖ₋₁ − eₖ² pₖ₋₂, in the units of the matrix as it was sent; NULL if they overflow. */
static double *sturm_sequence(eig_run *run, const eig_sturm_matrix *t, double x, int exponent) {
    double *p = EIG_NEW(run, double, t->n + 1);
    p[0] = 1;
    for (int k = 0; k < t->n; k++) {
        double e = k ? ldexp(t->e[k - 1], exponent) : 0;
        p[k + 1] = (ldexp(t->d[k], exponent) - x) * p[k] - (k ? e * e * p[k - 1] : 0);
    }
    return isfinite(p[t->n]) ? p : NULL;
}

static void tabulate_sturm(eig_run *run, const eig_model *model, eig_array points, eig_analysis *out) {
    if (points.is_complex || !eig_array_is_finite(points))
        eig_fail(run, EIG_INVALID_OPTION, "points", "points must be real and finite.");
    if (!model->hermitian)
        eig_fail(run, EIG_UNSUPPORTED, "points",
                 "Sturm counts need a symmetric or Hermitian matrix. Leave out points, or set symmetrize.");
    eig_tridiagonal t = eig_tridiagonalize(run, model->terms, 0, true);
    out->sturm = EIG_NEW(run, eig_sturm_row, points.rows);
    for (int k = 0; k < points.rows; k++) {
        double x = creal(eig_get(points, k, 0));
        out->sturm[k] = (eig_sturm_row){
            x, count_below(&t.t, ldexp(x, -model->exponent)),
            model->n <= EIG_FULL_TRACE_MAX_ORDER ? sturm_sequence(run, &t.t, x, model->exponent) : NULL};
        eig_tick(run, 20.0 * model->n, (double)k / points.rows);
    }
}

static void analyze(eig_run *run, void *argument) {
    const job *j = argument;
    eig_mute(run);
    eig_model model = eig_model_new(run, &(eig_problem){.a = j->a}, EIG_USUAL_TOP_EXPONENT);
    eig_operand a = eig_operand_ldexp(run, model.sent, model.exponent);
    eig_analysis *out = j->analysis;
    *out = (eig_analysis){.order = a.n,
                          .structure = eig_model_structure(&model),
                          .triangular = a.lower == 0 || a.upper == 0,
                          .hessenberg = a.lower <= 1 || a.upper <= 1,
                          .lower_bandwidth = a.lower,
                          .upper_bandwidth = a.upper};
    measure(run, &a, out);
    eig_cluster_discs(run, a.n, out->centers, &out->rows);
    eig_cluster_discs(run, a.n, out->centers, &out->columns);
    find_normality(run, &model, out);
    out->definite = find_definiteness(run, model.terms, out);
    if (j->points.values)
        tabulate_sturm(run, &model, j->points, out);
    out->warnings = run->warnings;
    out->warning_count = run->warning_count;
}

eig_status eig_analyze(eig_arena *arena, const eig_matrix *a, eig_array points, const eig_options *options,
                       eig_analysis *analysis, eig_error *error) {
    return eig_guard(arena, options, error, analyze, &(job){a, points, analysis});
}
