/* The answers to errands. Each function answers the exchange. */
#ifndef SERVER_JOBS_ANSWERS_H
#define SERVER_JOBS_ANSWERS_H

#include "server/jobs/errand.h"

/* The job itself, as JSON or as the last event of a stream. */
void answer_with_job(exchange *x, const job *found, int status);

/* What the plain request would have got. That of a job which is done has been read into x->body. */
void answer_with_result(exchange *x, const job *found);

void answer_with_nothing(exchange *x);

#endif
