/* The matrices of a request: each read, completed as the options say, and matched with the others. What was found
 * beside the numbers is left in call->found. */
#ifndef API_MATRICES_H
#define API_MATRICES_H

#include "api/formats/file.h"
#include "api/request/options.h"

eig_problem api_read_problem(api_call *call, const api_fields *fields);

/* For a batch, in which call->pointer is at the item: one of its list, or one that has been taken from its stack. */
eig_matrix api_read_item(api_call *call, const api_fields *fields, api_source source);
eig_matrix api_finish_item(api_call *call, api_file file);

#endif
