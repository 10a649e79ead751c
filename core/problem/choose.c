/* Selection and order of eigenvalues, the same for every method. */
#include "core/problem/task.h"

typedef struct {
    double key, second_key; /* least first; ties go by the value */
    eig_complex value;
    int source;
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
    return order ? order : x->source - y->source;
}

/* Makes a spectrum that was computed in complex arithmetic symmetric about the real axis. From the farthest off the
 * axis inwards, each value is matched with the nearest conjugate, which may be its own. */
static void pair_conjugates(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    int count = pairs->count;
    double reach = count == task->a->n ? INFINITY : 1e-10 * task->a->norm; /* a partner may not have been computed */
    candidate *queue = EIG_NEW(run, candidate, count);
    for (int i = 0; i < count; i++)
        queue[i] = (candidate){.key = -fabs(cimag(pairs->values[i])), .value = pairs->values[i], .source = i};
    qsort(queue, (size_t)count, sizeof *queue, compare);
    for (int i = 0; i < count; i++) {
        if (queue[i].source < 0)
            continue;
        eig_complex mirror = conj(queue[i].value);
        int best = i;
        for (int j = i + 1; j < count; j++)
            if (queue[j].source >= 0 && eig_abs(queue[j].value - mirror) < eig_abs(queue[best].value - mirror))
                best = j;
        if (eig_abs(queue[best].value - mirror) > reach)
            continue;
        eig_complex mean = (queue[best].value + mirror) / 2;
        pairs->values[queue[i].source] = conj(mean);
        pairs->values[queue[best].source] = mean;
        queue[best].source = -1;
    }
    eig_free(run, queue);
}

/* A μ that is lost in rounding errors belongs to a high mode, and must not pass for a hugely negative λ. */
static void invert(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    const eig_inversion *inversion = &task->inversion;
    candidate *list = EIG_NEW(run, candidate, pairs->count);
    double largest = 0;
    for (int i = 0; i < pairs->count; i++) {
        list[i] = (candidate){.key = inversion->sign * creal(pairs->values[i]), .source = i};
        largest = fmax(largest, fabs(list[i].key));
    }
    qsort(list, (size_t)pairs->count, sizeof *list, compare);
    for (int k = 0; k < pairs->count; k++) {
        double size = list[k].key > 0 || inversion->nullity < 0 ? list[k].key : EIG_EPS * largest - list[k].key;
        bool infinite =
            inversion->nullity < 0 ? fabs(size) <= 4 * sqrt(task->a->n) * EIG_EPS * largest : k < inversion->nullity;
        pairs->values[list[k].source] = infinite ? INFINITY : inversion->sign / size - inversion->offset;
    }
    eig_free(run, list);
}

static void rank(const eig_selection *selection, candidate *c) {
    eig_complex z = c->value, shift = selection->shift;
    if (!eig_is_finite(z))
        c->key = selection->which == EIG_LARGEST_MAGNITUDE ? -INFINITY : INFINITY;
    else if (selection->which == EIG_LARGEST)
        c->key = -creal(z);
    else if (selection->which == EIG_SMALLEST_MAGNITUDE)
        c->key = eig_abs(z);
    else if (selection->which == EIG_LARGEST_MAGNITUDE)
        c->key = -eig_abs(z);
    else if (selection->which == EIG_NEAREST) {
        c->key = eig_abs(z - shift);
        c->second_key = creal(z * conj(z - 2 * shift)); /* tells apart distances from a far shift that round alike */
    }
}

static bool admitted(const eig_selection *s, eig_complex value, int index) {
    if (s->has_indices && (index < s->indices[0] || index > s->indices[1]))
        return false;
    return !s->has_interval ||
           (eig_is_finite(value) && s->interval[0] < creal(value) && creal(value) <= s->interval[1]);
}

static void *gather(eig_run *run, void *items, size_t size, const int *source, int count) {
    char *gathered = items ? eig_alloc(run, (size_t)count, size) : NULL;
    for (int i = 0; items && i < count; i++)
        memcpy(gathered + (size_t)i * size, (char *)items + (size_t)source[i] * size, size);
    return gathered;
}

static eig_array gather_vectors(eig_run *run, eig_array all, const int *source, int count) {
    bool in_place = true;
    for (int j = 0; j < count; j++)
        in_place = in_place && source[j] == j;
    if (!all.values || in_place)
        return (eig_array){all.rows, all.values ? count : 0, all.is_complex, all.values};
    eig_array gathered = eig_array_gather(run, all, source, count);
    eig_free(run, all.values);
    return gathered;
}

int *eig_choose(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    const eig_selection *selection = &task->selection;
    bool real_spectrum = task->a->hermitian && !task->b;
    for (int i = 0; real_spectrum && i < pairs->count; i++)
        pairs->values[i] = creal(pairs->values[i]);
    if (pairs->unpaired && !real_spectrum)
        pair_conjugates(run, task, pairs);
    if (task->inversion.on)
        invert(run, task, pairs);

    candidate *list = EIG_NEW(run, candidate, pairs->count);
    for (int i = 0; i < pairs->count; i++)
        list[i] = (candidate){.value = pairs->values[i], .source = i};
    qsort(list, (size_t)pairs->count, sizeof *list, compare);
    int count = 0;
    for (int i = 0; i < pairs->count; i++)
        if (admitted(selection, list[i].value, pairs->first_index + i)) {
            list[count] = list[i];
            rank(selection, &list[count++]);
        }
    if (selection->which != EIG_WHICH_DEFAULT)
        qsort(list, (size_t)count, sizeof *list, compare);
    pairs->count = selection->count ? EIG_MIN(count, selection->count) : count;

    int *source = EIG_NEW(run, int, pairs->count);
    for (int i = 0; i < pairs->count; i++) {
        source[i] = list[i].source;
        pairs->values[i] = list[i].value;
    }
    eig_free(run, list);
    pairs->conditions = gather(run, pairs->conditions, sizeof *pairs->conditions, source, pairs->count);
    pairs->multiplicity = gather(run, pairs->multiplicity, sizeof *pairs->multiplicity, source, pairs->count);
    pairs->right = gather_vectors(run, pairs->right, source, eig_vectors_wanted(task, pairs));
    pairs->left = gather_vectors(run, pairs->left, source, eig_vectors_wanted(task, pairs));
    pairs->chosen = true;
    return source;
}
