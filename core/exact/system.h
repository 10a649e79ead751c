/* An exact eigensystem while it is worked out. charpoly.c begins it, vectors.c adds the eigenspaces, and describe.c
 * puts it into words. */
#ifndef EIG_SYSTEM_H
#define EIG_SYSTEM_H

#include "core/exact/exact.h"
#include "core/exact/roots.h"
#include "core/exact/spaces.h"
#include "core/exact/surds/polynomial.h"

/* A distinct eigenvalue. */
typedef struct {
    int factor, index; /* which root of which factor */
    eig_complex value;
    eig_roots *roots;
    eig_space *space; /* shared with the other roots of its polynomial */
} eig_exact_value;

struct eig_exact_system {
    eig_exact_matrix a;
    bool hermitian;
    eig_surd *polynomial;
    eig_factors factors;
    int count;
    eig_exact_value *values;
};

/* Gives each value its space; in closed form, where that is wanted and there is one. */
void eig_find_spaces(eig_exact_system *system, bool closed);

/* `count` vectors of surds from a value's space, rounded into columns of `out` from `first` on. As eigenvectors they
 * are scaled to unit length, and orthogonalized in order if the matrix is Hermitian. */
void eig_round_vectors(const eig_exact_system *system, const eig_exact_value *value, const eig_surd *vectors, int count,
                       bool as_eigenvectors, eig_array out, int first);

/* The coefficients of a polynomial in words, highest degree first. */
const char **eig_spell_coefficients(const eig_field *f, const eig_surd *polynomial);

#endif
