#include "server/http/access.h"

#include "server/config.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static void add_key(keyring *ring, const char *path, const char *key, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (key[i] < ' ' || key[i] > '~' || length >= KEY_SIZE)
            die(EXIT_USAGE, "--api-key-file %s: a key is up to %d printable ASCII characters", path, KEY_SIZE - 1);
    ring->keys = reallocarray(ring->keys, ring->count + 1, KEY_SIZE);
    if (!ring->keys)
        die(EXIT_FAILURE, "no memory for the keys");
    memcpy(memset(ring->keys[ring->count++], 0, KEY_SIZE), key, length);
}

void keyring_load(keyring *ring, const char *path) {
    *ring = (keyring){0};
    if (!path)
        return;
    FILE *file = fopen(path, "re");
    if (!file)
        die(EXIT_USAGE, "--api-key-file %s: %s", path, strerror(errno));
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t read; (read = getline(&line, &capacity, file)) >= 0;) {
        const char *key = line + (strncmp(line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0), *end = line + read;
        key += strspn(key, " \t");
        while (end > key && end[-1] && strchr(" \t\r\n", end[-1]))
            end--;
        if (end > key && *key != '#')
            add_key(ring, path, key, (size_t)(end - key));
    }
    free(line);
    fclose(file);
    if (ring->count == 0)
        die(EXIT_USAGE, "--api-key-file %s holds no key", path);
}

const char *bearer_token(const char *authorization) {
    if (!authorization || strncasecmp(authorization, "Bearer ", strlen("Bearer ")) != 0)
        return NULL;
    const char *token = authorization + strlen("Bearer ");
    return token + strspn(token, " ");
}

/* Every byte of every key is compared, so the time tells nothing of the keys or their lengths. */
bool keyring_admits(const keyring *ring, const char *authorization) {
    if (ring->count == 0)
        return true;
    const char *token = bearer_token(authorization);
    if (!token)
        return false;
    char offered[KEY_SIZE] = {0};
    memcpy(offered, token, strnlen(token, KEY_SIZE));
    unsigned admitted = 0;
    for (size_t k = 0; k < ring->count; k++) {
        volatile unsigned char difference = 0;
        for (size_t i = 0; i < KEY_SIZE; i++)
            difference |= (unsigned char)(offered[i] ^ ring->keys[k][i]);
        admitted |= difference == 0;
    }
    return admitted;
}

const char *allowed_origin(const char *allowed, const char *origin) {
    for (size_t length; origin && (length = strcspn(allowed, ",")) > 0; allowed += length + 1) {
        if (length == 1 && *allowed == '*')
            return "*";
        if (length == strlen(origin) && strncasecmp(allowed, origin, length) == 0)
            return origin;
    }
    return NULL;
}
