#include "core/driver/split.h"

#include "core/driver/hearing.h"
#include "core/driver/plan.h"
#include "core/driver/refine.h"
#include "core/driver/select.h"
#include "core/driver/substitute.h"
#include "core/linalg/cost.h"

/* Substitution may cost what solving the whole would, in units of the order cubed; or some hundredths of a second. */
static const double WHOLE_COST = 25, ALWAYS_AFFORDABLE = 1e9;

/* Past the dense limit it may take some seconds. */
static const double AFFORDABLE_WHEN_LARGE = 50 * EIG_PETTY_COST;

/* A smaller Hermitian pencil gains nothing by being split. */
enum { PENCILS_FROM_ORDER = 200 };

typedef struct {
    const eig_job *job;
    eig_blocks blocks;
    eig_part **parts;
    eig_origin *origins; /* of all the parts' pairs, one part after the other */
    int *first;          /* the place among those of each part's first pair */
    int total;
} assembly;

static void describe(eig_run *run, const assembly *a, eig_draft *all) {
    int largest = 0;
    for (int b = 1; b < a->blocks.count; b++)
        if (a->parts[b] && eig_block_order(&a->blocks, b) > eig_block_order(&a->blocks, largest))
            largest = b;
    all->method = a->parts[largest]->draft.method; // NOLINT(clang-analyzer-core.NullDereference): the first has a part
    all->pairs.algorithm =
        eig_format(run, "%d %s blocks, the largest of order %d by %s", a->blocks.count,
                   a->blocks.coupled ? "coupled" : "independent", eig_block_order(&a->blocks, largest),
                   eig_algorithm_of(&a->parts[largest]->draft));
}

static void add_part(assembly *a, int b, eig_draft *all) {
    const eig_draft *part = &a->parts[b]->draft;
    eig_pairs *pairs = &all->pairs;
    a->first[b] = pairs->count;
    for (int i = 0; i < part->pairs.count; i++, pairs->count++) {
        pairs->values[pairs->count] = part->pairs.values[i];
        all->verdicts[pairs->count] = part->verdicts[i];
        a->origins[pairs->count] = (eig_origin){b, i};
    }
    pairs->iterations += part->pairs.iterations;
    pairs->stop = EIG_MAX(pairs->stop, part->pairs.stop);
    pairs->completeness = EIG_MIN(pairs->completeness, part->pairs.completeness);
    pairs->definite &= part->pairs.definite;
    pairs->singular |= part->pairs.singular;
    pairs->refinement = part->pairs.refinement ? part->pairs.refinement : pairs->refinement;
    all->doubtful_cut |= part->doubtful_cut;
}

/* The values and verdicts of all parts, without vectors. */
static eig_draft unite(eig_run *run, assembly *a) {
    for (int b = 0; b < a->blocks.count; b++)
        a->total += a->parts[b] ? a->parts[b]->draft.pairs.count : 0;
    eig_draft all = {.verdicts = EIG_NEW(run, eig_verdict, a->total)};
    all.pairs = (eig_pairs){.values = EIG_NEW(run, eig_complex, a->total),
                            .definite = a->job->model->hermitian && a->job->model->degree == 1,
                            .completeness = EIG_COMPLETENESS_PROVEN};
    describe(run, a, &all);
    a->origins = EIG_NEW(run, eig_origin, a->total);
    a->first = EIG_NEW(run, int, a->blocks.count);
    for (int b = 0; b < a->blocks.count; b++)
        if (a->parts[b])
            add_part(a, b, &all);
    return all;
}

static int place_of(const assembly *a, eig_origin pair) {
    return a->first[pair.block] + pair.index;
}

static bool is_shared_with_any(eig_run *run, const assembly *a, eig_origin pair) {
    eig_tick(run, a->blocks.count + 10.0 * a->total, 0);
    for (int b = 0; b < a->blocks.count; b++)
        if (eig_is_shared(a->parts, pair, b))
            return true;
    return false;
}

