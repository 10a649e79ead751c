#include "server/jobs/store.h"

#include "server/jobs/schema.h"

#include <stdio.h>

enum {
    PIECE_SIZE = 1 << 20,
    BYTES_OF_A_ROW = 1024,     /* what a job counts for beside its head and its pieces */
    LEASE_MILLISECONDS = 15000 /* it is renewed each second, and outlasts the restart of a database */
};

static const char *const STATUSES[] = {"queued", "running", "done", "failed", "cancelled"};

const char *job_status_name(job_status status) {
    return STATUSES[status];
}

static db_value milliseconds(double seconds) {
    return db_number((int64_t)(1e3 * seconds));
}

static void begin(database *db) {
    db_run(db, db->dialect->begin, NULL, 0);
}

/* Every transaction takes the row with the sum last of all, so none can wait for another in a circle. */
static void commit(database *db, int64_t more_bytes) {
    if (more_bytes != 0)
        DB_RUN(db, "UPDATE eigenserve_store SET bytes = bytes + $1", db_number(more_bytes));
    db_run(db, "COMMIT", NULL, 0);
}

#define JOB_COLUMNS "id, digest, status, attempts, millionths, created, expires, reply_type, reply_size, error"
#define HAS_NOT_EXPIRED "(expires IS NULL OR expires > {now})"

static void take_job(const database *db, job *found) {
    const db_value *row = db->row;
    *found = (job){.attempts = (int)row[3].number,
                   .fraction = (double)row[4].number / 1e6,
                   .created = row[5].number,
                   .expires = row[6].number,
                   .reply_size = (size_t)row[8].number};
    snprintf(found->id, sizeof found->id, "%s", row[0].bytes.data);
    snprintf(found->digest, sizeof found->digest, "%s", row[1].bytes.data);
    snprintf(found->reply_type, sizeof found->reply_type, "%s", row[7].bytes.data);
    snprintf(found->error, sizeof found->error, "%s", row[9].bytes.data);
    while (found->status < JOB_CANCELLED && strcmp(row[2].bytes.data, STATUSES[found->status]) != 0)
        found->status++;
}

bool store_find(database *db, const char *id, const char *owner, job *found) {
    bool exists =
        DB_RUN(db, "SELECT " JOB_COLUMNS " FROM eigenserve_jobs WHERE id = $1 AND owner = $2 AND " HAS_NOT_EXPIRED,
               db_text(id), db_text(owner));
    if (exists)
        take_job(db, found);
    return exists;
}

static bool find_by_key(database *db, const job_request *r, job *found) {
    bool exists = r->idempotency_key &&
                  DB_RUN(db,
                         "SELECT " JOB_COLUMNS
                         " FROM eigenserve_jobs WHERE owner = $1 AND idempotency_key = $2 AND " HAS_NOT_EXPIRED,
                         db_text(r->owner), db_text(r->idempotency_key));
    if (exists)
        take_job(db, found);
    return exists;
}

static void write_pieces(database *db, const char *id, job_part part, api_span bytes) {
    for (size_t at = 0; at < bytes.size; at += PIECE_SIZE) {
        api_span piece = {bytes.data + at, bytes.size - at < PIECE_SIZE ? bytes.size - at : PIECE_SIZE};
        DB_RUN(db, "INSERT INTO eigenserve_pieces VALUES ($1, $2, $3, $4)", db_text(id), db_number(part),
               db_number((int64_t)at), db_bytes(piece));
    }
}

/* Returns false if another has taken its key meanwhile. That of a job which has expired is free. */
static bool insert_job(database *db, const job_request *r, int64_t bytes, job *added) {
    if (r->idempotency_key)
        DB_RUN(db,
               "UPDATE eigenserve_jobs SET idempotency_key = NULL WHERE owner = $1 AND idempotency_key = $2 AND "
               "expires <= {now}",
               db_text(r->owner), db_text(r->idempotency_key));
    bool is_new = DB_RUN(db,
                         "INSERT INTO eigenserve_jobs (id, owner, idempotency_key, digest, status, attempts, losses, "
                         "millionths, created, due, bytes, head, body_size) "
                         "VALUES ($1, $2, $3, $4, 'queued', 0, 0, 0, {now}, 0, $5, $6, $7) "
                         "ON CONFLICT DO NOTHING RETURNING " JOB_COLUMNS,
                         db_text(r->id), db_text(r->owner), db_text(r->idempotency_key), db_text(r->digest),
                         db_number(bytes), db_bytes(r->head), db_number((int64_t)r->body.size));
    if (is_new)
        take_job(db, added);
    return is_new;
}

