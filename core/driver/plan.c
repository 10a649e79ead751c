#include "core/driver/plan.h"

#include "core/driver/attempt.h"
#include "core/driver/estimate.h"
#include "core/driver/merge.h"
#include "core/driver/select.h"
#include "core/driver/small_end.h"
#include "core/judge/residual.h"
#include "core/linalg/cost.h"
#include "core/problem/matrix_function.h"

/* ---- What each route accepts ---- */

static bool is_standard(const eig_job *job) {
    return job->model->kind == EIG_STANDARD;
}

static bool is_hermitian_pencil(const eig_job *job) {
    return !is_standard(job) && job->model->degree == 1 && job->model->hermitian;
}

static bool krylov_is_cheaper(const eig_run *run, const eig_job *job) {
    return eig_is_automatic(job) && eig_krylov_budget(run, job) > 0;
}

static bool method_takes_it(const eig_run *run, const eig_job *job) {
    (void)run;
    return is_standard(job) || job->method->traits & EIG_TAKES_PENCILS;
}

/* Past the dense limit a band's vectors come by inverse iteration, which can fail at a value of high multiplicity. */
static bool krylov_is_left(const eig_run *run, const eig_job *job) {
    bool is_large = eig_past_dense_limit(run, job->model->n) && !eig_past_dense_limit(run, job->selection.count);
    return eig_is_automatic(job) && is_large && eig_is_partial(&job->selection) &&
           isfinite(eig_krylov_budget(run, job));
}

static bool maybe_definite(const eig_run *run, const eig_job *job) {
    return is_hermitian_pencil(job) && !method_takes_it(run, job);
}

/* The factor of A turns the spectrum over, which only a method that finds all of it can follow. */
static bool low_modes(const eig_run *run, const eig_job *job) {
    eig_which which = job->selection.which;
    bool low = which == EIG_SMALLEST || which == EIG_SMALLEST_MAGNITUDE;
    return maybe_definite(run, job) && eig_is_stable(job->method) && low;
}

static bool other_modes(const eig_run *run, const eig_job *job) {
    return maybe_definite(run, job) && eig_is_stable(job->method) && !low_modes(run, job);
}

/* QZ has no trace, so auto comes this way too if it is asked for one. */
static bool named_general_method(const eig_run *run, const eig_job *job) {
    bool hermitian_only = job->method->info.variants[EIG_MAX(job->variant, 0)].hermitian_only;
    return (!eig_is_automatic(job) || eig_tracing(run)) && !method_takes_it(run, job) && !hermitian_only;
}

static bool any_pencil(const eig_run *run, const eig_job *job) {
    return eig_is_automatic(job) && !method_takes_it(run, job);
}

/* Beneath this order QZ takes well under a millisecond, and its errors do not depend on B's condition. */
static bool large_pencil(const eig_run *run, const eig_job *job) {
    enum { LEAST_ORDER = 48 };
    return any_pencil(run, job) && !eig_tracing(run) && eig_model_order(job->model) >= LEAST_ORDER;
}

/* ---- What a route on trial has to show ---- */

/* A Krylov method is on trial where a dense route stands ready. Its set stands if it is proven, or if it has been
 * searched and the whole spectrum is not to be had in about a second. Inertia is to be had for less. */
static bool is_sure_enough(eig_run *run, const eig_job *job, const eig_draft *draft) {
    (void)run;
    if (draft->pairs.stop != EIG_CONVERGED || draft->pairs.completeness == EIG_COMPLETENESS_UNKNOWN)
        return false;
    return draft->pairs.completeness == EIG_COMPLETENESS_PROVEN || draft->pairs.definite ||
           !eig_is_worth(EIG_WANTING, eig_dense_cost(job));
}

/* Inverting B is a short cut past QZ, and its errors are larger, if within the limits of a stable method. So it stands
 * only where they do not show: in a value that meets the goal, or whose residual is no more than QZ would leave. */
