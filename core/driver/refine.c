/* Three means, the cheapest first: the judge's correction, which is a Rayleigh quotient in twice the precision; for a
 * definite problem, Rayleigh and Ritz's projection on all its vectors; and for another, Newton's method. */
#include "core/driver/refine.h"

#include "core/driver/normalize.h"
#include "core/driver/select.h"
#include "core/judge/residual.h"
#include "core/linalg/cost.h"
#include "core/linalg/product.h"
#include "core/methods/iteration/vectors.h"
#include "core/problem/matrix_function.h"
#include "core/reduce/pencil.h"

/* A projection gains some thirty decades of grading, so this many cover the range of a double. Newton's method squares
 * the error, and needs fewer. */
enum { MOST_ROUNDS = 12 };

/* An order at which solving anew by QZ is next to nothing. */
static const double SMALL_ORDER = 100;

/* The sum of the logarithms of the errors that are not sound, which falls as long as a round gains anything. */
static double shortfall(const eig_draft *draft) {
    double sum = 0;
    for (int j = 0; j < draft->pairs.count; j++) {
        const eig_verdict *v = &draft->verdicts[j];
        if (v->value != EIG_SOUND)
            sum += logb(fmin(v->error, DBL_MAX) + DBL_MIN) - DBL_MIN_EXP;
        sum += v->vector;
    }
    return sum;
}

static void judge_again(eig_run *run, const eig_hearing *hearing, eig_draft *draft) {
    draft->residuals = eig_normalize_and_measure(run, hearing->model, &draft->pairs);
    draft->verdicts = eig_judge(run, hearing, &draft->pairs, draft->residuals);
}

static eig_complex corrected(const eig_model *model, eig_complex value, const eig_verdict *v) {
    return value - (!model->is_complex && cimag(value) == 0 ? creal(v->correction) : v->correction);
}

static void correct(eig_run *run, const eig_hearing *hearing, eig_draft *draft) {
    eig_pairs *pairs = &draft->pairs;
    bool changed = false, verdicts_stand = !hearing->bounds; /* a sound value is no less so for being corrected */
    for (int j = 0; j < pairs->count; j++) {
        verdicts_stand = verdicts_stand && eig_worse_grade(&draft->verdicts[j]) == EIG_SOUND;
        if (!draft->verdicts[j].correctable)
            continue;
        eig_complex better = corrected(hearing->model, pairs->values[j], &draft->verdicts[j]);
        changed |= better != pairs->values[j];
        pairs->values[j] = better;
        draft->verdicts[j].correctable = false;
    }
    if (changed && verdicts_stand)
        eig_grade_vectors(run, hearing, draft);
    else if (changed)
        judge_again(run, hearing, draft);
}

static void end_round(eig_run *run, const eig_hearing *hearing, eig_draft *draft) {
    judge_again(run, hearing, draft);
    correct(run, hearing, draft);
}

/* ---- Definite problems ----
 *
 * With M the definite combination and N the other matrix, XᴴMX is nearly I and XᴴNX nearly diagonal. However that is
 * graded, Jacobi's method finds its eigenvalues μ to high relative accuracy (Demmel and Veselić, SIAM J. Matrix Anal.
 * Appl. 13, 1992; Davies, Higham and Tisseur, ibid. 23, 2001), and the new vectors are M-orthonormal. */

static eig_operand projected(eig_run *run, const eig_operand *a, eig_array x) {
    eig_array image = eig_apply(run, a, false, x), small = eig_array_product(run, x, true, image);
    eig_free(run, image.values);
    return eig_operand_of(small, true);
}

/* The vectors at unit length in M, by ascending |μ|: Cholesky's factor then adds small rows only to larger ones. */
static eig_array graded_basis(eig_run *run, const eig_pairs *pairs, const eig_inversion *inversion,
                              const eig_operand *metric) {
    double *sizes = EIG_NEW(run, double, pairs->count);
    for (int j = 0; j < pairs->count; j++)
        sizes[j] = inversion->on ? 1 / eig_abs(pairs->values[j] + inversion->offset) : eig_abs(pairs->values[j]);
    const int *order = eig_sort_by_keys(run, sizes, pairs->values, pairs->count);
    eig_array x = eig_array_gather(run, pairs->right, order, pairs->count), image = eig_apply(run, metric, false, x);
    for (int j = 0; j < x.columns; j++)
        eig_column_scale(x, j, 1 / sqrt(fmax(eig_abs(eig_column_dot(x, j, image, j)), DBL_MIN)));
    eig_free(run, image.values);
    return x;
}