size_t store_bytes_of(const job_request *request) {
    return BYTES_OF_A_ROW + request->head.size + request->body.size;
}

job_admission store_add(database *db, const job_request *request, size_t most_bytes, job *found) {
    int64_t bytes = (int64_t)store_bytes_of(request);
    db_value most_before = db_number((int64_t)most_bytes - bytes);
    if (find_by_key(db, request, found))
        return JOB_REPEATED;
    if (!DB_RUN(db, "SELECT 1 FROM eigenserve_store WHERE bytes <= $1", most_before))
        return JOB_HAS_NO_ROOM;
    begin(db);
    bool is_new = insert_job(db, request, bytes, found);
    if (is_new)
        write_pieces(db, request->id, JOB_BODY, request->body);
    bool is_added =
        is_new && DB_RUN(db, "UPDATE eigenserve_store SET bytes = bytes + $1 WHERE bytes <= $2 RETURNING bytes",
                         db_number(bytes), most_before);
    db_run(db, is_added ? "COMMIT" : "ROLLBACK", NULL, 0);
    return is_added ? JOB_ADDED : find_by_key(db, request, found) ? JOB_REPEATED : JOB_HAS_NO_ROOM;
}

/* Of a job that has just ended, within that transaction. */
static void drop_body(database *db, const char *id) {
    DB_RUN(db, "DELETE FROM eigenserve_pieces WHERE job = $1 AND part = $2", db_text(id), db_number(JOB_BODY));
}

bool store_cancel_or_remove(database *db, const char *id, double retention) {
    begin(db);
    bool is_cancelled = DB_RUN(db,
                               "UPDATE eigenserve_jobs SET status = 'cancelled', expires = {now} + $2, bytes = bytes - "
                               "body_size WHERE id = $1 AND expires IS NULL RETURNING body_size",
                               db_text(id), milliseconds(retention));
    bool exists = is_cancelled || DB_RUN(db, "DELETE FROM eigenserve_jobs WHERE id = $1 RETURNING bytes", db_text(id));
    int64_t freed = exists ? db->row[0].number : 0;
    if (is_cancelled)
        drop_body(db, id);
    commit(db, -freed);
    return is_cancelled;
}

bool store_read(database *db, const char *id, job_part part, size_t size, body *out, account *payer) {
    while (out->size < size) {
        bool exists = DB_RUN(db, "SELECT data FROM eigenserve_pieces WHERE job = $1 AND part = $2 AND place = $3",
                             db_text(id), db_number(part), db_number((int64_t)out->size));
        api_span piece = exists ? db->row[0].bytes : (api_span){0};
        if (piece.size == 0 || !body_append(out, payer, size, piece.data, piece.size))
            return false;
    }
    return true;
}

/* One that has had all its losses is claimed only to be ended, which is no further attempt. */
bool store_claim(database *db, job_claim *claim, api_span *head) {
    bool exists = DB_RUN(db,
                         "UPDATE eigenserve_jobs SET status = 'running', due = {now} + $1, millionths = 0, "
                         "losses = losses + CASE WHEN status = 'running' THEN 1 ELSE 0 END, "
                         "attempts = attempts + CASE WHEN status = 'running' AND losses + 1 >= $2 THEN 0 ELSE 1 END "
                         "WHERE id = (SELECT id FROM eigenserve_jobs WHERE expires IS NULL AND due <= {now} "
                         "ORDER BY created LIMIT 1 {skip}) RETURNING id, attempts, losses, body_size, head",
                         db_number(LEASE_MILLISECONDS), db_number(JOB_MOST_LOSSES));
    if (!exists)
        return false;
    const db_value *row = db->row;
    *claim =
        (job_claim){.attempt = (int)row[1].number, .losses = (int)row[2].number, .body_size = (size_t)row[3].number};
    snprintf(claim->id, sizeof claim->id, "%s", row[0].bytes.data);
    *head = row[4].bytes;
    return true;
}

