/* The spectral transformation: an operator M with the problem's eigenvectors, whose outermost eigenvalues θ belong to
 * the wanted λ. It is B⁻¹A, with θ = λ; or (A − σB)⁻¹B, with θ = 1/(λ − σ). For a polynomial, A and B are those of
 * its linearization, which is never formed. */
#ifndef EIG_TRANSFORMATION_H
#define EIG_TRANSFORMATION_H

#include "core/linalg/sparse_factor.h"
#include "core/methods/method.h"

typedef struct {
    eig_run *run;
    const eig_operand *a, *b; /* sparse; b may be NULL. Of a polynomial, the first and the last term */
    eig_model polynomial;     /* with sparse terms; its degree is 0 for any other problem */
    int order;                /* of M */
    eig_which which;          /* never the smallest magnitude, which is the nearest to 0 */
    eig_complex target;       /* for EIG_NEAREST */
    bool self_adjoint;        /* M is, with respect to B: the pencil is Hermitian and B semidefinite */
    /* B is definite too, and the basis is orthonormal in its inner product. A singular B would not see the errors in
     * its null space, where they could grow without bound. */
    bool lanczos;
    double scale; /* a typical |λ| */

    bool inverted;
    bool outside; /* σ is known to lie beyond one end of the spectrum: the upper one, if that is wanted */
    eig_complex shift;
    eig_sparse_factor *factor; /* of ±(A − σB), or of B; or NULL */
    eig_operand factored;
    double sign;
    double unit; /* of λ in a polynomial's linearization */
} eig_transformation;

eig_transformation eig_transformation_new(eig_run *run, const eig_task *task);
void eig_transformation_free(eig_transformation *t);

/* When the wanted values converge slowly, moves σ to just short of them, given estimates of the outermost wanted
 * eigenvalue and of one further in. Returns whether M has changed. */
bool eig_transformation_refocus(eig_transformation *t, int wanted, double outermost, double inner);

/* y = M x */
void eig_transformation_apply(const eig_transformation *t, bool complex_vectors, const void *x, void *y);
eig_complex eig_transformation_undo(const eig_transformation *t, eig_complex theta);

/* How far λ is from being wanted, in its own units: lower is better. The second is the order that M imposes, which
 * differs where σ had to step aside from the target. */
double eig_rank(const eig_transformation *t, eig_complex value);
double eig_rank_under_transformation(const eig_transformation *t, eig_complex value);

/* How many eigenvalues rank below `rank`, by inertia; or −1 where that cannot be had. */
int eig_count_below_rank(const eig_transformation *t, double rank);

#endif