/* A Jordan chain across blocks is a defect that no block's judge could see. Its head shows it only from the left. */
static void find_chains(eig_run *run, const assembly *a, bool left, eig_draft *all) {
    size_t mark = eig_arena_mark(run->arena);
    const bool *relevant = eig_relevant(run, a->job, all);
    eig_substitution s = eig_substitution_new(run, a->job->model, &a->blocks, a->parts, left);
    eig_array x = eig_array_new(run, a->job->model->n, 1, true);
    for (int j = 0; j < all->pairs.count; j++) {
        bool is_known = all->verdicts[j].ill_conditioned && left;
        if (!relevant[j] || is_known || !eig_is_finite(all->pairs.values[j]) ||
            !is_shared_with_any(run, a, a->origins[j]))
            continue;
        s.met_a_chain = false;
        int other = place_of(a, eig_substitute(run, &s, a->origins[j], x));
        if (other != j || s.met_a_chain)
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
    eig_require_dense(run, model->n, count);
    eig_array x = eig_array_new(run, model->n, count, is_complex);

    size_t mark = eig_arena_mark(run->arena);
    eig_substitution s = eig_substitution_new(run, model, &a->blocks, a->parts, left);
    int *next = EIG_NEW(run, int, a->total); /* towards the head, as far as that is known */
    for (int place = 0; place < a->total; place++)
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

static bool has_positive_masses(const eig_model *model) {
    for (int j = 0; j < model->n; j++)
        if (!(creal(eig_diagonal_entry(&model->terms[1], j)) > 0))
            return false;
    return true;
}

/* A trace must show one computation. The methods for a Hermitian tridiagonal matrix split it themselves. A Hermitian
 * pencil is definite if its blocks are so with one sign, which takes a B that can be definite. */
static bool may_split(const eig_run *run, const eig_job *job) {
    const eig_model *model = job->model;
    bool is_too_much = eig_past_dense_limit(run, eig_model_order(model)) && !eig_is_partial(&job->selection);
    if (!eig_is_automatic(job) || eig_tracing(run) || is_too_much || eig_past_dense_limit(run, job->selection.count))
        return false;
    if (!model->hermitian || model->degree > 1)
        return true;
    if (model->kind == EIG_STANDARD)
        return model->terms->lower > 1;
    return model->n >= PENCILS_FROM_ORDER && has_positive_masses(model);
}

static bool is_affordable(const eig_run *run, const eig_model *model, double cost) {
    int order = eig_model_order(model);
    return cost <= (eig_past_dense_limit(run, order) ? AFFORDABLE_WHEN_LARGE
                                                     : fmax(WHOLE_COST * pow(order, 3), ALWAYS_AFFORDABLE));
}

/* `indices` takes the whole spectrum of every block. */
static bool splitting_pays(eig_run *run, const eig_job *job, const eig_blocks *blocks) {
    const eig_model *model = job->model;
    if (blocks->count == 1 || (job->selection.has_indices && !eig_plan_is_dense(run, job) && model->hermitian))
        return false;
    double cost = 0;
    for (int b = 0; b < blocks->count; b++) {
        int order = eig_block_order(blocks, b);
        if (job->selection.has_indices && eig_past_dense_limit(run, (long)order * model->degree))
            return false;
        if (blocks->coupled && !eig_is_partial(&job->selection))
            cost += (double)(model->n - order) * model->degree * eig_substitution_cost(run, blocks, NULL, b);
    }
    return is_affordable(run, model, cost);
}

/* A right vector goes through the blocks before its own, and a left one through those after it. */
static double cost_of_vectors(eig_run *run, const assembly *a, const eig_draft *all) {
    size_t mark = eig_arena_mark(run->arena);
    double *before = EIG_ZEROS(run, double, a->blocks.count + 1), cost = 0;
    for (int b = 0; b < a->blocks.count; b++)
        before[b + 1] = before[b] + eig_substitution_cost(run, &a->blocks, a->parts, b);
    const bool *relevant = eig_relevant(run, a->job, all);
    for (int j = 0; j < a->total; j++) {
        int b = a->origins[j].block;
        bool is_shared = relevant[j] && is_shared_with_any(run, a, a->origins[j]);
        cost += is_shared || (relevant[j] && a->job->vectors) ? before[b] : 0;
        cost += is_shared || (relevant[j] && a->job->left) ? before[a->blocks.count] - before[b + 1] : 0;
    }
    eig_arena_release(run->arena, mark);
    return cost;
}

/* With a singular block, the other blocks' values need not lower the rank of the whole. */
static bool can_join(eig_run *run, const assembly *a, const eig_draft *all) {
    const eig_model *model = a->job->model;
    if (!a->blocks.coupled)
        return all->pairs.definite || !model->hermitian || model->degree > 1;
    return !all->pairs.singular &&
           (!eig_is_partial(&a->job->selection) || is_affordable(run, model, cost_of_vectors(run, a, all)));
}

/* A tie within a block matters if the block's last value is kept. */
static bool inherits_a_tie(const assembly *a, const int *places, int count) {
    for (int j = 0; j < count; j++) {
        eig_origin pair = a->origins[places[j]];
        const eig_pairs *own = &a->parts[pair.block]->draft.pairs;
        if (own->tie && pair.index == own->count - 1)
            return true;
    }
    return false;
}

eig_draft eig_solve_by_blocks(eig_run *run, const eig_job *job) {
    if (!may_split(run, job))
        return eig_follow_plan(run, job);
    assembly a = {.job = job, .blocks = eig_find_blocks(run, job->model)};
    if (!splitting_pays(run, job, &a.blocks))
        return eig_follow_plan(run, job);

    size_t mark = eig_arena_mark(run->arena);
    a.parts = eig_solve_parts(run, job, &a.blocks);
    eig_draft all = unite(run, &a);
    if (!can_join(run, &a, &all)) {
        eig_arena_release(run->arena, mark);
        return eig_follow_plan(run, job);
    }
    if (a.blocks.coupled)
        find_chains(run, &a, false, &all);
    if (a.blocks.coupled && eig_is_partial(&job->selection))
        find_chains(run, &a, true, &all);

    const int *places = eig_select(run, job, &all);
    all.pairs.tie |= inherits_a_tie(&a, places, all.pairs.count);
    if (job->vectors) {
        all.pairs.right = join_vectors(run, &a, &all, places, false);
        if (job->left && !all.pairs.definite)
            all.pairs.left = join_vectors(run, &a, &all, places, true);
    }
    for (int b = 0; b < a.blocks.count; b++)
        if (a.parts[b])
            eig_draft_free(run, &a.parts[b]->draft);
    eig_hearing hearing = eig_hearing_for(run, job, all.method);
    eig_grade_vectors(run, &hearing, &all);
    eig_repair_vectors(run, job, &hearing, &all);
    return all;
}
