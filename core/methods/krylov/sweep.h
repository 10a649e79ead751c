/* An end of the spectrum by shifts, where products are slow to clear what lies beyond it, or B is singular. */
#ifndef EIG_SWEEP_H
#define EIG_SWEEP_H

#include "core/methods/krylov/hunt.h"

/* The operator has been inverted near the end. All that it finds is harvested. */
eig_completeness GENERIC(eig_sweep_beyond)(eig_hunt *h, search *s);

#endif
