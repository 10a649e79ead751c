#include "api/span.h"

#include <strings.h>

api_span api_trim_start(api_span span) {
    while (span.size && api_is_space(span.data[0]))
        span = (api_span){span.data + 1, span.size - 1};
    return span;
}

api_span api_trim(api_span span) {
    span = api_trim_start(span);
    while (span.size && api_is_space(span.data[span.size - 1]))
        span.size--;
    return span;
}

bool api_equals(api_span span, const char *text) {
    return span.size == strlen(text) && memcmp(span.data, text, span.size) == 0;
}

bool api_matches(api_span span, const char *text) {
    return span.size == strlen(text) && api_starts_with(span, text);
}

bool api_starts_with(api_span span, const char *prefix) {
    return span.size >= strlen(prefix) && strncasecmp(span.data, prefix, strlen(prefix)) == 0;
}

api_span api_split(api_span *rest, const char *separators) {
    const char *at = rest->data, *end = api_end(*rest);
    while (at < end && !api_is_one_of(*at, separators))
        at++;
    api_span first = api_between(rest->data, at);
    *rest = api_between(at + (at < end), end);
    return first;
}

bool api_ends_with(api_span span, const char *suffix) {
    return span.size >= strlen(suffix) && api_matches(api_after(span, span.size - strlen(suffix)), suffix);
}

/* memchr is many times as fast as memmem, and most texts lack even the first character. */
const char *api_find(api_span span, const char *text) {
    const char *first = span.size ? memchr(span.data, *text, span.size) : NULL;
    return first && text[1] ? memmem(first, (size_t)(api_end(span) - first), text, strlen(text)) : first;
}

bool api_mentions(api_span span, const char *text) {
    while (span.size > 0 && !api_starts_with(span, text))
        span = api_after(span, 1);
    return span.size > 0;
}

bool api_is_among(api_span span, const char *words) {
    for (api_span rest = api_span_of(words); rest.size > 0;) {
        api_span word = api_split(&rest, " ");
        if (word.size == span.size && strncasecmp(word.data, span.data, span.size) == 0)
            return true;
    }
    return false;
}

bool api_take(api_span *rest, const char *prefix) {
    bool found = api_starts_with(*rest, prefix);
    *rest = found ? api_after(*rest, strlen(prefix)) : *rest;
    return found;
}

api_span api_take_line(api_span *rest) {
    const char *at = rest->data, *end = api_end(*rest);
    while (at < end && !api_is_line_end(*at))
        at++;
    api_span line = api_between(rest->data, at);
    *rest = api_between(at + (at < end) + (end - at > 1 && at[0] == '\r' && at[1] == '\n'), end);
    return line;
}
