/* Requests to the api without a server. Replies are read back by jansson, which did not write them. */
#ifndef TESTS_API_SUPPORT_H
#define TESTS_API_SUPPORT_H

#include "api/call.h"
#include "tests/suite.h"

#include <jansson.h>

#define BYTES(literal) ((api_span){literal, sizeof(literal) - 1})

typedef struct {
    api_route route;
    const char *query; /* name=value&..., without escapes */
    const char *content_type, *accept;
} asking;

/* The reply is valid until the next call. */
const api_reply *ask(api_span body, asking how);
/* These fail the test unless the request succeeds. The text ends in a NUL; it and the JSON last until the next call. */
const char *text_of(const char *body, asking how);
json_t *json_of(api_span body, asking how);

/* A body, under a query, must give the very values and vectors of the clean matrix. Returns its reply. */
json_t *assert_same_answer(api_span body, const char *clean, const char *query);

/* A member such as "eigenvalues/0/re", or NULL. */
json_t *at(json_t *root, const char *path);
double number_at(json_t *root, const char *path);
const char *string_at(json_t *root, const char *path);

#endif
