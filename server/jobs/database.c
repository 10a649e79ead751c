#include "server/jobs/database.h"

#include "server/log.h"

#include <stdio.h>
#include <stdlib.h>

enum { LONGEST_STATEMENT = 2048 };

void db_fail(database *db, db_state state, const char *message) {
    if (db->state != DB_WORKS)
        return;
    db->state = state;
    snprintf(db->error, sizeof db->error, "%.*s", (int)strcspn(message, "\n"), message);
    for (char *c = db->error; *c; c++)
        *c = log_plain_character(*c);
}

void db_add_to_row(database *db, db_value value) {
    char *copy = db->columns < DB_MOST_VALUES ? malloc(value.bytes.size + 1) : NULL;
    if (!copy) {
        db_fail(db, DB_BROKEN, "there is no memory for a row");
        return;
    }
    if (value.bytes.size > 0)
        memcpy(copy, value.bytes.data, value.bytes.size);
    copy[value.bytes.size] = '\0';
    value.bytes.data = copy;
    db->row[db->columns++] = value;
}

static void clear_row(database *db) {
    while (db->columns > 0)
        free((char *)db->row[--db->columns].bytes.data);
}

static void translate(const db_dialect *d, const char *sql, char *out) {
    const char *const WORDS[][2] = {{"{now}", d->now}, {"{skip}", d->skip}, {"{tables}", d->tables}};
    const size_t count = sizeof WORDS / sizeof *WORDS;
    while (*sql) {
        size_t k = *sql == '{' ? 0 : count;
        while (k < count && strncmp(sql, WORDS[k][0], strlen(WORDS[k][0])) != 0)
            k++;
        if (k < count) {
            out = stpcpy(out, WORDS[k][1]);
            sql += strlen(WORDS[k][0]);
        } else {
            *out++ = (char)(*sql == '$' ? d->parameter : *sql);
            sql++;
        }
    }
    *out = '\0';
}

bool db_run(database *db, const char *sql, const db_value *parameters, int count) {
    char statement[LONGEST_STATEMENT];
    clear_row(db);
    if (db->state != DB_WORKS)
        return false;
    translate(db->dialect, sql, statement);
    db->dialect->run(db, statement, parameters, count);
    return db->state == DB_WORKS && db->columns > 0;
}

void db_close(database *db) {
    clear_row(db);
    if (db->connection)
        db->dialect->close(db);
    db->connection = NULL;
}
