/* The api's monitor: it keeps the first and the last steps, sends each to a stream, and asks the host whether to go on.
 */
#ifndef API_TRACE_H
#define API_TRACE_H

#include "api/replies/buffer.h"

typedef struct {
    api_call *call;
    api_format format;
    size_t limit, total;
    eig_step *steps; /* the first half in order; then, once the limit is reached, a ring */
    size_t capacity, ring;
    api_buffer event;
} api_trace;

/* Starts a trace that keeps `max_steps` (0 for the default), and makes it the monitor of `options`. */
void api_trace_attach(api_trace *trace, api_call *call, api_format format, int max_steps, eig_options *options);
void api_trace_free(api_trace *trace);

static inline size_t api_trace_kept(const api_trace *trace) {
    return API_MIN(trace->total, trace->limit);
}

/* How many of the kept steps come before those that were dropped. */
static inline size_t api_trace_head(const api_trace *trace) {
    return trace->limit / 2;
}

const eig_step *api_trace_step(const api_trace *trace, size_t index);
/* The member `trace` of a JSON object that is open. */
void api_json_trace(api_buffer *out, const api_trace *trace);

#endif
