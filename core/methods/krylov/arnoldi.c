/* The Krylov-Schur method with locking (Stewart, SIAM J. Matrix Anal. Appl. 23, 2001); for a self-adjoint operator
 * it is thick-restart Lanczos.
 *
 * An iteration extends the basis by Arnoldi steps, sorts the Ritz values, locks the leading ones whose residual
 * estimate is within the tolerance of |θ|, and keeps the better half of the rest. One Krylov space holds only one
 * vector of each eigenspace, so a finished search is confirmed: by inertia, or else by a search from a fresh vector
 * that finds nothing better. */
#include "core/methods/general/schur.h"
#include "core/methods/krylov/decomposition.h"
#include "core/reduce/pencil.h"

enum {
    ITERATIONS = 2000,
    FIRST_REFOCUS = 8,
    INERTIA_FROM_ORDER = 200 /* below this, a second search costs next to nothing */
};

/* A Ritz value errs by up to so many tolerances of its distance from the shift, and so many roundings of a typical
 * eigenvalue. The latter share of the largest θ is also the noise that an infinite eigenvalue's θ = 0 turns into. */
static const double TOLERANCES = 100, ROUNDINGS = 64;

/* A θ this much smaller than another that was found in the same basis has lost too many digits to it. */
static const double SPOILED = 1e-3;

/* A value this much nearer the shift than a typical one has a residual that can exceed the digits it should keep. */
static const double STIFF = 1e8;

/* A fresh search has ruled out a Ritz value when its uncertainty is this share of its distance from being wanted. */
static const double RULED_OUT = 0.01;

/* Inertia is counted off the last eigenvalue, by these shares of its distance from the shift and of a typical one. */
static const double OFF_BY_DISTANCE = 1e-7, OFF_BY_SCALE = 1e-12;

typedef struct {
    krylov k;
    eig_transformation *m;
    int wanted;
    double tolerance;
    eig_complex *values; /* λ of the columns that are locked, or about to be */
    int found;
    double strongest; /* the largest |θ| met */
    double clearance; /* how much worse than the wanted the next Ritz value ranks */
    long iterations, cap, next_refocus;
} search;

/* The rank that an eigenvalue must beat to be among the wanted, by more than the errors; infinite until enough are
 * locked. */
static double rank_to_beat(const search *s) {
    double bar = INFINITY;
    for (int i = 0; i < s->found; i++) {
        double rank = eig_rank(s->m, s->values[i]);
        int as_good = 0;
        for (int j = 0; j < s->found; j++)
            as_good += eig_rank(s->m, s->values[j]) <= rank;
        double reach = eig_abs(s->values[i] - (s->m->inverted ? s->m->shift : 0));
        if (as_good >= s->wanted)
            bar = fmin(bar, rank - TOLERANCES * s->tolerance * reach - ROUNDINGS * EIG_EPS * s->m->scale);
    }
    return bar;
}

typedef struct {
    eig_complex theta, value;
    int width;
    double residual, error;
} ritz;

static ritz ritz_at(search *s, int j) {
    ritz r;
    r.theta = GENERIC(eig_krylov_value)(&s->k, j, &r.width);
    r.value = eig_transformation_undo(s->m, r.theta);
    r.residual = hypot(modulus(KRYLOV_H(&s->k, s->k.size, j)),
                       modulus(KRYLOV_H(&s->k, s->k.size, j + r.width - 1)) * (r.width - 1));
    s->strongest = fmax(s->strongest, eig_abs(r.theta));
    bool may_be_infinite = s->m->inverted && s->m->b && !s->m->lanczos;
    if (may_be_infinite && eig_abs(r.theta) <= ROUNDINGS * EIG_EPS * s->strongest)
        r.value = INFINITY;
    double against = s->m->inverted ? eig_abs(r.theta) : fmax(s->strongest, s->m->b ? 0 : s->m->a->norm / sqrt(s->k.n));
    r.error = r.residual == 0 ? 0 : r.residual / against;
    return r;
}

static void emit_iterate(search *s, int j) {
    ritz r = ritz_at(s, j);
    eig_step step = {.phase = EIG_ITERATE,
                     .fields = EIG_HAS_ERROR | EIG_HAS_INDEX | EIG_HAS_EIGENVALUE,
                     .iteration = s->iterations,
                     .error = r.error,
                     .index = j,
                     .value = r.value};
    krylov *k = &s->k;
    if (k->run->trace == EIG_TRACE_FULL) {
        int order = k->size - k->locked;
        gemv(false, k->n, order, 1, &AT(k->v, k->n, 0, k->locked), &AT(k->rotation, order, 0, j - k->locked), 0,
             k->work);
        step.vector = view(k->work, k->n, 1);
    }
    eig_emit(k->run, &step);
    eig_tick(k->run, 0,
             0.2 + 0.7 * (j + log(fmax(fmin(r.error, 1), s->tolerance)) / log(s->tolerance)) / (s->wanted + 1));
}

