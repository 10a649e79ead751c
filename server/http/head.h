/* What the head of a request says, and what can be refused from it alone (RFC 9110 and RFC 9112). */
#ifndef SERVER_HTTP_HEAD_H
#define SERVER_HTTP_HEAD_H

#include "server/http/exchange.h"

/* The path of a request's target, which a client may send in absolute form, as it would to a proxy. */
const char *head_path(const char *target);

/* `version` is that of the request line. */
api_problem head_check(exchange *x, const char *path, const char *version);

/* Copies the headers and the query that the work needs into x->request. Returns false if there is no memory. */
bool head_copy(exchange *x);

api_problem body_too_large(const exchange *x);
api_problem queue_full(const exchange *x);

#endif
