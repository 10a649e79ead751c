#include "server/child/protocol.h"
#include "server/commands.h"
#include "server/server.h"

#include <stdlib.h>
#include <string.h>

static void print_options(void) {
    int column = 0;
    bool is_switch;
    for (int i = 0; api_option_name(API_EIGEN, i, &is_switch); i++) {
        const char *name = api_option_name(API_EIGEN, i, &is_switch);
        column = (column > 64 ? printf("\n") - 1 : column) + printf("  --") + (int)strlen(name);
        for (; *name; name++)
            putchar(*name == '_' ? '-' : *name);
    }
    putchar('\n');
}

static void print_help(void) {
    puts("Usage: eigenserve [FLAGS]                 serve HTTP\n"
         "       eigenserve solve FILE [OPTIONS]    solve one problem; FILE may be - for standard input\n"
         "       eigenserve health [FLAGS]          probe a running server\n"
         "       eigenserve --help | --version\n\n"
         "Flags, with their defaults. Each has a variable: EIGENSERVE_MAX_BODY for --max-body.");
    config_print_flags(stdout);
    puts("\nThe options of solve are the fields of POST /v1/eigen, as in --method qr --count 3 --b mass.mtx:");
    print_options();
    puts("It also takes --batch, --workers, --blas-threads, --simd and the --max- limits. It prints a table on a\n"
         "terminal and JSON elsewhere, unless --format is json, text, csv or npz.\n\n"
         "Exit codes: 0 done, 1 a limit or a failure, 2 bad flags or input, 3 solved but not converged.");
}

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        bool help = strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0;
        if (help)
            print_help();
        else if (strcmp(argv[i], "--version") == 0)
            puts("eigenserve " EIG_VERSION);
        else
            continue;
        return EXIT_SUCCESS;
    }
    if (argc == 2 && strcmp(argv[1], CHILD_COMMAND) == 0)
        return command_child();
    config c;
    config_load(&c);
    if (argc > 1 && strcmp(argv[1], "solve") == 0)
        return command_solve(&c, argc - 2, argv + 2);
    if (argc > 1 && strcmp(argv[1], "health") == 0)
        return command_health(&c, argc - 2, argv + 2);
    config_parse(&c, argc - 1, argv + 1);
    return server_run(&c);
}
