/* The service's shared state. Event threads move bytes, workers solve, and one watchdog keeps the time. */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include "server/config.h"
#include "server/http/access.h"
#include "server/memory/budget.h"

typedef struct pool pool;
typedef struct watchdog watchdog;
typedef struct metrics metrics;
typedef struct jobs jobs;

typedef struct {
    const config *config;
    keyring keys;
    ledger memory;
    pool *pool;
    watchdog *watchdog;
    metrics *metrics;
    jobs *jobs;            /* NULL if they are off */
    char *info, *contract; /* the bodies of /v1/info and /openapi.json */
    atomic_bool draining;
    atomic_ullong next_id;
} server;

/* Serves until SIGTERM or SIGINT, drains, and returns the exit code. */
int server_run(const config *c);

#endif
