#ifndef API_REMAKE_H
#define API_REMAKE_H

#include "api/formats/builder.h"
#include "api/formats/entries.h"

/* A matrix to be filled in any order, in the layout of another: dense stays dense, and sparse sparse. */
typedef struct {
    api_sparse sparse; /* its call, order and literals serve both */
    eig_matrix dense;
} api_remake;

api_remake api_remake_new(api_call *call, const eig_matrix *like, int order, size_t expected_entries);
void api_remake_add(api_remake *r, int row, int column, eig_complex value);
/* Adds a literal of the old matrix at a new place. */
void api_remake_literal(api_remake *r, eig_literal literal, int row, int column);
/* Puts the finished matrix in the place of the old one. */
void api_remake_replace(api_remake *r, eig_matrix *old);

#endif
