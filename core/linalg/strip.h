/* A few vectors side by side, as the rows of a strip: the adjoint of some columns of an array, with zeros for any that
 * are missing. A strip stays in the second cache while a large factor is applied to it from the right, and the product
 * kernel copies neither. Strips are independent, so each is a piece for eig_spread. */
#ifndef EIG_STRIP_H
#define EIG_STRIP_H

#include "core/linalg/scalar.h"
#include "core/spread.h"

enum { STRIP = EIG_STRIP_DOUBLES / PARTS };

static inline size_t strip_bytes(int components) {
    return (size_t)components * STRIP * sizeof(scalar);
}

/* So many components of its vectors, from `first` on. */
static inline eig_tile strip_part(const scalar *strip, int first, int count) {
    return tile_at(&AT(strip, STRIP, 0, first), STRIP, count, STRIP);
}

/* The columns of x that a piece has. */
static inline eig_tile strip_columns(eig_array x, int piece) {
    int first = piece * STRIP;
    return tile_at(&AT((scalar *)x.values, x.rows, 0, first), x.rows, EIG_MIN(STRIP, x.columns - first), x.rows);
}

static inline void strip_load(const eig_typed_kernels *kernels, eig_tile columns, scalar *strip) {
    if (columns.columns < STRIP)
        set_zero(STRIP * (columns.rows / PARTS), strip);
    kernels->adjoint(columns, (double *)strip, EIG_STRIP_DOUBLES);
}

static inline void strip_store(const eig_typed_kernels *kernels, const scalar *strip, eig_tile columns) {
    kernels->adjoint(tile_at(strip, columns.columns, columns.rows / PARTS, STRIP), columns.values, columns.stride);
}

#endif