#define IS_CLAIMED "id = $1 AND attempts = $2 AND status = 'running'"
#define CLAIM(claim) db_text((claim)->id), db_number((claim)->attempt)

/* A row that another transaction holds cannot be claimed either, so there is no need to wait for it. */
bool store_renew(database *db, const job_claim *claim, double fraction) {
    DB_RUN(db,
           "UPDATE eigenserve_jobs SET due = {now} + $3, millionths = $4 "
           "WHERE id = (SELECT id FROM eigenserve_jobs WHERE " IS_CLAIMED " {skip})",
           CLAIM(claim), db_number(LEASE_MILLISECONDS), db_number((int64_t)(1e6 * fraction)));
    return DB_RUN(db, "SELECT 1 FROM eigenserve_jobs WHERE " IS_CLAIMED, CLAIM(claim));
}

void store_requeue(database *db, const job_claim *claim, bool is_a_loss, double delay) {
    DB_RUN(db,
           "UPDATE eigenserve_jobs SET status = 'queued', millionths = 0, losses = losses + $3, due = {now} + $4 "
           "WHERE " IS_CLAIMED,
           CLAIM(claim), db_number(is_a_loss), milliseconds(delay));
}

void store_finish(database *db, const job_claim *claim, const api_reply *reply, double retention) {
    char error[API_PROBLEM_SIZE + 1];
    bool has_failed = reply->problem.code != API_OK;
    error[has_failed ? api_problem_json(&reply->problem, false, error) : 0] = '\0';
    int64_t more_bytes = (int64_t)(reply->body.size + strlen(error)) - (int64_t)claim->body_size;
    begin(db);
    bool holds =
        DB_RUN(db,
               "UPDATE eigenserve_jobs SET status = $3, millionths = 1000000, expires = {now} + $4, bytes = bytes "
               "+ $5, reply_type = $6, reply_size = $7, error = $8 WHERE " IS_CLAIMED " RETURNING id",
               CLAIM(claim), db_text(STATUSES[has_failed ? JOB_FAILED : JOB_DONE]), milliseconds(retention),
               db_number(more_bytes), db_text(api_content_type(has_failed ? API_NO_FORMAT : reply->format)),
               db_number((int64_t)reply->body.size), db_text(has_failed ? error : NULL));
    if (holds) {
        drop_body(db, claim->id);
        write_pieces(db, claim->id, JOB_REPLY, reply->body);
    }
    commit(db, holds ? more_bytes : 0);
}

job_census store_census(database *db) {
    if (!db_run(db,
                "SELECT count(*) FILTER (WHERE status = 'queued'), count(*) FILTER (WHERE status = 'running'), "
                "{now} - min(created) FILTER (WHERE status = 'queued'), count(*) FILTER (WHERE due <= {now}), "
                "(SELECT {now} - min(expires) FROM eigenserve_jobs WHERE expires IS NOT NULL), "
                "(SELECT bytes FROM eigenserve_store), (SELECT version FROM eigenserve_store) "
                "FROM eigenserve_jobs WHERE expires IS NULL",
                NULL, 0))
        return (job_census){0};
    const db_value *row = db->row;
    schema_check(db, row[6].number);
    return (job_census){.queued = row[0].number,
                        .running = row[1].number,
                        .bytes = row[5].number,
                        .oldest_seconds = (double)row[2].number / 1e3,
                        .has_work = row[3].number > 0 && db->state == DB_WORKS,
                        .has_expired = row[4].number > 0};
}

/* So little at a time that no lease waits long for its renewal. */
void store_sweep(database *db) {
    enum { MOST_JOBS = 1000, MOST_BYTES = 256 << 20 };
    int64_t freed = 0;
    begin(db);
    for (int k = 0; k < MOST_JOBS && freed < MOST_BYTES; k++) {
        if (!db_run(db,
                    "DELETE FROM eigenserve_jobs WHERE id = (SELECT id FROM eigenserve_jobs WHERE expires <= {now} "
                    "LIMIT 1 {skip}) RETURNING bytes",
                    NULL, 0))
            break;
        freed += db->row[0].number;
    }
    commit(db, -freed);
}
