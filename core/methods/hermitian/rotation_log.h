/* The product of many sweeps of rotations. Applied one by one, each sweep would drag the whole matrix through the
 * cache. So sweeps are logged, and replayed in bulk on one packed panel of rows after another. */
#ifndef EIG_ROTATION_LOG_H
#define EIG_ROTATION_LOG_H

#include "core/linalg/array.h"

typedef struct eig_rotation_log eig_rotation_log;

/* Starts from the permutation matrix whose column j is the unit vector rows[j]. */
eig_rotation_log *eig_log_new(eig_run *run, int n, const int *rows);
/* Room for `count` pairs (c, s), which act on the columns (first, first + 1), (first + 1, first + 2), ... */
double *eig_log_sweep(eig_run *run, eig_rotation_log *log, int first, int count);
/* Returns the product and frees the log. */
eig_array eig_log_finish(eig_run *run, eig_rotation_log *log);

#endif
