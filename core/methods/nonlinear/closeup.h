/* A closer look at roots that one circle cannot tell apart. */
#ifndef EIG_CLOSEUP_H
#define EIG_CLOSEUP_H

#include "core/methods/nonlinear/disc.h"

/* As eig_search_disc. A list is proven only if small circles around its clusters agree with it. */
eig_disc_outcome eig_search_disc_closely(eig_roots *roots, eig_disc disc);

#endif
