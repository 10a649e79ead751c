/* The stage that splits a reducible problem into its blocks. Each is a smaller problem with units of its own, so no
 * block's size or rank can sway another's, and a triangular problem's eigenvalues are exact. */
#ifndef EIG_SPLIT_H
#define EIG_SPLIT_H

#include "core/driver/draft.h"

/* The selected pairs: from the blocks where the problem has several and that pays, else from the plan for the whole. */
eig_draft eig_solve_by_blocks(eig_run *run, const eig_job *job);

#endif
