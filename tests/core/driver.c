/* What the driver does for every method: selection, traces, refusals, and leaving cleanly. */
#include "tests/core/support.h"

static const char *const METHODS[] = {"auto",     "qr",      "jacobi", "bisection", "lr",
                                      "charpoly", "arnoldi", "power",  "inverse"};
enum { WHOLE_SPECTRUM_METHODS = 6 };

static void assert_values(eig_result r, eig_array want) {
    ck_assert_int_eq(r.count, want.rows);
    for (int j = 0; j < r.count; j++)
        ASSERT_NEAR(r.eigenvalues[j].value, element(want, j, 0), 1e-9);
}

/* The eigenvalues are −4, −1, 2 and 3. */
#define MIXED ROWS(4, 0, -1, -2.5, -0.5, -1, 0, -0.5, -2.5, -2.5, -0.5, 0, -1, -0.5, -2.5, -1, 0)

START_TEST(selection) {
    const char *m = METHODS[_i];
    assert_values(solve(MIXED, (eig_options){m, .count = 2}), COLUMN(-4, 3));
    assert_values(solve(MIXED, (eig_options){m, .count = 2, .which = EIG_SMALLEST}), COLUMN(-4, -1));
    assert_values(solve(MIXED, (eig_options){m, .count = 3, .which = EIG_LARGEST}), COLUMN(3, 2, -1));
    assert_values(solve(MIXED, (eig_options){m, .count = 2, .which = EIG_SMALLEST_MAGNITUDE}), COLUMN(-1, 2));
    assert_values(solve(MIXED, (eig_options){m, .count = 3, .has_shift = true, .shift = 2.4}), COLUMN(2, 3, -1));
    if (_i == WHOLE_SPECTRUM_METHODS)
        return;
    assert_values(solve(MIXED, (eig_options){m, .count = 1, .has_shift = true, .shift = 1e300}), COLUMN(3));
    assert_values(solve(MIXED, (eig_options){m, .has_indices = true, .indices = {1, 2}}), COLUMN(-1, 2));
    assert_values(solve(MIXED, (eig_options){m, .has_interval = true, .interval = {-2, 9}, .count = 1}), COLUMN(3));
    ck_assert_int_eq(solve(MIXED, (eig_options){m, .has_interval = true, .interval = {8, 9}}).count, 0);
    eig_result some = solve(MIXED, (eig_options){m, .vectors = 1});
    ck_assert(some.count == 4 && some.vectors.columns == 1 && isnan(some.eigenvalues[1].residual));
    ck_assert_ptr_null(solve(MIXED, (eig_options){m, .vectors = EIG_NO_VECTORS}).vectors.values);
}
END_TEST

START_TEST(an_interval_is_open_below_and_closed_above) {
    eig_options options = {METHODS[_i], .has_interval = true, .interval = {1, 3}};
    assert_values(solve(ROWS(4, 1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 3, 0, 0, 0, 0, 4), options), COLUMN(2, 3));
}
END_TEST

START_TEST(a_trace_changes_no_digit) {
    const eig_method_info *method = eig_method_at(1 + _i / 4);
    for (int v = 0; v < method->variant_count; v++) {
        kind k = (kind)(method->variants[v].hermitian_only ? _i % 2 : _i % 4);
        eig_matrix a = random_matrix(7, strcmp(method->variants[v].name, "exact") == 0 ? REAL : k, 11);
        eig_options options = {method->name, method->variants[v].name, .trace = EIG_TRACE_NONE};
        eig_result plain = solve(a, options);
        for (options.trace = EIG_TRACE_SUMMARY; options.trace <= EIG_TRACE_FULL; options.trace++) {
            trace t;
            eig_result traced = solve_problem((eig_problem){.a = &a}, options, &t);
            bool has_error = false, has_array = false;
            for (int i = 0; i < t.count; i++) {
                has_error |= t.steps[i].fields & EIG_HAS_ERROR;
                has_array |= t.steps[i].vector.values || t.steps[i].matrix.values;
                REQUIRE(t.steps[i].iteration >= 1, "iterations count from 1");
            }
            ck_assert(has_error && has_array == (options.trace == EIG_TRACE_FULL) &&
                      traced.iterations == plain.iterations);
            for (int j = 0; j < plain.count; j++)
                for (int i = 0; i < a.order; i++)
                    REQUIRE(plain.eigenvalues[j].value == traced.eigenvalues[j].value &&
                                element(plain.vectors, i, j) == element(traced.vectors, i, j),
                            "%s %s differs", method->name, options.variant);
        }
    }
}
END_TEST

