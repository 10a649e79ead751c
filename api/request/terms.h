/* The terms of a nonlinear problem: objects with a matrix and a function, or two lists side by side. */
#ifndef API_TERMS_H
#define API_TERMS_H

#include "api/request/options.h"

typedef struct {
    api_source matrix; /* without bytes for the identity */
    const char *function;
} api_term;

/* One for each item of fields->nonlinear. The functions have been checked. */
const api_term *api_locate_terms(api_call *call, const api_fields *fields);

void api_point_at_term(api_call *call, size_t index, const char *member);

#endif
