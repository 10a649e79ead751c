/* Many matrices under one set of options. They are cut into pieces, which the host may run on several threads; each
 * piece has a call and arenas of its own, so that one bad matrix fails alone. */
#ifndef API_BATCH_H
#define API_BATCH_H

#include "api/formats/binary/npy.h"
#include "api/replies/replies.h"
#include "api/request/request.h"

enum {
    API_VALUES,
    API_VECTORS,
    API_LEFT_VECTORS,
    API_FIRST_MEASURE,
    API_STACK_COUNT = API_FIRST_MEASURE + API_MEASURE_COUNT
};

/* One of the arrays of an npz reply, for the matrices of a piece: each has `rows` × `columns` numbers, row-major. */
typedef struct {
    const char *name; /* NULL if the reply has no such array */
    int rows, columns;
    bool is_complex;
    double *values;
} api_stack;

typedef struct {
    api_call call;
    size_t first, count;
    api_place place; /* of its first matrix, in a JSON body */
    api_buffer json; /* its results; or for npz, its remarks, each ending in a NUL */
    api_stack stacks[API_STACK_COUNT];
    bool *converged;
    eig_completeness *completeness; /* for npz, if a part of the spectrum is asked for; else NULL */
} api_piece;

/* Writes the reply, and sets the times and facts of `reply`. */
void api_solve_batch(api_call *call, const api_fields *fields, api_buffer *out, api_reply *reply);

/* These collect matrix `index` of a piece for npz. What fails stays NaN. */
void api_stack_result(api_piece *piece, size_t index, const api_solution *solution);
void api_stack_failure(api_piece *piece, size_t index, const api_problem *problem);
/* Solves the piece's matrices, of a small order, in SIMD lanes; piece->converged tells which it could. */
void api_stack_by_lanes(api_piece *piece, const api_npy *npy, const eig_options *options);
void api_write_stacks(api_buffer *out, const api_piece *pieces, size_t piece_count);

#endif
