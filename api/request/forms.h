/* Bodies that hold several named fields. Each function calls `take` for each field, in order. */
#ifndef API_FORMS_H
#define API_FORMS_H

#include "api/call.h"

typedef void api_field_taker(api_call *call, void *user, api_span name, api_span value);

/* multipart/form-data (RFC 7578). Values lie in the body itself. */
void api_read_multipart(api_call *call, api_span content_type, api_span body, api_field_taker *take, void *user);

/* name=value&name=value. curl labels any body as this, so only one with a field for the matrix is taken for it. */
bool api_is_urlencoded(api_span body);
void api_read_urlencoded(api_call *call, api_span body, api_field_taker *take, void *user);

#endif
