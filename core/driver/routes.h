/* A problem on its way through the driver, and the routes that it may take. */
#ifndef EIG_ROUTES_H
#define EIG_ROUTES_H

#include "core/methods/method.h"
#include "core/reduce/pencil.h"
#include "core/verify/verify.h"

enum { MAX_ROUTES = 6 };

typedef struct {
    const eig_method *method;
    eig_pencil_route reduction;
    bool balance;
} route;

typedef struct {
    const eig_problem *problem;
    eig_result *result;
    eig_model model;
    eig_grading grading;
    const eig_operand *a, *b; /* the problem as a pencil; b is NULL for a standard problem */
    const eig_method *method; /* as asked for */
    int variant;
    eig_selection selection;
    route routes[MAX_ROUTES];
    int route_count;
} job;

/* Lists the routes that the problem and the method allow, the most promising first. */
void eig_list_routes(const eig_run *run, job *j);

#endif
