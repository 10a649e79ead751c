#ifndef EIG_EXACT_ENTRIES_H
#define EIG_EXACT_ENTRIES_H

#include "core/exact/surds/surd.h"

/* A matrix as it was written, by rows, in the least field that holds it. */
typedef struct {
    const eig_field *field;
    int n;
    eig_surd *entries;
} eig_exact_matrix;

typedef enum { EIG_LOADED, EIG_TOO_LONG, EIG_TOO_MANY_ROOTS, EIG_NOT_A_SURD } eig_loading;

/* Gives up as soon as an entry passes `max_bits`, or the field `max_level` square roots; `*culprit` is then that
 * entry's text, if it has one. */
eig_loading eig_load_entries(eig_run *run, const eig_matrix *a, slong max_bits, int max_level, eig_exact_matrix *out,
                             const char **culprit);

bool eig_is_hermitian_as_written(const eig_exact_matrix *a);
/* Replaces it by (A + Aᴴ)/2. */
void eig_take_hermitian_part(eig_exact_matrix *a);
/* The bits of the largest number when all are over one denominator, or of that; a root counts half of its radicand's.
 * It stops counting past `most`. */
slong eig_common_bits(const eig_exact_matrix *a, slong most);

#endif
