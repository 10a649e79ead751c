/* Pieces of JSON replies. Numbers are written here, since jansson has neither the speed nor the shortest form. */
#ifndef API_JSON_H
#define API_JSON_H

#include "api/replies/buffer.h"

/* Begins and ends a whole reply, or in a stream an event of the given kind. */
void api_json_open(api_buffer *out, api_format format, const char *event);
void api_json_close(api_buffer *out, api_format format);

/* A comma if one is due, and then the name and its colon. With NULL, the comma alone, before an item of a list. */
static inline void api_json_next(api_buffer *out, const char *name) {
    char last = out->data[out->size - 1];
    if (last != '{' && last != '[')
        api_put(out, ",");
    if (name) {
        api_put(out, "\"");
        api_put(out, name);
        api_put(out, "\":");
    }
}

/* Each of these writes a member, or an item if `name` is NULL. */
void api_json_raw(api_buffer *out, const char *name, const char *json);
void api_json_word(api_buffer *out, const char *name, const char *word); /* ours, and needs no escapes */
void api_json_words(api_buffer *out, const char *name, const char **words, int count);
void api_json_text(api_buffer *out, const char *name, const char *text);
void api_json_number(api_buffer *out, const char *name, double value); /* null unless finite */
void api_json_integer(api_buffer *out, const char *name, long value);
void api_json_bool(api_buffer *out, const char *name, bool value);
void api_json_scalar(api_buffer *out, const char *name, eig_complex value);
void api_json_numbers(api_buffer *out, const char *name, const double *values, size_t count, size_t stride);
void api_json_matrix(api_buffer *out, const char *name, eig_array a);
void api_json_columns(api_buffer *out, const char *name, eig_array a); /* a list of {re, im}, with help */

/* The most that one column takes. */
size_t api_json_column_room(eig_array a);

/* These write members into an object that is open. */
void api_json_column(api_buffer *out, eig_array a, int j);
void api_json_step(api_buffer *out, const eig_step *step);
void api_json_exact(api_buffer *out, const eig_exact *exact);
void api_json_remarks(api_buffer *out, const eig_warning *warnings, int count); /* input, labels and warnings */

#endif
