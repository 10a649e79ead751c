/* Pieces of text that lie in someone else's bytes. */
#ifndef API_SPAN_H
#define API_SPAN_H

#include "api/api.h"

#include <stdint.h>
#include <string.h>

#define API_MIN(a, b) ((a) < (b) ? (a) : (b))
#define API_MAX(a, b) ((a) > (b) ? (a) : (b))
#define API_COUNT(array) (sizeof(array) / sizeof *(array))

static inline api_span api_span_of(const char *text) {
    return (api_span){text, strlen(text)};
}

static inline api_span api_between(const char *begin, const char *end) {
    return (api_span){begin, (size_t)(end - begin)};
}

static inline const char *api_end(api_span span) {
    return span.size ? span.data + span.size : span.data; /* which may be NULL */
}

static inline api_span api_after(api_span span, size_t count) {
    return api_between(api_end((api_span){span.data, API_MIN(count, span.size)}), api_end(span));
}

static inline api_span api_head(api_span span, size_t most) {
    return (api_span){span.data, API_MIN(span.size, most)};
}

static inline uint64_t api_little_endian(const char *at, size_t size) {
    uint64_t value = 0;
    while (size > 0)
        value = value << 8 | (unsigned char)at[--size];
    return value;
}

static inline bool api_is_letter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline bool api_is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool api_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool api_is_line_end(char c) {
    return c == '\n' || c == '\r';
}

/* Whether c is one of the characters of `set`; NUL never is. */
static inline bool api_is_one_of(char c, const char *set) {
    return c && strchr(set, c);
}

api_span api_trim(api_span span);
/* For a loop, in which blanks at the far end would be passed again and again. */
api_span api_trim_start(api_span span);
bool api_equals(api_span span, const char *text);
/* These three ignore letter case. */
bool api_matches(api_span span, const char *text);
bool api_starts_with(api_span span, const char *prefix);
bool api_ends_with(api_span span, const char *suffix);
/* The first place of `text` in the span, or NULL. The second ignores letter case, and is for short spans. */
const char *api_find(api_span span, const char *text);
bool api_mentions(api_span span, const char *text);
/* Whether it matches one of the words of a list such as "row i source". */
bool api_is_among(api_span span, const char *words);
/* Takes `prefix` from `*rest`, if it begins so. */
bool api_take(api_span *rest, const char *prefix);
/* Takes a line, and drops its end, be that LF, CR or both. */
api_span api_take_line(api_span *rest);
/* Takes from `*rest` all up to the next of `separators`, and drops that too. */
api_span api_split(api_span *rest, const char *separators);

/* For printf's "%.*s": at most 40 bytes of a user's text. */
#define API_QUOTED(span) (int)API_MIN((span).size, 40), (span).data

#endif
