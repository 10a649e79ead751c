/* The eigenpairs that a method has found so far. */
#ifndef EIG_ROOTS_H
#define EIG_ROOTS_H

#include "core/methods/nonlinear/resolvent.h"
#include "core/problem/task.h"

/* Where no count vouches for it, a root whose doubt is over this share of the region may be rounding errors. */
#define EIG_CREDIBLE_DOUBT 1e-3

typedef struct {
    eig_complex value;
    eig_array x, y;  /* complex, and of unit length */
    double residual; /* relative to what the terms of T(λ)x would add up to if nothing cancelled */
    double doubt;    /* how far that residual, or rounding, could put the value off */
    eig_wide slope;  /* yᴴT′(λ)x */
    bool is_simple;  /* or repeated with vectors of its own: the slope does not vanish */
    bool was_seen_closely;
} eig_root;

typedef struct {
    eig_run *run;
    eig_model model;      /* with its identity written out */
    bool is_definite;     /* so values are real, and left vectors are right ones */
    double *column_norms; /* of each term */
    double unit;          /* the size of the region that is being searched */
    double tolerance;     /* on the residual; 0 for the working precision */
    double cost;          /* of one factorization */
    long iterations, cap, factorizations;

    eig_root *list;
    int count, room;
    int first_rival; /* a new root must differ from those from here on */

    eig_resolvent last; /* kept, since the estimates of a repeated value can share it */
    uint64_t seed;
} eig_roots;

eig_roots eig_roots_new(eig_run *run, const eig_task *task);
void eig_roots_add(eig_roots *roots, eig_root root);
/* Takes one out; the last takes its place. */
void eig_roots_remove(eig_roots *roots, int index);
void eig_roots_forget_from(eig_roots *roots, int first);

/* Counts an iteration, and gives the trace its step. Without a value it is one of the quadrature. */
void eig_roots_step(eig_roots *roots, const eig_complex *value, double error);

/* Hands all of them over, with a real problem's in exact conjugate pairs. */
void eig_roots_finish(eig_roots *roots, eig_pairs *pairs);

static inline bool eig_roots_may_go_on(const eig_roots *roots) {
    return roots->iterations < roots->cap;
}

/* Whether T is real at this point of the real axis, as it is not on a cut. */
bool eig_is_real_at(const eig_model *model, double z);

#endif
