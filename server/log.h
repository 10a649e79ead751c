/* One line for each request, on standard error. No line holds a query or any of a body. */
#ifndef SERVER_LOG_H
#define SERVER_LOG_H

#include "server/http/exchange.h"

void log_request(log_style style, exchange *x, double seconds);
/* The message is the server's own, and has no quotes. A warning is shown even when the log is off. */
void log_notice(log_style style, const char *level, const char *message);
/* A fault of the server's own, which is logged in any style. The detail must need no escapes. */
void log_failure(log_style style, const exchange *x, const api_problem *problem);

/* For the words of another program, in a message. */
static inline char log_plain_character(char c) {
    return (char)(c == '"' ? '\'' : c < ' ' || c > '~' || c == '\\' ? '?' : c);
}

#endif
