#include "core/methods/general/schur.h"

#include "core/methods/iteration/vectors.h"
#include "core/reduce/hessenberg.h"
#include "core/reduce/isolate.h"

void eig_schur_values(eig_run *run, eig_array t, eig_pairs *pairs) {
    int n = pairs->count = t.rows;
    pairs->values = EIG_NEW(run, eig_complex, n);
    for (int i = 0; i < n; i++)
        pairs->values[i] = eig_get(t, i, i);
    for (int i = 0; i + 1 < n; i++) {
        double below = creal(eig_get(t, i + 1, i)), above = creal(eig_get(t, i, i + 1));
        bool standard_block = !t.is_complex && below != 0 && above != 0 && (below < 0) != (above < 0) &&
                              pairs->values[i] == pairs->values[i + 1];
        if (standard_block) {
            pairs->values[i] += I * (sqrt(fabs(below)) * sqrt(fabs(above)));
            pairs->values[i + 1] = conj(pairs->values[i]);
        } else {
            eig_set(t, i + 1, i, 0);
        }
    }
}

void eig_schur_pairs(eig_run *run, const eig_task *task, eig_array t, eig_array z, eig_pairs *pairs) {
    eig_schur_values(run, t, pairs);
    const int *positions = eig_choose(run, task, pairs);
    if (task->a->hermitian && !task->b) { /* T is diagonal, and the Schur vectors are eigenvectors */
        if (task->vectors)
            pairs->right = eig_array_gather(run, z, positions, eig_vectors_wanted(task, pairs));
        return;
    }
    EIG_PICK(t.is_complex, eig_schur_vectors)(run, task, t, z, positions, pairs);
}

void eig_schur_solve(eig_run *run, const eig_task *task, eig_sweep_kind kind, eig_pairs *pairs) {
    const eig_operand *a = task->a;
    int n = a->n;
    bool unitary = kind != EIG_SWEEP_LR_SHIFTED && kind != EIG_SWEEP_LR_UNSHIFTED, keep = unitary && task->vectors;
    /* One shift at a time reaches a complex eigenvalue only in complex arithmetic. */
    bool single_shift = kind == EIG_SWEEP_WILKINSON || kind == EIG_SWEEP_CORNER || kind == EIG_SWEEP_LR_SHIFTED;
    pairs->unpaired = single_shift && !a->is_complex && !a->hermitian;
    eig_require_dense(run, n, n);
    eig_plan(run, a->lower && a->upper ? (a->is_complex ? 32.0 : 8.0) * n * n * n : 0,
             (a->is_complex ? 16.0 : 8.0) * n * n * (keep ? 3 : 2));
    if (kind == EIG_SWEEP_LAPACK)
        eig_plan_stretch(run, (a->is_complex ? 50.0 : 12.0) * n * n * n);

    eig_array h = eig_dense_copy(run, a, false), z = {0};
    eig_isolation isolation = a->hermitian ? (eig_isolation){0} : eig_isolate(run, h);
    eig_transform q = eig_hessenberg(run, &h, keep);
    if (keep)
        z = eig_transform_apply(run, &q, eig_array_identity(run, n, h.is_complex));
    eig_transform_free(run, &q);
    if (pairs->unpaired) {
        h = eig_array_promote(run, h);
        z = keep ? eig_array_promote(run, z) : z;
    }
    EIG_PICK(h.is_complex, eig_hessenberg_iterate)(run, task, kind, h, z, pairs);

    if (unitary) {
        eig_schur_pairs(run, task, h, z, pairs);
        eig_isolation_undo(&isolation, pairs->right);
        eig_isolation_undo(&isolation, pairs->left);
    } else {
        eig_schur_values(run, h, pairs);
        eig_choose(run, task, pairs);
        eig_vectors_by_inverse_iteration(run, a, eig_vectors_wanted(task, pairs), !a->hermitian, pairs);
    }
    eig_free(run, h.values);
    eig_free(run, z.values);
}
