#include "api/numbers.h"

#include "api/formats/entry.h"
#include "tests/api/support.h"

#include <float.h>

static const char *written(double value) {
    static char text[API_DOUBLE_ROOM];
    *api_write_double(value, text) = '\0';
    return text;
}

START_TEST(doubles_are_written_as_people_write_them) {
    static const struct {
        double value;
        const char *text;
    } CASES[] = {{0, "0"},
                 {-0.0, "0"},
                 {1, "1"},
                 {-120, "-120"},
                 {0.1, "0.1"},
                 {12.5, "12.5"},
                 {1e-5, "0.00001"},
                 {1.5e-6, "1.5e-6"},
                 {1e15, "1000000000000000"},
                 {1e16, "1e16"},
                 {-DBL_MAX, "-1.7976931348623157e308"},
                 {5e-324, "5e-324"},
                 {1.0 / 3, "0.3333333333333333"},
                 {123456789012345.67, "123456789012345.67"}};
    for (int k = 0; k < COUNT(CASES); k++)
        ck_assert_str_eq(written(CASES[k].value), CASES[k].text);
}
END_TEST

START_TEST(doubles_read_back_to_the_same_bits) {
    uint64_t state = 1;
    for (int k = 0; k < 200000; k++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        double value = ldexp((double)(int64_t)state, k % 2 ? k % 80 - 90 : k % 2090 - 1135), read;
        const char *text = written(value), *end = text + strlen(text);
        REQUIRE(strtod(text, NULL) == value && end - text <= API_DOUBLE_LENGTH, "%a is written as %s", value, text);
        REQUIRE(api_read_double(text, end, &read) == end && read == value, "%s is misread", text);
    }
}
END_TEST

START_TEST(entries_are_read_in_many_spellings) {
    const struct {
        const char *text;
        eig_complex value;
        api_decimal decimal;
    } cases[] = {{"+.5", 0.5, 0},
                 {" 1/4 ", 0.25, 0},
                 {"-1.5/3", -0.5, 0},
                 {"1+2i", 1 + 2 * I, 0},
                 {"(1-2j)", 1 - 2 * I, 0},
                 {"-i", -I, 0},
                 {"2.5e1J", 25 * I, 0},
                 {"1 - 2*I", 1 - 2 * I, 0},
                 {"3i+1", 1 + 3 * I, 0},
                 {"I/2", 0.5 * I, 0},
                 {"1/2 + (3 I)/4", 0.5 + 0.75 * I, 0},
                 {"(1.0,2.0)", 1 + 2 * I, 0},
                 {"1.5D+02", 150, 0},
                 {"0.1234-100", 0.1234e-100, 0},
                 {"1.5*^3", 1500, 0},
                 {"2.5`20.", 2.5, 0},
                 {"\u22121e\u22122", -0.01, 0},
                 {"1e-999", 0, 0},
                 {"1,234.5", 1234.5, API_DECIMAL_POINT},
                 {"1'234'567", 1234567, API_DECIMAL_POINT},
                 {"1.234,5", 1234.5, API_DECIMAL_COMMA},
                 {"1\u202F234,5E-1", 123.45, API_DECIMAL_COMMA}};
    for (int k = 0; k < COUNT(cases); k++) {
        api_entry entry;
        ck_assert_msg(api_parse_entry(api_span_of(cases[k].text), cases[k].decimal, &entry) == API_ENTRY_OK &&
                          entry.value == cases[k].value,
                      "%s is misread", cases[k].text);
    }
}
END_TEST

START_TEST(doubtful_entries_are_refused) {
    static const char *const UNREADABLE[] = {"1,5", "1/2i", "(5)",  "1+2",   "1i+2i", "5%", "$5", "1e",
                                             "--1", "1 2",  "0x10", "1.2.3", ".",     "(",  "2-1"};
    static const char *const NOT_FINITE[] = {"inf", "-Infinity", "+inf", "NaN", "1e999", "1/0", "0/0", "1+1e999i"};
    api_entry entry;
    for (int k = 0; k < COUNT(UNREADABLE); k++)
        ck_assert_msg(api_parse_entry(api_span_of(UNREADABLE[k]), 0, &entry) == API_ENTRY_UNREADABLE, "%s",
                      UNREADABLE[k]);
    for (int k = 0; k < COUNT(NOT_FINITE); k++)
        ck_assert_msg(api_parse_entry(api_span_of(NOT_FINITE[k]), 0, &entry) == API_ENTRY_NOT_FINITE, "%s",
                      NOT_FINITE[k]);
}
END_TEST

SUITE(numbers, TEST(doubles_are_written_as_people_write_them); TEST(doubles_read_back_to_the_same_bits);
      TEST(entries_are_read_in_many_spellings); TEST(doubtful_entries_are_refused))
