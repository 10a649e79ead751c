/* Physical models whose lowest eigenvalues are known, and ways to alter a sparse matrix of real entries. */
#ifndef TESTS_MODELS_H
#define TESTS_MODELS_H

#include "tests/core/support.h"

/* tridiag(−1, 2, −1), and its k-th eigenvalue, from 1. */
eig_matrix second_difference(int n);
double chain_value(int n, int k);

/* The Laplacian of an m × m grid, with fixed or free edges, less `shift`; and its spectrum, ascending. */
eig_matrix membrane(int m, bool free_edges, double shift, double **spectrum);

/* The adjacency matrix of a tree in which each vertex has so many children. */
eig_matrix tree(int n, int children);

/* The place of an entry that is stored. */
double *entry_of(const eig_matrix *a, int i, int j);
eig_matrix multiple(eig_matrix a, double factor);
/* Scales row i and column i. */
void scale_lines(const eig_matrix *a, int i, double row_factor, double column_factor);

/* K x = λ M x */
typedef struct {
    eig_matrix k, m;
    double lowest;
} structure;

/* A beam of cubic elements that is clamped at one end, with its bending stiffness and its mass for each unit of length.
 */
structure cantilever(int elements, double length, double stiffness, double density);
/* A steel rod of linear elements and lumped masses, in SI units, whose first node a Lagrange multiplier holds. */
structure rod_on_a_multiplier(int elements);
/* The Hamiltonian and the overlap of hydrogen's s states, in Gaussians whose exponents rise by `ratio`. */
structure hydrogen(int functions, double ratio);

#endif
