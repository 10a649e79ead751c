/* The readers of matrices, one file each. A reader takes UTF-8 that lies within call->text, and is linear in time
 * and memory. docs/formats.md describes the formats. */
#ifndef API_FORMATS_H
#define API_FORMATS_H

#include "api/formats/json_scan.h"

/* A file of any format, which is found from its content. */
eig_matrix api_read_file(api_call *call, api_span bytes);
/* The same for text that has been decoded. It sets call->text. */
eig_matrix api_read_text(api_call *call, api_span text);

/* Rows, split, diagonals or sparse; or a string that holds any text format. */
eig_matrix api_read_json_matrix(api_json *json);
/* A list of entries, or {"re": [...], "im": [...]}. */
eig_array api_read_json_vector(api_json *json);
/* Whether an object with this member is a matrix rather than a request. */
bool api_is_matrix_member(api_span name);

bool api_is_matrix_market(api_span text);
eig_matrix api_read_matrix_market(api_call *call, api_span text);

/* MATLAB, NumPy and Mathematica. */
bool api_is_literal(api_span text);
eig_matrix api_read_literal(api_call *call, api_span text);

/* CSV, TSV and space-separated text. It may set call->labels and call->skipped. */
eig_matrix api_read_table(api_call *call, api_span text);

typedef struct {
    const char *data;
    char kind; /* as NumPy has it: f, c, i, u or b */
    size_t item_size;
    bool swapped, fortran_order;
    bool stacked; /* it has three dimensions */
    size_t count; /* of matrices */
    int order;
} api_npy;

bool api_is_npy(api_span bytes);
api_npy api_open_npy(api_call *call, api_span bytes);
/* Matrix `index`, which lies in the file itself if its layout allows. */
eig_matrix api_npy_matrix(api_call *call, const api_npy *npy, size_t index);
/* `count` real matrices from `first` on, row-major, likewise. */
const double *api_npy_stack(api_call *call, const api_npy *npy, size_t first, size_t count);

#endif
