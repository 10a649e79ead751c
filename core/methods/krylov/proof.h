/* Bounds on where the eigenvalues of a matrix can lie, and the proofs that they give. None holds for a pencil. */
#ifndef EIG_PROOF_H
#define EIG_PROOF_H

#include "core/methods/krylov/transformation.h"

/* If no entry off the diagonal is on the wrong side of zero, the wanted end of the spectrum is a real eigenvalue, and
 * so the nearest to any point beyond it (Perron and Frobenius). Returns such a point, or NaN. */
double eig_perron_bound(eig_transformation *t);

/* A box in the frame beyond which there is no eigenvalue: by the field of values, by a norm, or for a pencil by its
 * horizon. Its near side is left open. */
eig_box eig_extent_of(const eig_transformation *t, eig_frame frame);

/* Whether norms, or Perron and Frobenius, show that nothing but the pairs that were found ranks better than `cut` by
 * more than `fuzz`. The vectors may be absent. */
bool eig_is_proven_by_bounds(eig_transformation *t, const eig_pairs *found, double cut, double fuzz);

/* Whether the numerical abscissa shows that nothing at all does. That takes a factorization, if one is affordable. */
bool eig_is_proven_by_abscissa(eig_transformation *t, double cut, double fuzz);

#endif
