#include "api/replies/trace.h"

#include "api/replies/json.h"

enum { DEFAULT_STEPS = 1000 };

static void keep_array(api_call *call, eig_array *a) {
    size_t size = (size_t)a->rows * (size_t)a->columns * (a->is_complex ? sizeof(eig_complex) : sizeof(double));
    a->values = memcpy(api_alloc_in(call, call->kept, size, 1), a->values, size);
}

static void free_arrays(api_call *call, const eig_step *step) {
    if (step->vector.values)
        eig_arena_free(call->kept, step->vector.values);
    if (step->matrix.values)
        eig_arena_free(call->kept, step->matrix.values);
}

static void keep(api_trace *t, const eig_step *step) {
    eig_step *slot;
    if (t->total < t->limit) {
        t->steps = api_grow(t->call, t->call->kept, t->steps, &t->capacity, t->total + 1, sizeof *step);
        slot = &t->steps[t->total];
    } else {
        slot = &t->steps[api_trace_head(t) + t->ring];
        t->ring = api_trace_head(t) + t->ring + 1 == t->limit ? 0 : t->ring + 1;
        free_arrays(t->call, slot);
    }
    t->total++;
    *slot = *step;
    if (slot->vector.values)
        keep_array(t->call, &slot->vector);
    if (slot->matrix.values)
        keep_array(t->call, &slot->matrix);
}

static bool monitor(void *user, const eig_event *event) {
    api_trace *t = user;
    const api_host *host = &t->call->request->host;
    if (event->kind != EIG_EVENT_STEP)
        return !host->proceed || host->proceed(host->user, event);
    keep(t, event->step);
    if (!api_is_stream(t->format) || !host->stream)
        return true;
    t->event.size = 0;
    api_json_open(&t->event, t->format, "step");
    api_json_step(&t->event, event->step);
    api_json_close(&t->event, t->format);
    return host->stream(host->user, t->event.data, t->event.size);
}

void api_trace_attach(api_trace *trace, api_call *call, api_format format, int max_steps, eig_options *options) {
    *trace = (api_trace){.call = call, .format = format, .limit = (size_t)(max_steps ? max_steps : DEFAULT_STEPS)};
    trace->event.call = call;
    options->monitor = monitor;
    options->monitor_user = trace;
}

void api_trace_free(api_trace *trace) {
    for (size_t k = 0; k < api_trace_kept(trace); k++)
        free_arrays(trace->call, &trace->steps[k]);
    eig_arena_free(trace->call->kept, trace->steps);
    eig_arena_free(trace->call->kept, trace->event.data);
}

const eig_step *api_trace_step(const api_trace *trace, size_t index) {
    size_t head = api_trace_head(trace);
    return &trace->steps[index < head ? index : head + (index - head + trace->ring) % (trace->limit - head)];
}

void api_json_trace(api_buffer *out, const api_trace *trace) {
    api_json_raw(out, "trace", "{");
    api_json_integer(out, "total", (long)trace->total);
    api_json_bool(out, "truncated", trace->total > trace->limit);
    api_json_raw(out, "steps", "[");
    for (size_t k = 0; k < api_trace_kept(trace); k++) {
        api_json_raw(out, NULL, "{");
        api_json_step(out, api_trace_step(trace, k));
        api_put(out, "}");
    }
    api_put(out, "]}");
}