static bool project(eig_run *run, const eig_model *model, const eig_inversion *inversion, eig_pairs *pairs) {
    size_t mark = eig_arena_mark(run->arena);
    eig_model pencil = eig_as_pencil(run, model);
    double sign = model->kind == EIG_POLYNOMIAL ? -1 : 1; /* C₀ + λC₁ has A = −C₀ */
    const eig_operand *b = &pencil.terms[1];
    eig_operand a = eig_operand_sum(run, sign, &pencil.terms[0], inversion->offset, b);
    const eig_operand *metric = inversion->on ? &a : b, *other = inversion->on ? b : &a;

    eig_array x = graded_basis(run, pairs, inversion, metric);
    eig_operand small_other = projected(run, other, x), small_metric = projected(run, metric, x);
    eig_standard_form form;
    bool definite = EIG_PICK(x.is_complex, eig_pencil_reduce)(run, &small_other, &small_metric, EIG_BY_B, &form);
    if (definite) {
        eig_pairs found = {0};
        eig_task task = {.a = &form.c, .variant = -1, .vectors = x.columns};
        eig_free(run, (void *)small_other.values);
        eig_free(run, (void *)small_metric.values);
        EIG_PICK(x.is_complex, eig_jacobi)(run, &task, &found);
        eig_array better = eig_array_product(run, x, false, eig_pencil_lift(run, &form, false, found.right));
        for (int j = 0; j < x.columns; j++) {
            double mu = creal(found.values[j]), value = inversion->on ? 1 / mu - inversion->offset : mu;
            pairs->values[j] = isfinite(value) ? value : INFINITY;
            eig_copy_column(better, j, pairs->right, j);
        }
    }
    eig_arena_release(run->arena, mark);
    return definite;
}

static bool round_of_projection(eig_run *run, const eig_job *job, const eig_hearing *hearing,
                                const eig_inversion *inversion, const eig_faults *before, eig_draft *draft) {
    bool is_worth = eig_is_worth(eig_worst_grade(before), EIG_PROJECTION_COST * pow(job->model->n, 3));
    if (!eig_is_whole(job, draft) || !is_worth || !project(run, job->model, inversion, &draft->pairs))
        return false;
    draft->pairs.entrywise = false;
    draft->pairs.refinement = "projection and Jacobi rotations";
    end_round(run, hearing, draft);
    return true;
}

/* ---- Other problems ---- */

/* New vectors for value j, which a real problem's conjugate shares. */
static void renew_vectors(eig_run *run, const eig_model *pencil, bool even, eig_pairs *pairs, int j) {
    size_t mark = eig_arena_mark(run->arena);
    eig_array x = eig_array_columns(pairs->right, j, 1);
    eig_array y = even ? eig_array_columns(pairs->left, j, 1) : eig_array_new(run, x.rows, 1, x.is_complex);
    eig_factored f = eig_factor_at(run, pencil, pairs->values[j], x.is_complex, even);
    eig_factored_null_vectors(run, &f, x, y);
    eig_arena_release(run->arena, mark);
}

/* A dense factorization for each of so many values must cost less than a solve would. A sparse problem has no other
 * way. */
static bool can_factor(const eig_model *model, eig_grade grade, int count) {
    if (eig_is_sparse(model->terms))
        return eig_is_worth(grade, count * pow(model->n, 2));
    double flops = count * 8.0 / 3 * pow(model->n, 3);
    return flops <= EIG_QZ_COST * pow(fmax(eig_model_order(model), SMALL_ORDER), 3) && eig_is_worth(grade, flops);
}

/* Newton's method would lead a value that is not isolated to any of its neighbours. So that one stays where it is. But
 * if it is repeated and no defect, better vectors may show it to be right. */
static bool gains_by_newton(eig_complex value, const eig_verdict *v) {
    if (!eig_is_finite(value))
        return false;
    return v->isolated ? v->value != EIG_SOUND : v->value == EIG_INACCURATE && !v->ill_conditioned;
}

/* The values that a round of Newton's method is for; NULL if there are none, or too many. */
static bool *choose_for_newton(eig_run *run, const eig_job *job, eig_grade grade, const eig_draft *draft) {
    bool *chosen = eig_relevant(run, job, draft);
    int count = 0;
    for (int j = 0; j < draft->pairs.count; j++) {
        chosen[j] = chosen[j] && gains_by_newton(draft->pairs.values[j], &draft->verdicts[j]);
        count += chosen[j];
    }
    return count > 0 && can_factor(job->model, grade, count) ? chosen : NULL;
}

