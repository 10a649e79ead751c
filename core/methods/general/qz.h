#ifndef EIG_QZ_H
#define EIG_QZ_H

#include "core/methods/method.h"

/* All eigenvalues of any pencil, infinite ones included, with right and left vectors. Warns of a singular pencil. */
EIG_DECLARE_GENERIC(void, eig_qz, (eig_run * run, const eig_task *task, eig_pairs *pairs));

#endif
