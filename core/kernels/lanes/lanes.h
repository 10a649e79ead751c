/* Many small matrices of one order, one in each lane of a vector. All lanes take the same steps; one that has converged
 * gets the identity, so its result does not depend on its neighbours. */
#ifndef EIG_LANES_H
#define EIG_LANES_H

#include "core/run.h"

typedef enum {
    EIG_LANE_UNSOLVED,
    EIG_LANE_STABLE,  /* its errors are small beside the matrix */
    EIG_LANE_ACCURATE /* and beside each eigenvalue */
} eig_lane_verdict;

typedef struct {
    const eig_batch *batch;
    const eig_batch_result *result;
    unsigned char *verdicts;
    double usual_residual, goal; /* for the two good verdicts */
    void *work;
} eig_lanes;

/* Three matrices and four columns, of complex numbers in the widest vectors. */
static inline size_t eig_lanes_work(int order) {
    return (size_t)order * (3 * (size_t)order + 4) * 2 * 64;
}

/* Solves the matrices at the given places, and gives each its verdict. */
typedef void eig_lanes_kernel(const eig_lanes *lanes, const size_t *places, size_t count);

#endif
