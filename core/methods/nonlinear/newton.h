/* From an estimate of an eigenvalue to an eigenpair that is not yet among the roots. */
#ifndef EIG_NEWTON_H
#define EIG_NEWTON_H

#include "core/methods/nonlinear/roots.h"

/* Adds the root that Newton's method reaches, unless that is far off or known, or there is none. */
bool eig_refine_root(eig_roots *roots, eig_complex estimate);

/* The best vectors for a value that stays where it is. The root is not added. */
eig_root eig_root_at(eig_roots *roots, eig_complex value);

#endif
