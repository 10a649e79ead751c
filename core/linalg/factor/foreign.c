#include "core/linalg/factor/foreign.h"

#include <pthread.h>

/* As a stretch, for each byte that a factorization may fill. It makes a long stretch of any factor of over 32 MB. */
static const double BYTE_COST = 60;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void eig_foreign_lock(void) {
    pthread_mutex_lock(&lock);
}

void eig_foreign_unlock(void) {
    pthread_mutex_unlock(&lock);
}

void eig_foreign_plan_dissection(eig_run *run, size_t entries) {
    eig_plan_stretch(run, fmax(EIG_DISSECTION_COST * (double)entries, EIG_PETTY_COST));
}

void eig_foreign_charge(eig_run *run, void **token, double bytes) {
    eig_free(run, *token);
    *token = eig_arena_charge(run->arena, (size_t)fmin(bytes, 0x1p60));
    if (!*token)
        eig_fail(run, EIG_NO_MEMORY, NULL, "There is no memory for a factor of %.3g bytes.", bytes);
}

void eig_foreign_plan(eig_run *run, double cost, double bytes) {
    eig_plan_stretch(run, fmax(cost, BYTE_COST * bytes));
}

void eig_foreign_fail(eig_run *run, bool for_memory, int status) {
    eig_fail(run, for_memory ? EIG_NO_MEMORY : EIG_FAILED, NULL, "The sparse factorization failed (status %d).",
             status);
}

SuiteSparse_long *eig_foreign_pattern(eig_run *run, const eig_operand *m) {
    size_t offsets = (size_t)m->n + 1;
    SuiteSparse_long *pattern = EIG_NEW(run, SuiteSparse_long, offsets + eig_stored(m));
    for (size_t j = 0; j < offsets; j++)
        pattern[j] = m->column_start[j];
    for (size_t k = 0; k < eig_stored(m); k++)
        pattern[offsets + k] = m->row_index[k];
    return pattern;
}
