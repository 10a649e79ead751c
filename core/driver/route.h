/* The stage that solves: it brings a problem into the form that a method takes, lets the method iterate, and lifts the
 * vectors back. */
#ifndef EIG_ROUTE_H
#define EIG_ROUTE_H

#include "core/driver/draft.h"
#include "core/reduce/pencil.h"

typedef struct {
    const eig_method *method;
    eig_pencil_route reduction;
    double budget; /* see eig_task */
    /* A cheaper way than more effort to mend what the judge has found; or NULL. */
    void (*mend)(eig_run *run, const eig_job *job, eig_draft *draft);
    bool is_short_cut; /* it is given up, before any refinement, unless its residuals are the usual ones */
} eig_route;

/* How much a route computes. The judge needs more than the caller where norms do not settle the answer. */
typedef enum {
    EIG_AS_ASKED,
    EIG_WITH_VECTORS,  /* right and left, for each selected value */
    EIG_WHOLE_SPECTRUM /* and for all the others */
} eig_effort;

/* What a route leaves beside its draft. */
typedef struct {
    eig_effort effort;       /* that it made, which may be more than it was told to */
    eig_inversion inversion; /* of a definite pencil */
    double resolution;       /* the absolute error of a perfectly conditioned eigenvalue of the standard form */
} eig_passage;

/* Sets the method, the pairs and the residuals of the draft. Returns false if the pencil does not allow the route, or
 * spoils a short cut. */
bool eig_take_route(eig_run *run, const eig_job *job, const eig_route *route, eig_passage *passage, eig_draft *draft);

#endif
