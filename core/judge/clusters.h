/* The vectors of eigenvalues that coincide, or nearly so. In all of this, w is eig_derivative of the right vectors. */
#ifndef EIG_CLUSTERS_H
#define EIG_CLUSTERS_H

#include "core/problem/model.h"

/* Recombines the left vectors of each repeated eigenvalue so that yᵢᴴwⱼ = 0 for i ≠ j. First-order theory then holds
 * for each pair of the cluster, as it does for a simple eigenvalue. */
void eig_biorthogonalize(eig_run *run, const eig_model *model, const eig_complex *values, eig_array w, eig_array y);

/* Whether pairs i and j are one and the same. A residual cannot tell that an eigenvalue was found twice. */
bool eig_are_one_pair(const eig_model *model, const eig_complex *values, eig_array w, eig_array y, int i, int j);

/* For each of the given columns of x, whether it lies in the span of those listed before it. */
bool *eig_dependent_columns(eig_run *run, eig_array x, const int *columns, int count);

#endif
