/* What a caller may have meant by a field that does not exist. */
#ifndef API_SUGGEST_H
#define API_SUGGEST_H

#include "api/call.h"

/* Refuses the field, and names the route's nearest one. */
_Noreturn void api_refuse_field(api_call *call, api_span name);

#endif
