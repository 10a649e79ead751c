/* A cursor over JSON text, for the parts that are too large to give jansson a node for each number. It checks the
 * syntax of what it reads; the text lies within call->text. */
#ifndef API_JSON_SCAN_H
#define API_JSON_SCAN_H

#include "api/call.h"

typedef struct {
    api_call *call;
    const char *at, *end;
} api_json;

static inline api_json api_json_over(api_call *call, api_span text) {
    return (api_json){call, text.data, api_end(text)};
}

/* The next character that is not white space, without taking it; NUL at the end. */
static inline char api_json_peek(api_json *json) {
    while (json->at < json->end && api_is_space(*json->at))
        json->at++;
    return json->at < json->end ? *json->at : '\0';
}

_Noreturn void api_json_unexpected(api_json *json, const char *expected);

/* Steps through an array: `for (size_t i = 0; api_json_item(json, i); i++)`. The first step takes the bracket. */
static inline bool api_json_item(api_json *json, size_t index) {
    char c = api_json_peek(json);
    if (c != (index ? ',' : '[') && !(index && c == ']'))
        api_json_unexpected(json, index ? "a comma or ]" : "[");
    json->at++;
    if (index || api_json_peek(json) != ']')
        return c != ']';
    json->at++;
    return false;
}

/* Likewise through an object; it takes each name and its colon. */
bool api_json_member(api_json *json, size_t index, api_span *name);
/* Takes a string, and returns it without quotes and escapes. */
api_span api_json_string(api_json *json);
/* Takes any value and returns its text. Within it only the nesting is checked. */
api_span api_json_value(api_json *json);
void api_json_finish(api_json *json);

#endif
