/* One column's share of a product in twice the precision. */
#include "core/kernels/kernels.h"
#include "core/kernels/twofold.h"

void eig_accumulate_portable(int length, const double *column, double factor, eig_twofold_sums sums) {
    for (int i = 0; i < length; i++) {
        eig_twofold_add(&sums.high[i], &sums.low[i], column[i], factor);
        sums.moduli[i] += fabs(column[i] * factor);
    }
}
