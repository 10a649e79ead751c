/* Evidence that a region holds no eigenvalue that has not been found.
 *
 * A run of Arnoldi's method from a random unit vector v leaves the unit vector p(M) v, for a polynomial p that is known
 * by its roots: the Ritz values, present and discarded. For any unit left eigenvector y with the eigenvalue θ, that
 * gives |p(θ)| |yᴴv| ≤ 1, however far from normal M is. And |yᴴv| is below δ/√n only with a probability of about δ. So
 * where |p| is over √n/δ there is no eigenvalue; and without roots in a region, |p| is least on its edge. */
#ifndef EIG_WITNESS_H
#define EIG_WITNESS_H

#include "core/methods/krylov/transformation.h"

typedef struct {
    eig_complex theta;
    bool converged;
} eig_root;

/* All zero but for the first two, to begin with. */
typedef struct {
    const eig_transformation *m;
    const eig_region *region;
    eig_root *roots; /* those that were discarded, and after them the present ones */
    int count, discarded, capacity;
} eig_witness;

void eig_witness_add(eig_witness *w, eig_root root);

/* Whether the polynomial with these roots, divided by e^log_length, rules out the region. */
bool eig_witness_clears(const eig_witness *w, double log_length);

/* Discards the present roots but for the first `kept`, and forgets those. Returns false if one lay in the region, which
 * the run can then never clear. */
bool eig_witness_restart(eig_witness *w, int kept);

#endif
