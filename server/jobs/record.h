/* A request as the store keeps it. Its head is a list of netstrings, such as `9:/v1/eigen,`: the path, the
 * Content-Type, Accept, and the name and the value of each parameter of the query. A header that is absent is empty. */
#ifndef SERVER_JOBS_RECORD_H
#define SERVER_JOBS_RECORD_H

#include "server/jobs/store.h"

/* To be freed; without data if there is no memory. */
api_span record_head(const char *path, const api_request *request);

/* Sets all but the body, the limits and the host. Returns the memory that they lie in, to be freed; or NULL if there is
 * none, or the head is damaged. */
void *record_parse(api_span head, api_request *request);

/* SHA-256, in hexadecimal. That of a request leaves out a form's boundary, which a client draws anew for each try. */
void record_hash(const char *text, char out[JOB_HASH_SIZE]);
void record_digest(const char *path, const api_request *request, char out[JOB_HASH_SIZE]);

/* 128 random bits. Returns false if the system has none. */
bool record_new_id(char out[JOB_ID_SIZE]);

#endif
