/* The tables of the job store, and their version. */
#ifndef SERVER_JOBS_SCHEMA_H
#define SERVER_JOBS_SCHEMA_H

#include "server/jobs/database.h"

/* Makes the tables, or brings them up to date. It fails with DB_TOO_NEW if a later release has been at them. */
void schema_prepare(database *db);

/* The same failure, for a version that was read from the store later on. */
void schema_check(database *db, int64_t version);

#endif
