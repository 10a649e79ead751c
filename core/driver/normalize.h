/* The length and sign of eigenvectors. */
#ifndef EIG_NORMALIZE_H
#define EIG_NORMALIZE_H

#include "core/problem/task.h"

/* Gives each vector unit length and a largest component that is real and positive, makes those of a real problem real
 * or conjugate in pairs, and returns the residuals of the right ones. It sets their masses too. */
double *eig_normalize_and_measure(eig_run *run, const eig_model *model, eig_pairs *pairs);

/* Through the factor of A + τB, the vectors are orthogonal with respect to that matrix. With respect to B they are so
 * only to ε times the ratio of their eigenvalues, until the lower modes are taken out of the higher ones. */
void eig_orthogonalize_by_b(eig_run *run, const eig_operand *b, double offset, eig_pairs *pairs);

/* Scales such right vectors as the option `normalize` asks. */
void eig_normalize_as_asked(eig_run *run, const eig_model *model, eig_pairs *pairs);

#endif