/* Accepts leading Ritz values while they have converged (or `regardless`) and are needed. Returns false if one has so
 * large a θ that its rounding errors have spoiled the rest of the basis. */
static bool accept_leading(search *s, bool regardless) {
    krylov *k = &s->k;
    double first = eig_abs(ritz_at(s, k->locked).theta);
    while (s->found < k->size) {
        ritz r = ritz_at(s, s->found);
        if (!regardless && s->m->inverted && s->found > k->locked && eig_abs(r.theta) < SPOILED * first)
            return false;
        if ((!regardless && r.error > s->tolerance) ||
            !(eig_rank_under_transformation(s->m, r.value) < rank_to_beat(s)))
            break;
        for (int i = 0; i < r.width; i++, s->found++) {
            s->values[s->found] = i ? conj(r.value) : r.value;
            eig_emit_deflation(k->run, s->iterations, s->found, s->values[s->found]);
        }
    }
    return true;
}

/* Whether the best that is left cannot be wanted. When confirming, that must be more than a first impression. */
static bool nothing_better(search *s, ritz next, bool confirming) {
    double margin = eig_rank_under_transformation(s->m, next.value) - rank_to_beat(s);
    double uncertainty = s->m->inverted ? next.residual / eig_abs(next.theta) / eig_abs(next.theta) : next.residual;
    s->clearance = fmax(margin - uncertainty, 0);
    return !eig_is_finite(next.value) ||
           (margin >= 0 && (!confirming || next.error <= s->tolerance || uncertainty <= RULED_OUT * margin));
}

static bool refocus(search *s) {
    int locked = s->found;
    if (s->iterations < s->next_refocus || locked == s->k.size)
        return false;
    s->next_refocus *= 3;
    double outermost = creal(ritz_at(s, locked).value);
    for (int j = 0; j < locked; j++)
        outermost = eig_rank(s->m, s->values[j]) < eig_rank(s->m, outermost) ? creal(s->values[j]) : outermost;
    double inner = creal(ritz_at(s, EIG_MIN(EIG_MAX(s->wanted, locked + 1), s->k.size - 1)).value);
    return (s->m->self_adjoint || locked == 0) && isfinite(inner) &&
           eig_transformation_refocus(s->m, s->wanted, outermost, inner);
}

static int basis_size(const eig_transformation *m, int wanted) {
    return EIG_MAX(2 * wanted + 8, m->inverted ? 20 : 40);
}

/* Keeps the better half of the active columns, without parting a conjugate pair. */
static void restart(search *s) {
    int keep = s->found + (s->k.size - s->found) / 2, width = 1;
    if (keep > s->found)
        GENERIC(eig_krylov_value)(&s->k, keep - 1, &width);
    GENERIC(eig_krylov_truncate)(&s->k, s->found, keep + width - 1);
}

/* Iterates from the vector that has been set. */
static eig_stop_reason converge(search *s, bool confirming) {
    krylov *k = &s->k;
    for (int known = s->found; !k->exhausted || k->size > k->locked;) {
        int size = EIG_MIN(k->capacity, EIG_MAX(known + basis_size(s->m, confirming ? 1 : s->wanted), k->locked + 12));
        GENERIC(eig_krylov_extend)(k, size);
        GENERIC(eig_krylov_sort)(k);
        s->iterations++;
        emit_iterate(s, k->locked);
        bool sound = accept_leading(s, false), crowded = s->found + 4 > k->capacity && k->capacity < k->n;
        bool done =
            sound && (s->found < k->size ? nothing_better(s, ritz_at(s, s->found), confirming && s->found == known)
                                         : k->exhausted);
        if (!done && (s->iterations >= s->cap || crowded))
            accept_leading(s, true);
        if (done || s->iterations >= s->cap || crowded) {
            GENERIC(eig_krylov_truncate)(k, s->found, s->found);
            return done ? EIG_CONVERGED : crowded ? EIG_STAGNATED : EIG_MAX_ITERATIONS;
        }
        if (sound && !refocus(s)) {
            restart(s);
        } else {
            GENERIC(eig_krylov_truncate)(k, s->found, s->found);
            GENERIC(eig_krylov_begin)(k, NULL);
        }
    }
    return EIG_CONVERGED;
}

static bool count_agrees(const search *s) {
    double bar = rank_to_beat(s);
    int found = 0;
    if (!isfinite(bar) || s->k.n < INERTIA_FROM_ORDER)
        return false;
    bar -= OFF_BY_DISTANCE * fabs(bar - eig_rank(s->m, s->m->inverted ? s->m->shift : 0)) + OFF_BY_SCALE * s->m->scale;
    for (int j = 0; j < s->k.locked; j++)
        found += eig_rank(s->m, s->values[j]) < bar;
    return eig_count_below_rank(s->m, bar) == found;
}

