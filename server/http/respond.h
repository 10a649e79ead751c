/* Responses, with the headers that they share. Each function returns what libmicrohttpd's handler should. */
#ifndef SERVER_HTTP_RESPOND_H
#define SERVER_HTTP_RESPOND_H

#include "server/http/routes.h"

enum MHD_Result respond_with_problem(exchange *x, const api_problem *problem);
/* libmicrohttpd takes no response until an upload has ended, so this one goes to the socket directly. The connection
 * must then be closed without another. */
void respond_during_upload(exchange *x, const api_problem *problem);
enum MHD_Result respond_with_page(exchange *x);
enum MHD_Result respond_to_options(exchange *x);
/* The answer to work or to an errand; or the start of its stream, if events are waiting. */
enum MHD_Result respond_with_answer(exchange *x, bool streaming);

#endif
