/* Numbers as they lie in a binary file, and sparse matrices that are made of such arrays. */
#ifndef API_ARRAYS_H
#define API_ARRAYS_H

#include "api/formats/builder.h"

typedef struct {
    const char *data;
    size_t count;
    char kind; /* as NumPy has it: f, c, i, u or b */
    size_t item_size;
    bool swapped;
} api_array;

uint64_t api_bits_at(const api_array *array, size_t index);
eig_complex api_array_at(const api_array *array, size_t index);
/* Refuses an item that is missing, or no whole number below `limit`. */
size_t api_index_at(api_call *call, const api_array *array, size_t index, size_t limit);

/* Compressed rows or columns. An item may be a block, which is stored by rows. */
typedef struct {
    api_array starts, indices, values;
    api_array imaginary; /* if it lies apart */
    bool by_rows, all_ones;
    size_t block_rows, block_columns;
} api_compressed;

eig_matrix api_read_compressed(api_call *call, double order, const api_compressed *c);

#endif
