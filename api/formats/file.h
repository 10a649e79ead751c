/* What a reader is asked for, and what it gives. */
#ifndef API_FILE_H
#define API_FILE_H

#include "api/call.h"

/* Which matrix of a file that holds several. */
typedef struct {
    api_span name;      /* empty if the request names none */
    api_span taken;     /* what another matrix of the request has from this file */
    const char *option; /* the one that names it */
    int depth;          /* archives that lie around the file */
} api_wish;

/* What an empty triangle means. */
typedef enum {
    API_OPEN,   /* perhaps that the file holds half of a symmetric matrix */
    API_ARRAY,  /* the same, but the file is a program's own array, which it rarely halves */
    API_MEANT,  /* zeros, unless the option mirror says otherwise */
    API_SETTLED /* zeros: the reader has seen to it */
} api_triangles;

/* How the rows of one file belong to those of the request's others. */
typedef enum {
    API_BY_PLACE,
    API_FROM_0, /* by indices, of which the largest need not occur */
    API_FROM_1,
    API_BY_LABEL /* by labels, of which any may be missing */
} api_numbering;

typedef struct {
    eig_matrix matrix;
    const char *format, *variable; /* the second may be NULL */
    const char **labels;           /* one for each row, or NULL */
    api_triangles triangles;
    api_numbering numbering;
} api_file;

#endif
