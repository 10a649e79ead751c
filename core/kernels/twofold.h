/* Sums and products in twice the working precision (Ogita, Rump and Oishi, SIAM J. Sci. Comput. 26, 2005). */
#ifndef EIG_TWOFOLD_H
#define EIG_TWOFOLD_H

#include <math.h>

/* high + low += a x, where `low` gathers the rounding errors of the product and of the sum. */
static inline void eig_twofold_add(double *high, double *low, double a, double x) {
    double product = a * x;
    double sum = *high + product;
    double taken = sum - *high;
    *low += (*high - (sum - taken)) + (product - taken) + fma(a, x, -product);
    *high = sum;
}

#endif
