/* Functions of z: their derivatives against difference quotients, and where they are not analytic. */
#include "core/exact/analytic.h"
#include "tests/core/support.h"

static eig_run new_run(void) {
    static const eig_options NONE = {0};
    return (eig_run){.arena = arena(), .options = &NONE, .trace = EIG_TRACE_NONE};
}

static const char *const FUNCTIONS[] = {"z^3 - 2z + 1/z",
                                        "exp(-2*z) * sqrt(z + 1)",
                                        "log(z) / (1 + z^2)",
                                        "sin(z)^2 - cos(lambda)",
                                        "tan(z) + tanh(z)",
                                        "sinh(z) * cosh(z^-2)",
                                        "z^z + 2^z + z^0.3",
                                        "-(i*pi*z)^2",
                                        "\\frac{\\lambda}{\\lambda - 1}"};

START_TEST(the_slope_is_the_derivative) {
    static const long double STEP = 1e-6L;
    const eig_wide z = CMPLX(0.7, 0.4);
    eig_run run = new_run();
    eig_function f = eig_function_new(&run, FUNCTIONS[_i], 0);
    eig_jet here = eig_function_at(&f, z);
    for (int k = 0; k < 2; k++) {
        eig_wide h = k ? STEP * I : STEP;
        ASSERT_NEAR(here.slope, (eig_function_at(&f, z + h).value - eig_function_at(&f, z - h).value) / (2 * h), 1e-8);
    }
    ck_assert(here.size >= cabsl(here.value));
}
END_TEST

START_TEST(a_real_function_is_known_as_such) {
    eig_run run = new_run();
    ck_assert(eig_function_new(&run, "i^2 * exp(-z) + sqrt(z)", 0).is_real);
    ck_assert(!eig_function_new(&run, "exp(i*z)", 0).is_real);
    ck_assert(!eig_function_new(&run, "(-2)^z", 0).is_real);
}
END_TEST

/* In the unit disc. */
static const struct {
    const char *text;
    eig_singularity_kind kind;
    double at; /* of a pole */
} SINGULARITIES[] = {{"1/(z - 0.2)", EIG_POLE, 0.2},
                     {"1/(z - 1.001)", EIG_ANALYTIC, 0},
                     {"exp(50z) + 1e-9/(z + 0.5)", EIG_POLE, -0.5},
                     {"tan(z + 1)", EIG_POLE, M_PI_2 - 1},
                     {"(z - 0.3)^-2", EIG_POLE, 0.3},
                     {"sqrt(z)", EIG_CUT, 0},
                     {"sqrt(z - 5)", EIG_CUT, 0},
                     {"sqrt(z + 1.001)", EIG_ANALYTIC, 0},
                     {"log(z + 1.1i)", EIG_ANALYTIC, 0},
                     {"z^1.5", EIG_CUT, 0},
                     {"sin(z)/z", EIG_ANALYTIC, 0},
                     {"cos(10 * sqrt(z))", EIG_ANALYTIC, 0}};

START_TEST(poles_and_cuts_are_found_unless_they_cancel) {
    eig_run run = new_run();
    eig_function f = eig_function_new(&run, SINGULARITIES[_i].text, 0);
    eig_model model = {EIG_NONLINEAR, .term_count = 1, .terms = &(eig_operand){.norm = 1}, .functions = &f};
    eig_singularity found = eig_find_singularity(&run, &model, 0, 1);
    ck_assert_msg(found.kind == SINGULARITIES[_i].kind, "%s has the kind %d", SINGULARITIES[_i].text, found.kind);
    if (found.kind == EIG_POLE)
        ASSERT_NEAR(found.at, SINGULARITIES[_i].at, 1e-5);
}
END_TEST

START_TEST(the_library_takes_a_nonlinear_problem) {
    const eig_term terms[] = {{ROWS(1, 1), "z*exp(z)"}, {ROWS(1, 1), "-1"}};
    const double omega = 0.56714329040978387; /* Lambert's W at 1 */
    eig_problem problem = {.nonlinear = terms, .nonlinear_terms = 2};
    assert_values(solve_problem(problem, (eig_options){.within = 2}, NULL), COLUMN(omega), 4 * EIG_EPS);
    assert_values(solve_problem(problem, (eig_options){.method = "direct"}, NULL), COLUMN(omega), 4 * EIG_EPS);
}
END_TEST

SUITE(function, LOOP(the_slope_is_the_derivative, COUNT(FUNCTIONS)); TEST(a_real_function_is_known_as_such);
      LOOP(poles_and_cuts_are_found_unless_they_cancel, COUNT(SINGULARITIES));
      TEST(the_library_takes_a_nonlinear_problem))
