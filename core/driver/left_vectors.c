#include "core/driver/left_vectors.h"

#include "core/methods/iteration/vectors.h"
#include "core/problem/matrix_function.h"

static void by_inverse_iteration(eig_run *run, const eig_operand *a, eig_pairs *pairs) {
    eig_pairs both = *pairs;
    eig_vectors_by_inverse_iteration(run, a, pairs->right.columns, true, &both);
    eig_free(run, both.right.values);
    pairs->left = both.left;
}

static void by_factoring_at_each_value(eig_run *run, const eig_model *model, eig_pairs *pairs) {
    pairs->left = eig_array_copy(run, pairs->right, false);
    for (int j = 0; j < pairs->right.columns; j++) {
        size_t mark = eig_arena_mark(run->arena);
        eig_array x = eig_array_copy(run, eig_array_columns(pairs->right, j, 1), false);
        eig_factored f = eig_factor_at(run, model, pairs->values[j], x.is_complex, true);
        eig_factored_null_vectors(run, &f, x, eig_array_columns(pairs->left, j, 1));
        eig_arena_release(run->arena, mark);
    }
}

void eig_find_left_vectors(eig_run *run, const eig_model *model, eig_pairs *pairs) {
    if (model->kind == EIG_STANDARD)
        by_inverse_iteration(run, model->terms, pairs);
    else
        by_factoring_at_each_value(run, model, pairs);
}
