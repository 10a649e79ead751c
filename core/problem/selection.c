#include "core/problem/selection.h"

/* Far enough out to be beyond any scaled spectrum, and near enough to be squared. */
static const double FARTHEST_SHIFT = 1e100;

/* As shares of the values: ranks within the first are alike, which is as near as an iteration or a refinement leaves
 * them; and values that are further apart than the second, which no silent error is, are different. */
static const double ALIKE = 1e-10, APART = 1e-6;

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

/* A short list goes by insertion, which is done before qsort has set up. */
static void sort(candidate *list, int count) {
    enum { QSORT_FROM = 16 };
    if (count >= QSORT_FROM)
        qsort(list, (size_t)count, sizeof *list, compare);
    for (int i = 1, j; count < QSORT_FROM && i < count; i++) {
        candidate next = list[i];
        for (j = i; j > 0 && compare(&list[j - 1], &next) > 0; j--)
            list[j] = list[j - 1];
        list[j] = next;
    }
}

static candidate *sorted(eig_run *run, const double *keys, const eig_complex *values, int count) {
    candidate *list = EIG_NEW(run, candidate, count);
    for (int i = 0; i < count; i++)
        list[i] = (candidate){.key = keys ? keys[i] : 0, .value = values[i], .place = i};
    sort(list, count);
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

int *eig_sort_by_modulus(eig_run *run, const eig_complex *values, int count) {
    double *moduli = EIG_NEW(run, double, count);
    for (int j = 0; j < count; j++)
        moduli[j] = eig_abs(values[j]);
    int *places = eig_sort_by_keys(run, moduli, values, count);
    eig_free(run, moduli);
    return places;
}

static double shift_in_unit(double part, int exponent) {
    return exponent ? fmax(-FARTHEST_SHIFT, fmin(ldexp(part, -exponent), FARTHEST_SHIFT)) : part;
}

eig_selection eig_selection_in_unit(const eig_selection *s, int exponent) {
    eig_selection scaled = *s;
    scaled.shift = CMPLX(shift_in_unit(creal(s->shift), exponent), shift_in_unit(cimag(s->shift), exponent));
    for (int i = 0; i < 2; i++)
        scaled.interval[i] = ldexp(s->interval[i], -exponent);
    scaled.within = s->within > 0 ? fmax(ldexp(s->within, -exponent), DBL_TRUE_MIN) : 0;
    scaled.rivals.exponent -= exponent;
    return scaled;
}

eig_complex eig_direction(eig_which which) {
    static const eig_complex DIRECTIONS[] = {
        [EIG_SMALLEST] = -1, [EIG_LARGEST] = 1, [EIG_SMALLEST_IMAGINARY] = -I, [EIG_LARGEST_IMAGINARY] = I};
    return DIRECTIONS[which];
}

double eig_rank(const eig_selection *s, eig_complex z) {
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
    case EIG_SMALLEST_IMAGINARY:
        return cimag(z);
    case EIG_LARGEST_IMAGINARY:
        return -cimag(z);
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
    if (s->within > 0 && !(eig_abs(value - s->shift) <= s->within))
        return false;
    return !s->has_interval ||
           (eig_is_finite(value) && s->interval[0] < creal(value) && creal(value) <= s->interval[1]);
}

bool eig_are_different(eig_complex first, eig_complex second) {
    double distance = fmin(eig_abs(first - second), eig_abs(first - conj(second)));
    return distance > APART * fmax(eig_abs(first), eig_abs(second));
}

static bool rank_alike(const eig_selection *s, const candidate *x, const candidate *y) {
    bool by_squares = s->which == EIG_NEAREST && x->key + y->key > 0;
    double difference = by_squares ? (x->second_key - y->second_key) / (x->key + y->key) : x->key - y->key;
    return isfinite(x->key + y->key) && fabs(difference) <= ALIKE * fmax(eig_abs(x->value), eig_abs(y->value));
}

/* If the first `kept` of a sorted list end within a run of different values that rank alike, those of the larger real
 * parts come to the front of the run, still in their order. Returns whether that is so. */
static bool break_tie(const eig_selection *s, candidate *list, int count, int kept) {
    const candidate last = list[kept - 1];
    int first = kept - 1, end = kept;
    while (end < count && rank_alike(s, &list[end], &last))
        end++;
    while (end > kept && first > 0 && rank_alike(s, &list[first - 1], &last))
        first--;
    bool tie = false;
    for (int i = first; i < end; i++)
        tie = tie || eig_are_different(list[i].value, last.value);
    if (!tie)
        return false;
    for (int i = first; i < end; i++)
        list[i] = (candidate){-creal(list[i].value), i, list[i].value, list[i].place};
    sort(list + first, end - first);
    for (int i = first; i < kept; i++)
        list[i].key = 0;
    sort(list + first, kept - first);
    return true;
}

eig_choice eig_apply_selection(eig_run *run, const eig_selection *s, const eig_complex *values, int count,
                               int first_index) {
    candidate *list = sorted(run, NULL, values, count);
    int left = 0;
    for (int i = 0; i < count; i++) {
        eig_complex z = list[i].value;
        if (admitted(s, z, first_index + i))
            list[left++] = (candidate){eig_rank(s, z), second_rank(s, z), z, list[i].place};
    }
    if (s->which != EIG_WHICH_DEFAULT)
        sort(list, left);
    int kept = s->count ? EIG_MIN(left, s->count) : left;
    bool tie = kept < left && break_tie(s, list, left, kept);
    return (eig_choice){places_of(run, list, kept), kept, tie};
}

void eig_real_range(const eig_selection *s, double *low, double *high) {
    *low = s->has_interval ? s->interval[0] : -INFINITY;
    *high = s->has_interval ? s->interval[1] : INFINITY;
    if (s->within == 0)
        return;
    double height = fmin(fabs(cimag(s->shift)) / s->within, 1);
    double half = s->within * sqrt(1 - height * height) + 4 * EIG_EPS * (s->within + fabs(creal(s->shift)));
    *low = fmax(*low, creal(s->shift) - half);
    *high = fmax(*low, fmin(*high, creal(s->shift) + half));
}

/* By its imaginary part a real spectrum is one tie, which the largest win; one more value shows that. */
eig_index_set eig_wanted_indices(const eig_selection *s, int first, int end, int middle) {
    int k = s->count + (cimag(eig_direction(s->which)) != 0);
    if (s->count == 0 || k >= end - first || s->has_indices)
        return (eig_index_set){{first, end}, {end, end}};
    if (s->which == EIG_SMALLEST)
        return (eig_index_set){{first, end}, {first + k, end}};
    if (eig_direction(s->which) != 0)
        return (eig_index_set){{end - k, end}, {end, end}};
    if (s->which == EIG_LARGEST_MAGNITUDE)
        return (eig_index_set){{first, EIG_MAX(end - k, first + k)}, {first + k, end}};
    middle = EIG_MIN(EIG_MAX(middle, first), end);
    return (eig_index_set){{EIG_MAX(middle - k, first), end}, {EIG_MIN(middle + k, end), end}};
}

int eig_indices_among(const eig_index_set *set, int first, int end) {
    int count = 0;
    for (int part = 0; part < 2; part++)
        count += EIG_MAX(EIG_MIN(end, set->end[part]) - EIG_MAX(first, set->first[part]), 0);
    return count;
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
    cut.has_last = count > 0 && s->count > 0 && count + s->rivals.count >= s->count && count < total;
    cut.last = cut.has_last ? kept[count - 1] : 0;
    return cut;
}

double eig_distance_to_cut(const eig_cut *cut, eig_complex value) {
    double distance = fmin(fabs(creal(value) - cut->low), fabs(creal(value) - cut->high));
    if (cut->has_last)
        distance = fmin(distance, fabs(eig_rank(cut->selection, value) - eig_rank(cut->selection, cut->last)));
    if (cut->selection->within > 0)
        distance = fmin(distance, fabs(eig_abs(value - cut->selection->shift) - cut->selection->within));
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
