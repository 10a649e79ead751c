#include "api/formats/json/scan.h"

#include <jansson.h>

/* It gathers a string in a buffer that doubles, and decodes that into another. */
enum { JANSSON_COPIES = 3 };

void api_json_unexpected(api_json *json, const char *expected) {
    if (json->at == json->end)
        api_fail_at(json->call, API_MALFORMED, json->at, "the JSON ends where %s should follow.", expected);
    api_span found = {json->at, API_MIN((size_t)(json->end - json->at), 12)};
    found = api_split(&found, "\r\n");
    api_fail_at(json->call, API_MALFORMED, json->at, "the JSON has \"%.*s\" where %s should be.", API_QUOTED(found),
                expected);
}

/* Takes a string, and returns it with its quotes. */
static api_span raw_string(api_json *json) {
    const char *begin = json->at++;
    while (json->at < json->end && *json->at != '"')
        json->at += *json->at == '\\' && json->at + 1 < json->end ? 2 : 1;
    if (json->at == json->end)
        api_fail_at(json->call, API_MALFORMED, begin, "this string has no closing quote.");
    return api_between(begin, ++json->at);
}

api_span api_json_string(api_json *json) {
    if (api_json_peek(json) != '"')
        api_json_unexpected(json, "a string in double quotes");
    api_span raw = raw_string(json);
    if (!memchr(raw.data, '\\', raw.size))
        return (api_span){raw.data + 1, raw.size - 2};
    char *text = API_NEW(json->call, char, raw.size); /* escapes only shrink */
    api_plan_stretch(json->call, raw.size);
    void *charge = api_charge(json->call, JANSSON_COPIES * raw.size);
    json_error_t error;
    json_t *string = json_loadb(raw.data, raw.size, JSON_DECODE_ANY, &error);
    if (!string)
        api_fail_at(json->call, API_MALFORMED, raw.data, "this string is not valid JSON: %s.", error.text);
    api_span unescaped = {memcpy(text, json_string_value(string), json_string_length(string)),
                          json_string_length(string)};
    json_decref(string);
    eig_arena_free(json->call->arena, charge);
    return unescaped;
}

bool api_json_member(api_json *json, size_t index, api_span *name) {
    char c = api_json_peek(json);
    if (c != (index ? ',' : '{') && !(index && c == '}'))
        api_json_unexpected(json, index ? "a comma or }" : "{");
    json->at++;
    if (c == '}' || (index == 0 && api_json_peek(json) == '}')) {
        json->at += c != '}';
        return false;
    }
    *name = api_json_string(json);
    if (api_json_peek(json) != ':')
        api_json_unexpected(json, "a colon");
    json->at++;
    api_tick(json->call, 64);
    return true;
}

/* A row of plain numbers, which is nearly all of a large body, is crossed at the speed of memchr. */
static void skip_plain_row(api_json *json) {
    const char *close = memchr(json->at, ']', (size_t)(json->end - json->at));
    for (const char *c = "[{\"}"; close && *c; c++)
        close = memchr(json->at, *c, (size_t)(close - json->at)) ? NULL : close;
    json->at = close ? close : json->at;
}

static void skip_container(api_json *json) {
    char closers[API_MAX_NESTING];
    int depth = 0;
    do {
        char c = api_json_peek(json);
        if (c == '"') {
            raw_string(json);
        } else if (c == '[' || c == '{') {
            if (depth == API_MAX_NESTING)
                api_fail_at(json->call, API_MALFORMED, json->at,
                            "the JSON is nested deeper than the limit of %d levels.", API_MAX_NESTING);
            closers[depth++] = c == '[' ? ']' : '}';
            json->at++;
            if (c == '[' && json->at < json->end && *json->at != '[')
                skip_plain_row(json);
        } else if (depth > 0 && (c == ']' || c == '}' || json->at == json->end)) {
            if (c != closers[--depth])
                api_json_unexpected(json, closers[depth] == ']' ? "]" : "}");
            json->at++;
            api_tick(json->call, 16);
        } else {
            json->at++;
        }
    } while (depth > 0);
}

api_span api_json_value(api_json *json) {
    char c = api_json_peek(json);
    const char *begin = json->at;
    if (c == '"')
        return raw_string(json);
    if (c == '[' || c == '{')
        skip_container(json);
    else
        while (json->at < json->end && !api_is_space(*json->at) && !api_is_one_of(*json->at, ",]}"))
            json->at++;
    if (json->at == begin)
        api_json_unexpected(json, "a value");
    return api_between(begin, json->at);
}

void api_json_finish(api_json *json) {
    if (api_json_peek(json) || json->at < json->end)
        api_json_unexpected(json, "the end of the text");
}
