/* As much of SQL as the store needs, on SQLite or on PostgreSQL.
 *
 * A statement has parameters $1, $2, ..., and may use words in braces, which each dialect spells in its own way. Once
 * one has failed, all that follow do nothing, so a sequence of them is checked once, at its end. */
#ifndef SERVER_JOBS_DATABASE_H
#define SERVER_JOBS_DATABASE_H

#include "api/api.h"

#include <stdint.h>
#include <string.h>

typedef enum { DB_NULL, DB_NUMBER, DB_TEXT, DB_BYTES } db_type;

typedef struct {
    db_type type;
    int64_t number;
    api_span bytes; /* in a row, followed by a NUL */
} db_value;

typedef enum {
    DB_WORKS,
    DB_ABSENT, /* the file has not been made yet */
    DB_BROKEN,
    DB_FULL,
    DB_TOO_NEW
} db_state;

enum { DB_MOST_VALUES = 16, DB_ERROR_SIZE = 300 };

typedef struct database database;

typedef struct {
    const char *begin;      /* a transaction that will write */
    const char *now;        /* {now}, in milliseconds since 1970: all replicas go by the database's clock */
    const char *skip;       /* {skip} after a SELECT: hold its row, and pass over rows that others hold */
    const char *tables;     /* {tables}, which has their `name` */
    const char *take_turns; /* a statement that lets one transaction at a time past it */
    char parameter;         /* in place of $ */
    void (*open)(database *db, const char *location, bool may_create);
    bool (*is_alive)(database *db);
    void (*run)(database *db, const char *sql, const db_value *parameters, int count);
    void (*close)(database *db);
} db_dialect;

extern const db_dialect SQLITE_DIALECT, POSTGRES_DIALECT;

struct database {
    const db_dialect *dialect;
    void *connection; /* NULL while it is closed */
    db_state state;
    char error[DB_ERROR_SIZE]; /* for the log; it needs no escapes */
    int columns;               /* of the last statement's first row; 0 if it gave none */
    db_value row[DB_MOST_VALUES];
};

/* Returns whether it gave a row. */
bool db_run(database *db, const char *sql, const db_value *parameters, int count);
#define DB_RUN(db, sql, ...) \
    db_run(db, sql, (const db_value[]){__VA_ARGS__}, (int)(sizeof((const db_value[]){__VA_ARGS__}) / sizeof(db_value)))

/* Which also undoes an open transaction. */
void db_close(database *db);

/* For the dialects. */
void db_fail(database *db, db_state state, const char *message);
void db_add_to_row(database *db, db_value value);

static inline db_value db_number(int64_t number) {
    return (db_value){DB_NUMBER, .number = number};
}

/* NULL for NULL. */
static inline db_value db_text(const char *text) {
    return (db_value){text ? DB_TEXT : DB_NULL, .bytes = {text, text ? strlen(text) : 0}};
}

static inline db_value db_bytes(api_span bytes) {
    return (db_value){DB_BYTES, .bytes = bytes};
}

#endif
