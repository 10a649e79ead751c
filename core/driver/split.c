#include "core/driver/split.h"

#include "core/driver/hearing.h"
#include "core/driver/plan.h"
#include "core/driver/refine.h"
#include "core/driver/select.h"
#include "core/driver/substitute.h"
#include "core/problem/matrix_function.h"

#include <limits.h>
#include <stdio.h>

/* Substitution may cost what solving the whole would, in units of the order cubed; or some hundredths of a second. */
static const double WHOLE_COST = 25, ALWAYS_AFFORDABLE = 1e9;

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

typedef struct {
    const eig_job *job;
    eig_blocks blocks;
    eig_part *parts;
    eig_origin *origins; /* of all the parts' pairs, one part after the other */
    int *first;          /* the place among those of each part's first pair */
} assembly;

static eig_operand *terms_of_block(eig_run *run, const eig_model *model, const eig_blocks *blocks, int b) {
    int order = eig_block_order(blocks, b), start = blocks->start[b];
    eig_operand *terms = EIG_NEW(run, eig_operand, model->degree + 1);
    for (int k = 0; k < model->term_count; k++)
        terms[k] = eig_operand_part(run, &model->terms[k], blocks->rows + start, blocks->columns + start, order);
    if (model->kind == EIG_STANDARD && order > 1)
        terms[1] = eig_operand_identity(run, order);
    return terms;
}

/* Substitution needs all pairs of every block, with both their vectors. */
static eig_part solve_block(eig_run *run, const eig_job *job, const eig_blocks *blocks, int b) {
    eig_part part = {.terms = terms_of_block(run, job->model, blocks, b)};
    eig_model model = eig_model_of_terms(run, job->model, part.terms);
    eig_job own = eig_job_for_part(job, &model);
    if (blocks->coupled) {
        own.selection = (eig_selection){0};
        own.vectors = INT_MAX;
        own.left = true;
    }
    part.draft = eig_follow_plan(run, &own);
    eig_draft_ldexp(&part.draft, model.exponent);
    return part;
}

static const char *describe(eig_run *run, const assembly *a) {
    int largest = 0;
    for (int b = 1; b < a->blocks.count; b++)
        largest = eig_block_order(&a->blocks, b) > eig_block_order(&a->blocks, largest) ? b : largest;
    char text[200];
    snprintf(text, sizeof text, "%d %s blocks, the largest of order %d by %s", a->blocks.count,
             a->blocks.coupled ? "coupled" : "independent", eig_block_order(&a->blocks, largest),
             eig_algorithm_of(&a->parts[largest].draft));
    return eig_copy_text(run, text);
}

/* The values and verdicts of all parts, without vectors. */
static eig_draft unite(eig_run *run, assembly *a) {
    const eig_model *model = a->job->model;
    int most = eig_model_order(model);
    eig_draft all = {.method = a->job->method, .verdicts = EIG_NEW(run, eig_verdict, most)};
    eig_pairs *pairs = &all.pairs;
    pairs->values = EIG_NEW(run, eig_complex, most);
    pairs->definite = model->kind == EIG_STANDARD && model->hermitian;
    pairs->algorithm = describe(run, a);
    a->origins = EIG_NEW(run, eig_origin, most);
    a->first = EIG_NEW(run, int, a->blocks.count);
    for (int b = 0; b < a->blocks.count; b++) {
        const eig_draft *part = &a->parts[b].draft;
        a->first[b] = pairs->count;
        for (int i = 0; i < part->pairs.count; i++, pairs->count++) {
            pairs->values[pairs->count] = part->pairs.values[i];
            all.verdicts[pairs->count] = part->verdicts[i];
            a->origins[pairs->count] = (eig_origin){b, i};
        }
        pairs->iterations += part->pairs.iterations;
        pairs->stop = EIG_MAX(pairs->stop, part->pairs.stop);
        pairs->singular |= part->pairs.singular;
        pairs->refinement = part->pairs.refinement ? part->pairs.refinement : pairs->refinement;
        all.doubtful_cut |= part->doubtful_cut;
    }
    return all;
}

static int place_of(const assembly *a, eig_origin pair) {
    return a->first[pair.block] + pair.index;
}

static bool is_shared_with_any(const assembly *a, eig_origin pair) {
    for (int b = 0; b < a->blocks.count; b++)
        if (eig_is_shared(a->parts, pair, b))
            return true;
    return false;
}

