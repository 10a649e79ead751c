#include "core/methods/iteration/deflation.h"

#include "core/linalg/product.h"
#include "core/methods/general/schur.h"

deflation GENERIC(eig_deflation_new)(eig_run *run, int n, int capacity, bool householder) {

    return (deflation){.n = n,
                       .capacity = capacity,
                       .basis = eig_array_new(run, n, capacity, EIG_COMPLEX).values,
                       .joined = EIG_ZEROS(run, bool, capacity),
                       .reflectors = householder ? new_matrix(run, n, capacity) : NULL,
                       .tau = new_matrix(run, capacity, 1),
                       .work = new_matrix(run, capacity, 1)};
}

void GENERIC(eig_deflation_expand)(const deflation *d, scalar *x) {
    for (int k = d->count - 1; d->reflectors && k >= 0; k--)
        reflect(d->n - k, &AT(d->reflectors, d->n, k, k), d->tau[k], x + k);
}

void GENERIC(eig_deflation_restrict)(const deflation *d, scalar *x) {
    if (!d->reflectors)
        orthogonalize(d->n, d->count, d->basis, x, d->work);
    for (int k = 0; d->reflectors && k < d->count; k++) {
        reflect(d->n - k, &AT(d->reflectors, d->n, k, k), conjugate(d->tau[k]), x + k);
        x[k] = 0;
    }
}

void GENERIC(eig_deflation_lock)(deflation *d, scalar *vectors, int count) {
    int n = d->n;
    for (int j = 0; j < count; j++)
        GENERIC(eig_deflation_expand)(d, &AT(vectors, n, 0, j));
    for (int j = 0; j < count; j++) {
        int k = d->count;
        scalar *x = &AT(vectors, n, 0, j), *locked = &AT(d->basis, n, 0, k);
        GENERIC(eig_deflation_restrict)(d, x);
        normalize(n, x);
        copy(n, x, locked);
        GENERIC(eig_deflation_expand)(d, locked);
        if (d->reflectors) {
            copy(n, x, &AT(d->reflectors, n, 0, k));
            d->tau[k] = householder(n - k, &AT(d->reflectors, n, k, k));
        }
        d->joined[d->count++] = j > 0;
    }
}

/* QᴴAQ is triangular to within the tolerance, but for a 2 × 2 block for each plane. */
void GENERIC(eig_deflation_pairs)(eig_run *run, const eig_task *task, const deflation *d, eig_pairs *pairs) {
    int k = d->count;
    eig_array q = view(d->basis, d->n, k), z = eig_array_identity(run, k, EIG_COMPLEX);
    eig_array t = eig_array_product(run, q, true, eig_apply(run, task->a, false, q));
    for (int j = 0; j < k; j++)
        for (int i = j + 1; i < k; i++)
            if (i > j + 1 || !d->joined[i])
                eig_set(t, i, j, 0);
    eig_trace_level level = eig_mute(run);
    GENERIC(eig_hessenberg_iterate)(run, &(eig_task){0}, EIG_SWEEP_FRANCIS, t, z, &(eig_pairs){0});
    run->trace = level;

    eig_task right_only = *task;
    right_only.left = false; /* left eigenvectors do not lie in the subspace */
    eig_schur_pairs(run, &right_only, t, eig_array_product(run, q, false, z), pairs);
}
