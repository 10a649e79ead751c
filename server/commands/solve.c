/* eigenserve solve, reduce and analyze: one request without a server. Flags become the parameters of that request. */
#include "server/commands/commands.h"
#include "server/memory/budget.h"
#include "server/mpi/engine.h"
#include "server/work/crew.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

enum { MAX_PARAMETERS = 128, NAME_SIZE = 48, BAR_WIDTH = 40 };

typedef struct {
    api_request request;
    api_parameter parameters[MAX_PARAMETERS];
    char names[MAX_PARAMETERS][NAME_SIZE];
    char *files[MAX_PARAMETERS + 1];
    int file_count;
    account account;
    double started, timeout, fraction, last_drawn;
    bool shows_progress;
} command;

static api_span read_file(command *cmd, const char *path) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
    size_t size = 0, limit = cmd->request.limits->max_body;
    char *data = NULL;
    for (size_t capacity = 1 << 16; file && !feof(file) && !ferror(file) && size <= limit; capacity *= 2) {
        if (!(data = realloc(data, capacity)))
            die(EXIT_FAILURE, "%s: no memory", path);
        size += fread(data + size, 1, capacity - size, file);
    }
    if (!file || ferror(file))
        die(EXIT_USAGE, "%s: %s", path, strerror(errno));
    if (size > limit)
        die(EXIT_FAILURE, "%s is larger than the limit of %zu bytes (--max-body)", path, limit);
    if (file != stdin)
        fclose(file);
    return (api_span){cmd->files[cmd->file_count++] = data ? data : calloc(1, 1), size};
}

static bool is_switch(api_route route, const char *name) {
    bool result;
    for (int i = 0; api_option_name(route, i, &result); i++)
        if (strcmp(name, api_option_name(route, i, &result)) == 0)
            return result;
    return false;
}

static bool is_one_of(const char *word, const char *const *list) {
    while (word && *list && strcmp(word, *list) != 0)
        list++;
    return word && *list;
}

/* Directions may be a file, or stand on the command line. */
static bool is_a_path(const char *name, const char *value) {
    static const char *const MATRICES[] = {"matrix", "b", "matrix_polynomial", NULL};
    if (strcmp(name, "nonlinear") == 0)
        return strcmp(value, "I") != 0;
    if (strcmp(name, "directions") == 0)
        return strcmp(value, "auto") != 0 && value[strspn(value, "xyzXYZ0123456789.,;+-eE[] ")] != '\0';
    return is_one_of(name, MATRICES);
}

/* Takes a flag as an option of the request, with `next` as its value if it needs one. Returns whether it did. */
static bool add_option(command *cmd, const char *flag, const char *value, const char *next) {
    static const char *const TRUTHS[] = {"true", "false", "none", "summary", "full", NULL};
    if (cmd->request.parameter_count == MAX_PARAMETERS)
        die(EXIT_USAGE, "there are more than %d flags", MAX_PARAMETERS);
    char *name = cmd->names[cmd->request.parameter_count];
    for (size_t i = 0; i <= strlen(flag); i++)
        name[i] = (char)(flag[i] == '-' ? '_' : flag[i]);
    bool stands_alone = is_switch(cmd->request.route, name) || strcmp(name, "trace") == 0;
    bool takes_next = !value && (stands_alone ? is_one_of(next, TRUTHS) : next != NULL);
    value = takes_next ? next : value ? value : stands_alone ? "true" : "";
    if (!value || !*value)
        die(EXIT_USAGE, "--%s is unknown, or needs a value; see eigenserve --help", flag);
    cmd->parameters[cmd->request.parameter_count++] = (api_parameter){
        {name, strlen(name)}, is_a_path(name, value) ? read_file(cmd, value) : (api_span){value, strlen(value)}};
    return takes_next;
}

static void parse_arguments(command *cmd, config *c, int argc, char **argv) {
    static const char *const SETTINGS[] = {"max-body",     "max-order",   "max-sparse-order", "max-memory",
                                           "blas-threads", "mpi-command", "mpi-directory",    "simd",
                                           "workers",      NULL};
    const char *path = NULL;
    bool has_matrix = false;
    for (int i = 0; i < argc; i++) {
        char flag[NAME_SIZE];
        const char *value, *next = i + 1 < argc ? argv[i + 1] : NULL;
        if (!config_split_flag(argv[i], flag, sizeof flag, &value)) {
            if (argv[i][0] == '-' && argv[i][1])
                die(EXIT_USAGE, "\"%s\" is no option; see eigenserve --help", argv[i]);
            if (path)
                die(EXIT_USAGE, "this command takes one file, and \"%s\" is a second; give B as --b FILE", argv[i]);
            path = argv[i];
        } else if (strcmp(flag, "batch") == 0 && (cmd->request.route == API_EIGEN || cmd->request.route == API_BATCH)) {
            cmd->request.route = API_BATCH;
        } else if (is_one_of(flag, SETTINGS)) {
            config_set(c, flag, value ? value : next);
            i += !value;
        } else {
            has_matrix = has_matrix || strncmp(flag, "matrix", strlen("matrix")) == 0 || strcmp(flag, "nonlinear") == 0;
            i += add_option(cmd, flag, value, next);
        }
    }
    if (!path && !has_matrix)
        die(EXIT_USAGE, "this command needs a file, or - for standard input; see eigenserve --help");
    cmd->request.body = path ? read_file(cmd, path) : (api_span){"", 0};
}

