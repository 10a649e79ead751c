/* Diagonal scalings that even out the entries of one or several matrices.
 *
 * All of it is done on base-2 logarithms, so no range of entries can overflow, and a change of units by powers of two
 * shifts the result by just that change. */
#ifndef EIG_SCALING_H
#define EIG_SCALING_H

#include "core/linalg/operand.h"

typedef enum {
    EIG_SIMILARITY,  /* D A D⁻¹ */
    EIG_CONGRUENCE,  /* D A D */
    EIG_EQUIVALENCE, /* D₁ A D₂ */
} eig_scaling_kind;

/* Entry (i, j) of term k is multiplied by 2 to the power rows[i] + columns[j] + levels[k]. */
typedef struct {
    eig_scaling_kind kind;
    int n, term_count;
    const eig_operand *terms;
    float **logs;    /* log₂ of the modulus of each stored entry, to two decimals; −∞ for a zero */
    double **maxima; /* in an outline, instead: log₂ of what eig_line_maxima gives for each term */
    double *rows, *columns, *levels;
    double *row_tops, *column_tops; /* log₂ of each line's largest scaled entry, as eig_scaling_measure left them */
} eig_scaling;

/* The scaling that changes nothing. It allocates several arrays, so take a mark first. */
eig_scaling eig_scaling_new(eig_run *run, eig_scaling_kind kind, const eig_operand *terms, int term_count);

/* The same for a fraction of the cost, but it can only be measured, and only with its rows and columns at zero. */
eig_scaling eig_scaling_outline(eig_run *run, eig_scaling_kind kind, const eig_operand *terms, int term_count);

/* Sets the tops, from the terms `first` up to `end`, exclusive. */
void eig_scaling_measure(eig_scaling *s, int first, int end);

/* Sets rows and columns so that the logarithms of each term's nonzero entries are as alike as least squares can make
 * them (Curtis and Reid, J. Inst. Math. Appl. 10, 1972). The scaled terms do not depend on the units that they came in,
 * but a few tiny entries sway them, so this is a start for eig_scaling_even_out. */
void eig_scaling_fit(eig_run *run, eig_scaling *s);

/* Iterates from the present rows and columns until the largest entry of each line is about 1 (Ruiz, RAL-TR-2001-034);
 * for a similarity, until that of each row is about that of its column (Osborne, J. ACM 7, 1960). */
void eig_scaling_even_out(eig_run *run, eig_scaling *s);

/* Sizes u and v of a matrix's rows and columns, with |y|ᵀ|A||x| ≤ ‖u∘y‖‖v∘x‖: a norm of A that follows its grading.
 * An empty line gets the least size of the others. */
typedef struct {
    double *rows, *columns;
} eig_envelope;

eig_envelope eig_envelope_of(eig_run *run, const eig_operand *a);

/* D A D, with the powers of two that bring each diagonal entry that is not zero near ±1. It shares A's pattern. */
eig_operand eig_at_unit_diagonal(eig_run *run, const eig_operand *a);

/* The largest modulus in each row, and after those in each column. */
double *eig_line_maxima(eig_run *run, const eig_operand *a);

/* Whether no line of the matrix is so much smaller than the others that one norm misjudges it. It takes one pass. */
bool eig_is_well_scaled(eig_run *run, const eig_operand *a);

#endif
