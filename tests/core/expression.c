/* Expressions against values that are known otherwise, and the places of their faults. */
#include "core/run.h"
#include "tests/suite.h"

static bool evaluate(const char *text, eig_complex *value, eig_syntax_error *error) {
    return eig_evaluate(text, strlen(text), value, error);
}

static const struct {
    const char *text;
    double re, im;
} VALUES[] = {{"sqrt(2)/2", M_SQRT1_2, 0},
              {"\\frac{\\pi}{4}", M_PI_4, 0},
              {"-2^2 + 2^-1", -3.5, 0},
              {"2**3**2", 512, 0},
              {"1 - 2 - 3 * 4 / 8 / 3", -1.5, 0},
              {"\\frac12 - \\dfrac{3 \\sqrt{4} i}{2}", 0.5, -3},
              {"\\left(1+i\\right)^{2}", 0, 2},
              {"sqrt(-4)", 0, 2},
              {"(-9)^(1/2)", 0, 3},
              {"log(-1)", 0, M_PI},
              {"\\sqrt[3]{27}", 3, 0},
              {"2\u221A4 \u2212 Sqrt[9]", 1, 0},
              {"e^1", M_E, 0},
              {"cosh(log(2)) + sinh(log(2)) + tanh(0) + tan(pi/4) + sin(pi/6) + cos(0)", 4.5, 0},
              {"0.00012345678901234567890123456789012345678901234567890e4", 1.2345678901234568, 0},
              {"1e400/1e399", 10, 0}};

START_TEST(a_value_is_rounded_once) {
    eig_complex value;
    ck_assert(evaluate(VALUES[_i].text, &value, &(eig_syntax_error){0}));
    double ulps = LDBL_MANT_DIG > DBL_MANT_DIG ? 0 : 4;
    ck_assert_msg(cabs(value - CMPLX(VALUES[_i].re, VALUES[_i].im)) <= ulps * EIG_EPS * cabs(value),
                  "%s is %.17g%+.17gi", VALUES[_i].text, creal(value), cimag(value));
}
END_TEST

static const struct {
    const char *text;
    size_t offset;
    const char *word;
} FAULTS[] = {{"", 0, "number"},         {"1 +", 3, "number"}, {"(1 + 2", 6, "bracket"},
              {"1 2", 2, "end"},         {"1/2i", 3, "below"}, {"2\\frac{1}{2}", 1, "mixed"},
              {"sqrt 2", 5, "brackets"}, {"2e", 1, "name"},    {"system(1)", 0, "name"}};

START_TEST(a_fault_has_its_place) {
    eig_syntax_error error;
    ck_assert(!evaluate(FAULTS[_i].text, &(eig_complex){0}, &error));
    ck_assert_msg(error.offset == FAULTS[_i].offset && strstr(error.reason, FAULTS[_i].word), "%s: at %zu, %s",
                  FAULTS[_i].text, error.offset, error.reason);
}
END_TEST

START_TEST(depth_and_length_are_bounded) {
    static const char *const PIECES[] = {"(", "2^", "\\sqrt", "\u221A", "\\frac1", "sqrt(", "1+"};
    static char text[1 << 20];
    char *end = text;
    while (end < text + sizeof text - 16)
        end = stpcpy(end, PIECES[_i]);
    eig_syntax_error error;
    ck_assert(!evaluate(text, &(eig_complex){0}, &error));
    ck_assert_ptr_nonnull(strstr(error.reason, "too"));
}
END_TEST

START_TEST(a_step_that_is_not_finite_spoils_the_value) {
    eig_complex value;
    ck_assert(evaluate("1/(1/0)", &value, &(eig_syntax_error){0}) && isnan(creal(value)));
}
END_TEST

SUITE(expression, LOOP(a_value_is_rounded_once, COUNT(VALUES)); LOOP(a_fault_has_its_place, COUNT(FAULTS));
      LOOP(depth_and_length_are_bounded, 7); TEST(a_step_that_is_not_finite_spoils_the_value))
