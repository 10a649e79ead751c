/* What passes between the driver and a method. A method only iterates: it gets a finite, well scaled problem and
 * leaves eigenpairs in any order and of any length. */
#ifndef EIG_TASK_H
#define EIG_TASK_H

#include "core/problem/model.h"
#include "core/problem/selection.h"

/* Set where the eigenvalues μ of the task stand for λ = 1/μ − offset. */
typedef struct {
    bool on;
    int nullity; /* of B, if that is semidefinite; else −1. Just so many μ are zero, however the others come out */
    double sign; /* that the others then have */
    double offset;
} eig_inversion;

typedef struct {
    const eig_operand *a;
    const eig_operand *b;        /* only for QZ and for methods with EIG_TAKES_PENCILS */
    const eig_model *polynomial; /* only for the latter, from degree 2; `a` and `b` are then its outer terms */
    const eig_model *model;      /* all of the problem, for methods with EIG_TAKES_FUNCTIONS */
    int variant;                 /* an index into the method's variants, or −1 to leave it to the method */
    eig_selection selection;
    eig_inversion inversion;
    int vectors;      /* right vectors are wanted for this many of the chosen eigenvalues */
    bool left;        /* and left ones too; the driver finds them if the method does not */
    double tolerance; /* 0 for the method's own; likewise max_iterations */
    long max_iterations;
    double budget;            /* the cost at which a Krylov method gives way to a dense route; 0 if there is none */
    const eig_matrix *source; /* the matrix as it was sent, if `a` is that but for scaling */
} eig_task;

typedef struct {
    int algebraic, geometric;
    int number; /* of the value among the distinct ones */
} eig_multiplicity;

typedef struct eig_exact_system eig_exact_system;

typedef struct {
    int variant;
    const char *algorithm;  /* NULL for the variant's own description */
    const char *refinement; /* how the driver improved on it, if it did */
    eig_stop_reason stop;
    long iterations;

    int count;
    eig_complex *values;
    int first_index;                /* the place of the least value in the whole spectrum, if `indices` was honoured */
    bool unpaired;                  /* a real matrix was solved in complex arithmetic, so conjugates are inexact */
    bool chosen;                    /* by eig_choose */
    double *conditions;             /* of the eigenvalues, if known */
    eig_multiplicity *multiplicity; /* if known */
    eig_array right, left;
    double *masses;   /* xᴴBx for each right vector of a definite pencil, once the driver has normalized them */
    int room;         /* the columns that eig_append_pairs has in `right`, or is to make room for */
    bool definite;    /* the problem was solved as a Hermitian one, so the right vectors are left ones too */
    bool singular;    /* the pencil is */
    bool entrywise;   /* the values are exact for a matrix whose every entry is within rounding of the task's */
    double clearance; /* how much worse than the last value the next would rank, where that is known; else 0 */
    bool tie;         /* the selection was cut between different values that rank alike */
    eig_completeness completeness; /* the driver sets it for a method that finds the whole spectrum */
    eig_polynomial polynomial;
    eig_exact_system *system; /* if the answer is wanted in closed form */
} eig_pairs;

typedef void eig_solver(eig_run *run, const eig_task *task, eig_pairs *pairs);

/* Cuts `pairs` down to the selection and puts it in the order of the reply. Returns where each value was before.
 * A method calls it to learn which vectors to compute; otherwise the driver does. */
int *eig_choose(eig_run *run, const eig_task *task, eig_pairs *pairs);

/* The same, and the clearance becomes no more than the distance from the cut of any value that is left out, or of the
 * given points, beyond which other eigenvalues may lie. */
void eig_choose_with_clearance(eig_run *run, const eig_task *task, eig_pairs *pairs, const eig_complex *points,
                               int count);

/* Adds a value for each column of x, with that as its right vector. */
void eig_append_pairs(eig_run *run, eig_pairs *pairs, const eig_complex *values, eig_array x);

/* Keeps the pairs at the given places, and the vectors of the first `vectors` of them. */
void eig_keep(eig_run *run, eig_pairs *pairs, const int *places, int count, int vectors);

/* The number of eigenvalues, which is the order of the linearization. */
static inline int eig_task_order(const eig_task *task) {
    return task->polynomial ? eig_model_order(task->polynomial) : task->a->n;
}

/* How many vectors are wanted of pairs that have been chosen. */
static inline int eig_vectors_wanted(const eig_task *task, const eig_pairs *pairs) {
    return EIG_MIN(task->vectors, pairs->count);
}

/* The most vectors that a task can come to want. */
static inline int eig_vectors_at_most(const eig_task *task) {
    const eig_selection *s = &task->selection;
    int most = s->has_indices ? s->indices[1] - s->indices[0] + 1 : task->a->n;
    return EIG_MIN(task->vectors, s->count ? EIG_MIN(s->count, most) : most);
}

static inline double eig_tolerance(const eig_task *task, double fallback) {
    return task->tolerance > 0 ? task->tolerance : fallback;
}

static inline long eig_iteration_cap(const eig_task *task, long fallback) {
    return task->max_iterations > 0 ? task->max_iterations : fallback;
}

#endif
