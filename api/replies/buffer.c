#include "api/replies/buffer.h"

#include "api/numbers.h"

#include <stdarg.h>
#include <stdio.h>

void api_buffer_enlarge(api_buffer *out, size_t extra) {
    size_t capacity = API_MAX(out->size + extra + 4096, 2 * out->capacity);
    char *data = api_alloc_in(out->call, out->call->kept, capacity, 1);
    if (out->data)
        memcpy(data, out->data, out->size);
    eig_arena_free(out->call->kept, out->data);
    out->data = data;
    out->capacity = capacity;
}

void api_printf(api_buffer *out, const char *format, ...) {
    for (size_t room = 128;;) {
        char *place = api_reserve(out, room);
        va_list arguments;
        va_start(arguments, format);
        size_t length = (size_t)vsnprintf(place, room, format, arguments);
        va_end(arguments);
        if (length < room) {
            out->size += length;
            return;
        }
        room = length + 1;
    }
}

void api_put_double(api_buffer *out, double value, const char *otherwise) {
    if (!isfinite(value)) {
        api_put(out, otherwise);
        return;
    }
    char *place = api_reserve(out, API_DOUBLE_ROOM);
    out->size += (size_t)(api_write_double(value, place) - place);
}

void api_put_integer(api_buffer *out, long value) {
    char *place = api_reserve(out, API_INTEGER_ROOM);
    out->size += (size_t)(api_write_integer(value, place) - place);
}

bool api_has_imaginary(eig_array a, int first, int count) {
    for (int j = first; a.is_complex && j < first + count; j++)
        for (int i = 0; i < a.rows; i++)
            if (cimag(api_element(a, (size_t)i, (size_t)j)) != 0)
                return true;
    return false;
}
