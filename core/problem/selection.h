/* Which eigenvalues are wanted, and in what order. */
#ifndef EIG_SELECTION_H
#define EIG_SELECTION_H

#include "core/run.h"

/* In the units of the scaled problem. All zero selects the whole spectrum, ascending. */
typedef struct {
    int count;       /* 0 for all */
    eig_which which; /* EIG_WHICH_DEFAULT for ascending order */
    eig_complex shift;
    bool has_interval, has_indices;
    double interval[2];
    int indices[2];
} eig_selection;

/* The same selection where the unit of λ is 2^exponent times as large. */
eig_selection eig_selection_in_unit(const eig_selection *s, int exponent);

/* The places in `values` of those that are selected, in the order of the reply, and in `*kept` how many there are.
 * The least of the values is number `first_index` of the whole spectrum. */
int *eig_selection_places(eig_run *run, const eig_selection *s, const eig_complex *values, int count, int first_index,
                          int *kept);

/* Where a selection cuts the spectrum, which depends on the values that it keeps. */
typedef struct {
    const eig_selection *selection;
    bool has_last; /* `count` left some out; `last` is the last that it kept */
    eig_complex last;
    double low, high; /* real parts at which `interval` or `indices` cut; infinite if they do not */
} eig_cut;

/* From the values that were kept, in the order of the reply, of a spectrum of `total`. */
eig_cut eig_cut_of(const eig_selection *s, const eig_complex *kept, int count, int total);

/* How far a value is from the cut, on either side of it. */
double eig_distance_to_cut(const eig_cut *cut, eig_complex value);

/* The places of values in ascending order of their keys; equal keys go by the value. */
int *eig_sort_by_keys(eig_run *run, const double *keys, const eig_complex *values, int count);

/* For each value that is not real, the place of its exact conjugate, one to one; −1 where there is none. */
int *eig_conjugate_partners(eig_run *run, const eig_complex *values, int count);

#endif