/* A Jordan chain across blocks is a defect that no block's judge could see. */
static void find_chains(eig_run *run, const assembly *a, eig_draft *all) {
    size_t mark = eig_arena_mark(run->arena);
    eig_substitution s = eig_substitution_new(run, a->job->model, &a->blocks, a->parts, false);
    eig_array x = eig_array_new(run, a->job->model->n, 1, true);
    for (int j = 0; j < all->pairs.count; j++) {
        if (!eig_is_finite(all->pairs.values[j]) || !is_shared_with_any(a, a->origins[j]))
            continue;
        int other = place_of(a, eig_substitute(run, &s, a->origins[j], x));
        if (other != j)
            all->verdicts[j].ill_conditioned = all->verdicts[other].ill_conditioned = true;
    }
    eig_arena_release(run->arena, mark);
}

/* All members of a Jordan chain get the vector of its head. */
static eig_array join_vectors(eig_run *run, const assembly *a, const eig_draft *all, const int *places, bool left) {
    const eig_model *model = a->job->model;
    int count = EIG_MIN(a->job->vectors, all->pairs.count);
    bool is_complex = model->is_complex;
    for (int j = 0; j < count; j++)
        is_complex = is_complex || cimag(all->pairs.values[j]) != 0;
    eig_array x = eig_array_new(run, model->n, count, is_complex);

    size_t mark = eig_arena_mark(run->arena);
    eig_substitution s = eig_substitution_new(run, model, &a->blocks, a->parts, left);
    int *next = EIG_NEW(run, int, eig_model_order(model)); /* towards the head, as far as that is known */
    for (int place = 0; place < eig_model_order(model); place++)
        next[place] = place;
    for (int j = 0; j < count; j++) {
        int place = places[j];
        do {
            while (next[place] != place)
                place = next[place];
            next[place] = place_of(a, eig_substitute(run, &s, a->origins[place], eig_array_columns(x, j, 1)));
        } while (next[place] != place);
    }
    eig_arena_release(run->arena, mark);
    return x;
}

/* A trace must show one computation. Whether a Hermitian pencil is definite is a matter of the whole, and the methods
 * for a Hermitian tridiagonal matrix split it themselves. */
static bool may_split(const eig_run *run, const eig_job *job) {
    const eig_model *model = job->model;
    if (!eig_is_automatic(job) || eig_tracing(run) || !eig_plan_is_dense(run, job))
        return false;
    if (model->hermitian && model->degree == 1)
        return model->kind == EIG_STANDARD && model->terms->lower > 1;
    return true;
}

static bool splitting_pays(const eig_model *model, const eig_blocks *blocks) {
    if (blocks->count == 1 || !blocks->coupled)
        return blocks->count > 1;
    return eig_substitution_cost(model, blocks) <= fmax(WHOLE_COST * pow(eig_model_order(model), 3), ALWAYS_AFFORDABLE);
}

eig_draft eig_solve_by_blocks(eig_run *run, const eig_job *job) {
    assembly a = {.job = job, .blocks = {.count = 1}};
    if (may_split(run, job))
        a.blocks = eig_find_blocks(run, job->model);
    if (!splitting_pays(job->model, &a.blocks))
        return eig_follow_plan(run, job);

    a.parts = EIG_NEW(run, eig_part, a.blocks.count);
    for (int b = 0; b < a.blocks.count; b++)
        a.parts[b] = solve_block(run, job, &a.blocks, b);
    eig_draft all = unite(run, &a);
    if (a.blocks.coupled && all.pairs.singular) /* the other blocks' values need not lower the rank of the whole */
        return eig_follow_plan(run, job);
    if (a.blocks.coupled)
        find_chains(run, &a, &all);

    const int *places = eig_select(run, job, &all);
    if (job->vectors) {
        all.pairs.right = join_vectors(run, &a, &all, places, false);
        if (job->left && !all.pairs.definite)
            all.pairs.left = join_vectors(run, &a, &all, places, true);
    }
    for (int b = 0; b < a.blocks.count; b++)
        eig_draft_free(run, &a.parts[b].draft);
    eig_hearing hearing = eig_hearing_for(run, job, job->method);
    eig_grade_vectors(run, &hearing, &all);
    eig_repair_vectors(run, job, &hearing, &all);
    return all;
}
