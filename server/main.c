#include "server/child/protocol.h"
#include "server/commands/commands.h"
#include "server/mpi/keeper.h"
#include "server/server.h"

#include <stdlib.h>
#include <string.h>

static void print_options(api_route route) {
    int column = 0;
    bool is_switch;
    for (int i = 0; api_option_name(route, i, &is_switch); i++) {
        const char *name = api_option_name(route, i, &is_switch);
        column = (column > 64 ? printf("\n") - 1 : column) + printf("  --") + (int)strlen(name);
        for (; *name; name++)
            putchar(*name == '_' ? '-' : *name);
    }
    putchar('\n');
}

static void print_help(void) {
    puts("Usage: eigenserve [FLAGS]                 serve HTTP\n"
         "       eigenserve solve FILE [OPTIONS]    solve one problem; FILE may be - for standard input\n"
         "       eigenserve reduce FILE --form FORM tridiagonal, hessenberg, frobenius, schur or jordan\n"
         "       eigenserve analyze FILE [OPTIONS]  norms, Gershgorin's discs and Sturm counts, without solving\n"
         "       eigenserve health [FLAGS]          probe a running server\n"
         "       eigenserve --help | --version\n\n"
         "Flags, with their defaults. Each has a variable: EIGENSERVE_MAX_BODY for --max-body.");
    config_print_flags(stdout);
    puts("\nThe options of solve are the fields of POST /v1/eigen, as in --method qr --count 3 --b mass.mtx:");
    print_options(API_EIGEN);
    puts("Those of reduce, from POST /v1/reduce:");
    print_options(API_REDUCE);
    puts("Those of analyze, from POST /v1/analyze:");
    print_options(API_ANALYZE);
    puts("They also take --workers, --blas-threads, --simd, the --max- limits and the --mpi- flags, and solve takes\n"
         "--batch. They print tables on a terminal and JSON elsewhere, unless --format is given.\n\n"
         "man eigenserve has the exit codes.");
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
    if (argc == 4 && strcmp(argv[1], KEEPER_COMMAND) == 0)
        return command_keeper(argv[2], argv[3]);
    config c;
    config_load(&c);
    static const char *const COMMANDS[] = {[API_EIGEN] = "solve", [API_ANALYZE] = "analyze", [API_REDUCE] = "reduce"};
    for (api_route route = API_EIGEN; argc > 1 && route <= API_REDUCE; route++)
        if (COMMANDS[route] && strcmp(argv[1], COMMANDS[route]) == 0)
            return command_solve(&c, route, argc - 2, argv + 2);
    if (argc > 1 && strcmp(argv[1], "health") == 0)
        return command_health(&c, argc - 2, argv + 2);
    config_parse(&c, argc - 1, argv + 1);
    return server_run(&c);
}