static bool was_harmless(eig_run *run, const eig_job *job, const eig_draft *draft) {
    static const double RESIDUAL_OF_QZ = 4 * EIG_EPS;
    for (int j = 0; j < draft->pairs.count; j++)
        if (draft->verdicts[j].misses_goal && draft->residuals[j] > RESIDUAL_OF_QZ)
            return false;
    eig_faults faults = eig_faults_of(run, job, draft);
    return eig_worst_grade(&faults) != EIG_INACCURATE && !faults.spoiled_vectors && !faults.ill_conditioned;
}

/* ---- The table ---- */

typedef struct {
    bool (*accepts)(const eig_run *run, const eig_job *job);
    const char *method; /* NULL for the job's own */
    eig_pencil_route reduction;
    double cost;         /* in units of the order cubed, with vectors; 0 for a route that needs no dense array */
    bool keeps_symmetry; /* a definite problem gets real values and orthogonal vectors */
    bool (*stands)(eig_run *run, const eig_job *job, const eig_draft *draft); /* NULL if it is not on trial */
} row;

static const row ROUTES[] = {
    {krylov_is_cheaper, "arnoldi", EIG_AS_IT_IS, 0, true, is_sure_enough},
    {method_takes_it, NULL, EIG_AS_IT_IS, 25, true, NULL},
    {krylov_is_left, "arnoldi", EIG_AS_IT_IS, 0, true, NULL},
    {low_modes, NULL, EIG_BY_A, 10, true, NULL},
    {maybe_definite, NULL, EIG_BY_B, 10, true, NULL},
    {other_modes, NULL, EIG_BY_A, 10, true, NULL},
    {named_general_method, NULL, EIG_BY_INVERSE, 30, false, NULL},
    {large_pencil, NULL, EIG_BY_INVERSE, 30, false, was_harmless},
    {any_pencil, "auto", EIG_AS_IT_IS, EIG_QZ_COST, false, NULL},
};
enum { ROUTE_COUNT = sizeof ROUTES / sizeof *ROUTES };
static const row *const KRYLOV = ROUTES, *const QZ = &ROUTES[ROUTE_COUNT - 1];

bool eig_plan_is_dense(const eig_run *run, const eig_job *job) {
    return !eig_past_dense_limit(run, eig_model_order(job->model)) && !KRYLOV->accepts(run, job);
}

/* Asked for a trace, auto takes a method that has one. */
static const eig_method *method_of(const eig_run *run, const eig_job *job, const row *r) {
    if (r->method)
        return eig_method_find(r->method);
    if (!eig_is_automatic(job) || !eig_tracing(run))
        return job->method;
    const eig_selection *s = &job->selection;
    bool few_of_many = eig_is_sparse(job->model->terms) && eig_is_partial(s);
    return eig_method_find(few_of_many && is_standard(job) && job->model->hermitian ? "bisection" : "qr");
}

/* ---- Following it ---- */

typedef struct {
    const eig_job *job;
    eig_units units;
    eig_draft best;
    eig_faults faults;
} progress;

static double cost_of(const progress *p, const row *r) {
    return r->cost * pow(eig_model_order(p->job->model), 3);
}

static bool is_worth(const progress *p, const row *r) {
    return eig_is_worth(eig_worst_grade(&p->faults), cost_of(p, r));
}

/* A named method has one answer, converged or not. Auto goes on for as long as that is worth while, but gives up no
 * definite answer for one that is not. */
static bool goes_on_to(const eig_run *run, const progress *p, const row *r) {
    if (!p->best.method)
        return true;
    if (!eig_is_automatic(p->job) || (r->cost > 0 && eig_past_dense_limit(run, eig_model_order(p->job->model))))
        return false;
    return is_worth(p, r) && (r->keeps_symmetry || !p->best.pairs.definite);
}

static void consider(eig_run *run, progress *p, eig_draft draft) {
    eig_faults faults = eig_faults_of(run, p->job, &draft);
    if (!p->best.method || eig_has_fewer_faults(&faults, &p->faults)) {
        eig_draft_free(run, &p->best);
        p->best = draft;
        p->faults = faults;
    } else {
        eig_draft_free(run, &draft);
    }
}

