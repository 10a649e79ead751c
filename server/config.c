#include "server/config.h"

#include "server/machine.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef enum { TEXT, COPIED_TEXT, STORE, WHOLE, BYTES, SECONDS, CHOICE, ORIGINS } kind;

typedef struct {
    const char *name, *placeholder; /* of a choice, the values from 1 on */
    kind kind;
    size_t offset;
    double least, most;
    const char *help;
} setting;

#define AT(member) offsetof(config, member)

static const setting SETTINGS[] = {
    {"host", "ADDRESS", TEXT, AT(host), 0, 0, "where to listen (127.0.0.1)"},
    {"port", "N", WHOLE, AT(port), 0, 65535, "0 picks a free one (8080, or $PORT)"},
    {"workers", "N", WHOLE, AT(workers), 1, MAX_WORKERS,
     "solves at once; idle ones help (the CPUs that the cgroup allows)"},
    {"blas-threads", "N", WHOLE, AT(blas_threads), 1, MAX_WORKERS, "within LAPACK; more suit only one worker (1)"},
    {"queue", "N", WHOLE, AT(queue), 0, 1e5, "requests that may wait for a worker (256)"},
    {"max-body", "BYTES", BYTES, AT(limits.max_body), 1, 0x1p40, "also after gzip; K, M or G may follow (256M)"},
    {"max-order", "N", WHOLE, AT(limits.max_order), 1, 46000, "for dense work (5000)"},
    {"max-sparse-order", "N", WHOLE, AT(limits.max_sparse_order), 1, 1e8, "for a sparse matrix (10000000)"},
    {"max-memory", "BYTES", BYTES, AT(max_memory), 0x1p20, 0x1p50, "for all requests together (half of what there is)"},
    {"timeout", "SECONDS", SECONDS, AT(timeout), 1e-3, 1e7, "for a request, waiting included (120)"},
    {"drain", "SECONDS", SECONDS, AT(drain), 0, 1e7, "for accepted work to finish after SIGTERM (30)"},
    {"jobs", "FILE|URL|off", STORE, AT(jobs), 0, 0, "SQLite, or postgresql://... (jobs.db in the state directory)"},
    {"job-timeout", "SECONDS", SECONDS, AT(job_timeout), 1e-3, 1e7, "for one attempt at a job (3600)"},
    {"job-retention", "SECONDS", SECONDS, AT(job_retention), 1e-3, 1e9, "for a job that has ended (86400)"},
    {"max-jobs-size", "BYTES", BYTES, AT(max_jobs_size), 1, 0x1p50, "for all stored requests and results (4G)"},
    {"mpi-command", "COMMAND", COPIED_TEXT, AT(mpi.command), 0, 0, "such as 'mpirun -n 64'; offers engine=slepc (off)"},
    {"mpi-directory", "FOLDER", COPIED_TEXT, AT(mpi.directory), 0, 0, "that all its hosts share ($TMPDIR, or /tmp)"},
    {"api-key-file", "FILE", TEXT, AT(api_key_file), 0, 0, "bearer keys, one a line (off)"},
    {"cors-origin", "ORIGINS", ORIGINS, AT(cors_origins), 0, 0, "that may call from a browser, or * (off)"},
    {"log", "text|json|off", CHOICE, AT(log), 0, 0, "on standard error (text on a terminal, else json)"},
    {"simd", "portable|avx2|avx512", CHOICE, AT(limits.simd), 0, 0, "forces the kernels (the best there is)"},
};

enum { SETTING_COUNT = sizeof SETTINGS / sizeof *SETTINGS };

void die(int exit_code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("eigenserve: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(exit_code);
}

static double read_number(const setting *s, const char *source, const char *value) {
    char *end;
    double number = strtod(value, &end);
    const char *units = "KMGT", *unit = s->kind == BYTES && *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        number = floor(ldexp(number, 10 * (int)(unit - units + 1)));
        end += 1 + (end[1] == 'i');
        end += *end == 'B';
    }
    if (!isdigit((unsigned char)*value) || *end || !(number >= s->least && number <= s->most) ||
        (s->kind != SECONDS && number != floor(number)))
        die(EXIT_USAGE, "%s takes %s from %.15g to %.15g, not \"%s\"", source,
            s->kind == BYTES     ? "bytes (K, M or G may follow)"
            : s->kind == SECONDS ? "seconds"
                                 : "a whole number",
            s->least, s->most, value);
    return number;
}

