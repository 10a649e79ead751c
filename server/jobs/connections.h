/* A few connections to the job store, which open when they are first needed and again after any fault. */
#ifndef SERVER_JOBS_CONNECTIONS_H
#define SERVER_JOBS_CONNECTIONS_H

#include "server/config.h"
#include "server/jobs/database.h"

#include <pthread.h>

enum { MOST_CONNECTIONS_TO_THE_STORE = 4 };

typedef struct {
    const config *config;
    pthread_mutex_t lock;
    pthread_cond_t returned;
    int count;
    database list[MOST_CONNECTIONS_TO_THE_STORE];
    bool lent[MOST_CONNECTIONS_TO_THE_STORE];
    database refusal; /* the state and the error of the last attempt to open one, if that failed */
    double refused_at, logged_at;
} connections;

void connections_init(connections *c, const config *settings, int count);
void connections_destroy(connections *c);

/* One that could not be opened has failed already, so it is used and returned like any other. */
database *connections_lend(connections *c, bool may_create);

/* What a client is to be told if anything has failed on it. A store that has not been made yet is no fault. */
api_problem connections_return(connections *c, database *db);

#endif
