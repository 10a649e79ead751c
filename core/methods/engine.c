/* Hands a problem to the caller's engine, in the few forms that one takes. */
#include "core/methods/method.h"
#include "core/problem/survey.h"

#include <limits.h>

static _Noreturn void refuse(eig_run *run, const char *what) {
    eig_fail(run, EIG_UNSUPPORTED, "engine", "This engine %s. Leave engine out.", what);
}

static void check(eig_run *run, const eig_task *task) {
    const eig_selection *s = &task->selection;
    if (task->model->kind > EIG_PENCIL || !task->model->hermitian || task->model->is_complex)
        refuse(run, "takes only a real symmetric matrix, or two");
    if (!eig_is_partial(s))
        refuse(run, "finds a few eigenvalues, so it needs count or interval");
    if (cimag(s->shift) != 0 || cimag(eig_direction(s->which)) != 0)
        refuse(run, "selects on the real axis");
    if (eig_tracing(run))
        refuse(run, "has no trace");
}

static eig_matrix as_matrix(eig_run *run, const eig_operand *a, double sign) {
    eig_operand sparse = *a;
    if (!eig_is_sparse(a) && !eig_operand_compress(run, a, EIG_MIN(eig_stored(a), INT_MAX), &sparse))
        refuse(run, "takes no more than 2^31 entries");
    if (sign < 0)
        sparse = eig_operand_sum(run, -1, &sparse, 0, NULL);
    return (eig_matrix){a->n, EIG_SPARSE, .values = sparse.values, .column_start = sparse.column_start,
                        .row_index = sparse.row_index};
}

/* The question is about sign · A; the answer is about A again. */
static eig_engine_answer ask(eig_run *run, const eig_task *task, eig_engine_question q, double sign) {
    const eig_options *o = run->options;
    double low = -INFINITY, high = INFINITY;
    eig_matrix a = as_matrix(run, task->a, sign), b = task->b ? as_matrix(run, task->b, 1) : (eig_matrix){0};
    if (!task->b)
        eig_spectrum_bounds(task->a, &low, &high);
    q.a = &a;
    q.b = task->b ? &b : NULL;
    q.floor = sign > 0 ? low : -high;
    q.scale = eig_typical_size(task->a) / eig_typical_size(task->b);
    q.most = eig_past_dense_limit(run, a.order) ? o->max_order : a.order;
    q.tolerance = eig_tolerance(task, EIG_PARTIAL_TOLERANCE);
    q.monitor = o->monitor;
    q.monitor_user = o->monitor_user;

    eig_engine_answer answer = {0};
    eig_error error = {0};
    eig_status status = o->engine.solve(o->engine.user, run->arena, &q, &answer, &error);
    if (status != EIG_OK)
        eig_fail(run, status, "engine", "%s", error.message);
    if (!eig_array_is_finite((eig_array){answer.vectors.columns, 1, false, answer.values}))
        eig_fail(run, EIG_FAILED, "engine", "The engine's answer is not finite.");
    for (int j = 0; j < answer.vectors.columns; j++)
        answer.values[j] *= sign;
    answer.edges[0] *= sign;
    answer.edges[1] *= sign;
    return answer;
}

/* Those of its pairs whose values are no more than `high`. */
static void take(eig_run *run, const eig_engine_answer *answer, double high, eig_pairs *pairs) {
    eig_complex *values = EIG_NEW(run, eig_complex, answer->vectors.columns);
    int count = 0;
    for (int j = 0; j < answer->vectors.columns; j++) {
        if (answer->values[j] > high)
            continue;
        if (count < j)
            eig_copy_column(answer->vectors, j, answer->vectors, count);
        values[count++] = answer->values[j];
    }
    eig_append_pairs(run, pairs, values, eig_array_columns(answer->vectors, 0, count));
    pairs->iterations += answer->iterations;
    eig_free(run, answer->vectors.values);
}

static eig_engine_question question_for(const eig_selection *s) {
    eig_engine_question q = {.count = s->count, .shift = creal(s->shift)};
    q.kind = eig_has_range(s) ? EIG_ASK_INTERVAL : eig_direction(s->which) != 0 ? EIG_ASK_LOWEST : EIG_ASK_NEAREST;
    eig_real_range(s, &q.interval[0], &q.interval[1]);
    return q;
}

/* The largest moduli lie at either end. The lower one matters only if it reaches as far out as the upper. */
static void find_both_ends(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    eig_engine_question q = {EIG_ASK_LOWEST, .count = task->selection.count};
    eig_engine_answer upper = ask(run, task, q, -1);
    double low = -INFINITY, high = INFINITY, edge = upper.edges[1];
    if (!task->b)
        eig_spectrum_bounds(task->a, &low, &high);
    take(run, &upper, INFINITY, pairs);
    if (edge > 0 && low <= -edge)
        q = (eig_engine_question){EIG_ASK_INTERVAL, .interval = {-INFINITY, -edge}};
    if (low <= -edge || edge <= 0) {
        eig_engine_answer lower = ask(run, task, q, 1);
        take(run, &lower, edge, pairs);
    }
    eig_choose_with_clearance(run, task, pairs, (eig_complex[]){edge, -edge}, edge > 0 ? 2 : 0);
}

static void solve(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    const eig_selection *s = &task->selection;
    check(run, task);
    eig_plan_stretch(run, INFINITY);
    pairs->definite = true;
    pairs->completeness = EIG_COMPLETENESS_PROVEN;
    pairs->clearance = INFINITY;
    if (s->which == EIG_LARGEST_MAGNITUDE && !eig_has_range(s)) {
        find_both_ends(run, task, pairs);
        return;
    }
    eig_engine_question q = question_for(s);
    eig_engine_answer answer = ask(run, task, q, q.kind == EIG_ASK_LOWEST && s->which == EIG_LARGEST ? -1 : 1);
    take(run, &answer, INFINITY, pairs);
    eig_complex edges[] = {answer.edges[1], answer.edges[0]};
    eig_choose_with_clearance(run, task, pairs, edges, q.kind == EIG_ASK_LOWEST ? 1 : 2);
}

static const eig_variant_info VARIANT = {"auto", "shift-and-invert Krylov-Schur, by SLEPc and MUMPS", true};

const eig_method EIG_BY_ENGINE = {
    .info = {.name = "auto",
             .variants = &VARIANT,
             .variant_count = 1,
             .options = (const char *const[]){"interval", "within", "frequencies", "tolerance", NULL}},
    .traits = EIG_PARTIAL | EIG_TAKES_PENCILS,
    .solve = solve};