static int read_choice(const setting *s, const char *source, const char *value) {
    int place = 1;
    for (const char *choice = s->placeholder; *choice; place++) {
        size_t length = strcspn(choice, "|");
        if (length == strlen(value) && strncasecmp(choice, value, length) == 0)
            return place;
        choice += length + (choice[length] == '|');
    }
    die(EXIT_USAGE, "%s takes %s, not \"%s\"", source, s->placeholder, value);
}

/* A browser sends scheme://host[:port] and nothing more, so anything else could never match. */
static void add_origins(config *c, const char *source, const char *value) {
    for (value += strspn(value, ", "); *value; value += strspn(value, ", ")) {
        size_t length = strcspn(value, ", "), used = strlen(c->cors_origins);
        size_t bare = length - (length > 1 && value[length - 1] == '/');
        const char *host = memmem(value, bare, "://", 3);
        bool valid = (length == 1 && *value == '*') ||
                     (host && host + 3 < value + bare && host + 3 + strcspn(host + 3, "/*?#\r\n") >= value + bare);
        if (!valid || used + length + 2 > sizeof c->cors_origins)
            die(EXIT_USAGE, "%s takes origins such as https://app.example, or *; not \"%.*s\"", source, (int)length,
                value);
        snprintf(c->cors_origins + used, sizeof c->cors_origins - used, "%.*s,", (int)bare, value);
        value += length;
    }
}

bool config_is_postgres(const char *jobs) {
    return strncmp(jobs, "postgresql://", strlen("postgresql://")) == 0 ||
           strncmp(jobs, "postgres://", strlen("postgres://")) == 0;
}

/* libpq would take part of a password with a bare @ or / for a host, and quote it in its errors. These messages quote
 * nothing. */
static void check_store(const char *source, const char *value) {
    const char *scheme_end = strstr(value, "://");
    if (!config_is_postgres(value) && (scheme_end || strstr(value, "password=")))
        die(EXIT_USAGE, "%s takes the path of a file, a URL that begins with postgresql://, or off", source);
    const char *last_at = scheme_end ? strrchr(value, '@') : NULL;
    if (last_at && scheme_end + 3 + strcspn(scheme_end + 3, "@/") != last_at)
        die(EXIT_USAGE, "%s: write @ as %%40 and / as %%2F within a password, a name or a parameter", source);
}

static void copy_text(char *place, const char *source, const char *value) {
    if (snprintf(place, LONGEST_SETTING, "%s", value) >= LONGEST_SETTING)
        die(EXIT_USAGE, "%s takes at most %d bytes", source, LONGEST_SETTING - 1);
}

static void apply(config *c, const setting *s, const char *source, const char *value) {
    void *place = (char *)c + s->offset;
    if (!value || !*value)
        die(EXIT_USAGE, "%s needs a value: %s", source, s->placeholder);
    if (s->kind == STORE)
        check_store(source, value);
    if (s->kind == TEXT)
        *(const char **)place = value;
    else if (s->kind == COPIED_TEXT || s->kind == STORE)
        copy_text(place, source, value);
    else if (s->kind == WHOLE)
        *(int *)place = (int)read_number(s, source, value);
    else if (s->kind == BYTES)
        *(size_t *)place = (size_t)read_number(s, source, value);
    else if (s->kind == SECONDS)
        *(double *)place = read_number(s, source, value);
    else if (s->kind == CHOICE)
        *(int *)place = read_choice(s, source, value);
    else
        add_origins(c, source, value);
    if (c->limits.simd && eig_simd_resolve(c->limits.simd) != c->limits.simd)
        die(EXIT_USAGE, "%s: this processor cannot run %s", source, value);
    c->mpi.log = c->log;
}

static const setting *find(const char *name) {
    for (const setting *s = SETTINGS; s < SETTINGS + SETTING_COUNT; s++)
        if (strcmp(name, s->name) == 0)
            return s;
    return NULL;
}

