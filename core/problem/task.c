/* What every method does with the values that it has found, before it goes on to their vectors. */
#include "core/problem/task.h"

/* Where only some values were computed, a conjugate further off than this share of the norm is not among them. */
static const double CONJUGATE_REACH = 1e-10;

/* Makes a spectrum that was computed in complex arithmetic symmetric about the real axis. From the farthest off the
 * axis inwards, each value is matched with the nearest conjugate, which may be its own. */
static void pair_conjugates(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    int count = pairs->count;
    eig_complex *values = pairs->values;
    double reach = count == eig_task_order(task) ? INFINITY : CONJUGATE_REACH * task->a->norm;
    double *keys = EIG_NEW(run, double, count);
    for (int i = 0; i < count; i++)
        keys[i] = -fabs(cimag(values[i]));
    int *queue = eig_sort_by_keys(run, keys, values, count);
    for (int i = 0; i < count; i++) {
        if (queue[i] < 0 || !eig_is_finite(values[queue[i]]))
            continue;
        eig_complex mirror = conj(values[queue[i]]);
        int best = i;
        for (int j = i + 1; j < count; j++)
            if (queue[j] >= 0 && eig_abs(values[queue[j]] - mirror) < eig_abs(values[queue[best]] - mirror))
                best = j;
        if (eig_abs(values[queue[best]] - mirror) > reach)
            continue;
        eig_complex mean = (values[queue[best]] + mirror) / 2;
        values[queue[i]] = conj(mean);
        values[queue[best]] = mean;
        queue[best] = -1;
    }
    eig_free(run, queue);
    eig_free(run, keys);
}

/* A μ that is lost in rounding errors belongs to a high mode, and must not pass for a hugely negative λ. */
static void invert(eig_run *run, const eig_inversion *inversion, eig_pairs *pairs) {
    double *sizes = EIG_NEW(run, double, pairs->count), largest = 0;
    for (int i = 0; i < pairs->count; i++) {
        sizes[i] = inversion->sign * creal(pairs->values[i]);
        largest = fmax(largest, fabs(sizes[i]));
    }
    int *ascending = eig_sort_by_keys(run, sizes, pairs->values, pairs->count);
    bool semidefinite = inversion->nullity >= 0;
    double noise = 4 * sqrt(pairs->count) * EIG_EPS * largest; /* of a backward stable solve */
    for (int k = 0; k < pairs->count; k++) {
        double size = sizes[ascending[k]];
        if (semidefinite && size <= 0)
            size = EIG_EPS * largest - size;
        bool infinite = semidefinite ? k < inversion->nullity : fabs(size) <= noise;
        pairs->values[ascending[k]] = infinite ? INFINITY : inversion->sign / size - inversion->offset;
    }
    eig_free(run, ascending);
    eig_free(run, sizes);
}

/* Column j becomes what column places[j] was, cycle by cycle. */
static void permute_columns(eig_run *run, eig_array x, const int *places) {
    eig_array spare = eig_array_new(run, x.rows, 1, x.is_complex);
    bool *done = EIG_ZEROS(run, bool, x.columns);
    for (int first = 0, j; first < x.columns; first++) {
        if (done[first] || places[first] == first)
            continue;
        eig_copy_column(x, first, spare, 0);
        for (j = first; places[j] != first; j = places[j]) {
            eig_copy_column(x, places[j], x, j);
            done[places[j]] = true;
        }
        eig_copy_column(spare, 0, x, j);
    }
    eig_free(run, done);
    eig_free(run, spare.values);
}

static eig_array keep_vectors(eig_run *run, eig_array all, const int *places, int count) {
    bool in_place = true;
    for (int j = 0; j < count; j++)
        in_place = in_place && places[j] == j;
    if (!all.values || in_place)
        return (eig_array){all.rows, all.values ? count : 0, all.is_complex, all.values};
    if (count == all.columns) {
        permute_columns(run, all, places);
        return all;
    }
    eig_array gathered = eig_array_gather(run, all, places, count);
    eig_free(run, all.values);
    return gathered;
}

void eig_keep(eig_run *run, eig_pairs *pairs, const int *places, int count, int vectors) {
    pairs->count = count;
    pairs->values = eig_gather(run, pairs->values, sizeof *pairs->values, places, count);
    pairs->conditions = eig_gather(run, pairs->conditions, sizeof *pairs->conditions, places, count);
    pairs->multiplicity = eig_gather(run, pairs->multiplicity, sizeof *pairs->multiplicity, places, count);
    pairs->masses = eig_gather(run, pairs->masses, sizeof *pairs->masses, places, EIG_MIN(vectors, count));
    pairs->right = keep_vectors(run, pairs->right, places, EIG_MIN(vectors, count));
    pairs->left = keep_vectors(run, pairs->left, places, EIG_MIN(vectors, count));
    pairs->room = 0;
    pairs->chosen = true;
}

int *eig_choose(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    bool real_spectrum = task->a->hermitian && !task->b;
    for (int i = 0; real_spectrum && i < pairs->count; i++)
        pairs->values[i] = creal(pairs->values[i]);
    if (pairs->unpaired && !real_spectrum)
        pair_conjugates(run, task, pairs);
    if (task->inversion.on)
        invert(run, &task->inversion, pairs);

    eig_choice choice = eig_apply_selection(run, &task->selection, pairs->values, pairs->count, pairs->first_index);
    eig_keep(run, pairs, choice.places, choice.count, task->vectors);
    pairs->tie |= choice.tie;
    return choice.places;
}

void eig_choose_with_clearance(eig_run *run, const eig_task *task, eig_pairs *pairs, const eig_complex *points,
                               int count) {
    const eig_complex *all = pairs->values;
    int total = pairs->count;
    const int *places = eig_choose(run, task, pairs);
    bool *kept = EIG_ZEROS(run, bool, total);
    for (int j = 0; j < pairs->count; j++)
        kept[places[j]] = true;
    eig_cut cut = eig_cut_of(&task->selection, pairs->values, pairs->count, eig_task_order(task));
    for (int j = 0; j < total + count; j++)
        if (j >= total || !kept[j])
            pairs->clearance =
                fmin(pairs->clearance, eig_distance_to_cut(&cut, j < total ? all[j] : points[j - total]));
    eig_free(run, kept);
}

void eig_append_pairs(eig_run *run, eig_pairs *pairs, const eig_complex *values, eig_array x) {
    int count = pairs->count + x.columns;
    eig_complex *all = EIG_NEW(run, eig_complex, count);
    if (count > pairs->room || !pairs->right.values || x.is_complex > pairs->right.is_complex) {
        pairs->room = EIG_MAX(count, pairs->room);
        eig_array more = eig_array_new(run, x.rows, pairs->room, x.is_complex || pairs->right.is_complex);
        for (int j = 0; j < pairs->count; j++)
            eig_copy_column(pairs->right, j, more, j);
        eig_free(run, pairs->right.values);
        pairs->right = more;
    }
    for (int j = 0; j < count; j++)
        all[j] = j < pairs->count ? pairs->values[j] : values[j - pairs->count];
    for (int j = 0; j < x.columns; j++)
        eig_copy_column(x, j, pairs->right, pairs->count + j);
    pairs->values = all;
    pairs->count = pairs->right.columns = count;
}