/* Units that are good for the values can be bad for the residuals, which are in the caller's. And the caller's, though
 * they look even, can be far from the best. */
static void try_other_units(eig_run *run, progress *p, const row *r, eig_route route) {
    if (p->faults.unfinished)
        return;
    if (r == KRYLOV && !p->faults.inaccurate && !p->faults.ill_conditioned)
        route.budget = fmin(route.budget, EIG_WORTH_OF_A_WANT);
    if (p->units.rows && p->faults.spoiled_vectors) {
        consider(run, p, eig_try_attempt(run, p->job, &route, (eig_units){0}));
    } else if (!p->units.rows && eig_is_automatic(p->job) && (is_worth(p, r) || p->faults.ill_conditioned)) {
        eig_units best = eig_best_units(run, p->job->model);
        if (best.rows)
            consider(run, p, eig_try_attempt(run, p->job, &route, best));
    }
}

static void take_row(eig_run *run, progress *p, const row *r) {
    const eig_job *job = p->job;
    eig_route route = {method_of(run, job, r), r->reduction, r == KRYLOV ? eig_krylov_budget(run, job) : 0,
                       eig_is_automatic(job) ? eig_renew_small_end : NULL, r->stands == was_harmless};
    bool on_trial = r->stands && isfinite(route.budget);
    eig_draft draft = on_trial || p->best.method ? eig_try_attempt(run, job, &route, p->units)
                                                 : eig_attempt(run, job, &route, p->units);
    if (!draft.method || (on_trial && !r->stands(run, job, &draft))) {
        eig_draft_free(run, &draft);
        return;
    }
    consider(run, p, draft);
    try_other_units(run, p, r, route);
}

/* ---- Further units of λ ----
 *
 * QZ resolves the eigenvalues within a few decades of its unit of λ. Where they span more, as under heavy damping, it
 * is run again near those that are wanting. */

enum {
    MOST_UNITS = 24,
    SAME_UNIT = 6, /* bits; units this near each other give the same answer */
    HORIZON = 40,  /* bits; a value this far from the unit may be lost as 0 or infinity */
    PATIENCE = 3,  /* solves that gain nothing, for a value that is inaccurate */
};

/* Operations, some 20 ms of them, that solves may take without gaining anything. */
static const double PETTY_COST = 2e8;

typedef struct {
    int lambdas[MOST_UNITS], count;
    int fruitless; /* solves that left as many faults as they found */
} visited;

/* What is lost as 0 or infinity passes the judge if the problem has such a value at all. So a unit is not believed
 * beyond its horizon, on a side where another has a better view. */
static eig_ring ring_of(const visited *v, int lambda) {
    eig_ring ring = {0, INFINITY};
    for (int k = 0; k < v->count; k++) {
        if (v->lambdas[k] < lambda)
            ring.least = ldexp(1, lambda - HORIZON);
        if (v->lambdas[k] > lambda)
            ring.most = ldexp(1, lambda + HORIZON);
    }
    return ring;
}

/* No unit helps a value that is truly defective, and only a solve can tell. A fault that is merely wanting gets one,
 * unless that is dearer than the first route was. */
static bool may_try_another(const progress *p, const visited *v) {
    int patience = p->faults.inaccurate ? PATIENCE : !is_standard(p->job);
    bool petty = (v->fruitless + 1) * cost_of(p, QZ) <= PETTY_COST;
    return v->count < MOST_UNITS && is_worth(p, QZ) && (petty || v->fruitless < patience);
}

static bool is_new(const visited *v, int lambda) {
    for (int k = 0; k < v->count; k++)
        if (abs(lambda - v->lambdas[k]) <= SAME_UNIT)
            return false;
    return abs(lambda) < DBL_MAX_EXP;
}

