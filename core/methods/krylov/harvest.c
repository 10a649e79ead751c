#include "core/methods/krylov/harvest.h"

#include "core/methods/general/schur.h"
#include "core/reduce/pencil.h"

/* The two runs agree on a value within so many of its errors, unless it is ill conditioned. */
static const double AGREEMENT = 1e4;

bool GENERIC(eig_pursue)(search *s, bool (*stops)(void *argument), void *argument) {
    for (;;) {
        bool has_next = s->found < s->k.size;
        bool is_done =
            has_next ? !GENERIC(eig_search_needs)(s, GENERIC(eig_search_ritz)(s, s->found).value) : s->k.ahead == 0;
        if (s->sound && is_done) {
            GENERIC(eig_search_settle)(s);
            return true;
        }
        if (stops(argument))
            return false;
        GENERIC(eig_search_restart)(s);
        GENERIC(eig_search_advance)(s);
    }
}

void GENERIC(eig_harvest)(const search *s, eig_pairs *pairs) {
    const krylov *k = &s->k;
    eig_run *run = k->run;
    int first = pairs->count, count = k->locked - first;
    if (count == 0 && pairs->right.values)
        return;
    eig_array t = eig_array_new(run, k->locked, k->locked, EIG_COMPLEX);
    for (int j = 0; j < k->locked; j++)
        copy(k->locked, &KRYLOV_H(k, 0, j), eig_array_columns(t, j, 1).values);
    eig_pairs of_t = {0};
    eig_schur_values(run, t, &of_t);
    of_t.values += first;
    of_t.count = count;
    int *positions = EIG_NEW(run, int, count);
    for (int j = 0; j < count; j++)
        positions[j] = first + j;
    eig_array x = eig_array_new(run, s->m->problem->a->n, 0, false);
    if (count > 0) {
        GENERIC(eig_schur_vectors)(run, &(eig_task){.vectors = count}, t, (eig_array){0}, positions, &of_t);
        x = eig_array_product(run, krylov_columns(k, 0, k->locked), false, of_t.right);
    }
    if (count > 0 && s->m->problem->polynomial)
        x = eig_delinearize(run, s->m->problem->a->n, x, false);
    eig_append_pairs(run, pairs, s->values + first, x);
    eig_free(run, x.values);
    eig_free(run, t.values);
}

/* Gives each pair the unused vector whose eigenvalue is nearest its own, and returns the largest such distance. */
static double match(eig_run *run, const eig_pairs *found, eig_pairs *pairs) {
    bool *used = EIG_ZEROS(run, bool, found->count);
    double worst = 0;
    for (int j = 0; j < pairs->count; j++) {
        int best = -1;
        double least = INFINITY;
        for (int i = 0; i < found->count; i++)
            if (!used[i] && eig_abs(pairs->values[j] - found->values[i]) < least) {
                least = eig_abs(pairs->values[j] - found->values[i]);
                best = i;
            }
        worst = fmax(worst, least);
        if (best < 0)
            continue;
        used[best] = true;
        eig_copy_column(found->right, best, pairs->left, j);
    }
    eig_free(run, used);
    return worst;
}

static bool is_capped(void *argument) {
    return search_is_capped(argument);
}

/* The right vectors have much of the left ones in them, so their sum is the start. Copies take a run each. */
bool GENERIC(eig_harvest_left)(search *s, eig_pairs *pairs) {
    eig_run *run = s->k.run;
    scalar *start = new_matrix(run, s->k.n, 1);
    int as_good = 0;
    for (int j = 0; j < s->found; j++) {
        as_good += eig_rank(&s->m->aim, s->values[j]) <= s->cut + s->fuzz;
        axpy(s->k.n, 1 + 1.0 / (j + 2), krylov_columns(&s->k, j, 1).values, start);
    }
    pairs->left = eig_array_zeros(run, pairs->right.rows, pairs->count, pairs->right.is_complex);
    double agreement = AGREEMENT * s->fuzz;
    eig_trace_level level = eig_mute(run);
    s->m->adjoint = true;
    s->wanted = as_good;
    s->limit = INFINITY;
    s->cap = 2 * s->iterations + 10;
    s->iterations = 0;
    GENERIC(eig_search_clear)(s);

    eig_pairs found = {0};
    bool agrees = false;
    for (int known = -1; !agrees && s->found > known && !search_is_capped(s);) {
        GENERIC(eig_search_begin)(s, known < 0 ? start : NULL);
        known = s->found;
        GENERIC(eig_search_advance)(s);
        if (!GENERIC(eig_pursue)(s, is_capped, s))
            GENERIC(eig_search_give_up)(s);
        GENERIC(eig_harvest)(s, &found);
        agrees = match(run, &found, pairs) <= agreement && !search_is_capped(s);
    }
    run->trace = level;
    eig_free(run, found.right.values);
    eig_free(run, start);
    return agrees;
}
