/* Who may call: bearer keys, and the origins of web pages. */
#ifndef SERVER_HTTP_ACCESS_H
#define SERVER_HTTP_ACCESS_H

#include <stdbool.h>
#include <stddef.h>

enum { KEY_SIZE = 512 };

typedef struct {
    char (*keys)[KEY_SIZE]; /* padded with zeros */
    size_t count;
} keyring;

/* One key a line; blank lines and those that start with # are skipped. With no path the ring is empty. */
void keyring_load(keyring *ring, const char *path);
/* The key in an Authorization header (or NULL), or NULL. */
const char *bearer_token(const char *authorization);
/* Whether an Authorization header (or NULL) passes. An empty ring admits everyone. */
bool keyring_admits(const keyring *ring, const char *authorization);

/* The value for Access-Control-Allow-Origin, or NULL. `allowed` is a list with a comma after each item. */
const char *allowed_origin(const char *allowed, const char *origin);

#endif
