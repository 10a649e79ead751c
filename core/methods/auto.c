/* The fastest reliable route to a dense or banded problem. Nothing from LAPACK is returned unchecked. */
#include "core/methods/general/qz.h"
#include "core/methods/general/schur.h"
#include "core/methods/hermitian/spectrum.h"

/* Below this, bisection cannot fill its lanes. */
enum { QR_UP_TO_ORDER = 24 };

static void solve_hermitian(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    eig_tridiagonal t = eig_tridiagonalize(run, task->a, eig_vectors_at_most(task), false);
    eig_array y = {0};
    eig_spectrum spectrum;
    pairs->algorithm = task->vectors ? "tridiagonal form, bisection with secants, and inverse iteration"
                                     : "tridiagonal form, and bisection with secants";
    bool by_place = task->selection.has_interval || task->selection.within > 0;
    if (t.t.n <= QR_UP_TO_ORDER && !by_place) {
        pairs->algorithm = "tridiagonal form and implicit QR";
        spectrum = eig_tridiagonal_qr(run, task, &t, EIG_QR_WILKINSON, pairs, task->vectors ? &y : NULL);
    } else if (eig_wants_most_vectors(task, &t) && !by_place && !eig_past_dense_limit(run, t.t.n)) {
        spectrum = eig_tridiagonal_whole(run, task, &t, pairs, &y);
    } else if (!eig_is_partial(&task->selection) && !task->vectors) {
        spectrum = eig_tridiagonal_whole(run, task, &t, pairs, NULL);
    } else {
        spectrum = eig_tridiagonal_bisect(run, task, &t, true, pairs);
    }
    eig_tridiagonal_finish(run, task, &t, &spectrum, y, pairs);
}

static void solve_general(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    eig_sweep_kind kind = eig_fastest_sweep(task->a->n);
    pairs->algorithm = kind == EIG_SWEEP_FRANCIS ? "balancing, Hessenberg form and Francis's QR"
                                                 : "balancing, Hessenberg form and multishift QR with early deflation";
    eig_schur_solve(run, task, kind, pairs);
    if (pairs->stop == EIG_CONVERGED)
        return;
    eig_free(run, pairs->right.values);
    eig_free(run, pairs->left.values);
    *pairs = (eig_pairs){.algorithm = "balancing, Hessenberg form and LAPACK's multishift QR"};
    eig_schur_solve(run, task, EIG_SWEEP_LAPACK, pairs);
}

void eig_auto(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    if (task->b) {
        pairs->algorithm = "LAPACK's QZ, after deflating infinite eigenvalues";
        EIG_PICK(task->a->is_complex || task->b->is_complex, eig_qz)(run, task, pairs);
    } else if (task->a->hermitian) {
        solve_hermitian(run, task, pairs);
    } else {
        solve_general(run, task, pairs);
    }
}