static int unit_for(const visited *v, eig_complex value, const eig_verdict *verdict) {
    if (verdict->magnitude > 0 && isfinite(verdict->magnitude))
        return ilogb(verdict->magnitude);
    int direction = eig_is_finite(value) ? -1 : 1, outermost = v->lambdas[0];
    for (int k = 1; k < v->count; k++)
        outermost = direction * v->lambdas[k] > direction * outermost ? v->lambdas[k] : outermost;
    return outermost + direction * HORIZON;
}

/* A unit near a value that is wanting, if there is one that has not been tried. */
static bool find_next_unit(eig_run *run, const progress *p, const visited *v, int *lambda) {
    bool *relevant = eig_relevant(run, p->job, &p->best), found = false;
    for (int j = 0; !found && j < p->best.pairs.count; j++) {
        const eig_verdict *verdict = &p->best.verdicts[j];
        *lambda = unit_for(v, p->best.pairs.values[j], verdict);
        found = relevant[j] && eig_worse_grade(verdict) != EIG_SOUND && is_new(v, *lambda);
    }
    eig_free(run, relevant);
    return found;
}

/* A problem is singular only if it is so at every unit: one that is far off can make a regular one look it. */
static void solve_near(eig_run *run, progress *p, const eig_job *as_pencil, visited *v, int lambda) {
    v->lambdas[v->count++] = lambda;
    eig_route route = {.method = method_of(run, as_pencil, QZ), .reduction = QZ->reduction};
    eig_draft other = eig_try_attempt(run, as_pencil, &route, eig_units_near(run, as_pencil->model, lambda));
    if (!other.method)
        return;
    if (other.pairs.singular == p->best.pairs.singular) {
        eig_merge(run, &p->best, &other, ring_of(v, lambda));
    } else if (p->best.pairs.singular) {
        eig_draft singular = p->best;
        p->best = other;
        other = singular;
    }
    eig_draft_free(run, &other);
    p->faults = eig_faults_of(run, p->job, &p->best);
}

static void try_further_units_of_lambda(eig_run *run, progress *p) {
    const eig_model *model = p->job->model;
    eig_model pencil = eig_as_pencil(run, model);
    eig_job as_pencil = *p->job;
    as_pencil.model = &pencil;
    visited v = {.lambdas = {p->units.rows ? p->units.lambda : ilogb(eig_natural_size(model))}, .count = 1};

    int *roots = EIG_NEW(run, int, model->degree);
    int root_count = model->degree > 1 ? eig_tropical_units(run, model, p->units, roots) : 0;
    for (int k = 0; k < root_count && v.count < MOST_UNITS; k++)
        if ((is_worth(p, QZ) || p->best.pairs.singular) && is_new(&v, roots[k]))
            solve_near(run, p, &as_pencil, &v, roots[k]);
    for (int lambda; may_try_another(p, &v) && find_next_unit(run, p, &v, &lambda);) {
        eig_faults before = p->faults;
        solve_near(run, p, &as_pencil, &v, lambda);
        v.fruitless += !eig_has_fewer_faults(&p->faults, &before);
    }
}

static _Noreturn void refuse(eig_run *run, const eig_job *job) {
    eig_fail(run, EIG_UNSUPPORTED, "method",
             "The method %s needs a definite pencil%s, and this problem has none. Use auto.", job->method->info.name,
             named_general_method(run, job) ? " or a well-conditioned B (or leading coefficient)" : "");
}

eig_draft eig_follow_plan(eig_run *run, const eig_job *job) {
    progress p = {.job = job, .units = eig_even_units(run, job->model)};
    for (const row *r = ROUTES; r < ROUTES + ROUTE_COUNT; r++)
        if (r->accepts(run, job) && goes_on_to(run, &p, r))
            take_row(run, &p, r);
    if (!p.best.method)
        refuse(run, job);

    bool can_merge = eig_is_whole(job, &p.best) && p.best.pairs.left.values && !p.best.pairs.definite;
    if (eig_is_automatic(job) && can_merge && (is_worth(&p, QZ) || p.best.pairs.singular))
        try_further_units_of_lambda(run, &p);
    eig_select(run, job, &p.best);
    return p.best;
}
