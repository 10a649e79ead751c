/* Responses, with the headers that they share. Each function returns what libmicrohttpd's handler should. */
#ifndef SERVER_RESPOND_H
#define SERVER_RESPOND_H

#include "server/routes.h"

enum MHD_Result respond_with_problem(exchange *x, const api_problem *problem);
enum MHD_Result respond_with_page(exchange *x);
enum MHD_Result respond_to_options(exchange *x);
/* The answer to a POST; or the start of its stream, if events are waiting. */
enum MHD_Result respond_with_answer(exchange *x, bool streaming);

static inline const char *request_header(const exchange *x, const char *name) {
    return MHD_lookup_connection_value(x->connection, MHD_HEADER_KIND, name);
}

#endif
