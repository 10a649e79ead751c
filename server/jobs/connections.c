#include "server/jobs/connections.h"

#include "server/jobs/schema.h"
#include "server/log.h"

#include <math.h>

/* In seconds. While the database is down, requests are refused at once, and not each after a wait of its own. */
static const double PAUSE_AFTER_REFUSAL = 0.25, BETWEEN_LOG_LINES = 10;

void connections_init(connections *c, const config *settings, int count) {
    *c = (connections){settings, .count = count, .refused_at = -INFINITY, .logged_at = -INFINITY};
    pthread_mutex_init(&c->lock, NULL);
    pthread_cond_init(&c->returned, NULL);
    for (int k = 0; k < count; k++)
        c->list[k].dialect = config_is_postgres(settings->jobs) ? &POSTGRES_DIALECT : &SQLITE_DIALECT;
}

void connections_destroy(connections *c) {
    for (int k = 0; k < c->count; k++)
        db_close(&c->list[k]);
    pthread_mutex_destroy(&c->lock);
    pthread_cond_destroy(&c->returned);
}

static database *take_idle(connections *c) {
    pthread_mutex_lock(&c->lock);
    int k = 0;
    while (c->lent[k])
        if ((k = (k + 1) % c->count) == 0)
            pthread_cond_wait(&c->returned, &c->lock);
    c->lent[k] = true;
    pthread_mutex_unlock(&c->lock);
    return &c->list[k];
}

static void open_connection(connections *c, database *db, bool may_create) {
    pthread_mutex_lock(&c->lock);
    if (api_now() < c->refused_at + PAUSE_AFTER_REFUSAL)
        db_fail(db, c->refusal.state, c->refusal.error);
    pthread_mutex_unlock(&c->lock);
    if (db->state != DB_WORKS)
        return;
    db->dialect->open(db, c->config->jobs, may_create);
    schema_prepare(db);
    if (db->state <= DB_ABSENT)
        return;
    pthread_mutex_lock(&c->lock);
    c->refusal = *db;
    c->refused_at = api_now();
    pthread_mutex_unlock(&c->lock);
}

database *connections_lend(connections *c, bool may_create) {
    database *db = take_idle(c);
    if (db->connection && !db->dialect->is_alive(db))
        db_close(db);
    if (!db->connection)
        open_connection(c, db, may_create);
    return db;
}

/* What a database says may name hosts and users, so that goes only to the log. */
static api_problem problem_of(const database *db) {
    if (db->state == DB_FULL)
        return api_problem_new(API_JOBS_FULL,
                               "The disk of the job store (--jobs) is full. Requests without Prefer still work.");
    if (db->state == DB_TOO_NEW)
        return api_problem_new(API_JOBS_UNAVAILABLE, "The job store (--jobs) is too new: %s.", db->error);
    if (db->state == DB_BROKEN)
        return api_problem_new(
            API_JOBS_UNAVAILABLE,
            "The job store cannot be reached or written; the log says why. Its place is set by --jobs. "
            "Requests without Prefer still work.");
    return (api_problem){0};
}

api_problem connections_return(connections *c, database *db) {
    api_problem problem = problem_of(db);
    char message[DB_ERROR_SIZE + 40];
    snprintf(message, sizeof message, "the job store (--jobs): %s", db->error);
    if (db->state != DB_WORKS)
        db_close(db);
    db->state = DB_WORKS;
    pthread_mutex_lock(&c->lock);
    bool is_news = problem.code != API_OK && api_now() >= c->logged_at + BETWEEN_LOG_LINES;
    c->logged_at = is_news ? api_now() : c->logged_at;
    c->lent[db - c->list] = false;
    pthread_cond_signal(&c->returned);
    pthread_mutex_unlock(&c->lock);
    if (is_news)
        log_notice(c->config->log, "warning", message);
    return problem;
}
