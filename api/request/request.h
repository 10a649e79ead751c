/* From a request's query and body to its fields, and from those to matrices. */
#ifndef API_REQUEST_H
#define API_REQUEST_H

#include "api/request/options.h"

/* Reads all options and locates the matrices, which are read afterwards, when the options say how. */
void api_read_fields(api_call *call, api_fields *fields);

/* These refuse beneath call->pointer. A vector that was not given is absent. */
eig_matrix api_read_matrix(api_call *call, api_source source);
eig_array api_read_vector(api_call *call, const char *field, api_source source);

#endif
