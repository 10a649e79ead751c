#include "core/reduce/isolate.h"

#include <lapacke.h>

eig_isolation eig_isolate(eig_run *run, eig_array a) {
    eig_isolation p = {.record = EIG_NEW(run, double, a.rows)};
    if (a.is_complex)
        LAPACKE_zgebal_work(LAPACK_COL_MAJOR, 'P', a.rows, a.values, a.rows, &p.low, &p.high, p.record);
    else
        LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'P', a.rows, a.values, a.rows, &p.low, &p.high, p.record);
    return p;
}

void eig_isolation_undo(const eig_isolation *p, eig_array x) {
    if (!p->record || !x.values)
        return;
    if (x.is_complex)
        LAPACKE_zgebak_work(LAPACK_COL_MAJOR, 'P', 'R', x.rows, p->low, p->high, p->record, x.columns, x.values,
                            x.rows);
    else
        LAPACKE_dgebak_work(LAPACK_COL_MAJOR, 'P', 'R', x.rows, p->low, p->high, p->record, x.columns, x.values,
                            x.rows);
}