static bool take(void *user, size_t bytes) {
    return account_take(&((command *)user)->account, bytes);
}

static void give(void *user, size_t bytes) {
    account_give(&((command *)user)->account, bytes);
}

static void on_alarm(int number) {
    static const char MESSAGE[] = "\neigenserve: The deadline passed (--timeout).\n";
    (void)number;
    ssize_t written = write(STDERR_FILENO, MESSAGE, sizeof MESSAGE - 1);
    (void)written;
    _exit(EXIT_FAILURE);
}

/* Zero turns it off. */
static void set_alarm(double seconds) {
    struct itimerval timer = {.it_value = {(time_t)seconds, (suseconds_t)(1e6 * fmod(seconds, 1))}};
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
    setitimer(ITIMER_REAL, &timer, NULL);
}

/* Our own loops stop at the deadline. The alarm is for a call into a library, which cannot. */
static void set_timeout(void *user, double seconds) {
    static const double GRACE = 0.1, LONGEST = 1e9;
    command *cmd = user;
    cmd->timeout = seconds;
    set_alarm(fmin(fmax(cmd->started + seconds - api_now(), 0) + GRACE, LONGEST));
}

static bool proceed(void *user, const eig_event *event) {
    command *cmd = user;
    double now = api_now(), elapsed = now - cmd->started;
    if (cmd->shows_progress && elapsed > 0.5 && now - cmd->last_drawn > 0.1) {
        char bar[BAR_WIDTH + 1] = "";
        cmd->fraction = fmax(cmd->fraction, event->fraction);
        memset(bar, '#', (size_t)(cmd->fraction * BAR_WIDTH));
        fprintf(stderr, "\r[%-*s] %3.0f%% %6.1f s", BAR_WIDTH, bar, 100 * cmd->fraction, elapsed);
        cmd->last_drawn = now;
    }
    return elapsed < cmd->timeout && account_reserve(&cmd->account, event->bytes);
}

static api_problem explain(void *user) {
    command *cmd = user;
    if (api_now() - cmd->started >= cmd->timeout)
        return api_problem_new(API_DEADLINE, "The deadline of %g seconds passed (--timeout).", cmd->timeout);
    return account_explain(&cmd->account);
}

static int report(const api_reply *reply) {
    const api_problem *problem = &reply->problem;
    if (problem->code != API_OK) {
        char line[sizeof problem->detail + sizeof problem->pointer + 8];
        bool pointed = *problem->pointer && (problem->line ? strcmp(problem->pointer, "/matrix") != 0
                                                           : strchr(problem->pointer + 1, '/') != NULL);
        snprintf(line, sizeof line, "%s%s%s", pointed ? problem->pointer : "", pointed ? ": " : "", problem->detail);
        for (char *c = line; *c; c++) /* it may quote the file, which must not command the terminal */
            *c = (char)((unsigned char)*c < ' ' || *c == 0x7F ? ' ' : *c);
        fprintf(stderr, "eigenserve: %s\n", line);
        int status = api_problem_status(problem->code);
        return status == 413 || status > 422 ? EXIT_FAILURE : EXIT_USAGE;
    }
    if (reply->format == API_NPZ && isatty(STDOUT_FILENO)) {
        fputs("eigenserve: npz is binary; redirect it to a file\n", stderr);
        return EXIT_USAGE;
    }
    if (fwrite(reply->body.data, 1, reply->body.size, stdout) != reply->body.size || fflush(stdout) != 0) {
        fprintf(stderr, "eigenserve: cannot write the result: %s\n", strerror(errno));
        return EXIT_FAILURE;
    }
    return reply->converged ? EXIT_SUCCESS : EXIT_NOT_CONVERGED;
}

int command_solve(config *c, api_route route, int argc, char **argv) {
    static command cmd; /* so that its files are still reachable when a bad flag ends the program */
    cmd = (command){.timeout = INFINITY, .shows_progress = isatty(STDERR_FILENO)};
    cmd.request = (api_request){.route = route, .parameters = cmd.parameters, .limits = &c->limits};
    parse_arguments(&cmd, c, argc, argv);
    static ledger memory;
    memory.limit = c->max_memory;
    cmd.account.ledger = &memory;
    cmd.request.accept = isatty(STDOUT_FILENO) && cmd.request.route != API_BATCH ? "text/plain" : NULL;
    cmd.request.host = (api_host){&cmd,        {.take = take, .give = give, .user = &cmd},
                                  set_timeout, proceed,
                                  explain,     NULL,
                                  {0},         mpi_engine(&c->mpi)};
    static const atomic_int all = MAX_WORKERS;
    if (cmd.request.route != API_BATCH) /* whose pieces would draw the progress bar from several threads */
        cmd.request.host.help = crew_of_the_process(c->workers, &all);
    eig_blas_set_threads(c->blas_threads);

    api_reply reply;
    cmd.started = api_now();
    api_handle(&cmd.request, &reply);
    set_alarm(0);
    if (cmd.last_drawn > 0)
        fprintf(stderr, "\r%*s\r", BAR_WIDTH + 20, "");
    int exit_code = report(&reply);
    eig_arena_destroy(reply.arena);
    while (cmd.file_count > 0)
        free(cmd.files[--cmd.file_count]);
    return exit_code;
}
