#include "core/driver/blocks.h"

#include <btf.h>

/* The matching may go through the entries so many times. It seldom needs more than a few. */
static const double MOST_MATCHING = 1000;

static bool has_entry(const eig_model *model, int i, int j) {
    for (int k = 0; k < model->term_count; k++)
        if (!eig_is_sparse(&model->terms[k]) && eig_get(eig_operand_values(&model->terms[k]), i, j) != 0)
            return true;
    return false;
}

/* Three full diagonals join everything, which settles most dense problems at a glance. */
static bool is_plainly_one_block(const eig_model *model) {
    for (int i = 1; i < model->n; i++) {
        bool has_diagonal = model->kind == EIG_STANDARD || (has_entry(model, i, i) && has_entry(model, i - 1, i - 1));
        if (!has_diagonal || !has_entry(model, i, i - 1) || !has_entry(model, i - 1, i))
            return false;
    }
    return true;
}

/* The places at which some term is not zero, by columns. */
typedef struct {
    int *start, *rows;
} pattern;

static size_t most_places(const eig_model *model) {
    size_t capacity = 0;
    for (int k = 0; k < model->term_count; k++)
        capacity += eig_stored(&model->terms[k]);
    return EIG_MIN(capacity, (size_t)model->n * (size_t)model->n);
}

static pattern pattern_of(eig_run *run, const eig_model *model) {
    int n = model->n, used = 0;
    size_t capacity = most_places(model);
    pattern p = {EIG_ZEROS(run, int, n + 1), EIG_NEW(run, int, capacity)};
    int *seen_before = EIG_ZEROS(run, int, n); /* one more than the last column that had this row */
    for (int j = 0; j < n; j++) {
        for (const eig_operand *a = model->terms; a < model->terms + model->term_count; a++)
            for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++) {
                int i = eig_row_of(a, j, k);
                if (seen_before[i] <= j && eig_entry(a, k) != 0) {
                    seen_before[i] = j + 1;
                    p.rows[used++] = i;
                }
            }
        p.start[j + 1] = used;
    }
    eig_tick(run, 4.0 * (double)capacity, 0);
    return p;
}

static bool has_full_diagonal(int n, pattern p) {
    int count = 0;
    for (int j = 0; j < n; j++)
        for (int k = p.start[j]; k < p.start[j + 1]; k++)
            count += p.rows[k] == j;
    return count == n;
}

/* A standard or Hermitian problem keeps its form only if rows and columns go together. Any other is first given a
 * diagonal without zeros; if it has none it is singular, and stays whole. */
static int decompose(eig_run *run, const eig_model *model, pattern p, const eig_blocks *blocks) {
    int n = model->n, *work = EIG_NEW(run, int, 5 * (size_t)n);
    if (model->kind == EIG_STANDARD || model->hermitian || has_full_diagonal(n, p)) {
        int count = btf_strongcomp(n, p.start, p.rows, NULL, blocks->rows, blocks->start, work);
        memcpy(blocks->columns, blocks->rows, (size_t)n * sizeof(int));
        return count;
    }
    int matched;
    eig_plan_stretch(run, fmin(n, MOST_MATCHING) * p.start[n]);
    int count = btf_order(n, p.start, p.rows, MOST_MATCHING, &(double){0}, blocks->rows, blocks->columns, blocks->start,
                          &matched, work);
    return matched == n ? count : 1;
}

static bool is_coupled(eig_run *run, int n, pattern p, const eig_blocks *blocks) {
    int *place_of_row = EIG_NEW(run, int, n);
    for (int place = 0; place < n; place++)
        place_of_row[blocks->rows[place]] = place;
    for (int b = 0; b < blocks->count; b++)
        for (int place = blocks->start[b]; place < blocks->start[b + 1]; place++)
            for (int j = blocks->columns[place], k = p.start[j]; k < p.start[j + 1]; k++)
                if (place_of_row[p.rows[k]] < blocks->start[b])
                    return true;
    return false;
}

eig_blocks eig_find_blocks(eig_run *run, const eig_model *model) {
    int n = model->n;
    if (is_plainly_one_block(model) || most_places(model) > INT32_MAX)
        return (eig_blocks){.count = 1};
    eig_blocks blocks = {
        .start = EIG_NEW(run, int, n + 1), .rows = EIG_NEW(run, int, n), .columns = EIG_NEW(run, int, n)};
    size_t mark = eig_arena_mark(run->arena);
    pattern p = pattern_of(run, model);
    blocks.count = decompose(run, model, p, &blocks);
    blocks.coupled = blocks.count > 1 && !model->hermitian && is_coupled(run, n, p, &blocks);
    eig_arena_release(run->arena, mark);
    return blocks;
}

eig_operand *eig_terms_of_block(eig_run *run, const eig_model *model, const eig_blocks *blocks, int b) {
    int order = eig_block_order(blocks, b), start = blocks->start[b];
    eig_operand *terms = EIG_NEW(run, eig_operand, model->degree + 1);
    for (int k = 0; k < model->term_count; k++) {
        terms[k] = eig_operand_part(run, &model->terms[k], blocks->rows + start, blocks->columns + start, order);
        terms[k].hermitian = model->hermitian;
    }
    if (model->kind == EIG_STANDARD && order > 1)
        terms[1] = eig_operand_identity(run, order);
    return terms;
}
