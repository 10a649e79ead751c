/* Numbers from and to text, by fast_float and Dragonbox. Neither depends on the locale. */
#ifndef API_NUMBERS_H
#define API_NUMBERS_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reads a decimal number, "inf" or "nan" from the start of the text, and returns its end; or NULL. A leading plus
 * sign is not read. What is too large for a double becomes infinite. */
const char *api_read_double(const char *begin, const char *end, double *value);

/* Reads up to `room` finite numbers that each follow a comma and perhaps a space, and moves `*text` past them. */
size_t api_read_run(const char **text, const char *end, double *values, size_t room);

/* Writes the shortest digits that read back to the same finite double, and returns their end. The text is at most
 * API_DOUBLE_LENGTH long, but API_DOUBLE_ROOM bytes may be written to. */
enum { API_DOUBLE_LENGTH = 25, API_DOUBLE_ROOM = 64 };
char *api_write_double(double value, char *out);

/* Writes a whole number, without the cost of printf, and returns its end. */
enum { API_INTEGER_ROOM = 20 };
char *api_write_integer(long value, char *out);

#ifdef __cplusplus
}
#endif
#endif
