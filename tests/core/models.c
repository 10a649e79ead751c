#include "tests/core/models.h"

eig_matrix second_difference(int n) {
    return stencil(n, 3, (int[]){1, 0, -1}, (double[]){-1, 2, -1});
}

double chain_value(int n, int k) {
    return 4 * pow(sin(k * M_PI / (2 * n + 2)), 2);
}

double *entry_of(const eig_matrix *a, int i, int j) {
    int k = a->column_start[j];
    while (k + 1 < a->column_start[j + 1] && a->row_index[k] != i)
        k++;
    REQUIRE(a->row_index[k] == i, "entry (%d, %d) is not stored", i, j);
    return (double *)a->values + k;
}

eig_matrix multiple(eig_matrix a, double factor) {
    double *values = zeros((size_t)a.column_start[a.order], sizeof *values);
    for (int k = 0; k < a.column_start[a.order]; k++)
        values[k] = factor * ((const double *)a.values)[k];
    a.values = values;
    return a;
}

void scale_lines(const eig_matrix *a, int i, double row_factor, double column_factor) {
    for (int j = 0; j < a->order; j++)
        for (int k = a->column_start[j]; k < a->column_start[j + 1]; k++)
            ((double *)a->values)[k] *= (a->row_index[k] == i ? row_factor : 1) * (j == i ? column_factor : 1);
}

static eig_matrix empty_band(int n, int width) {
    int offsets[7];
    for (int k = 0; k <= 2 * width; k++)
        offsets[k] = width - k;
    return stencil(n, 2 * width + 1, offsets, (double[7]){0});
}

/* The unknowns are each free node's deflection and slope. The lowest mode has cos β cosh β = −1. */
structure cantilever(int elements, double length, double stiffness, double density) {
    static const double BENDING[4][4] = {{12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
    static const double INERTIA[4][4] = {{156, 22, 54, -13}, {22, 4, 13, -3}, {54, 13, 156, -22}, {-13, -3, -22, 4}};
    double h = length / elements, beta = 1.875104068711961;
    structure s = {empty_band(2 * elements, 3), empty_band(2 * elements, 3),
                   pow(beta / length, 4) * stiffness / density};
    for (int first = -2; first < 2 * elements - 2; first += 2)
        for (int i = EIG_MAX(-first, 0); i < 4; i++)
            for (int j = EIG_MAX(-first, 0); j < 4; j++) {
                double arms = pow(h, i % 2 + j % 2);
                *entry_of(&s.k, first + i, first + j) += BENDING[i][j] * arms * stiffness / pow(h, 3);
                *entry_of(&s.m, first + i, first + j) += INERTIA[i][j] * arms * density * h / 420;
            }
    return s;
}

/* The multiplier is unknown 0. The rod is half of a chain that is held at both ends. */
structure rod_on_a_multiplier(int elements) {
    double spring = 2.1e11 * elements, mass = 7850.0 / elements;
    structure s = {empty_band(elements + 2, 1), empty_band(elements + 2, 0),
                   spring / mass * chain_value(2 * elements - 1, 1)};
    *entry_of(&s.k, 0, 1) = *entry_of(&s.k, 1, 0) = 1;
    for (int first = 1; first <= elements; first++)
        for (int i = first; i <= first + 1; i++) {
            *entry_of(&s.m, i, i) += mass / 2;
            *entry_of(&s.k, i, i) += spring;
            *entry_of(&s.k, i, 2 * first + 1 - i) = -spring;
        }
    return s;
}

structure hydrogen(int functions, double ratio) {
    size_t count = (size_t)functions * (size_t)functions;
    wide *energy = zeros(count, sizeof *energy), *overlap = zeros(count, sizeof *overlap);
    for (int j = 0; j < functions; j++)
        for (int i = 0; i < functions; i++) {
            long double a = 0.005L * powl(ratio, i), b = 0.005L * powl(ratio, j), product = a * b;
            wide *at = &overlap[j * functions + i];
            *at = powl(2 * sqrtl(product) / (a + b), 1.5L);
            energy[j * functions + i] = *at * (3 * product / (a + b) - 2 * sqrtl((a + b) / M_PI));
        }
    return (structure){matrix_of(functions, energy), matrix_of(functions, overlap), -0.5};
}

eig_matrix membrane(int m, bool free_edges, double shift, double **spectrum) {
    eig_matrix a = stencil(m * m, 5, (int[]){m, 1, 0, -1, -m}, (double[]){-1, -1, 4 - shift, -1, -1});
    *spectrum = zeros((size_t)m * (size_t)m, sizeof(double));
    for (int j = 0; j < m * m; j++) {
        int edges = (j % m == 0) + (j % m == m - 1) + (j < m) + (j >= m * m - m), index[] = {j % m, j / m};
        for (int k = a.column_start[j]; k < a.column_start[j + 1]; k++) {
            int i = a.row_index[k];
            ((double *)a.values)[k] -= i == j ? free_edges * edges : abs(i - j) == 1 && i / m != j / m ? -1 : 0;
        }
        (*spectrum)[j] = -shift;
        for (int axis = 0; axis < 2; axis++)
            (*spectrum)[j] +=
                4 * pow(sin(M_PI / 2 * (free_edges ? (double)index[axis] / m : (index[axis] + 1.0) / (m + 1))), 2);
    }
    qsort(*spectrum, (size_t)m * (size_t)m, sizeof(double), ascending);
    return a;
}

eig_matrix tree(int n, int children) {
    int *start = zeros((size_t)n + 1, sizeof *start), *rows = zeros(2 * (size_t)n, sizeof *rows), used = 0;
    double *ones = zeros(2 * (size_t)n, sizeof *ones);
    for (int j = 0; j < n; j++) {
        if (j > 0)
            rows[used++] = (j - 1) / children;
        for (long child = (long)j * children + 1; child <= (long)(j + 1) * children && child < n; child++)
            rows[used++] = (int)child;
        start[j + 1] = used;
    }
    for (int k = 0; k < used; k++)
        ones[k] = 1;
    return (eig_matrix){n, EIG_SPARSE, .values = ones, .column_start = start, .row_index = rows};
}
