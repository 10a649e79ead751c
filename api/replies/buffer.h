/* A reply as it is written. */
#ifndef API_BUFFER_H
#define API_BUFFER_H

#include "api/call.h"

/* Start it as {call}. Its memory is in call->kept. */
typedef struct {
    api_call *call;
    char *data;
    size_t size, capacity;
} api_buffer;

void api_buffer_enlarge(api_buffer *out, size_t extra);

/* Makes room for `extra` more bytes, and returns where they go. */
static inline char *api_reserve(api_buffer *out, size_t extra) {
    if (!out->data || out->capacity - out->size < extra)
        api_buffer_enlarge(out, extra);
    return out->data + out->size;
}

static inline void api_put_bytes(api_buffer *out, const void *bytes, size_t size) {
    memcpy(api_reserve(out, size), bytes, size);
    out->size += size;
}

static inline void api_put(api_buffer *out, const char *text) {
    api_put_bytes(out, text, strlen(text));
}

void api_printf(api_buffer *out, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* The shortest form that reads back the same; `otherwise` for what is not finite. */
void api_put_double(api_buffer *out, double value, const char *otherwise);
void api_put_integer(api_buffer *out, long value);

static inline eig_complex api_element(eig_array a, size_t i, size_t j) {
    size_t k = j * (size_t)a.rows + i;
    return a.is_complex ? ((const eig_complex *)a.values)[k] : ((const double *)a.values)[k];
}

/* Whether any entry of the `count` columns from `first` on has an imaginary part. */
bool api_has_imaginary(eig_array a, int first, int count);

#endif
