#include "api/request/request.h"

#include "api/formats/builder.h"
#include "api/formats/encoding.h"
#include "api/formats/entry.h"
#include "api/formats/formats.h"
#include "api/formats/packing/unpack.h"
#include "api/numbers.h"
#include "api/request/forms.h"

#include <stdio.h>

static void take_field(api_call *call, void *fields, api_span name, api_span value) {
    api_set_field(call, fields, name, value);
}

/* A request is an object whose first member is not one of a matrix. Mathematica's braces hold no names. */
static bool is_envelope(api_call *call, api_span text) {
    api_json json = api_json_over(call, text);
    if (api_json_peek(&json) != '{')
        return false;
    json.at++;
    if (api_json_peek(&json) != '"')
        return api_json_peek(&json) != '{';
    if (api_is_frame(api_json_over(call, text)))
        return api_find(text, "\"matrix\"") || api_find(text, "\"matrix_polynomial\"") ||
               api_find(text, "\"matrices\"") || api_find(text, "\"nonlinear\"");
    return !api_is_matrix_member(api_json_string(&json)) || api_find(text, "\"matrix\"");
}

static void read_envelope(api_call *call, api_span text, api_fields *fields) {
    api_json json = api_json_over(call, text);
    api_span name;
    for (size_t k = 0; api_json_member(&json, k, &name); k++) {
        api_set_json_field(call, fields, name, api_json_value(&json));
        api_point_at(call, NULL);
    }
    api_json_finish(&json);
}

static void read_body(api_call *call, api_fields *fields) {
    const api_request *request = call->request;
    api_span type = api_span_of(request->content_type ? request->content_type : "");
    api_span body = api_unpack(call, request->body),
             main = api_span_of(request->route == API_BATCH ? "matrices" : "matrix");
    if (api_starts_with(type, "multipart/")) {
        api_read_multipart(call, type, body, take_field, fields);
        return;
    }
    if (api_is_binary(body)) {
        api_set_field(call, fields, main, body);
        return;
    }
    call->text = body = api_decode_text(call, body);
    api_refuse_foreign_text(call, body);
    if (api_trim(body).size == 0) {
        if (!fields->matrix.bytes.data && !fields->polynomial.count && !fields->nonlinear.count &&
            !fields->matrices.count)
            api_fail(call, API_MALFORMED, "The body is empty. Post a matrix, as in {\"matrix\": [[2, 1], [1, 3]]}.");
    } else if (is_envelope(call, body)) {
        read_envelope(call, body, fields);
    } else if (api_is_urlencoded(body)) {
        api_read_urlencoded(call, body, take_field, fields);
    } else if (request->route == API_BATCH) {
        api_json json = api_json_over(call, body);
        api_span list = api_json_value(&json);
        api_json_finish(&json);
        api_set_json_field(call, fields, main, list);
    } else {
        api_set_field(call, fields, main, body);
    }
}

void api_read_fields(api_call *call, api_fields *fields) {
    const api_request *request = call->request;
    for (size_t k = 0; k < request->parameter_count; k++)
        api_set_field(call, fields, request->parameters[k].name, request->parameters[k].value);
    api_point_at(call, NULL);
    read_body(call, fields);

    api_point_at(call, "max_trace_steps");
    if (fields->max_trace_steps > API_MAX_TRACE_STEPS)
        api_fail(call, API_TRACE_LIMIT, "max_trace_steps is limited to %d. A stream carries every step.",
                 API_MAX_TRACE_STEPS);
    api_point_at(call, NULL);
    fields->core.method = *fields->method ? fields->method : NULL;
    fields->core.variant = *fields->variant ? fields->variant : NULL;
    fields->core.max_order = request->limits->max_order;
    fields->core.simd = request->limits->simd;
    call->how = fields->how;
    call->how.keep_literals = strcmp(fields->method, "charpoly") == 0 || api_wants_exact(fields);
    if (fields->timeout > 0 && request->host.set_timeout)
        request->host.set_timeout(request->host.user, fields->timeout);
}