static void apply_variable(config *c, const setting *s, const char *variable) {
    const char *value = getenv(variable);
    /* Kubernetes sets NAME_PORT=tcp://... in every pod beside a service of that name. */
    if (value && *value && !(s->offset == AT(port) && strncmp(value, "tcp://", 6) == 0))
        apply(c, s, variable, value);
}

/* systemd's, else that of the XDG Base Directory Specification. A container may have neither. */
static void find_state_directory(config *c) {
    static const char *const PLACES[][2] = {
        {"STATE_DIRECTORY", ""}, {"XDG_STATE_HOME", "/eigenserve"}, {"HOME", "/.local/state/eigenserve"}};
    snprintf(c->jobs, sizeof c->jobs, "/var/lib/eigenserve/jobs.db");
    for (int k = sizeof PLACES / sizeof *PLACES - 1; k >= 0; k--) {
        const char *folder = getenv(PLACES[k][0]);
        if (folder && folder[0] == '/' && folder[1])
            snprintf(c->jobs, sizeof c->jobs, "%.*s%s/jobs.db", (int)strcspn(folder, k == 0 ? ":" : ""), folder,
                     PLACES[k][1]);
    }
}

void config_load(config *c) {
    machine m = machine_measure("/");
    *c = (config){.host = "127.0.0.1",
                  .port = 8080,
                  .workers = m.cpus < MAX_WORKERS ? m.cpus : MAX_WORKERS,
                  .blas_threads = 1,
                  .queue = 256,
                  .limits = {.max_body = (size_t)256 << 20, .max_order = 5000, .max_sparse_order = 10000000},
                  .max_memory = m.memory / 2,
                  .timeout = 120,
                  .drain = 30,
                  .log = isatty(STDERR_FILENO) ? LOG_TEXT : LOG_JSON,
                  .job_timeout = 3600,
                  .job_retention = 86400,
                  .max_jobs_size = (size_t)4 << 30};
    const char *temporary = getenv("TMPDIR");
    snprintf(c->mpi.directory, sizeof c->mpi.directory, "%s", temporary && *temporary ? temporary : "/tmp");
    c->mpi.log = c->log;
    find_state_directory(c);
    apply_variable(c, find("port"), "PORT");
    for (const setting *s = SETTINGS; s < SETTINGS + SETTING_COUNT; s++) {
        char variable[48];
        snprintf(variable, sizeof variable, "EIGENSERVE_%s", s->name);
        for (char *letter = variable; *letter; letter++)
            *letter = (char)(*letter == '-' ? '_' : toupper((unsigned char)*letter));
        apply_variable(c, s, variable);
    }
}

bool config_split_flag(const char *argument, char *name, size_t name_size, const char **value) {
    if (strncmp(argument, "--", 2) != 0)
        return false;
    size_t length = strcspn(argument + 2, "=");
    snprintf(name, name_size, "%.*s", (int)length, argument + 2);
    *value = argument[2 + length] ? argument + 3 + length : NULL;
    return true;
}

bool config_set(config *c, const char *name, const char *value) {
    const setting *s = find(name);
    char flag[48];
    snprintf(flag, sizeof flag, "--%s", s ? s->name : "");
    if (s)
        apply(c, s, flag, value);
    return s != NULL;
}

void config_parse(config *c, int argc, char **argv) {
    bool origins_given = false;
    for (int i = 0; i < argc; i++) {
        char name[48];
        const char *argument = argv[i], *value;
        if (!config_split_flag(argument, name, sizeof name, &value) || !find(name))
            die(EXIT_USAGE, "\"%.*s\" is no flag or command; see eigenserve --help", (int)strcspn(argument, ":"),
                argument);
        if (find(name)->kind == ORIGINS && !origins_given) { /* repeats add up, but replace the variable */
            c->cors_origins[0] = '\0';
            origins_given = true;
        }
        value = value ? value : i + 1 < argc ? argv[++i] : NULL;
        config_set(c, name, value);
        if (value && find(name)->kind == STORE && config_is_postgres(value))
            memset((char *)value, '*', strlen(value));
    }
}

void config_print_flags(FILE *out) {
    for (const setting *s = SETTINGS; s < SETTINGS + SETTING_COUNT; s++)
        fprintf(out, "  --%s %-*s %s\n", s->name, 25 - (int)strlen(s->name), s->placeholder, s->help);
}
