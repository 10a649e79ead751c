/* What every method owes its caller: a true trace, a cap, and leaving cleanly. */
#include "tests/core/support.h"

static const char *const METHODS[] = {"auto",     "qr",      "jacobi", "bisection", "lr",
                                      "charpoly", "arnoldi", "power",  "inverse"};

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
        eig_arena *own = eig_arena_create(&(eig_budget){.take = take, .give = give, .user = &memory});
        eig_options options = {METHODS[_i / 4], .certify = true, .monitor = count_down, .monitor_user = &events};
        status = eig_solve(own, &(eig_problem){.a = &a}, &options, &(eig_result){0}, NULL);
        REQUIRE(status == EIG_OK || (status == (cancelling ? EIG_CANCELLED : EIG_NO_MEMORY) && memory.held == 0),
                "status %d", status);
        eig_arena_destroy(own);
        REQUIRE(memory.held == 0, "%zu bytes are still charged", memory.held);
    }
}
END_TEST

SUITE(run, LOOP(a_trace_changes_no_digit, 4 * (COUNT(METHODS) - 1)); LOOP(a_cap_is_reported, COUNT(METHODS) - 1);
      TEST(traces_are_in_the_callers_units); LOOP(any_point_can_be_left, 4 * COUNT(METHODS)))
