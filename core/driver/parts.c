#include "core/driver/parts.h"

#include "core/driver/plan.h"

#include <limits.h>

/* Of many small blocks only a few have a selected value. So their values alone are found first, and then forgotten. */
enum { MANY_BLOCKS = 64, SMALL_BLOCK = 128 };

/* So many blocks more are kept whose values equal the last selected one, to show whether they form a Jordan chain. */
enum { MOST_COPIES = 16 };

eig_job eig_job_for_part(const eig_job *job, const eig_model *model) {
    eig_job part = *job;
    part.model = model;
    part.source = NULL;
    part.selection = eig_selection_in_unit(&job->selection, model->exponent);
    part.selection.count = EIG_MIN(part.selection.count, eig_model_order(model));
    if (job->selection.has_indices) {
        part.selection = (eig_selection){0};
        part.vectors = job->vectors ? INT_MAX : 0;
    }
    return part;
}

static bool is_large(const eig_blocks *blocks, int b) {
    return eig_block_order(blocks, b) > SMALL_BLOCK;
}

/* Substitution needs both vectors of every value that it meets. */
static eig_part *solve_block(eig_run *run, const eig_job *job, const eig_blocks *blocks, int b, bool for_substitution) {
    eig_part *part = EIG_NEW(run, eig_part, 1);
    part->terms = eig_terms_of_block(run, job->model, blocks, b);
    eig_model model = eig_model_of_terms(run, job->model, part->terms);
    eig_job own = eig_job_for_part(job, &model);
    if (for_substitution) {
        own.vectors = INT_MAX;
        own.left = true;
    }
    part->draft = eig_follow_plan(run, &own);
    eig_draft_ldexp(&part->draft, model.exponent);
    return part;
}

/* The values that the small blocks would select. */
typedef struct {
    eig_complex *values;
    int *blocks, count;
} candidates;

/* Returns false if the block's values cannot be trusted to show that it is not needed. */
static bool nominate(eig_run *run, const eig_job *job, const eig_blocks *blocks, int b, candidates *c) {
    if (job->model->kind == EIG_STANDARD && eig_block_order(blocks, b) == 1) {
        c->values[c->count] = eig_diagonal_entry(job->model->terms, blocks->rows[blocks->start[b]]);
        c->blocks[c->count++] = b;
        return true;
    }
    size_t mark = eig_arena_mark(run->arena);
    eig_job values_alone = {job->model, NULL, job->method, job->variant, job->selection, 0, false};
    eig_draft draft = solve_block(run, &values_alone, blocks, b, false)->draft;
    bool trusted = draft.pairs.stop == EIG_CONVERGED && !draft.doubtful_cut && !draft.pairs.singular;
    trusted = trusted && draft.pairs.definite >= (job->model->hermitian && job->model->degree == 1);
    for (int j = 0; j < draft.pairs.count; j++) {
        trusted = trusted && draft.verdicts[j].value != EIG_INACCURATE;
        c->values[c->count] = draft.pairs.values[j];
        c->blocks[c->count++] = b;
    }
    eig_arena_release(run->arena, mark);
    eig_tick(run, 1e4, 0);
    return trusted;
}

/* The blocks of the selected values, of copies of the last, and of the next that differs from it, which may tie. */
static void elect(eig_run *run, const eig_selection *selection, const candidates *c, bool *needed) {
    eig_choice choice = eig_apply_selection(run, selection, c->values, c->count, 0);
    bool *chosen = EIG_ZEROS(run, bool, c->count);
    for (int k = 0; k < choice.count; k++)
        needed[c->blocks[choice.places[k]]] = chosen[choice.places[k]] = true;
    int next = -1;
    for (int j = 0, copies = 0; choice.count > 0 && j < c->count; j++) {
        if (chosen[j])
            continue;
        if (!eig_are_different(c->values[j], c->values[choice.places[choice.count - 1]]))
            needed[c->blocks[j]] |= copies++ < MOST_COPIES;
        else if (next < 0 || eig_rank(selection, c->values[j]) < eig_rank(selection, c->values[next]))
            next = j;
    }
    if (next >= 0)
        needed[c->blocks[next]] = true;
}

static void find_needed(eig_run *run, const eig_job *job, const eig_blocks *blocks, bool *needed) {
    const eig_selection *s = &job->selection;
    bool few_are_needed = eig_is_partial(s) && !s->has_indices && blocks->count >= MANY_BLOCKS + 2.0 * s->count;
    memset(needed, !few_are_needed, (size_t)blocks->count * sizeof *needed);
    if (!few_are_needed)
        return;
    size_t mark = eig_arena_mark(run->arena);
    int most = eig_model_order(job->model);
    candidates c = {EIG_NEW(run, eig_complex, most), EIG_NEW(run, int, most), 0};
    for (int b = 0; b < blocks->count; b++)
        needed[b] = is_large(blocks, b) || !nominate(run, job, blocks, b, &c);
    elect(run, s, &c, needed);
    eig_arena_release(run->arena, mark);
}

/* The best ranks among the values of all parts but one. */
static eig_rivals rivals_of(eig_run *run, const eig_job *job, eig_part *const *parts, int count, int left_out) {
    int total = 0;
    for (int b = 0; b < count; b++)
        total += parts[b] && b != left_out ? parts[b]->draft.pairs.count : 0;
    eig_complex *values = EIG_NEW(run, eig_complex, total);
    total = 0;
    for (int b = 0; b < count; b++)
        for (int j = 0; parts[b] && b != left_out && j < parts[b]->draft.pairs.count; j++)
            if (parts[b]->draft.pairs.stop == EIG_CONVERGED && parts[b]->draft.verdicts[j].value != EIG_INACCURATE)
                values[total++] = parts[b]->draft.pairs.values[j];
    eig_choice best = eig_apply_selection(run, &job->selection, values, total, 0);
    double *ranks = EIG_NEW(run, double, best.count);
    for (int k = 0; k < best.count; k++)
        ranks[k] = eig_rank(&job->selection, values[best.places[k]]);
    eig_free(run, values);
    return (eig_rivals){ranks, best.count, 0};
}

/* A large block may have its own best values in a crowd, which it need not resolve if other blocks have better. So the
 * large ones come last; and one that ends in doubt gets a second try, beside all the others' values. */
static void solve_large_blocks(eig_run *run, const eig_job *job, const eig_blocks *blocks, eig_part **parts) {
    int last = -1;
    for (int pass = 0; pass < 2; pass++)
        for (int b = 0; b < (pass ? last : blocks->count); b++) {
            if (!is_large(blocks, b) || (pass && parts[b]->draft.pairs.completeness != EIG_COMPLETENESS_UNKNOWN))
                continue;
            eig_job own = *job;
            if (job->selection.count && !eig_has_range(&job->selection))
                own.selection.rivals = rivals_of(run, job, parts, blocks->count, b);
            parts[b] = solve_block(run, &own, blocks, b, blocks->coupled);
            last = EIG_MAX(last, b);
        }
}

eig_part **eig_solve_parts(eig_run *run, const eig_job *job, const eig_blocks *blocks) {
    bool *needed = EIG_NEW(run, bool, blocks->count);
    find_needed(run, job, blocks, needed);
    needed[0] = true; /* so that an empty answer has a route to name */
    eig_part **parts = EIG_ZEROS(run, eig_part *, blocks->count);
    for (int b = 0; b < blocks->count; b++)
        if (needed[b] && !is_large(blocks, b))
            parts[b] = solve_block(run, job, blocks, b, blocks->coupled);
    solve_large_blocks(run, job, blocks, parts);
    return parts;
}