static void take_newton_steps(eig_run *run, const eig_model *model, const bool *chosen, eig_draft *draft) {
    eig_pairs *pairs = &draft->pairs;
    size_t mark = eig_arena_mark(run->arena);
    const int *partners = eig_conjugate_partners(run, pairs->values, pairs->count);
    eig_model pencil = eig_as_pencil(run, model);
    for (int j = 0; j < pairs->count; j++) {
        int partner = model->is_complex ? -1 : partners[j];
        if (partner >= 0 && partner < j) {
            pairs->values[j] = conj(pairs->values[partner]);
        } else if (chosen[j] || (partner >= 0 && chosen[partner])) {
            if (draft->verdicts[j].isolated)
                pairs->values[j] = corrected(model, pairs->values[j], &draft->verdicts[j]);
            renew_vectors(run, &pencil, true, pairs, j);
        }
    }
    pairs->refinement = "Newton's method";
    eig_arena_release(run->arena, mark);
}

/* ---- Rounds ---- */

static eig_draft copy_of(eig_run *run, const eig_draft *draft) {
    eig_draft copy = *draft;
    copy.pairs.values = eig_array_copy(run, (eig_array){draft->pairs.count, 1, true, draft->pairs.values}, true).values;
    copy.pairs.right = eig_array_copy(run, draft->pairs.right, false);
    copy.pairs.left = eig_array_copy(run, draft->pairs.left, false);
    return copy;
}

/* Newton's method can also lose its way, as it does towards a zero that it never reaches. Then the round is undone. */
static bool round_of_newton(eig_run *run, const eig_job *job, const eig_hearing *hearing, const eig_faults *before,
                            eig_draft *draft) {
    const bool *chosen = draft->pairs.left.values ? choose_for_newton(run, job, eig_worst_grade(before), draft) : NULL;
    if (!chosen)
        return false;
    eig_draft trial = copy_of(run, draft);
    take_newton_steps(run, job->model, chosen, &trial);
    end_round(run, hearing, &trial);
    eig_faults after = eig_faults_of(run, job, &trial);
    bool kept = after.inaccurate < before->inaccurate || after.ill_conditioned <= before->ill_conditioned;
    eig_draft_free(run, kept ? draft : &trial);
    if (kept)
        *draft = trial;
    return kept;
}

void eig_refine(eig_run *run, const eig_job *job, const eig_hearing *hearing, const eig_inversion *inversion,
                eig_draft *draft) {
    eig_trace_level level = eig_mute(run);
    correct(run, hearing, draft);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        eig_faults faults = eig_faults_of(run, job, draft);
        if (eig_worst_grade(&faults) == EIG_SOUND || faults.unseen)
            break;
        double before = shortfall(draft);
        bool changed = draft->pairs.definite ? round_of_projection(run, job, hearing, inversion, &faults, draft)
                                             : round_of_newton(run, job, hearing, &faults, draft);
        if (!changed || !(shortfall(draft) < before))
            break;
    }
    run->trace = level;
}

/* ---- Vectors alone ---- */

void eig_grade_vectors(eig_run *run, const eig_hearing *hearing, eig_draft *draft) {
    draft->residuals = eig_normalize_and_measure(run, hearing->model, &draft->pairs);
    for (int j = 0; j < draft->pairs.right.columns; j++)
        draft->verdicts[j].vector = eig_grade_residual(hearing, draft->residuals[j]);
}

/* One reduction serves all the vectors of a standard problem. */
static void repair_standard(eig_run *run, const eig_model *model, const int *spoiled, int count, eig_pairs *pairs) {
    eig_pairs part = {.count = count, .values = eig_gather(run, pairs->values, sizeof *pairs->values, spoiled, count)};
    eig_vectors_by_inverse_iteration(run, model->terms, count, false, &part);
    for (int k = 0; k < count; k++)
        eig_copy_column(part.right, k, pairs->right, spoiled[k]);
}

void eig_repair_vectors(eig_run *run, const eig_job *job, const eig_hearing *hearing, eig_draft *draft) {
    eig_pairs *pairs = &draft->pairs;
    eig_faults faults = eig_faults_of(run, job, draft);
    if (!faults.spoiled_vectors || pairs->definite || pairs->singular)
        return;
    size_t mark = eig_arena_mark(run->arena);
    const bool *relevant = eig_relevant(run, job, draft);
    int *spoiled = EIG_NEW(run, int, pairs->right.columns), count = 0;
    for (int j = 0; j < pairs->right.columns; j++)
        if (relevant[j] && draft->verdicts[j].vector != EIG_SOUND)
            spoiled[count++] = j;
    if (job->model->kind == EIG_STANDARD) {
        repair_standard(run, job->model, spoiled, count, pairs);
    } else if (can_factor(job->model, eig_worst_grade(&faults), count)) {
        for (int k = 0; k < count; k++)
            renew_vectors(run, job->model, false, pairs, spoiled[k]);
    }
    eig_arena_release(run->arena, mark);
    eig_grade_vectors(run, hearing, draft);
}
