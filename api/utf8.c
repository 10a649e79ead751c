#include "api/utf8.h"

#include <stdbool.h>
#include <string.h>

/* The length of the UTF-8 sequence at `at`, or 0 if there is none. */
static size_t sequence_length(const unsigned char *at, size_t left) {
    if (*at < 0x80)
        return 1;
    size_t length = *at >= 0xF0 ? 4 : *at >= 0xE0 ? 3 : 2;
    if (*at < 0xC2 || *at > 0xF4 || left < length)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((at[i] & 0xC0) != 0x80)
            return 0;
    bool overlong = (*at == 0xE0 && at[1] < 0xA0) || (*at == 0xF0 && at[1] < 0x90);
    bool no_character = (*at == 0xED && at[1] > 0x9F) || (*at == 0xF4 && at[1] > 0x8F);
    return overlong || no_character ? 0 : length;
}

size_t api_utf8_prefix(const char *text, size_t size) {
    enum { BLOCK = 256 };
    const unsigned char *bytes = (const unsigned char *)text;
    for (size_t i = 0; i < size;) {
        size_t end = size - i < BLOCK ? size : i + BLOCK;
        unsigned char any = 0;
        for (size_t k = i; k < end; k++)
            any |= bytes[k];
        for (i = any < 0x80 ? end : i; i < end;) {
            size_t length = sequence_length(bytes + i, size - i);
            if (length == 0)
                return i;
            i += length;
        }
    }
    return size;
}

void api_make_utf8(char *text, size_t size) {
    for (size_t i = api_utf8_prefix(text, size); i < size; i += api_utf8_prefix(text + i, size - i))
        text[i] = '?';
}

void api_make_printable(char *text) {
    api_make_utf8(text, strlen(text));
    for (unsigned char *at = (unsigned char *)text; *at; at++) {
        if (at[0] == 0xC2 && at[1] < 0xA0)
            at[0] = at[1] = '?';
        *at = *at == '\t' ? ' ' : *at < ' ' || *at == 0x7F ? '?' : *at;
    }
}
