/* PostgreSQL, through libpq. That brings a dozen libraries with it, which each child process would have to load, so it
 * is loaded only when it is needed. */
#include "server/jobs/database.h"

#include <dlfcn.h>
#include <endian.h>
#include <errno.h>
#include <poll.h>
#include <postgresql/libpq-fe.h>
#include <pthread.h>

/* After this long without an answer, the database counts as down. */
static const double PATIENCE_SECONDS = 20;

enum { BYTES_TYPE = 17, NUMBER_TYPE = 20, TEXT_TYPE = 25, BINARY = 1 };

/* clang-format off */
#define FUNCTIONS(X) \
    X(connectdbParams) X(conninfoParse) X(conninfoFree) X(status) X(errorMessage) X(finish) X(socket) \
    X(setnonblocking) X(setNoticeProcessor) X(sendQueryParams) X(flush) X(consumeInput) X(isBusy) X(getResult) \
    X(resultStatus) X(resultErrorField) X(ntuples) X(nfields) X(ftype) X(getisnull) X(getvalue) X(getlength) X(clear)
/* clang-format on */

#define MEMBER(name) __typeof__(PQ##name) *(name);
static struct {
    FUNCTIONS(MEMBER)
    bool is_loaded;
} pq;

static void load_library(void) {
    void *library = dlopen("libpq.so.5", RTLD_NOW);
    pq.is_loaded = library != NULL;
#define FIND(name) pq.is_loaded = pq.is_loaded && (*(void **)&pq.name = dlsym(library, "PQ" #name));
    FUNCTIONS(FIND)
}

/* Sends what is left to send, and reads until a result is whole. */
static bool await_result(database *db) {
    PGconn *connection = db->connection;
    for (double end = api_now() + PATIENCE_SECONDS;;) {
        int unsent = pq.flush(connection);
        if (unsent == 0 && !pq.isBusy(connection))
            return true;
        struct pollfd watched = {.fd = pq.socket(connection), .events = (short)(POLLIN | (unsent ? POLLOUT : 0))};
        double left = end - api_now();
        int ready = unsent < 0 || left <= 0 ? 0 : poll(&watched, 1, (int)(1e3 * left));
        if (ready < 0 && errno == EINTR)
            continue;
        if (ready <= 0 || !pq.consumeInput(connection)) {
            db_fail(db, DB_BROKEN, *pq.errorMessage(connection) ? pq.errorMessage(connection) : "it does not answer");
            return false;
        }
    }
}

static db_value column(const PGresult *result, int k) {
    uint64_t number;
    if (pq.getisnull(result, 0, k))
        return db_text(NULL);
    if (pq.ftype(result, k) != NUMBER_TYPE)
        return db_bytes((api_span){pq.getvalue(result, 0, k), (size_t)pq.getlength(result, 0, k)});
    memcpy(&number, pq.getvalue(result, 0, k), sizeof number);
    return db_number((int64_t)be64toh(number));
}

static void take_result(database *db, const PGresult *result) {
    static const char DISK_FULL[] = "53100";
    ExecStatusType status = pq.resultStatus(result);
    if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK) {
        const char *code = pq.resultErrorField(result, PG_DIAG_SQLSTATE);
        db_fail(db, code && strcmp(code, DISK_FULL) == 0 ? DB_FULL : DB_BROKEN, pq.errorMessage(db->connection));
    }
    for (int k = 0; pq.ntuples(result) > 0 && k < pq.nfields(result); k++)
        db_add_to_row(db, column(result, k));
}

static void run(database *db, const char *sql, const db_value *parameters, int count) {
    Oid types[DB_MOST_VALUES];
    const char *values[DB_MOST_VALUES];
    int lengths[DB_MOST_VALUES], formats[DB_MOST_VALUES];
    uint64_t numbers[DB_MOST_VALUES];
    for (int k = 0; k < count; k++) {
        db_value v = parameters[k];
        numbers[k] = htobe64((uint64_t)v.number);
        types[k] = v.type == DB_NUMBER ? NUMBER_TYPE : v.type == DB_BYTES ? BYTES_TYPE : TEXT_TYPE;
        values[k] = v.type == DB_NUMBER ? (const char *)&numbers[k] : v.bytes.data;
        lengths[k] = (int)(v.type == DB_NUMBER ? sizeof *numbers : v.bytes.size);
        formats[k] = BINARY;
    }
    if (!pq.sendQueryParams(db->connection, sql, count, types, values, lengths, formats, BINARY))
        db_fail(db, DB_BROKEN, pq.errorMessage(db->connection));
    for (PGresult *result; db->state == DB_WORKS && await_result(db) && (result = pq.getResult(db->connection));) {
        take_result(db, result);
        pq.clear(result);
    }
}

static void ignore_notice(void *user, const char *message) {
    (void)user;
    (void)message;
}

/* libpq's complaint about a URL quotes it, password and all. */
static bool is_well_formed(const char *url) {
    PQconninfoOption *options = pq.conninfoParse(url, NULL);
    pq.conninfoFree(options);
    return options != NULL;
}

/* The settings before the URL are defaults that it may override. A replica that is lost must not keep its locks, and
 * a commit must be on disk whatever the database's own default is. */
static void connect_to(database *db, const char *url, bool may_create) {
    static const char *const NAMES[] = {"connect_timeout", "application_name", "client_encoding", "dbname", NULL};
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)may_create;
    pthread_once(&once, load_library);
    if (!pq.is_loaded || !is_well_formed(url)) {
        db_fail(db, DB_BROKEN, pq.is_loaded ? "its URL cannot be read" : "libpq.so.5 is missing; install libpq5");
        return;
    }
    db->connection = pq.connectdbParams(NAMES, (const char *[]){"3", "eigenserve", "UTF8", url, NULL}, true);
    if (pq.status(db->connection) != CONNECTION_OK || pq.setnonblocking(db->connection, true) != 0) {
        db_fail(db, DB_BROKEN, pq.errorMessage(db->connection));
        return;
    }
    pq.setNoticeProcessor(db->connection, ignore_notice, NULL);
    db_run(db, "SET idle_in_transaction_session_timeout = '15s'", NULL, 0);
    db_run(db,
           "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'",
           NULL, 0);
}

/* A server says nothing to an idle connection but that it is closing it. */
static bool is_alive(database *db) {
    return poll(&(struct pollfd){.fd = pq.socket(db->connection), .events = POLLIN}, 1, 0) == 0;
}

static void disconnect(database *db) {
    pq.finish(db->connection);
}

const db_dialect POSTGRES_DIALECT = {
    .begin = "BEGIN ISOLATION LEVEL READ COMMITTED",
    .now = "CAST(extract(epoch FROM statement_timestamp()) * 1000 AS bigint)",
    .skip = "FOR UPDATE SKIP LOCKED",
    .tables = "(SELECT tablename AS name FROM pg_tables WHERE schemaname = ANY (current_schemas(false))) AS tables",
    .take_turns = "SELECT pg_advisory_xact_lock(hashtext('eigenserve'))",
    .parameter = '$',
    .open = connect_to,
    .is_alive = is_alive,
    .run = run,
    .close = disconnect};
