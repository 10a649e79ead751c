/* The fastest reliable route to a dense or banded problem. Nothing from LAPACK is returned unchecked. */
#include "core/methods/general/qz.h"
#include "core/methods/general/schur.h"
#include "core/methods/hermitian/spectrum.h"

#include <lapacke.h>

enum {
    QR_UP_TO_ORDER = 24,       /* below this, bisection cannot fill its lanes */
    FRANCIS_UP_TO_ORDER = 300, /* past this, LAPACK's many shifts and early deflation gain on our kernels */
    MOST_CROWDING = 12         /* past this, orthogonalization costs more than divide and conquer */
};

static bool divide_and_conquer(eig_run *run, const eig_tridiagonal *t, eig_spectrum *spectrum, eig_array *y) {
    int n = t->t.n;
    double size = 1 + 4.0 * n + (double)n * n;
    if (size > INT32_MAX)
        return false;
    eig_plan_stretch(run, 1.0 * n * n * n);
    *y = eig_array_new(run, n, n, false);
    *spectrum = (eig_spectrum){n, memcpy(EIG_NEW(run, double, n), t->t.d, (size_t)n * sizeof(double)), NULL};
    size_t mark = eig_arena_mark(run->arena);
    double *e = memcpy(EIG_NEW(run, double, n), t->t.e, (size_t)n * sizeof(double));
    int info = LAPACKE_dstedc_work(LAPACK_COL_MAJOR, 'I', n, spectrum->values, e, y->values, n,
                                   EIG_NEW(run, double, size), (int)size, EIG_NEW(run, int, 3 + 5 * n), 3 + 5 * n);
    eig_arena_release(run->arena, mark);
    return info == 0 && eig_tridiagonal_check(run, t, spectrum->values, *y);
}

static void discard(eig_run *run, eig_array *y) {
    eig_free(run, y->values);
    *y = (eig_array){0};
}

/* All eigenpairs of T, by the first of three ways that passes its check. */
static eig_spectrum whole_eigensystem(eig_run *run, const eig_task *task, const eig_tridiagonal *t, eig_pairs *pairs,
                                      eig_array *y) {
    eig_require_dense(run, t->t.n, t->t.n);
    eig_spectrum spectrum = eig_tridiagonal_bisect(run, &(eig_task){.a = task->a}, t, true, pairs);
    if (eig_tridiagonal_crowding(t, &spectrum) <= MOST_CROWDING) {
        *y = eig_tridiagonal_vectors(run, t, &spectrum);
        if (eig_tridiagonal_check(run, t, spectrum.values, *y))
            return spectrum;
        discard(run, y);
    }
    pairs->algorithm = "tridiagonal form and LAPACK's divide and conquer";
    pairs->iterations = 0;
    pairs->entrywise = false;
    if (divide_and_conquer(run, t, &spectrum, y))
        return spectrum;
    discard(run, y);
    pairs->algorithm = "tridiagonal form and implicit QR";
    return eig_tridiagonal_qr(run, task, t, EIG_QR_WILKINSON, pairs, y);
}

static void solve_hermitian(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    eig_tridiagonal t = eig_tridiagonalize(run, task->a, eig_vectors_at_most(task), false);
    eig_array y = {0};
    eig_spectrum spectrum;
    pairs->algorithm = task->vectors ? "tridiagonal form, bisection with secants, and inverse iteration"
                                     : "tridiagonal form, and bisection with secants";
    bool past_dense_limit = eig_past_dense_limit(run, t.t.n);
    bool by_place = task->selection.has_interval || task->selection.within > 0;
    if (t.t.n <= QR_UP_TO_ORDER && !by_place) {
        pairs->algorithm = "tridiagonal form and implicit QR";
        spectrum = eig_tridiagonal_qr(run, task, &t, EIG_QR_WILKINSON, pairs, task->vectors ? &y : NULL);
    } else if (eig_wants_most_vectors(task, &t) && !by_place && !past_dense_limit) {
        spectrum = whole_eigensystem(run, task, &t, pairs, &y);
    } else {
        spectrum = eig_tridiagonal_bisect(run, task, &t, true, pairs);
    }
    eig_tridiagonal_finish(run, task, &t, &spectrum, y, pairs);
}

static void solve_general(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    if (!task->a->is_complex && task->a->n <= FRANCIS_UP_TO_ORDER) {
        pairs->algorithm = "balancing, Hessenberg form and Francis's QR";
        eig_schur_solve(run, task, EIG_SWEEP_FRANCIS, pairs);
        if (pairs->stop == EIG_CONVERGED)
            return;
    }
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
