/* Valid UTF-8 (RFC 3629). */
#ifndef API_UTF8_H
#define API_UTF8_H

#include <stddef.h>

/* How many bytes from the start are valid UTF-8. */
size_t api_utf8_prefix(const char *text, size_t size);

/* Replaces each byte that is not part of valid UTF-8 by a question mark. */
void api_make_utf8(char *text, size_t size);
/* The same for a string, and its control characters too. */
void api_make_printable(char *text);

#endif
