/* From a request's query and body to its fields. */
#ifndef API_REQUEST_H
#define API_REQUEST_H

#include "api/request/options.h"

/* Reads all options and locates the matrices, which are read afterwards, when the options say how. */
void api_read_fields(api_call *call, api_fields *fields);

/* A vector that was not given is absent. */
eig_array api_read_vector(api_call *call, const char *field, api_source source);

/* Adds to call->problem, if the way that the body was sent may be its cause. */
void api_explain_damage(api_call *call);

#endif
