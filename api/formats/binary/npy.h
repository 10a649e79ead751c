/* NumPy's .npy format, versions 1 to 3: a header in Python syntax, then the raw numbers. Object arrays hold pickles,
 * and are refused unread. */
#ifndef API_NPY_H
#define API_NPY_H

#include "api/formats/binary/arrays.h"
#include "api/formats/file.h"

typedef struct {
    api_array items; /* its kind is 0 if they are not numbers */
    api_span type;
    bool fortran_order;
    int dimensions;
    double shape[3];
    /* Of one that has been opened as matrices: */
    size_t count;
    int order;
} api_npy;

bool api_is_npy(api_span bytes);
/* The header alone. */
api_npy api_describe_npy(api_call *call, api_span bytes);
/* Numbers in up to three dimensions. */
api_npy api_open_array(api_call *call, api_span bytes);
/* A square matrix, or a stack of them. */
api_npy api_open_npy(api_call *call, api_span bytes);

/* Matrix `index`, which lies in the file itself if its layout allows. */
api_file api_npy_matrix(api_call *call, const api_npy *npy, size_t index);
/* `count` matrices from `first` on, row-major, likewise. */
const double *api_npy_stack(api_call *call, const api_npy *npy, size_t first, size_t count);
/* A file that must hold one matrix. */
api_file api_read_npy(api_call *call, api_span bytes);

#endif
