/* What the server and eigenserve-mpi say to each other, through one file that all hosts can reach. Both are built from
 * one source for one kind of machine, so structures go as they are.
 *
 * The file begins with a wire_question. Then come A and perhaps B, each as its values, its column starts and its rows,
 * padded to a multiple of 8 bytes. The first rank appends the answer: a wire_answer, the values, and the vectors. On
 * its standard output it writes WIRE_PROGRESS and a fraction, a line at a time. */
#ifndef SERVER_MPI_WIRE_H
#define SERVER_MPI_WIRE_H

#include "core/eigenserve.h"

#include <stdint.h>

#define WIRE_MAGIC "eigenserve-mpi 1"
#define WIRE_PROGRESS "eigenserve-progress "

typedef struct {
    char magic[24];
    int order;
    int entries[2];            /* of A and of B, which has −1 if there is none */
    eig_engine_question asked; /* its pointers mean nothing */
} wire_question;

typedef struct {
    char magic[24];
    eig_status status;
    char message[sizeof((eig_error *)0)->message];
    int count;
    long iterations;
    double edges[2];
} wire_answer;

static inline size_t wire_matrix_size(int order, int entries) {
    size_t indices = ((size_t)order + 1 + (size_t)entries) * sizeof(int);
    return entries < 0 ? 0 : (size_t)entries * sizeof(double) + (indices + 7) / 8 * 8;
}

/* Where matrix k begins; and for k = 2, the answer. */
static inline size_t wire_offset(const wire_question *q, int k) {
    size_t offset = sizeof *q;
    for (int before = 0; before < k; before++)
        offset += wire_matrix_size(q->order, q->entries[before]);
    return offset;
}

#endif
