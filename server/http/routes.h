/* The routes: one row each. */
#ifndef SERVER_HTTP_ROUTES_H
#define SERVER_HTTP_ROUTES_H

#include "server/http/exchange.h"

/* What a GET route answers with. */
typedef struct {
    api_span body;
    bool allocated; /* by malloc, for the response to free */
    bool constant;  /* for as long as the server runs */
    api_problem problem;
} page;

#define JOBS_PATH "/v1/jobs/"

typedef enum { ROUTE_PAGE, ROUTE_WORK, ROUTE_JOB, ROUTE_RESULT } route_kind;

struct route {
    const char *path; /* {id} stands for one segment */
    route_kind kind;
    bool needs_key;
    api_route work;
    page (*get)(server *s, const route *self);
    const char *content_type;
    const char *begin, *end; /* of a file that is compiled in */
};

enum { MAX_ROUTES = 80 };

const route *route_find(const char *path);
/* As a list for the header Allow. */
const char *route_verbs(const route *r);
bool route_takes(const route *r, const char *verb);
/* The route at `index`, or NULL past the last; and the other way round. */
const route *route_at(size_t index);
size_t route_index(const route *r);

#endif
