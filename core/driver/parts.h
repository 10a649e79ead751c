/* The blocks of a reducible problem, each solved as a problem of its own. */
#ifndef EIG_PARTS_H
#define EIG_PARTS_H

#include "core/driver/blocks.h"
#include "core/driver/draft.h"

/* One block, with its answer in the units of the whole. */
typedef struct {
    eig_operand *terms; /* as eig_terms_of_block gives them */
    eig_draft draft;
} eig_part;

/* One for each block; NULL for a block that has none of the selected values, unless it is the first. */
eig_part **eig_solve_parts(eig_run *run, const eig_job *job, const eig_blocks *blocks);

/* The job for a part of the spectrum that has `model` as its problem. Whatever the whole job selects from that part,
 * this one selects too. */
eig_job eig_job_for_part(const eig_job *job, const eig_model *model);

#endif
