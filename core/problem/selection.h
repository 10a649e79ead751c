/* Which eigenvalues are wanted, and in what order. */
#ifndef EIG_SELECTION_H
#define EIG_SELECTION_H

#include "core/run.h"

/* The ranks, ascending, of values that other parts of a split problem have. They take up places of the count, so a
 * method need not find those of its own that they push out. */
typedef struct {
    const double *ranks;
    int count, exponent; /* each is to be multiplied by 2 to this power */
} eig_rivals;

/* In the units of the scaled problem. All zero selects the whole spectrum, ascending. */
typedef struct {
    int count;       /* 0 for all */
    eig_which which; /* EIG_WHICH_DEFAULT for ascending order */
    eig_complex shift;
    bool has_interval, has_indices;
    double interval[2];
    int indices[2];
    double within; /* of the shift; 0 for any distance */
    eig_rivals rivals;
} eig_selection;

/* Whether the eigenvalues are picked by where they lie, and not by their rank alone. */
static inline bool eig_has_range(const eig_selection *s) {
    return s->has_interval || s->has_indices || s->within > 0;
}

static inline bool eig_is_partial(const eig_selection *s) {
    return s->count > 0 || eig_has_range(s);
}

/* Lower is better. It changes by no more than the value does. */
double eig_rank(const eig_selection *s, eig_complex z);

/* For an end of the spectrum, the unit vector that points outwards; else 0. */
eig_complex eig_direction(eig_which which);

/* Whether two values are neither one and the same, nor conjugates. */
bool eig_are_different(eig_complex first, eig_complex second);

/* The real numbers that `interval` and `within` admit lie in (low, high]. */
void eig_real_range(const eig_selection *s, double *low, double *high);

/* Places in a real spectrum: first[0] up to end[0], and first[1] up to end[1], which lie higher. */
typedef struct {
    int first[2], end[2];
} eig_index_set;

/* Places that are sure to include the selected ones, if those from `first` up to `end` are admitted. `middle` is the
 * number of values below the shift, and is read only for the nearest. */
eig_index_set eig_wanted_indices(const eig_selection *s, int first, int end, int middle);

/* How many of the places from `first` up to `end` are in the set. */
int eig_indices_among(const eig_index_set *set, int first, int end);

/* The least place of the set from `index` on, or one past them all. */
static inline int eig_next_index(const eig_index_set *set, int index) {
    return index < set->end[0] ? EIG_MAX(index, set->first[0]) : EIG_MAX(index, set->first[1]);
}

/* The same selection where the unit of λ is 2^exponent times as large. */
eig_selection eig_selection_in_unit(const eig_selection *s, int exponent);

typedef struct {
    int *places; /* in the order of the reply */
    int count;
    bool tie; /* `count` cut between different values that rank alike */
} eig_choice;

/* Those of the values that are selected. The least of the values is number `first_index` of the whole spectrum. */
eig_choice eig_apply_selection(eig_run *run, const eig_selection *s, const eig_complex *values, int count,
                               int first_index);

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

/* The same with the moduli as keys. */
int *eig_sort_by_modulus(eig_run *run, const eig_complex *values, int count);

/* For each value that is not real, the place of its exact conjugate, one to one; −1 where there is none. */
int *eig_conjugate_partners(eig_run *run, const eig_complex *values, int count);

#endif