START_TEST(a_cap_is_reported) {
    eig_matrix a = random_matrix(60, SYMMETRIC, 2);
    eig_result r = solve(a, (eig_options){METHODS[1 + _i], _i == 4 ? "hessenberg" : NULL, .max_iterations = 1});
    ck_assert(r.stop_reason == EIG_MAX_ITERATIONS && r.iterations == 1 && warned(&r, "not_converged"));
    ck_assert(worst_residual((eig_problem){.a = &a}, &r) > 1e-10);
}
END_TEST

START_TEST(traces_are_in_the_callers_units) {
    trace t;
    solve_problem((eig_problem){.a = &ROWS(2, 3e200, 1e200, 1e200, 3e200)},
                  (eig_options){"qr", .trace = EIG_TRACE_FULL}, &t);
    ASSERT_NEAR(step_of(&t, EIG_SWEEP, 0)->shifts[0], 2e200, 1e186);
    ASSERT_NEAR(element(step_of(&t, EIG_SWEEP, 0)->matrix, 0, 0), 4e200, 1e186);
    ASSERT_NEAR(step_of(&t, EIG_DEFLATE, 0)->value, 2e200, 1e186);
}
END_TEST

START_TEST(left_vectors_are_dual) {
    eig_matrix matrices[] = {random_matrix(6, REAL, 3), random_matrix(6, COMPLEX, 3),
                             ROWS(3, 2, 0, 0, 1, 3, 1, 0, 0, 2), ROWS(3, 3, 1, 1, 2, 4, 2, 3, 3, 5)};
    for (int k = 0; k < COUNT(matrices); k++) {
        const eig_matrix *a = &matrices[k];
        eig_result r = solve(*a, (eig_options){METHODS[_i == 0   ? 0
                                                       : _i == 1 ? 1
                                                                 : 2 + _i],
                                               .count = a->order, .left_vectors = true});
        ASSERT_BELOW(departure_from_identity(r.left_vectors, NULL, r.vectors), 1e-8);
        for (int j = 0; j < r.count; j++) {
            const wide *image = times(a, true, r.left_vectors, j);
            for (int i = 0; i < a->order; i++)
                ASSERT_NEAR(image[i], conj(r.eigenvalues[j].value) * element(r.left_vectors, i, j), 1e-8);
        }
    }
}
END_TEST

START_TEST(normalization_by_the_largest_component) {
    eig_result r = solve(ROWS(2, 0, -4, 1, 0), (eig_options){.normalize = EIG_NORMALIZE_MAX});
    ASSERT_NEAR(element(r.vectors, 0, 0), 1, 0);
    ASSERT_NEAR(element(r.vectors, 1, 0), 0.5 * I, 1e-15);
    ASSERT_NEAR(element(r.vectors, 1, 1), conjl(element(r.vectors, 1, 0)), 0);
}
END_TEST

START_TEST(symmetry_is_found_from_the_entries) {
    eig_result r = solve(ROWS(2, 2, 0.1 + 0.2, 0.3, 2), (eig_options){.method = "jacobi"});
    ck_assert(r.structure == EIG_SYMMETRIC && warned(&r, "symmetrized"));
    ck_assert_int_eq(solve(ROWS(3, 1e20, 0, 0, 0, 1, 2, 0, 3, 4), (eig_options){0}).structure, EIG_GENERAL);
    ck_assert_int_eq(solve(COMPLEX_ROWS(2, 1, I, I, 1), (eig_options){0}).structure, EIG_GENERAL);
    ck_assert_int_eq(solve(COMPLEX_ROWS(2, 1, I, -I, 1), (eig_options){0}).structure, EIG_HERMITIAN);
    assert_values(solve(ROWS(2, 0, 3, 1, 0), (eig_options){.symmetrize = true}), COLUMN(-2, 2));
}
END_TEST