/* curl -d @file removes line ends and zero bytes, and says that the body is a form. Brackets survive that. */
static bool may_have_lost_bytes(const api_call *call) {
    const api_request *request = call->request;
    api_span body = request->body, type = api_span_of(request->content_type ? request->content_type : "");
    if (!api_starts_with(type, "application/x-www-form-urlencoded") || body.size == 0 ||
        memchr(body.data, '\n', body.size) || memchr(body.data, '\r', body.size) || memchr(body.data, '\0', body.size))
        return false;
    bool is_bracketed = api_is_one_of(*body.data, "[{(") || api_is_one_of(api_end(body)[-1], "]});'");
    bool is_word = !api_find(body, " ") && !api_find(body, ",") && api_is_letter(*body.data) && body.size < 100;
    return !is_bracketed && !is_word && !api_is_urlencoded(body) && !api_is_literal(body) && !api_is_latex(body) &&
           !api_is_r(body);
}

void api_explain_damage(api_call *call) {
    api_problem *p = &call->problem;
    size_t used = strlen(p->detail);
    bool is_of_reading = call->found.input_count == 0 &&
                         (p->code == API_MALFORMED || p->code == API_INVALID_MATRIX || p->code == API_AMBIGUOUS);
    if (is_of_reading && may_have_lost_bytes(call))
        snprintf(p->detail + used, sizeof p->detail - used,
                 " If the body came from a file by curl -d, that has removed its line ends: use --data-binary @FILE.");
}

static eig_array read_text_vector(api_call *call, api_span text) {
    api_numbers numbers = {0};
    api_entry entry;
    api_numbers_reserve(call, &numbers, 1);
    for (api_span rest = call->text = text; rest.size > 0;) {
        api_span word = api_split(&rest, "[],; \t\r\n");
        if (word.size > 0) {
            api_read_expression(call, word, &entry);
            api_numbers_add(call, &numbers, entry.value);
        }
        api_tick(call, word.size + 1);
    }
    return (eig_array){(int)API_MIN(numbers.count, INT32_MAX), 1, numbers.is_complex, numbers.values};
}

eig_array api_read_vector(api_call *call, const char *field, api_source source) {
    if (!source.bytes.data)
        return (eig_array){0};
    api_point_at(call, field);
    if (!source.document.data) {
        source.bytes = source.document = api_decode_text(call, source.bytes);
        bool is_json = memchr(source.bytes.data, '"', source.bytes.size) != NULL;
        if (!is_json)
            return read_text_vector(call, source.bytes);
    }
    call->text = source.document;
    api_json json = api_json_over(call, source.bytes);
    return api_json_peek(&json) == '"' ? read_text_vector(call, api_json_string(&json)) : api_read_json_vector(&json);
}

static double timeout_within(api_span text) {
    const char *found = memmem(text.data, text.size, "\"timeout\"", strlen("\"timeout\""));
    const char *at = found ? found + strlen("\"timeout\"") : api_end(text);
    while (at < api_end(text) && (api_is_space(*at) || *at == ':'))
        at++;
    double seconds = 0;
    const char *end = api_read_double(at, api_end(text), &seconds);
    return end && end < api_end(text) ? seconds : 0;
}

double api_peek_timeout(const api_request *request) {
    enum { GLANCE = 4096 };
    double seconds = 0;
    for (const api_parameter *p = request->parameters; p && p < request->parameters + request->parameter_count; p++)
        if (api_equals(p->name, "timeout") &&
            api_read_double(p->value.data, api_end(p->value), &seconds) == api_end(p->value))
            return seconds > 0 ? seconds : 0;
    size_t size = API_MIN(request->body.size, GLANCE);
    seconds = timeout_within((api_span){request->body.data, size});
    seconds = seconds > 0 ? seconds : timeout_within((api_span){api_end(request->body) - size, size});
    return seconds > 0 ? seconds : 0;
}
