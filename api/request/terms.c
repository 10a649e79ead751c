#include "api/request/terms.h"

#include "api/formats/encoding.h"
#include "api/formats/json/scan.h"

void api_point_at_term(api_call *call, size_t index, const char *member) {
    api_point_at(call, "nonlinear");
    api_descend_index(call, index);
    api_descend(call, api_span_of(member));
}

/* A JSON string without its quotes, and anything else as it is. */
static api_span text_of(api_call *call, api_source source) {
    if (!source.document.data)
        return api_decode_text(call, source.bytes);
    call->text = source.document;
    api_json json = api_json_over(call, source.bytes);
    return api_json_peek(&json) == '"' ? api_json_string(&json) : source.bytes;
}

static const char *checked_function(api_call *call, size_t index, api_source source) {
    api_point_at_term(call, index, "function");
    if (!source.bytes.data)
        api_fail(call, API_INVALID_OPTION, "Term %zu has no function. Give one, such as \"1\" or \"exp(-z)\".", index);
    api_span text = text_of(call, source);
    eig_syntax_error error;
    call->text = text;
    api_tick(call, 100 * text.size);
    if (!eig_check_function(text.data, text.size, &error))
        api_fail_at(call, API_INVALID_OPTION, text.data + error.offset, "in the function of term %zu, %s.", index,
                    error.reason);
    return api_copy(call, text);
}

static void take_apart(api_call *call, size_t index, api_source *matrix, api_source *function) {
    api_source whole = *matrix;
    call->text = whole.document;
    api_json json = api_json_over(call, whole.bytes);
    api_span name;
    *matrix = (api_source){0};
    for (size_t k = 0; api_json_member(&json, k, &name); k++) {
        api_source *member = api_equals(name, "matrix") ? matrix : api_equals(name, "function") ? function : NULL;
        api_point_at_term(call, index, api_copy(call, name));
        if (!member)
            api_fail(call, API_UNKNOWN_FIELD, "A term has the members matrix and function, and no \"%.*s\".",
                     API_QUOTED(name));
        if (member->bytes.data)
            api_fail(call, API_INVALID_OPTION, "Term %zu has its %.*s twice.", index, API_QUOTED(name));
        *member = (api_source){api_json_value(&json), whole.document};
    }
    api_point_at_term(call, index, "matrix");
    if (!matrix->bytes.data)
        api_fail(call, API_INVALID_MATRIX, "Term %zu has no matrix. For the identity, give \"I\".", index);
}

static bool is_identity(api_source source) {
    return api_equals(api_trim(source.bytes), source.document.data ? "\"I\"" : "I");
}

const api_term *api_locate_terms(api_call *call, const api_fields *fields) {
    const api_sources *matrices = &fields->nonlinear, *functions = &fields->functions;
    api_point_at(call, "nonlinear");
    if (matrices->count > EIG_MAX_POLYNOMIAL_TERMS)
        api_fail(call, API_INVALID_MATRIX, "A nonlinear problem has up to %d terms.", EIG_MAX_POLYNOMIAL_TERMS);
    api_point_at(call, "function");
    if (functions->count > 0 && functions->count != matrices->count)
        api_fail(call, API_INVALID_OPTION, "function is given %zu times, and nonlinear %zu. They go in pairs.",
                 functions->count, matrices->count);
    api_term *terms = API_NEW(call, api_term, matrices->count);
    for (size_t k = 0; k < matrices->count; k++) {
        api_source matrix = matrices->items[k], function = functions->count ? functions->items[k] : (api_source){0};
        if (!functions->count && matrix.document.data && *matrix.bytes.data == '{')
            take_apart(call, k, &matrix, &function);
        matrix.bytes.data = is_identity(matrix) ? NULL : matrix.bytes.data;
        terms[k] = (api_term){matrix, checked_function(call, k, function)};
    }
    return terms;
}
