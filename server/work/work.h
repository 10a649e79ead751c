/* Running a request through the api, under its budget and its deadline. */
#ifndef SERVER_WORK_WORK_H
#define SERVER_WORK_WORK_H

#include "server/http/exchange.h"

/* Only bodies up to this size are tried in place. */
enum { SMALL_BODY = 32 << 10 };

/* Answers the request on the calling event thread, if it turns out to need no more than a few milliseconds and a few
 * megabytes; else returns false. A hand-off would cost more than such a solve, and could leave it behind long ones. */
bool work_in_place(exchange *x);

/* What so many operations take if all goes well. */
double work_least_seconds(const config *c, double flops);

/* The refusals of work that cannot meet its deadline, and of work that has not. `flag` sets the `longest` timeout. */
api_problem work_hopeless(double least_seconds, double timeout, const char *flag);
api_problem work_overdue(double timeout, const char *flag, double longest);

/* What the other workers can do for a request. */
typedef struct work_help {
    eig_help pieces;
    void *user;
    int (*spare_workers)(void *user); /* how many the request may have just now */
} work_help;

/* Does the work on a worker, or if it turns out heavy in a child process of that worker, and returns the answer. */
api_reply work_on_worker(exchange *x, const work_help *help);

#endif
