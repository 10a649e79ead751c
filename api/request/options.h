/* The fields of a request. One table serves JSON, the query, forms and the command line. */
#ifndef API_OPTIONS_H
#define API_OPTIONS_H

#include "api/call.h"

/* A matrix or vector that has been located but not yet read: a JSON value within `document`, or else a file. */
typedef struct {
    api_span bytes, document;
} api_source;

typedef struct {
    api_source *items;
    size_t count, capacity;
} api_sources;

enum { API_LONGEST_NAME = 256 };

typedef struct {
    eig_options core; /* its method and variant point at the next two */
    char method[48], variant[48];
    int max_trace_steps;
    double timeout;
    api_format format;
    eig_form form;
    enum { API_BUILTIN = 1, API_SLEPC } engine;
    api_reading how;
    char variable[API_LONGEST_NAME], b_variable[API_LONGEST_NAME];

    char axes[4]; /* the letters of the directions, if they were given so */

    api_source matrix, b, start, points, directions;
    api_sources polynomial, matrices, nonlinear, functions;
    uint64_t given; /* one bit a row of the table */
} api_fields;

static inline bool api_wants_exact(const api_fields *fields) {
    return fields->core.exact || fields->core.digits || fields->form == EIG_JORDAN;
}

/* Sets a field from text, or from a JSON value within call->text. Refuses a name that the route does not know, a bad
 * value, and a second value that differs from the first. */
void api_set_field(api_call *call, api_fields *fields, api_span name, api_span text);
void api_set_json_field(api_call *call, api_fields *fields, api_span name, api_span json);

#endif
