/* eig_analyze: what can be said of a spectrum without computing it. */
#include "core/analyze/gershgorin.h"
#include "core/linalg/product.h"
#include "core/linalg/scaling.h"
#include "core/problem/census.h"
#include "core/reduce/pencil.h"
#include "core/reduce/tridiagonal.h"

typedef struct {
    eig_problem problem;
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

static void count_by_sturm(eig_run *run, const eig_model *model, int count, eig_sturm_row *rows) {
    eig_tridiagonal t = eig_tridiagonalize(run, model->terms, 0, true);
    for (int k = 0; k < count; k++) {
        rows[k].count = count_below(&t.t, ldexp(rows[k].point, -model->exponent));
        if (model->n <= EIG_FULL_TRACE_MAX_ORDER)
            rows[k].sequence = sturm_sequence(run, &t.t, rows[k].point, model->exponent);
        eig_tick(run, 20.0 * model->n, (double)k / count);
    }
}

static void count_by_inertia(eig_survey *problem, int exponent, int count, eig_sturm_row *rows) {
    if (problem->definiteness == EIG_NOT_DEFINITE)
        eig_fail(problem->run, EIG_UNSUPPORTED, "b",
                 "Counts need a definite pencil: B semidefinite, or A definite. Ask /v1/eigen for the eigenvalues in a "
                 "disc, with shift and within.");
    eig_census census = eig_census_of(problem);
    for (int k = 0; k < count; k++) {
        rows[k].count = eig_count_below(&census, ldexp(rows[k].point, -exponent), false);
        eig_tick(problem->run, problem->elimination.cost, (double)k / count);
    }
}

/* One reduction serves any number of points, where each takes a factorization of its own. */
static bool reduction_is_cheaper(const eig_survey *problem, int points) {
    const eig_operand *a = problem->a;
    if (problem->b || (eig_past_dense_limit(problem->run, a->n) && !eig_is_banded(a)))
        return false;
    return !eig_is_sparse(a) ||
           eig_tridiagonal_cost(a) < eig_cost_of_ordering(problem) + points * problem->elimination.cost;
}

static void count_below_points(eig_run *run, const eig_model *model, eig_array points, eig_analysis *out) {
    if (points.is_complex || !eig_array_is_finite(points))
        eig_fail(run, EIG_INVALID_OPTION, "points", "points must be real and finite.");
    if (!model->hermitian)
        eig_fail(run, EIG_UNSUPPORTED, "points",
                 "Counts need symmetric or Hermitian matrices. Leave out points, or set symmetrize.");
    out->sturm = EIG_NEW(run, eig_sturm_row, points.rows);
    for (int k = 0; k < points.rows; k++)
        out->sturm[k] = (eig_sturm_row){.point = creal(eig_get(points, k, 0))};
    eig_survey problem = eig_survey_of(run, model->terms, model->kind == EIG_PENCIL ? &model->terms[1] : NULL, NULL);
    if (reduction_is_cheaper(&problem, points.rows))
        count_by_sturm(run, model, points.rows, out->sturm);
    else
        count_by_inertia(&problem, model->exponent, points.rows, out->sturm);
}

static void analyze(eig_run *run, void *argument) {
    const job *j = argument;
    eig_mute(run);
    eig_model model = eig_model_new(run, &(eig_problem){.a = j->problem.a}, EIG_USUAL_TOP_EXPONENT);
    eig_operand a = eig_operand_ldexp(run, model.sent, model.exponent);
    eig_analysis *out = j->analysis;
    *out = (eig_analysis){.order = a.n,
                          .structure = eig_model_structure(&model),
                          .triangular = a.lower == 0 || a.upper == 0,
                          .hessenberg = a.lower <= 1 || a.upper <= 1,
                          .lower_bandwidth = a.lower,
                          .upper_bandwidth = a.upper};
    if (a.n <= EIG_FULL_TRACE_MAX_ORDER && !eig_past_dense_limit(run, a.n))
        out->matrix = eig_dense_copy(run, &a, false);
    measure(run, &a, out);
    eig_cluster_discs(run, a.n, out->centers, &out->rows);
    eig_cluster_discs(run, a.n, out->centers, &out->columns);
    find_normality(run, &model, out);
    out->definite = find_definiteness(run, model.terms, out);
    if (j->problem.b && !j->points.values)
        eig_fail(run, EIG_INVALID_OPTION, "b", "b serves only to count a pencil's eigenvalues. Give points too.");
    if (j->problem.b)
        model = eig_model_new(run, &j->problem, EIG_USUAL_TOP_EXPONENT);
    if (j->points.values)
        count_below_points(run, &model, j->points, out);
    out->warnings = run->warnings;
    out->warning_count = run->warning_count;
}

eig_status eig_analyze(eig_arena *arena, const eig_matrix *a, eig_array points, const eig_options *options,
                       eig_analysis *analysis, eig_error *error) {
    return eig_analyze_pencil(arena, a, NULL, points, options, analysis, error);
}

eig_status eig_analyze_pencil(eig_arena *arena, const eig_matrix *a, const eig_matrix *b, eig_array points,
                              const eig_options *options, eig_analysis *analysis, eig_error *error) {
    return eig_guard(arena, options, error, analyze, &(job){{.a = a, .b = b}, points, analysis});
}
