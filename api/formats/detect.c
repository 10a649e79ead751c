/* Which reader takes a file. The content decides, because curl labels everything as a form. */
#include "api/formats/encoding.h"
#include "api/formats/formats.h"

#include <stdio.h>

typedef struct {
    api_span text;
    eig_matrix matrix;
} reading;

static void read_as_json(api_call *call, void *argument) {
    reading *r = argument;
    api_json json = api_json_over(call, r->text);
    api_json whole = json;
    api_json_value(&whole);
    api_json_finish(&whole);
    r->matrix = api_read_json_matrix(&json);
}

static void read_by_lines(api_call *call, void *argument) {
    reading *r = argument;
    r->matrix = api_is_matrix_market(r->text) ? api_read_matrix_market(call, r->text)
                : api_is_literal(r->text)     ? api_read_literal(call, r->text)
                                              : api_read_table(call, r->text);
}

/* curl -d @file removes the line ends, and says that the body is a form. */
static bool lost_its_line_ends(const api_call *call, api_span text) {
    const char *type = call->request->content_type;
    return type && api_starts_with(api_span_of(type), "application/x-www-form-urlencoded") &&
           text.size + 3 >= call->request->body.size && !memchr(text.data, '\n', text.size) &&
           !memchr(text.data, '\r', text.size) && !memmem(text.data, text.size, "[[", 2);
}

eig_matrix api_read_text(api_call *call, api_span text) {
    api_span outer = call->text, trimmed = api_trim(text);
    reading r = {.text = call->text = text};
    if (trimmed.size == 0)
        api_fail(call, API_INVALID_MATRIX, "The matrix is empty.");
    api_span inner = api_trim(api_between(trimmed.data + 1, api_end(trimmed)));
    bool object = *trimmed.data == '{' && api_starts_with(inner, "\"");
    bool rows = *trimmed.data == '[' && api_starts_with(inner, "[");
    size_t mark = eig_arena_mark(call->arena), pointer_length = strlen(call->pointer);

    if ((object || rows) && !api_try(call, read_as_json, &r)) {
        /* Nested brackets that are not JSON may be what NumPy prints. */
        if (object || call->problem.code != API_MALFORMED || memchr(text.data, '"', text.size))
            api_raise(call, &call->problem);
        eig_arena_release(call->arena, mark);
        call->pointer[pointer_length] = '\0';
    }
    if (!r.matrix.values && !api_try(call, read_by_lines, &r)) {
        size_t used = strlen(call->problem.detail);
        if (lost_its_line_ends(call, text))
            snprintf(
                call->problem.detail + used, sizeof call->problem.detail - used,
                " If the body came from a file of several lines, curl -d has joined them: use --data-binary @FILE.");
        api_raise(call, &call->problem);
    }
    call->text = outer;
    return r.matrix;
}

eig_matrix api_read_file(api_call *call, api_span bytes) {
    bytes = api_gunzip(call, bytes);
    if (!api_is_npy(bytes))
        return api_read_text(call, api_decode_text(call, bytes));
    api_npy npy = api_open_npy(call, bytes);
    if (npy.stacked)
        api_fail(call, API_INVALID_MATRIX, "This .npy holds a stack of %zu matrices. Post it to /v1/eigen/batch.",
                 npy.count);
    return api_npy_matrix(call, &npy, 0);
}
