/* Givens's reduction (1954): column p − 1 is cleared by rotations in the planes (p, p + 1), (p, p + 2), ...
 * It costs about twice what Householder's does. */
#include "core/linalg/scalar.h"
#include "core/reduce/hessenberg.h"

eig_transform GENERIC(eig_givens_reduce)(eig_run *run, eig_array matrix, bool keep) {
    int n = matrix.rows;
    eig_transform transform = {.q = keep ? eig_array_identity(run, n, EIG_COMPLEX) : (eig_array){0}};
    scalar *a = matrix.values, *z = transform.q.values;
    long rotations = 0;
    for (int p = 1; p < n - 1; p++)
        for (int q = p + 1; q < n; q++) {
            if (AT(a, n, q, p - 1) == 0)
                continue;
            rotation g = givens(AT(a, n, p, p - 1), AT(a, n, q, p - 1));
            rotate_rows(n - p + 1, &AT(a, n, p, p - 1), &AT(a, n, q, p - 1), (size_t)n, g);
            AT(a, n, q, p - 1) = 0;
            rotate_columns(n, &AT(a, n, 0, p), &AT(a, n, 0, q), g);
            if (z)
                rotate_columns(n, &AT(z, n, 0, p), &AT(z, n, 0, q), g);

            eig_step step = rotation_step(EIG_REDUCE, ++rotations, p, q, g);
            step.matrix = matrix;
            eig_emit(run, &step);
            eig_tick(run, 18.0 * n, 0.3 * p / n);
        }
    return transform;
}
