#include "core/reduce/hessenberg.h"

void eig_emit_reduced_columns(eig_run *run, int first, int end) {
    for (int j = first; eig_tracing(run) && j < end; j++)
        eig_emit(run, &(eig_step){.phase = EIG_REDUCE, .fields = EIG_HAS_COLUMN, .iteration = j + 1, .p = j});
}

eig_transform eig_reduce_in_place(eig_run *run, eig_array a, bool hermitian, bool keep) {
    if (run->options->reduction == EIG_GIVENS)
        return EIG_PICK(a.is_complex, eig_givens_reduce)(run, a, keep);
    return EIG_PICK(a.is_complex, eig_householder_reduce)(run, a, hermitian);
}

eig_transform eig_hessenberg(eig_run *run, eig_array *a, bool keep) {
    eig_transform q = eig_reduce_in_place(run, *a, false, keep);
    if (!keep)
        q.reflectors.values = NULL;
    if (q.reflectors.values)
        *a = eig_array_copy(run, *a, false);
    size_t size = a->is_complex ? sizeof(eig_complex) : sizeof(double);
    for (int j = 0; j + 2 < a->rows; j++)
        memset((char *)eig_array_columns(*a, j, 1).values + (size_t)(j + 2) * size, 0,
               (size_t)(a->rows - j - 2) * size);
    return q;
}

eig_array eig_transform_apply(eig_run *run, const eig_transform *q, eig_array x) {
    if (q->q.values) {
        eig_array product = eig_array_product(run, q->q, false, x);
        eig_free(run, x.values);
        return product;
    }
    if (!q->reflectors.values || x.columns == 0)
        return x;
    if (q->reflectors.is_complex) {
        x = eig_array_promote(run, x);
        eig_householder_apply_complex(run, q, x);
    } else if (x.is_complex) {
        eig_split split = eig_array_split(run, x);
        eig_free(run, x.values);
        eig_householder_apply_real(run, q, split.parts);
        x = eig_array_join(run, &split, split.parts);
    } else {
        eig_householder_apply_real(run, q, x);
    }
    return x;
}

void eig_transform_free(eig_run *run, eig_transform *q) {
    eig_free(run, q->reflectors.values);
    eig_free(run, q->tau);
    eig_free(run, q->q.values);
    *q = (eig_transform){0};
}
