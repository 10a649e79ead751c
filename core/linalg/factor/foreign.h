/* For calls into the libraries that order and factor sparse matrices. */
#ifndef EIG_FOREIGN_H
#define EIG_FOREIGN_H

#include "core/linalg/cost.h"

#include <SuiteSparse_config.h>

/* MUMPS and METIS keep state in globals, so one thread at a time may be within them. Nothing that can fail by longjmp
 * may be called in between. */
void eig_foreign_lock(void);
void eig_foreign_unlock(void);

/* METIS also takes over SIGTERM while it runs. So it is for long work only, and this announces it as such, which lets a
 * server move it to a process of its own. */
void eig_foreign_plan_dissection(eig_run *run, size_t entries);
#define EIG_DISSECTION_COST 5e4 /* for each entry of the matrix */

/* The libraries allocate behind the arena's back. This frees the token, if there is one, and replaces it with a charge
 * of so many bytes. */
void eig_foreign_charge(eig_run *run, void **token, double bytes);

/* Announces a factorization that cannot be interrupted. */
void eig_foreign_plan(eig_run *run, double cost, double bytes);

_Noreturn void eig_foreign_fail(eig_run *run, bool for_memory, int status);

/* The pattern in 64 bits, as one allocation: n + 1 offsets, and then the rows. */
SuiteSparse_long *eig_foreign_pattern(eig_run *run, const eig_operand *m);

/* About what CHOLMOD or UMFPACK holds for the analysis of a matrix. */
static inline double eig_foreign_analysis_bytes(double rows, double entries) {
    static const double BYTES_A_ROW = 200, BYTES_AN_ENTRY = 32;
    return BYTES_A_ROW * rows + BYTES_AN_ENTRY * entries;
}

#endif
