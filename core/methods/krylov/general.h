/* The Krylov method for a problem that is not definite. */
#ifndef EIG_GENERAL_H
#define EIG_GENERAL_H

#include "core/methods/krylov/search.h"

/* Leaves chosen pairs. They have left vectors too, if the task wants them and the same operator brings them out. */
void GENERIC(eig_search_plane)(eig_transformation *m, const eig_task *task, eig_pairs *pairs);

#endif
