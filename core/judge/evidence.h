/* What can be measured of one eigenvalue λ with right and left vectors x and y, for P(λ) = Σ λᵏ Cₖ (Tisseur, Linear
 * Algebra Appl. 309, 2000; D. J. and N. J. Higham, SIAM J. Matrix Anal. Appl. 20, 1998).
 *
 * In a nonlinear problem, each function takes the place of a power.
 *
 * Only ratios of these numbers mean anything. An infinite λ is measured as 0 of the reversed polynomial. */
#ifndef EIG_EVIDENCE_H
#define EIG_EVIDENCE_H

#include "core/linalg/scaling.h"
#include "core/problem/model.h"

/* How many roundings of each entry a stable method's errors may amount to. */
#define EIG_ROUNDINGS 16.0

/* Given a size sₖ for each yᴴCₖx, what the sums would be if nothing cancelled. */
typedef struct {
    double value;    /* Σ |λ|ᵏ sₖ, for yᴴP(λ)x */
    double slope;    /* Σ k |λ|ᵏ⁻¹ sₖ, for yᴴP′(λ)x */
    double reversed; /* Σ (d − k) |λ|ᵏ⁻¹ sₖ, for the same slope taken from the reversed polynomial */
    double leading;  /* the last term's share of `value` */
    double natural;  /* what a change of λ is large beside: |λ|, but more where λ is as good as 0 or ∞ */
} eig_sizes;

typedef struct {
    eig_complex value;   /* yᴴP(λ)x, with P(λ)x summed in twice the precision */
    eig_complex slope;   /* yᴴP′(λ)x */
    eig_sizes entrywise; /* with sₖ = |y|ᵀ|Cₖ||x|, which no choice of units changes */
    eig_sizes envelope; /* with sₖ = ‖uₖ∘y‖‖vₖ∘x‖, which also allows for errors where entries or components vanish */
    double right, left; /* ‖u∘y‖‖P(λ)x / u‖ and ‖v∘x‖‖P(λ)ᴴy / v‖, for the envelope of P(λ) */
    double strain;      /* by how much the residual can grow for each unit that λ moves */
} eig_evidence;

/* What is prepared once for a problem. It holds several arrays, so take a mark first. */
typedef struct {
    const eig_model *model;
    eig_model pencil;
    eig_envelope *envelopes;
} eig_examiner;

eig_examiner eig_examiner_new(eig_run *run, const eig_model *model);

/* x and y are single columns, and may be the same one if the problem is Hermitian and λ real. */
eig_evidence eig_examine(eig_run *run, const eig_examiner *examiner, eig_complex value, eig_array x, eig_array y);

#endif
