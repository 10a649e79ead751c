#include "server/jobs/schema.h"

#include <stdio.h>

/* Times are in milliseconds since 1970. `due` is when a queued job may start, and when a running one's lease ends.
 * `head` is described in record.h. Part 0 of the pieces is the request's body, and part 1 the reply's. `bytes` is what
 * a job counts for against --max-jobs-size, and in eigenserve_store the sum of those. */
static const char *const TO_VERSION_1[] = {
    "CREATE TABLE eigenserve_store (version bigint NOT NULL, bytes bigint NOT NULL)",
    "INSERT INTO eigenserve_store VALUES (0, 0)",
    ("CREATE TABLE eigenserve_jobs (id text PRIMARY KEY, owner text NOT NULL, idempotency_key text, digest text, "
     "status text NOT NULL, attempts bigint NOT NULL, losses bigint NOT NULL, millionths bigint NOT NULL, "
     "created bigint NOT NULL, due bigint NOT NULL, expires bigint, bytes bigint NOT NULL, "
     "head bytea NOT NULL, body_size bigint NOT NULL, reply_type text, reply_size bigint, error text)"),
    "CREATE UNIQUE INDEX eigenserve_keys ON eigenserve_jobs (owner, idempotency_key) WHERE idempotency_key IS NOT NULL",
    "CREATE INDEX eigenserve_queue ON eigenserve_jobs (created) WHERE expires IS NULL",
    "CREATE INDEX eigenserve_ended ON eigenserve_jobs (expires) WHERE expires IS NOT NULL",
    ("CREATE TABLE eigenserve_pieces (job text NOT NULL REFERENCES eigenserve_jobs ON DELETE CASCADE, "
     "part bigint NOT NULL, place bigint NOT NULL, data bytea NOT NULL, PRIMARY KEY (job, part, place))"),
    NULL};

/* A step that has been released never changes. A new version adds one, and a store of its own to the tests. */
static const char *const *const STEPS[] = {TO_VERSION_1};
enum { VERSION = sizeof STEPS / sizeof *STEPS };

void schema_check(database *db, int64_t version) {
    char message[DB_ERROR_SIZE];
    snprintf(message, sizeof message,
             "it has version %lld, and this release knows versions up to %d; upgrade eigenserve", (long long)version,
             VERSION);
    if (version > VERSION)
        db_fail(db, DB_TOO_NEW, message);
}

static int64_t version_of(database *db) {
    if (!db_run(db, "SELECT 1 FROM {tables} WHERE name = 'eigenserve_store'", NULL, 0))
        return 0;
    int64_t version = db_run(db, "SELECT version FROM eigenserve_store", NULL, 0) ? db->row[0].number : 0;
    schema_check(db, version);
    return version;
}

/* Replicas may start together, so the version is read again once it is this one's turn. */
void schema_prepare(database *db) {
    if (version_of(db) >= VERSION)
        return;
    db_run(db, db->dialect->begin, NULL, 0);
    db_run(db, db->dialect->take_turns, NULL, 0);
    for (int64_t version = version_of(db); version >= 0 && version < VERSION; version++)
        for (const char *const *statement = STEPS[version]; *statement; statement++)
            db_run(db, *statement, NULL, 0);
    DB_RUN(db, "UPDATE eigenserve_store SET version = $1", db_number(VERSION));
    db_run(db, "COMMIT", NULL, 0);
}
