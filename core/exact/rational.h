#ifndef EIG_RATIONAL_H
#define EIG_RATIONAL_H

#include "core/run.h"

#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpz.h>

/* Adds a real matrix's entries, as they were written, to `sum`. Returns false as soon as one passes `max_bits`, or is
 * written with more than rational arithmetic. */
bool eig_rational_matrix(eig_run *run, const eig_matrix *a, slong max_bits, fmpq_mat_t sum);

/* The nearest double. */
double eig_rational_round(const fmpq_t x);
/* Such as "-744/125", in the arena. */
const char *eig_rational_text(eig_run *run, const fmpq_t x);

#endif
