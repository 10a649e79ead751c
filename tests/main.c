#include "core/eigenserve.h"
#include "tests/suite.h"

#include <stdlib.h>

static SRunner *runner;

void register_suite(Suite *suite) {
    if (!runner)
        runner = srunner_create(NULL);
    srunner_add_suite(runner, suite);
}

int main(void) {
    eig_blas_set_threads(1);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
