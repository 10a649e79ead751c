/* eig_twofold_add in every lane. */
#include "core/kernels/simd.h"

void SIMD(eig_accumulate)(int length, const double *column, double factor, eig_twofold_sums sums) {
    vector x = splat(factor);
    for (int v = 0; v * WIDTH < length; v++) {
        vector a = load_part(column, v, length), high = load_part(sums.high, v, length);
        vector product = INTRINSIC(fmadd)(a, x, splat(0)); /* a plain product would be fused into the sum */
        vector sum = high + product;
        vector taken = sum - high;
        vector lost = (high - (sum - taken)) + (product - taken) + INTRINSIC(fmsub)(a, x, product);
        store_part(sums.high, v, length, sum);
        store_part(sums.low, v, length, load_part(sums.low, v, length) + lost);
        store_part(sums.moduli, v, length, load_part(sums.moduli, v, length) + magnitude(product));
    }
}
