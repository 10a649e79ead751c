/* The names of unknowns, numbered as they first appear. */
#ifndef API_NAMES_H
#define API_NAMES_H

#include "api/formats/builder.h"
#include "api/formats/file.h"

typedef struct {
    api_call *call;
    const char **texts;
    size_t count, capacity;
    struct api_slot *slots;
    size_t slot_count;
} api_names;

/* The number of a name, which is copied if it is new. Refuses more than a sparse matrix may have rows. */
int api_name_add(api_names *names, api_span name);
/* A node's direction is named as in "12.3". */
int api_name_add_node(api_names *names, long node, long direction);
/* Or −1. */
int api_name_find(const api_names *names, api_span name);

/* Puts the names in order if all are numbers or nodes, and returns the new number of each. None can be found after. */
int *api_names_sort(api_names *names);
/* The matrix of entries that were added under the names' numbers, with the names as its labels. */
api_file api_named_file(api_names *names, api_sparse *entries, const char *format);

#endif
