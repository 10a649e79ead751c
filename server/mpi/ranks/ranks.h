/* eigenserve-mpi: what each rank knows. A function that returns PETSc's code is collective. */
#ifndef SERVER_MPI_RANKS_H
#define SERVER_MPI_RANKS_H

#include "server/mpi/wire.h"

#include <slepceps.h>

typedef struct {
    const eig_engine_question *asked;
    PetscInt order;
    Mat a, b;            /* b may be NULL */
    Mat shifted, factor; /* of the last count, or NULL */
    EPS solver;          /* which holds the pairs that were found last */
    wire_answer answer;  /* its count is of the first among those that are to be sent */
} problem;

static inline bool is_refused(const problem *p) {
    return p->answer.status != EIG_OK;
}

/* ---- main.c ---- */

void refuse(problem *p, eig_status status, const char *message);
void report_progress(double fraction);

/* ---- inertia.c ---- */

/* In percent of what MUMPS expects to need. */
int spare_memory(PetscInt order);
/* How many eigenvalues lie below the point, but for a constant if B is singular; or −1 if it is one itself. */
PetscErrorCode count_below(problem *p, double point, PetscInt *count);
/* Frees the factor that counts share, to make room for another. */
PetscErrorCode end_counting(problem *p);
/* Moves the point in steps that begin so long, until it is no eigenvalue. */
PetscErrorCode count_near(problem *p, double *point, double step, PetscInt *count);
PetscErrorCode check_mass(problem *p);
/* A point below all eigenvalues, and not far below those that are wanted. */
PetscErrorCode find_floor(problem *p, double *floor);

/* ---- search.c ---- */

PetscErrorCode answer_question(problem *p);

#endif
