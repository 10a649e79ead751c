#include "core/methods/iteration/vectors.h"

#include "core/reduce/hessenberg.h"

/* Hessenberg form costs as much as five LU factorizations, and makes each further one O(n²). */
enum { WORTH_A_REDUCTION = 5 };

void eig_vectors_by_inverse_iteration(eig_run *run, const eig_operand *a, int count, bool left, eig_pairs *pairs) {
    if (count == 0)
        return;
    bool is_complex = a->is_complex;
    for (int j = 0; j < count; j++)
        is_complex = is_complex || cimag(pairs->values[j]) != 0;
    pairs->right = eig_array_new(run, a->n, count, is_complex);
    pairs->left = left ? eig_array_new(run, a->n, count, is_complex) : (eig_array){0};

    eig_transform q = {0};
    eig_operand form = *a;
    bool reduce = count > WORTH_A_REDUCTION && a->lower > 1 && (!eig_is_sparse(a) || count > a->n / 8) &&
                  !eig_past_dense_limit(run, a->n);
    if (reduce) {
        eig_trace_level level = eig_mute(run);
        eig_array h = eig_dense_copy(run, a, false);
        q = eig_hessenberg(run, &h, true);
        form = eig_operand_of(h, a->hermitian);
        run->trace = level;
    }
    EIG_PICK(is_complex, eig_null_vectors)(run, &form, pairs->values, pairs->right, pairs->left);
    if (reduce)
        eig_operand_free(run, &form);
    pairs->right = eig_transform_apply(run, &q, pairs->right);
    pairs->left = eig_transform_apply(run, &q, pairs->left);
    eig_transform_free(run, &q);
}

eig_array eig_start_vector(eig_run *run, int n, bool is_complex) {
    eig_array given = run->options->start, start = eig_array_zeros(run, n, 1, is_complex);
    uint64_t seed = 0;
    for (int i = 0; i < n; i++)
        eig_set(start, i, 0, given.values ? eig_get(given, i, 0) : eig_random(&seed));
    for (int i = 0; given.values && run->trace_units && i < n; i++)
        eig_set(start, i, 0, eig_ldexp(eig_get(start, i, 0), -run->trace_units[i % run->trace_order]));
    double largest = eig_abs(eig_get(start, eig_largest_component(start), 0) / 2);
    if (largest > 1e30 || largest < 1e-30)
        eig_array_ldexp(start, -ilogb(fmax(largest, DBL_MIN)));
    return start;
}