/* One more product with M clears a vector of what a singular B cannot see, and of what a stiff A would magnify. */
static bool needs_purifying(const search *s) {
    bool stiff = false;
    for (int j = 0; j < s->k.locked; j++)
        stiff = stiff || STIFF * eig_abs(s->values[j] - s->m->shift) < s->m->scale;
    return s->m->inverted && (s->m->b || stiff);
}

/* Made orthonormal with respect to B, the locked columns are eigenvectors. */
static void self_adjoint_pairs(search *s, eig_pairs *pairs) {
    bool orthonormal = s->m->lanczos, purify = needs_purifying(s);
    s->m->lanczos = true;
    krylov *k = &s->k;
    pairs->count = k->locked;
    pairs->values = s->values;
    pairs->right = view(k->v, k->n, k->locked);
    pairs->definite = true;
    for (int j = 0; j < k->locked; j++) {
        scalar *x = &AT(k->v, k->n, 0, j);
        if (purify) {
            copy(k->n, x, k->work);
            eig_transformation_apply(s->m, EIG_COMPLEX, k->work, x);
        }
        if (!orthonormal || purify)
            GENERIC(eig_krylov_orthonormalize)(k, j, NULL);
        s->values[j] = creal(s->values[j]);
    }
}

static void general_pairs(const search *s, const eig_task *task, eig_pairs *pairs) {
    const krylov *k = &s->k;
    eig_array t = eig_array_new(k->run, k->locked, k->locked, EIG_COMPLEX);
    LAPACK(lacpy, 'A', k->locked, k->locked, k->h, k->capacity + 1, t.values, k->locked);
    eig_schur_values(k->run, t, pairs);
    eig_complex *thetas = eig_array_copy(k->run, (eig_array){k->locked, 1, true, pairs->values}, true).values;
    for (int j = 0; j < k->locked; j++)
        pairs->values[j] = eig_transformation_undo(s->m, thetas[j]);
    bool is_complex = task->a->is_complex || (task->b && task->b->is_complex) || s->m->polynomial.is_complex;
    pairs->unpaired = EIG_COMPLEX && !is_complex;
    const int *positions = eig_choose(k->run, task, pairs);

    eig_pairs of_t = {.count = pairs->count, .values = EIG_NEW(k->run, eig_complex, pairs->count)};
    for (int j = 0; j < pairs->count; j++)
        of_t.values[j] = thetas[positions[j]];
    GENERIC(eig_schur_vectors)(k->run, &(eig_task){.vectors = pairs->count}, t, positions, &of_t);
    pairs->right = eig_array_product(k->run, view(k->v, k->n, k->locked), false, of_t.right);
    if (task->polynomial)
        pairs->right = eig_delinearize(k->run, task->a->n, pairs->right, false);
}

void GENERIC(eig_arnoldi)(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    eig_transformation m = eig_transformation_new(run, task);
    int n = m.order, wanted = task->selection.count;
    search s = {GENERIC(eig_krylov_new)(run, &m, (int)fmin(n, 2.0 * wanted + 2 + basis_size(&m, wanted))),
                &m,
                wanted,
                eig_tolerance(task, EIG_PARTIAL_TOLERANCE),
                .cap = eig_iteration_cap(task, ITERATIONS),
                .next_refocus = FIRST_REFOCUS};
    s.values = EIG_NEW(run, eig_complex, s.k.capacity);
    GENERIC(eig_krylov_begin)(&s.k, eig_start_vector(run, n, EIG_COMPLEX).values);
    pairs->stop = converge(&s, false);
    for (int before = 0; pairs->stop == EIG_CONVERGED && s.k.locked > before && s.k.locked < n && !count_agrees(&s);) {
        before = s.k.locked;
        GENERIC(eig_krylov_begin)(&s.k, NULL);
        pairs->stop = s.iterations < s.cap ? converge(&s, true) : EIG_MAX_ITERATIONS;
    }
    if (s.k.locked < wanted && (pairs->stop == EIG_CONVERGED || s.k.locked == 0))
        eig_fail(run, EIG_UNSUPPORTED, "count",
                 "This pencil has only %d finite eigenvalues. Lower count, or use auto without it.", s.k.locked);
    pairs->iterations = s.iterations;
    pairs->clearance = s.k.locked == wanted ? s.clearance : 0;
    pairs->algorithm =
        m.lanczos    ? (m.inverted ? "shift-and-invert Lanczos with thick restarts" : "Lanczos with thick restarts")
        : m.inverted ? "shift-and-invert Krylov-Schur"
                     : NULL;
    if (m.self_adjoint)
        self_adjoint_pairs(&s, pairs);
    else
        general_pairs(&s, task, pairs);
    eig_transformation_free(&m);
}