START_TEST(refusals_name_their_field) {
    const eig_matrix general = ROWS(2, 1, 2, 3, 4);
    const struct {
        eig_matrix a;
        eig_options options;
        eig_status status;
        const char *field;
    } cases[] = {
        {ROWS(2, 1, INFINITY, 3, 4), {0}, EIG_INVALID_MATRIX, "matrix"},
        {{0}, {0}, EIG_INVALID_MATRIX, "matrix"},
        {{2, EIG_SPARSE, .values = (double[]){1}, .column_start = (int[]){0, 1, 1}, .row_index = (int[]){2}},
         {0},
         EIG_INVALID_MATRIX,
         "matrix"},
        {ROWS(2, 1e308, 1e308, 1e308, 1e308), {0}, EIG_OUT_OF_RANGE, "matrix"},
        {general, {.method = "magic"}, EIG_INVALID_OPTION, "method"},
        {general, {.method = "jacobi"}, EIG_UNSUPPORTED, "method"},
        {general, {"qr", "ql", .count = 0}, EIG_UNSUPPORTED, "variant"},
        {general, {"qr", "plain", .count = 0}, EIG_INVALID_OPTION, "variant"},
        {general, {.count = 3}, EIG_INVALID_OPTION, "count"},
        {general, {"power", .has_shift = true}, EIG_UNSUPPORTED, "shift"},
        {general, {"power", .has_indices = true}, EIG_UNSUPPORTED, "indices"},
        {general, {"power", .start = COLUMN(0, 0)}, EIG_INVALID_OPTION, "start"},
        {general, {"qr", .start = COLUMN(1, 0)}, EIG_UNSUPPORTED, "start"},
        {general, {.max_order = 1}, EIG_ORDER_LIMIT, "matrix"},
        {random_matrix(33, REAL, 1), {"qr", .trace = EIG_TRACE_FULL}, EIG_UNSUPPORTED, "trace"},
        {random_matrix(65, REAL, 1), {"charpoly", "exact", .count = 0}, EIG_EXACT_LIMIT, "matrix"},
    };
    for (int k = 0; k < COUNT(cases); k++) {
        eig_error error;
        ck_assert_int_eq(
            eig_solve(arena(), &(eig_problem){.a = &cases[k].a}, &cases[k].options, &(eig_result){0}, &error),
            cases[k].status);
        ck_assert_str_eq(error.field, cases[k].field);
    }
}
END_TEST

typedef struct {
    long allowed; /* allocations or events, before the one that fails */
    size_t held;
} rationing;

static bool take(void *user, size_t bytes) {
    rationing *r = user;
    r->held += r->allowed > 0 ? bytes : 0;
    return r->allowed-- > 0;
}

static void give(void *user, size_t bytes) {
    ((rationing *)user)->held -= bytes;
}

static bool count_down(void *user, const eig_event *event) {
    (void)event;
    return ((rationing *)user)->allowed-- > 0;
}

/* Fails the first allocation, then the second, and so on; likewise cancels at each event. Under the sanitizers this
 * also shows that FLINT's and SuiteSparse's memory is given back. */
START_TEST(any_point_can_be_left) {
    bool cancelling = _i % 2;
    eig_matrix a = random_matrix(5, _i / 2 % 2 ? SYMMETRIC : REAL, 4);
    if (_i / 4 == 2 || _i / 4 == 3)
        a = random_matrix(5, HERMITIAN, 4);
    eig_status status = EIG_FAILED;
    for (long allowed = 0; status != EIG_OK; allowed += 1 + allowed / 50) {
        rationing memory = {cancelling ? 1L << 40 : allowed, 0}, events = {cancelling ? allowed : 1L << 40, 0};
        eig_arena *own = eig_arena_create(&(eig_budget){take, give, &memory});
        eig_options options = {METHODS[_i / 4], .certify = true, .monitor = count_down, .monitor_user = &events};
        status = eig_solve(own, &(eig_problem){.a = &a}, &options, &(eig_result){0}, NULL);
        REQUIRE(status == EIG_OK || (status == (cancelling ? EIG_CANCELLED : EIG_NO_MEMORY) && memory.held == 0),
                "status %d", status);
        eig_arena_destroy(own);
        REQUIRE(memory.held == 0, "%zu bytes are still charged", memory.held);
    }
}
END_TEST

START_TEST(forms_are_similar) {
    eig_form form = (eig_form)(1 + _i % 4);
    int n = form == EIG_FROBENIUS ? 6 : 45;
    eig_matrix a = random_matrix(n, (kind)(form == EIG_TRIDIAGONAL ? _i / 4 % 2 : _i / 4 % 4), 5);
    eig_reduced out;
    ck_assert(eig_reduce(arena(), &a, form,
                         &(eig_options){.reduction = _i >= 16 && form != EIG_FROBENIUS ? EIG_GIVENS : 0}, &out,
                         NULL) == EIG_OK);
    eig_matrix z = {.order = n, .is_complex = out.transform.is_complex, .values = out.transform.values};
    for (int j = 0; j < n; j++) {
        const wide *az = times(&a, false, out.transform, j), *zr = times(&z, false, out.matrix, j);
        for (int i = 0; i < n; i++) {
            ASSERT_NEAR(az[i], zr[i], 1e-12 * frobenius(&z));
            bool outside = i > j + (form != EIG_SCHUR || !a.is_complex) || (form == EIG_TRIDIAGONAL && j > i + 1);
            if (outside || (form == EIG_FROBENIUS && i > 0))
                ASSERT_NEAR(element(out.matrix, i, j), !outside && i == j + 1, 0);
        }
    }
    if (form != EIG_FROBENIUS)
        ASSERT_BELOW(departure_from_identity(out.transform, NULL, out.transform), 4 * n * EIG_EPS);
}
END_TEST

