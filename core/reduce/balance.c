#include "core/reduce/balance.h"

#include <lapacke.h>

eig_balancing eig_balance(eig_run *run, eig_array a, bool scale) {
    eig_balancing b = {.record = EIG_NEW(run, double, a.rows)};
    char job = scale ? 'B' : 'P';
    if (a.is_complex)
        LAPACKE_zgebal_work(LAPACK_COL_MAJOR, job, a.rows, a.values, a.rows, &b.low, &b.high, b.record);
    else
        LAPACKE_dgebal_work(LAPACK_COL_MAJOR, job, a.rows, a.values, a.rows, &b.low, &b.high, b.record);
    return b;
}

void eig_unbalance(const eig_balancing *b, char side, eig_array x) {
    if (!b->record || !x.values)
        return;
    if (x.is_complex)
        LAPACKE_zgebak_work(LAPACK_COL_MAJOR, 'B', side, x.rows, b->low, b->high, b->record, x.columns, x.values,
                            x.rows);
    else
        LAPACKE_dgebak_work(LAPACK_COL_MAJOR, 'B', side, x.rows, b->low, b->high, b->record, x.columns, x.values,
                            x.rows);
}
