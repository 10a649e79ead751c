/* The factorization methods, qr and lr: which iteration takes which matrix. */
#include "core/methods/general/schur.h"
#include "core/methods/hermitian/spectrum.h"

void eig_qr(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    const eig_operand *a = task->a;
    if (task->variant < 0)
        pairs->variant = a->hermitian || a->is_complex ? EIG_QR_WILKINSON : EIG_QR_FRANCIS;
    if (!a->hermitian || pairs->variant == EIG_QR_FRANCIS || pairs->variant == EIG_QR_MULTISHIFT) {
        eig_schur_solve(run, task, (eig_sweep_kind)pairs->variant, pairs);
        return;
    }
    eig_tridiagonal t = eig_tridiagonalize(run, a, eig_vectors_at_most(task), true);
    eig_array y = {0};
    eig_spectrum spectrum =
        eig_tridiagonal_qr(run, task, &t, pairs->variant, pairs, eig_wants_most_vectors(task, &t) ? &y : NULL);
    eig_tridiagonal_finish(run, task, &t, &spectrum, y, pairs);
}

void eig_lr(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    eig_schur_solve(run, task, pairs->variant == EIG_LR_SHIFTED ? EIG_SWEEP_LR_SHIFTED : EIG_SWEEP_LR_UNSHIFTED, pairs);
}
