/* Without vectors of a known width, the BLAS has the better product. */
#include "core/kernels/generic.h"

#include <cblas.h>

static enum CBLAS_TRANSPOSE operation(char op) {
    return op == 'N' ? CblasNoTrans : op == 'T' ? CblasTrans : CblasConjTrans;
}

void BY_TYPE(eig_product_real_portable, eig_product_complex_portable)(const char *ops, double alpha, eig_tile a,
                                                                      eig_tile b, double beta, eig_tile c) {
    int depth = ops[0] == 'N' ? a.columns : a.rows / PARTS;
    BY_TYPE(cblas_dgemm, cblas_zgemm)
    (CblasColMajor, operation(ops[0]), operation(ops[1]), c.rows / PARTS, c.columns, depth,
     BY_TYPE(alpha, &(scalar){alpha}), a.values, (int)(a.stride / PARTS), b.values, (int)(b.stride / PARTS),
     BY_TYPE(beta, &(scalar){beta}), c.values, (int)(c.stride / PARTS));
}
