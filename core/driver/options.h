/* From the caller's options to a method and its task. */
#ifndef EIG_OPTIONS_H
#define EIG_OPTIONS_H

#include "core/methods/method.h"
#include "core/problem/model.h"

/* The method, and in `*variant` the index of the variant that was named, or −1. */
const eig_method *eig_resolve_method(eig_run *run, const eig_problem *problem, int *variant);

/* Refuses values out of range, and what the method cannot honour on this problem. */
void eig_check_options(eig_run *run, const eig_model *model, const eig_method *method, int variant);
void eig_check_exact(eig_run *run, const eig_model *model);
void eig_check_trace(eig_run *run, int order);

eig_selection eig_resolve_selection(const eig_options *options, const eig_model *model, const eig_method *method);

#endif