START_TEST(analysis_finds_properties_and_clusters) {
    eig_analysis a;
    ck_assert(eig_analyze(arena(), &ROWS(3, 0, 1, 0, 0, 0, 1, 1, 0, 0), (eig_array){0}, NULL, &a, NULL) == EIG_OK);
    ck_assert(a.normal && a.unitary && !a.triangular && a.definite == EIG_NO && a.spectral_radius_bound == 1);
    ck_assert(a.lower_bandwidth == 2 && a.upper_bandwidth == 1 && a.rows.cluster_count == 1);
    /* Discs 0 and 2 meet only through disc 3; disc 1 lies above them. */
    eig_matrix discs = COMPLEX_ROWS(4, 0, 1, 0, 0, 0, 2 + 9 * I, 1, 0, 0, 0, 4, 1, 1.5, 0, 0, 2);
    ck_assert(eig_analyze(arena(), &discs, (eig_array){0}, NULL, &a, NULL) == EIG_OK);
    ck_assert(!a.normal && a.rows.cluster_count == 2 && a.rows.cluster_start[1] == 3 && a.rows.members[3] == 1);
    ck_assert(eig_analyze(arena(), &ROWS(2, 1, 1, 1, 1), COLUMN(0, 2, 3), NULL, &a, NULL) == EIG_OK);
    ck_assert(a.sturm[0].count == 0 && a.sturm[1].count == 1 && a.sturm[2].count == 2 && a.definite == EIG_NO);
}
END_TEST

START_TEST(auto_changes_its_route_with_the_order) {
    for (int n = 300; n <= 301; n++) {
        eig_matrix a = random_matrix(n, REAL, 1);
        eig_result r = solve(a, (eig_options){0});
        ck_assert((strstr(r.algorithm, "LAPACK") != NULL) == (n == 301));
        ASSERT_BELOW(worst_residual((eig_problem){.a = &a}, &r), n * EIG_EPS);
    }

    enum { N = 2500 }; /* two stages; min(i, j) is the inverse of a second difference */
    double *entries = zeros((size_t)N * N, sizeof *entries);
    for (int k = 0; k < N * N; k++)
        entries[k] = 1 + EIG_MIN(k / N, k % N);
    eig_result r = solve((eig_matrix){.order = N, .values = entries}, (eig_options){.vectors = EIG_NO_VECTORS});
    for (int k = 0; k < N; k++)
        ASSERT_NEAR(r.eigenvalues[k].value, pow(2 * sin((2 * (N - k) - 1) * M_PI / (4 * N + 2)), -2),
                    100 * EIG_EPS * N * N);
}
END_TEST

START_TEST(a_block_of_order_two_takes_one_sweep) {
    eig_result r = solve(ROWS(2, 2, 1, 1, 2), (eig_options){"qr", _i ? "ql" : "wilkinson", .count = 0});
    ck_assert(r.iterations == 1 && r.eigenvalues[0].value == 1 && r.eigenvalues[1].value == 3);
}
END_TEST

START_TEST(secants_find_the_values_that_bisection_does) {
    eig_matrix a = random_matrix(150, SYMMETRIC, 2);
    eig_result fast = solve(a, (eig_options){.vectors = EIG_NO_VECTORS});
    eig_result plain = solve(a, (eig_options){"bisection", .vectors = EIG_NO_VECTORS});
    for (int k = 0; k < a.order; k++)
        ASSERT_NEAR(fast.eigenvalues[k].value, plain.eigenvalues[k].value,
                    2 * EIG_EPS * cabs(plain.eigenvalues[k].value));
}
END_TEST

SUITE(driver, LOOP(a_block_of_order_two_takes_one_sweep, 2); TEST(auto_changes_its_route_with_the_order);
      TEST(secants_find_the_values_that_bisection_does); LOOP(selection, WHOLE_SPECTRUM_METHODS + 1);
      LOOP(an_interval_is_open_below_and_closed_above, WHOLE_SPECTRUM_METHODS);
      LOOP(a_trace_changes_no_digit, 4 * (COUNT(METHODS) - 1)); LOOP(a_cap_is_reported, COUNT(METHODS) - 1);
      TEST(traces_are_in_the_callers_units); LOOP(left_vectors_are_dual, 7);
      TEST(normalization_by_the_largest_component); TEST(symmetry_is_found_from_the_entries);
      TEST(refusals_name_their_field); LOOP(any_point_can_be_left, 4 * COUNT(METHODS)); LOOP(forms_are_similar, 32);
      TEST(analysis_finds_properties_and_clusters))
