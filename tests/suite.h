/* Check's boilerplate, once. Each file defines its tests and lists them with SUITE; main.c runs all suites. */
#ifndef TESTS_SUITE_H
#define TESTS_SUITE_H

#include <check.h>

void register_suite(Suite *suite);

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define TEST(test) tcase_add_test(tests, test)
#define LOOP(test, count) tcase_add_loop_test(tests, test, 0, count)

#define SUITE(name, ...)                                        \
    __attribute__((constructor)) static void add_##name(void) { \
        Suite *suite = suite_create(#name);                     \
        TCase *tests = tcase_create(#name);                     \
        tcase_set_timeout(tests, 3600);                         \
        __VA_ARGS__;                                            \
        suite_add_tcase(suite, tests);                          \
        register_suite(suite);                                  \
    }

/* ck_assert_msg reports to the runner even when it holds, which is too slow for an inner loop. */
#define REQUIRE(condition, ...)        \
    do {                               \
        if (!(condition))              \
            ck_abort_msg(__VA_ARGS__); \
    } while (0)

#endif
