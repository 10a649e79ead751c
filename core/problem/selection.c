#include "core/problem/selection.h"

/* Far enough out to be beyond any scaled spectrum, and near enough to be squared. */
static const double FARTHEST_SHIFT = 1e100;

typedef struct {
    double key, second_key; /* least first; ties go by the value */
    eig_complex value;
    int place;
} candidate;

static int compare_numbers(double x, double y) {
    return (x > y) - (x < y);
}

static int compare(const void *first, const void *second) {
    const candidate *x = first, *y = second;
    int order = compare_numbers(x->key, y->key);
    order = order ? order : compare_numbers(x->second_key, y->second_key);
    order = order ? order : compare_numbers(creal(x->value), creal(y->value));
    order = order ? order : compare_numbers(cimag(x->value), cimag(y->value));
    return order ? order : x->place - y->place;
}

static candidate *sorted(eig_run *run, const double *keys, const eig_complex *values, int count) {
    candidate *list = EIG_NEW(run, candidate, count);
    for (int i = 0; i < count; i++)
        list[i] = (candidate){.key = keys ? keys[i] : 0, .value = values[i], .place = i};
    qsort(list, (size_t)count, sizeof *list, compare);
    return list;
}

/* Frees the list. */
static int *places_of(eig_run *run, candidate *list, int count) {
    int *places = EIG_NEW(run, int, count);
    for (int i = 0; i < count; i++)
        places[i] = list[i].place;
    eig_free(run, list);
    return places;
}

int *eig_sort_by_keys(eig_run *run, const double *keys, const eig_complex *values, int count) {
    return places_of(run, sorted(run, keys, values, count), count);
}

static double shift_in_unit(double part, int exponent) {
    return exponent ? fmax(-FARTHEST_SHIFT, fmin(ldexp(part, -exponent), FARTHEST_SHIFT)) : part;
}

eig_selection eig_selection_in_unit(const eig_selection *s, int exponent) {
    eig_selection scaled = *s;
    scaled.shift = CMPLX(shift_in_unit(creal(s->shift), exponent), shift_in_unit(cimag(s->shift), exponent));
    for (int i = 0; i < 2; i++)
        scaled.interval[i] = ldexp(s->interval[i], -exponent);
    return scaled;
}

/* Lower is better. It changes by no more than the value does. */
static double rank(const eig_selection *s, eig_complex z) {
    if (!eig_is_finite(z))
        return s->which == EIG_LARGEST_MAGNITUDE ? -INFINITY : INFINITY;
    switch (s->which) {
    case EIG_LARGEST:
        return -creal(z);
    case EIG_SMALLEST_MAGNITUDE:
        return eig_abs(z);
    case EIG_LARGEST_MAGNITUDE:
        return -eig_abs(z);
    case EIG_NEAREST:
        return eig_abs(z - s->shift);
    default:
        return creal(z);
    }
}

/* |z − σ|² − |σ|² tells apart distances from a far shift that round alike. */
static double second_rank(const eig_selection *s, eig_complex z) {
    return s->which == EIG_NEAREST && eig_is_finite(z) ? creal(z * conj(z - 2 * s->shift)) : 0;
}

static bool admitted(const eig_selection *s, eig_complex value, int index) {
    if (s->has_indices && (index < s->indices[0] || index > s->indices[1]))
        return false;
    return !s->has_interval ||
           (eig_is_finite(value) && s->interval[0] < creal(value) && creal(value) <= s->interval[1]);
}

int *eig_selection_places(eig_run *run, const eig_selection *s, const eig_complex *values, int count, int first_index,
                          int *kept) {
    candidate *list = sorted(run, NULL, values, count);
    int left = 0;
    for (int i = 0; i < count; i++) {
        eig_complex z = list[i].value;
        if (admitted(s, z, first_index + i))
            list[left++] = (candidate){rank(s, z), second_rank(s, z), z, list[i].place};
    }
    if (s->which != EIG_WHICH_DEFAULT)
        qsort(list, (size_t)left, sizeof *list, compare);
    *kept = s->count ? EIG_MIN(left, s->count) : left;
    return places_of(run, list, *kept);
}

eig_cut eig_cut_of(const eig_selection *s, const eig_complex *kept, int count, int total) {
    eig_cut cut = {.selection = s, .low = -INFINITY, .high = INFINITY};
    if (s->has_interval) {
        cut.low = s->interval[0];
        cut.high = s->interval[1];
    }
    if (s->has_indices) {
        double least = INFINITY, most = -INFINITY;
        for (int j = 0; j < count; j++) {
            least = fmin(least, creal(kept[j]));
            most = fmax(most, creal(kept[j]));
        }
        cut.low = s->indices[0] > 0 ? least : cut.low;
        cut.high = s->indices[1] < total - 1 ? most : cut.high;
    }
    cut.has_last = s->count > 0 && count >= s->count && count < total;
    cut.last = cut.has_last ? kept[count - 1] : 0;
    return cut;
}

double eig_distance_to_cut(const eig_cut *cut, eig_complex value) {
    double distance = fmin(fabs(creal(value) - cut->low), fabs(creal(value) - cut->high));
    if (cut->has_last)
        distance = fmin(distance, fabs(rank(cut->selection, value) - rank(cut->selection, cut->last)));
    return distance;
}

int *eig_conjugate_partners(eig_run *run, const eig_complex *values, int count) {
    int *partners = EIG_NEW(run, int, count);
    for (int j = 0; j < count; j++)
        partners[j] = -1;
    for (int j = 0; j < count; j++)
        for (int i = j + 1; i < count && cimag(values[j]) != 0 && partners[j] < 0; i++)
            if (partners[i] < 0 && values[i] == conj(values[j])) {
                partners[i] = j;
                partners[j] = i;
            }
    return partners;
}
