/* The Krylov-Schur iteration with locking; for a self-adjoint operator it is block Lanczos with thick restarts.
 *
 * An iteration extends the basis, sorts the Ritz values, locks the leading ones that have converged and are needed, and
 * keeps the better half of the rest. When it has done enough is for the caller to say. */
#ifndef EIG_SEARCH_H
#define EIG_SEARCH_H

#include "core/methods/krylov/decomposition.h"

typedef struct {
    krylov k;
    eig_transformation *m;
    double tolerance;
    long iterations, cap;
    int age; /* iterations since it last began afresh */

    int wanted;   /* so many of the best are needed; 0 for all within the limit */
    double limit; /* the worst rank that is needed */
    bool counted; /* just `wanted` are known to lie within the limit */
    int foreign;  /* so many of the first locked columns only keep their vectors from being found again */

    eig_complex *values; /* λ of the columns that are locked, or about to be */
    int found;
    double cut, fuzz; /* the rank of the last that is wanted, or else the limit; and by how much ranks can err there */
    int in_sight;     /* Ritz values that would be needed, but have not converged */
    double strongest; /* the largest |θ| met */
    bool sound;       /* false if a θ was so large that its rounding errors have spoiled the rest of the basis */
    bool is_rough;    /* a value was accepted short of the tolerance */
    bool saw_all;     /* the basis spanned the whole space */
} search;

typedef struct {
    eig_complex theta, value;
    int width;
    double residual, error; /* of M; and that relative to what the tolerance applies to */
    bool converged;
} ritz;

search GENERIC(eig_search_new)(eig_transformation *m, const eig_task *task, int width);
void GENERIC(eig_search_free)(search *s);

/* Makes room for so many columns. */
void GENERIC(eig_search_reserve)(search *s, int size);
/* Begins afresh beside the locked columns, from `start` or at random. */
void GENERIC(eig_search_begin)(search *s, const scalar *start);
/* Extends, sorts and accepts. One of the next three must follow. */
void GENERIC(eig_search_advance)(search *s);
void GENERIC(eig_search_restart)(search *s);
/* Locks what was accepted, and drops the rest. */
void GENERIC(eig_search_settle)(search *s);
/* The same, with the best estimates for what is missing. */
void GENERIC(eig_search_give_up)(search *s);

/* How many columns a restart keeps. */
int GENERIC(eig_search_keeps)(const search *s);
/* After a change of the aim, or of what is wanted. */
void GENERIC(eig_search_recount)(search *s);
/* Forgets what has been found. */
void GENERIC(eig_search_clear)(search *s);

/* From `found` up to the basis's size, after eig_search_advance. */
ritz GENERIC(eig_search_ritz)(const search *s, int j);
/* Whether an eigenvalue there would change the selection. */
bool GENERIC(eig_search_needs)(const search *s, eig_complex value);

/* The rank that an eigenvalue must beat, by more than the errors, to be needed. */
static inline double search_bar(const search *s) {
    return s->cut < s->limit ? s->cut - s->fuzz : s->limit + s->fuzz;
}

static inline bool search_is_capped(const search *s) {
    return s->iterations >= s->cap;
}

/* The first guess at the start, which is the caller's if there is one. */
static inline void search_begin_as_asked(search *s) {
    eig_array start = eig_start_vector(s->k.run, s->k.n, EIG_COMPLEX);
    GENERIC(eig_search_begin)(s, start.values);
    eig_free(s->k.run, start.values);
}

#endif
