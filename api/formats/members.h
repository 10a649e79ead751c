/* The variables, sheets or members of one file, and the choice among them. */
#ifndef API_MEMBERS_H
#define API_MEMBERS_H

#include "api/formats/file.h"

/* Unasked, the one of the highest rank is taken. */
typedef enum {
    API_NO_MATRIX,
    API_SCALAR,
    API_MATRIX,     /* square, or of a shape that only reading it would show */
    API_MAIN_MATRIX /* by a convention, such as SuiteSparse's */
} api_rank;

typedef struct {
    api_span name, data;
    api_rank rank;
    bool has_parts; /* which are listed too, if need be */
    /* If the data is packed: how, its size when it is not, and its CRC-32. */
    int method;
    size_t size;
    uint32_t checksum;
} api_member;

typedef struct {
    api_call *call;
    const char *noun; /* such as "sheet" */
    api_member *items;
    size_t count, capacity;
} api_members;

static inline api_rank api_rank_of(double rows, double columns) {
    return rows != columns || !(rows >= 1) ? API_NO_MATRIX : rows == 1 ? API_SCALAR : API_MATRIX;
}

void api_add_member(api_members *members, api_member member);
/* The first of exactly this name, or NULL. */
api_member *api_member_named(const api_members *members, const char *name);
/* Whether api_choose would find something by this name. */
bool api_has_member(const api_members *members, api_span name);
/* Refuses, with a list of what there is, unless just one member answers the wish. */
const api_member *api_choose(const api_members *members, api_wish wish);

#endif
