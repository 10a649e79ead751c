#ifndef EIG_GERSHGORIN_H
#define EIG_GERSHGORIN_H

#include "core/run.h"

/* Groups the discs, whose radii are set, into connected clusters, ordered by their first disc. */
void eig_cluster_discs(eig_run *run, int n, const eig_complex *centers, eig_discs *out);

#endif
