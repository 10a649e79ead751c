/* The embedded database: one file, with a log ahead of it that is synced at each commit. */
#include "server/jobs/database.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <sqlite3.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* One writer goes at a time, and the largest body takes seconds. */
enum { PATIENCE_MILLISECONDS = 20000 };

/* SQLite does not keep the cause of a write that fails at a commit. */
static void fail(database *db, int code) {
    int cause = sqlite3_system_errno(db->connection) ? sqlite3_system_errno(db->connection) : errno;
    bool is_full =
        code == SQLITE_FULL || (code == SQLITE_IOERR && (cause == ENOSPC || cause == EDQUOT || cause == EFBIG));
    db_fail(db, is_full ? DB_FULL : DB_BROKEN, sqlite3_errmsg(db->connection));
}

static int bind(sqlite3_stmt *statement, int place, db_value v) {
    if (v.type == DB_NUMBER)
        return sqlite3_bind_int64(statement, place, v.number);
    if (v.type == DB_TEXT)
        return sqlite3_bind_text(statement, place, v.bytes.data, (int)v.bytes.size, SQLITE_STATIC);
    if (v.type == DB_BYTES)
        return sqlite3_bind_blob(statement, place, v.bytes.data, (int)v.bytes.size, SQLITE_STATIC);
    return SQLITE_OK;
}

static db_value column(sqlite3_stmt *statement, int k) {
    int type = sqlite3_column_type(statement, k);
    if (type == SQLITE_NULL || type == SQLITE_INTEGER)
        return (db_value){type == SQLITE_NULL ? DB_NULL : DB_NUMBER, .number = sqlite3_column_int64(statement, k)};
    const char *data = sqlite3_column_blob(statement, k);
    return db_bytes((api_span){data, (size_t)sqlite3_column_bytes(statement, k)});
}

static void run(database *db, const char *sql, const db_value *parameters, int count) {
    sqlite3_stmt *statement;
    errno = 0;
    int code = sqlite3_prepare_v2(db->connection, sql, -1, &statement, NULL);
    for (int k = 0; code == SQLITE_OK && k < count; k++)
        code = bind(statement, k + 1, parameters[k]);
    code = code == SQLITE_OK ? sqlite3_step(statement) : code;
    for (int k = 0; code == SQLITE_ROW && k < sqlite3_column_count(statement); k++)
        db_add_to_row(db, column(statement, k));
    while (code == SQLITE_ROW)
        code = sqlite3_step(statement);
    if (code != SQLITE_DONE)
        fail(db, code);
    sqlite3_finalize(statement);
}

/* It holds users' matrices, so the file and new folders are ours alone. Returns false with errno set. */
static bool create_file(char *path) {
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    return file >= 0 ? close(file) == 0 : errno == EEXIST;
}

/* Closing any descriptor of a file drops the process's locks on it, so no connection may open while it is being made.
 */
static bool find_file(database *db, char *path, bool may_create) {
    static pthread_mutex_t making = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&making);
    bool exists = access(path, F_OK) == 0 || (may_create && create_file(path));
    if (!exists)
        db_fail(db, !may_create ? DB_ABSENT : errno == ENOSPC ? DB_FULL : DB_BROKEN, strerrordesc_np(errno));
    pthread_mutex_unlock(&making);
    return exists;
}

/* The change to WAL does not wait for other connections as statements do. */
static void use_a_log(database *db) {
    enum { TRIES = 200 };
    int code = SQLITE_BUSY;
    for (int k = 0; k < TRIES && code == SQLITE_BUSY; k++) {
        nanosleep(&(struct timespec){.tv_nsec = k ? 10000000 : 0}, NULL);
        code = sqlite3_exec(db->connection, "PRAGMA journal_mode = WAL", NULL, NULL, NULL);
    }
    if (code != SQLITE_OK)
        fail(db, code);
}

static void open_file(database *db, const char *location, bool may_create) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s%s", *location == '/' ? "" : "./", location); /* so that :memory: is a name too */
    if (!find_file(db, path, may_create))
        return;
    sqlite3 *connection;
    int code = sqlite3_open_v2(path, &connection, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    db->connection = connection;
    if (code != SQLITE_OK) {
        fail(db, code);
        return;
    }
    sqlite3_busy_timeout(connection, PATIENCE_MILLISECONDS);
    use_a_log(db);
    db_run(db, "PRAGMA synchronous = FULL", NULL, 0);
    db_run(db, "PRAGMA foreign_keys = ON", NULL, 0);
    db_run(db, "PRAGMA temp_store = MEMORY", NULL, 0);
    db_run(db, "PRAGMA secure_delete = FAST", NULL, 0);
    db_run(db, "PRAGMA journal_size_limit = 8000000", NULL, 0);
}

/* A job that went into a file which has been deleted would be on no disk. */
static bool is_alive(database *db) {
    int has_moved = 0;
    sqlite3_file_control(db->connection, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
    return !has_moved;
}

static void close_file(database *db) {
    sqlite3_close(db->connection);
}

const db_dialect SQLITE_DIALECT = {.begin = "BEGIN IMMEDIATE",
                                   .now = "CAST((julianday('now') - 2440587.5) * 86400000 AS bigint)",
                                   .skip = "",
                                   .tables = "sqlite_master",
                                   .take_turns = "SELECT 1",
                                   .parameter = '?',
                                   .open = open_file,
                                   .is_alive = is_alive,
                                   .run = run,
                                   .close = close_file};
