/* Factorizations of a dense or sparse matrix, for solves and for inertia. All their memory is charged to the arena. */
#ifndef EIG_FACTOR_H
#define EIG_FACTOR_H

#include "core/linalg/factor/elimination.h"

typedef enum {
    EIG_IF_DEFINITE, /* for solves, but only if the matrix is Hermitian and positive definite */
    EIG_FOR_SOLVES,
    EIG_FOR_INERTIA, /* of a Hermitian matrix; the factors may be unfit for solves */
    EIG_FOR_BOTH
} eig_purpose;

typedef struct eig_factors eig_factors;

/* The factors of a matrix with the pattern that `e` is for; the matrix must outlive them. NULL if it is exactly
 * singular, if it does not suit the purpose, or if its ordering shows that they cannot be afforded for `most`. */
eig_factors *eig_factorize(eig_run *run, eig_elimination *e, const eig_operand *m, eig_purpose purpose, double most);
void eig_factors_free(eig_run *run, eig_factors *f);

/* The number of negative eigenvalues, by Sylvester's law; or −1 if the purpose did not call for it and it is unknown.
 */
int eig_factors_negatives(const eig_factors *f);

/* X ← M⁻¹X or M⁻ᴴX. X is complex if M is, and may be if M is not. */
void eig_factors_solve(eig_run *run, eig_factors *f, bool adjoint, eig_array x);
/* The cost of a solve for one vector, and its backward error. */
double eig_factors_cost(const eig_factors *f);
double eig_factors_error(const eig_factors *f);

/* Of a sparse matrix that was not marked as Hermitian. */
eig_complex eig_factors_log_determinant(eig_run *run, const eig_factors *f);

/* Whether a Hermitian matrix is positive definite. It is ordered on its own. */
bool eig_is_positive_definite(eig_run *run, const eig_operand *m);

#endif
