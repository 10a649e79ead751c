/* Settings, from flags and from variables: EIGENSERVE_MAX_BODY stands for --max-body, and the flag wins. */
#ifndef SERVER_CONFIG_H
#define SERVER_CONFIG_H

#include "api/api.h"

#include <stdio.h>

typedef enum { LOG_TEXT = 1, LOG_JSON, LOG_OFF } log_style;

/* OpenBLAS has buffers for 128 callers at once, and event threads call it too. */
enum { MAX_WORKERS = 64, EXIT_USAGE = 2 };

enum { LONGEST_SETTING = 2048 };

/* It holds no pointer, so that a child process can be given it. */
typedef struct {
    char command[LONGEST_SETTING], directory[LONGEST_SETTING]; /* the first is empty for none */
    log_style log;
} mpi_settings;

typedef struct {
    const char *host;
    int port, workers, blas_threads, queue;
    api_limits limits;
    size_t max_memory;
    double timeout, drain;
    const char *api_key_file;
    char cors_origins[2048]; /* separated by commas */
    log_style log;
    char jobs[LONGEST_SETTING]; /* a path, a URL or "off" */
    double job_timeout, job_retention;
    size_t max_jobs_size;
    mpi_settings mpi;
} config;

bool config_is_postgres(const char *jobs);

/* The defaults, overridden by the variables. Like all of these, it prints a bad value's fault and exits. */
void config_load(config *c);

/* Splits an argument as --name=value or --name; `value` is NULL without one. Returns false if it is no flag. */
bool config_split_flag(const char *argument, char *name, size_t name_size, const char **value);
/* Returns false if there is no setting of this name. */
bool config_set(config *c, const char *name, const char *value);
/* Takes all arguments as flags. It wipes a database's URL from them, since anyone can read a command line. */
void config_parse(config *c, int argc, char **argv);
void config_print_flags(FILE *out);

_Noreturn void die(int exit_code, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
