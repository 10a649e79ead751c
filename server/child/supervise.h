/* A request in a child process, as its worker sees it. */
#ifndef SERVER_CHILD_SUPERVISE_H
#define SERVER_CHILD_SUPERVISE_H

#include "server/config.h"

typedef enum {
    CHILD_FINISHED,
    CHILD_STOPPED, /* by us: for a deadline, a hang-up or the memory budget */
    CHILD_CRASHED, /* or it was killed by another, or could not be started */
    CHILD_FATE_COUNT
} child_fate;

typedef struct {
    const config *config;
    int (*helpers)(void *user); /* how many threads it may add just now */
    void *user;
} child_settings;

/* Does what api_handle does, with the same calls on request->host, which must have them all. What is
 * resident in the child is taken from the host's budget, and the child is killed as soon as the host says no.
 *
 * The body's content is lost. The bytes of the reply's body stay taken from the budget. */
child_fate child_handle(const api_request *request, child_settings settings, api_reply *reply);

#endif
