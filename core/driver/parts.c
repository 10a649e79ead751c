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
    eig_job values_alone = {
        .model = job->model, .method = job->method, .variant = job->variant, .selection = job->selection};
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

/* The best values that some parts have. */
typedef struct {
    eig_complex *values;
    double *ranks;
    int count;
} leaders;

static void admit(eig_run *run, const eig_selection *s, const eig_draft *draft, leaders *l) {
    size_t mark = eig_arena_mark(run->arena);
    eig_complex *all = EIG_NEW(run, eig_complex, l->count + draft->pairs.count);
    memcpy(all, l->values, (size_t)l->count * sizeof *all);
    for (int j = 0; draft->pairs.stop == EIG_CONVERGED && j < draft->pairs.count; j++)
        if (draft->verdicts[j].value != EIG_INACCURATE)
            all[l->count++] = draft->pairs.values[j];
    eig_choice best = eig_apply_selection(run, s, all, l->count, 0);
    for (l->count = 0; l->count < best.count; l->count++) {
        l->values[l->count] = all[best.places[l->count]];
        l->ranks[l->count] = eig_rank(s, l->values[l->count]);
    }
    eig_arena_release(run->arena, mark);
}

static void gather_leaders(eig_run *run, const eig_selection *s, eig_part *const *parts, int count, leaders *l) {
    l->count = 0;
    for (int b = 0; b < count; b++)
        if (parts[b])
            admit(run, s, &parts[b]->draft, l);
}

static eig_part *solve_against(eig_run *run, const eig_job *job, const eig_blocks *blocks, int b, const leaders *l) {
    eig_job own = *job;
    own.selection.rivals = (eig_rivals){l->ranks, l->count, 0};
    return solve_block(run, &own, blocks, b, blocks->coupled);
}

/* A large block may have its own best values in a crowd, which it need not resolve if other blocks have better. So the
 * large ones come last; and one that ends in doubt gets a second try, against those that came after it too. */
static void solve_large_blocks(eig_run *run, const eig_job *job, const eig_blocks *blocks, eig_part **parts) {
    const eig_selection *s = &job->selection;
    leaders l = {EIG_NEW(run, eig_complex, s->count), EIG_NEW(run, double, s->count), 0};
    gather_leaders(run, s, parts, blocks->count, &l);
    int last = 0;
    for (int b = 0; b < blocks->count; b++) {
        if (!is_large(blocks, b))
            continue;
        parts[last = b] = solve_against(run, job, blocks, b, &l);
        admit(run, s, &parts[b]->draft, &l);
    }
    for (int b = 0; b < last; b++) {
        if (!is_large(blocks, b) || parts[b]->draft.pairs.completeness != EIG_COMPLETENESS_UNKNOWN)
            continue;
        parts[b] = NULL;
        gather_leaders(run, s, parts, blocks->count, &l);
        parts[b] = solve_against(run, job, blocks, b, &l);
    }
}

eig_part **eig_solve_parts(eig_run *run, const eig_job *job, const eig_blocks *blocks) {
    bool *needed = EIG_NEW(run, bool, blocks->count);
    find_needed(run, job, blocks, needed);
    needed[0] = true; /* so that an empty answer has a route to name */
    eig_part **parts = EIG_ZEROS(run, eig_part *, blocks->count);
    bool by_rank = job->selection.count > 0 && !eig_has_range(&job->selection);
    for (int b = 0; b < blocks->count; b++)
        if (needed[b] && !(by_rank && is_large(blocks, b)))
            parts[b] = solve_block(run, job, blocks, b, blocks->coupled);
    if (by_rank)
        solve_large_blocks(run, job, blocks, parts);
    return parts;
}
