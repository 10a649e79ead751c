/* Right or flagged, against Arb: pencils, polynomials and sparse problems, in any units. EIGENSERVE_SOAK multiplies the
 * number of problems, and makes each test print its figures. */
#include "tests/core/families.h"
#include "tests/core/problems.h"

#include <stdio.h>

/* The contract's limit for a silent error; how many roundings of the entries may excuse a larger one; and how far from
 * zero a zero may come out, in the unit of the problem's largest entries. */
static const double SILENT_ERROR = 1e-6, ROUNDINGS = 100, ZERO = 1e-11;

/* A root within so many roundings of zero counts as zero. */
static const double ROUNDINGS_OF_ZERO = 16;

typedef struct {
    int problems, refused, well_posed, flagged, false_alarms, bounds, loose_bounds;
    double worst; /* relative error without a warning, of a well-posed problem */
} tally;

static bool is_infinite(wide z) {
    return isinf(creall(z));
}

static long double distance(wide got, wide want) {
    return is_infinite(got) || is_infinite(want) ? (is_infinite(got) == is_infinite(want) ? 0 : INFINITY)
                                                 : cabsl(got - want);
}

static long double allowance(const known_problem *p, const root *r) {
    long double size = is_infinite(r->value) ? 0 : cabsl(r->value);
    bool defective = !(r->rounding < 1e6 * p->unit + size);
    bool is_zero = size <= (defective ? 0 : ROUNDINGS_OF_ZERO * r->rounding);
    return fmaxl(is_zero && !is_infinite(r->value) ? ZERO * p->unit : SILENT_ERROR * size,
                 defective ? 0 : ROUNDINGS * r->rounding);
}

/* Infinity is the zero of the reversed problem, whose root 1/λ moves by the rounding over λ². */
static bool counts_as_infinite(const known_problem *p, const root *r) {
    return cabsl(r->value) > p->unit && cabsl(r->value) <= ROUNDINGS_OF_ZERO * r->rounding;
}

static long double remoteness(wide value, const root *r) {
    return is_infinite(value) ? 1 / cabsl(r->value) : distance(value, r->value);
}

static const root *nearest_root(const known_problem *p, wide value, const bool *taken) {
    const root *best = NULL;
    for (const root *r = p->roots; r < p->roots + p->count; r++)
        if (!taken[r - p->roots] && (!best || remoteness(value, r) < remoteness(value, best)))
            best = r;
    return best;
}

static long double rank_of(const eig_options *o, wide z) {
    if (is_infinite(z))
        return o->which == EIG_LARGEST_MAGNITUDE ? -INFINITY : INFINITY;
    const long double ranks[] = {0, creall(z), -creall(z), cabsl(z), -cabsl(z), cabsl(z - o->shift)};
    return ranks[o->which];
}

/* A root that is left over, and ranks clearly before the last; unless rounding the entries could send it to infinity.
 */
static const root *missed_root(const known_problem *p, const eig_options *o, const bool *taken, const root *last) {
    for (const root *r = p->roots; r < p->roots + p->count; r++) {
        bool as_good_as_infinite = cabsl(r->value) > p->unit && r->rounding > cabsl(r->value);
        bool before = rank_of(o, r->value) + allowance(p, r) + allowance(p, last) < rank_of(o, last->value);
        if (!taken[r - p->roots] && before && !as_good_as_infinite)
            return r;
    }
    return NULL;
}

/* Each value has a root of its own, and none is missed. */
static void check_values(const known_problem *p, const eig_options *o, const eig_result *r, tally *t) {
    REQUIRE(r->count == (o->count ? o->count : p->count), "%s: %d values", case_name, r->count);
    bool *taken = zeros((size_t)p->count, sizeof *taken);
    const root *want = NULL;
    for (int j = 0; j < r->count; j++) {
        eig_complex value = r->eigenvalues[j].value;
        want = nearest_root(p, value, taken);
        taken[want - p->roots] = true;
        long double error = distance(value, want->value);
        if (cabs(value) + error <= p->floor || (is_infinite(value) && counts_as_infinite(p, want)))
            continue;
        REQUIRE(error <= allowance(p, want),
                "%s: value %d is %.10g%+.3gi for %.10Lg%+.3Lgi (rounding %.1e), in silence", case_name, j, creal(value),
                cimag(value), creall(want->value), cimagl(want->value), want->rounding);
        if (p->well_posed && error > 0 && want->value != 0)
            t->worst = fmax(t->worst, (double)(error / cabsl(want->value)));
    }
    const root *missed = want ? missed_root(p, o, taken, want) : NULL;
    REQUIRE(!missed, "%s: %.10Lg%+.3Lgi is missed, in silence", case_name, creall(missed->value),
            cimagl(missed->value));
}

static void check_bounds(const known_problem *p, const eig_result *r, tally *t) {
    const bool *none = zeros((size_t)p->count, sizeof *none);
    for (const eig_eigenvalue *e = r->eigenvalues; e < r->eigenvalues + r->count; e++) {
        const root *want = nearest_root(p, e->value, none);
        if (is_infinite(e->value) || is_infinite(want->value))
            continue;
        double error = (double)distance(e->value, want->value);
        REQUIRE(error <= e->error_bound, "%s: the error %g of %g exceeds its bound %g", case_name, error,
                creal(e->value), e->error_bound);
        REQUIRE(!(error > e->radius), "%s: the error %g exceeds the radius %g", case_name, error, e->radius);
        if (p->well_posed && want->value != 0) {
            t->bounds++;
            t->loose_bounds += e->error_bound > 1000 * fmax(error, EIG_EPS * cabs(e->value));
        }
    }
}

/* Each entry of XᴴBX is held against the sum of its terms' moduli, which is what rounding errors are a share of. */
static void check_definite(const known_problem *p, const eig_result *r) {
    const eig_matrix *b = p->problem.b;
    for (int j = 0; j < r->vectors.columns; j++) {
        REQUIRE(cimag(r->eigenvalues[j].value) == 0, "%s: a complex value", case_name);
        const wide *bx = times(b, false, r->vectors, j);
        for (int i = 0; i <= j && !is_infinite(r->eigenvalues[j].value); i++) {
            wide product = 0;
            for (int k = 0; k < r->order; k++)
                product += conjl(element(r->vectors, k, i)) * bx[k];
            REQUIRE(is_infinite(r->eigenvalues[i].value) || fabsl(cabsl(product) - (i == j)) <= 1e-8,
                    "%s: entry (%d, %d) of XᴴBX is %.3Lg", case_name, i, j, cabsl(product));
        }
    }
}

/* A warning is needed where the answer is worse than a hundredth of what the contract lets pass in silence. */
static bool deserves_a_warning(const known_problem *p, const eig_result *r) {
    bool *taken = zeros((size_t)p->count, sizeof *taken);
    for (const eig_eigenvalue *e = r->eigenvalues; e < r->eigenvalues + r->count; e++) {
        const root *want = nearest_root(p, e->value, taken);
        taken[want - p->roots] = true;
        if (100 * distance(e->value, want->value) > allowance(p, &(root){want->value, 0}) || e->residual > 1e-11)
            return true;
    }
    return r->stop_reason != EIG_CONVERGED || !p->well_posed;
}

static void try_problem(const known_problem *p, eig_options o, uint64_t seed, tally *t) {
    snprintf(case_name, sizeof case_name, "%s on %s, seed %llu, which %d, count %d", o.method, p->family,
             (unsigned long long)seed, o.which, o.count);
    eig_result r;
    eig_error error;
    eig_status status = eig_solve(arena(), &p->problem, &o, &r, &error);
    bool automatic = strcmp(o.method, "auto") == 0, may_refuse = !automatic || o.max_order > 0;
    REQUIRE(status == EIG_OK || (status == EIG_UNSUPPORTED && may_refuse), "%s: %s", case_name, error.message);
    t->problems++;
    if (status != EIG_OK) {
        t->refused++;
        return;
    }
    bool flagged = warned(&r, "inaccurate") || warned(&r, "ill_conditioned") || warned(&r, "not_converged") ||
                   warned(&r, "incomplete");
    REQUIRE(warned(&r, "singular_pencil") == p->singular || flagged, "%s: singular or not, wrongly", case_name);
    t->well_posed += p->well_posed;
    t->flagged += p->well_posed && flagged;
    t->false_alarms += flagged && !deserves_a_warning(p, &r);
    if (o.error_bounds && p->exact && !p->singular && r.stop_reason == EIG_CONVERGED)
        check_bounds(p, &r, t);
    if (flagged)
        return;
    check_values(p, &o, &r, t);
    REQUIRE(worst_residual(p->problem, &r) <= 1e-10, "%s: a large residual, in silence", case_name);
    if (p->definite && p->well_posed && automatic)
        check_definite(p, &r);
}

static eig_options draw_options(const char *method, const known_problem *p, uint64_t seed, bool few) {
    eig_options o = {.method = method, .trace = EIG_TRACE_NONE, .simd = (eig_simd)(1 + seed / 5 % 3)};
    o.error_bounds = eig_random(&seed) > 0;
    o.certify = o.error_bounds && p->count < 8 && eig_random(&seed) > 0.5;
    o.vectors = eig_random(&seed) > 0.4 ? EIG_NO_VECTORS : EIG_ALL_VECTORS;
    if (!few && eig_random(&seed) > 0)
        return o;
    o.count = 1 + (int)((eig_random(&seed) + 1) / 2 * EIG_MIN(p->count, 5));
    o.which = (eig_which)(1 + (int)(2.5 * (eig_random(&seed) + 1)));
    o.has_shift = o.which == EIG_NEAREST;
    wide near = p->roots[seed % (uint64_t)p->count].value;
    o.shift =
        o.has_shift ? (is_infinite(near) ? 1e3 * p->unit : (double)creall(near)) * (1 + eig_random(&seed) / 4) : 0;
    return o;
}

static void report(const char *way, const char *name, const tally *t) {
    if (soak_rounds() > 1)
        printf("%-6s %-24s %6d problems, %4d refused; %6d well posed, %5.2f%% flagged, %4.2f%% needlessly, worst error "
               "%.0e; %5.2f%% of %d "
               "bounds loose\n",
               way, name, t->problems, t->refused, t->well_posed, 100.0 * t->flagged / fmax(t->well_posed, 1),
               100.0 * t->false_alarms / fmax(t->well_posed, 1), t->worst, 100.0 * t->loose_bounds / fmax(t->bounds, 1),
               t->bounds);
}

static void require_few_alarms(const tally *t) {
    REQUIRE(t->false_alarms <= t->well_posed / 100 + 1, "%s: %d false alarms", case_name, t->false_alarms);
    REQUIRE(t->loose_bounds <= t->bounds / 20 + 1, "%s: %d of %d bounds are loose", case_name, t->loose_bounds,
            t->bounds);
}

/* Some refuse what is not Hermitian, or a singular B. */
static const char *const NAMED[] = {"qr", "lr", "charpoly", "qr", "jacobi", "bisection", "qr"};

START_TEST(hard_matrices_are_right_or_flagged) {
    tally automatic = {0}, named = {0};
    for (uint64_t seed = 0; seed < 12 * (uint64_t)soak_rounds(); seed++)
        for (int family = 0; family < FAMILIES; family++) {
            eig_arena_release(arena(), 0);
            known_problem p = draw_hard(family, seed);
            uint64_t own = seed * FAMILIES + (uint64_t)family;
            /* A pattern of zeros can fix values that are below the noise in any units, and a well scaled matrix can
             * have some at ε‖A‖. They count as zero. */
            p.floor = strstr(p.family, "sparse") || strcmp(p.family, "one large") == 0 ? 64 * EIG_EPS * p.unit : 0;
            try_problem(&p, draw_options("auto", &p, own, false), seed, &automatic);
            eig_options o = draw_options(NAMED[own % COUNT(NAMED)], &p, own + 1, false);
            if (strcmp(o.method, "charpoly") == 0) { /* not the variant exact, which reads entries as decimals */
                if (p.unit < 1e-20 || p.unit > 1e20)
                    continue; /* the coefficients would not fit a double */
                o.variant = "hessenberg";
                p.floor = 64 * EIG_EPS * p.unit;
            }
            try_problem(&p, o, seed, &named);
        }
    report("auto", "hard matrices", &automatic);
    report("named", "hard matrices", &named);
    require_few_alarms(&automatic);
}
END_TEST

START_TEST(dense_problems_are_right_or_flagged) {
    tally automatic = {0}, named = {0};
    known_problem p = {0};
    for (uint64_t seed = 0; seed < 60 * (uint64_t)soak_rounds(); seed++) {
        eig_arena_release(arena(), 0);
        p = draw_dense(_i, seed);
        try_problem(&p, draw_options("auto", &p, seed, false), seed, &automatic);
        try_problem(&p, draw_options(NAMED[seed / 3 % COUNT(NAMED)], &p, seed + 1, false), seed, &named);
    }
    report("auto", p.family, &automatic);
    report("named", p.family, &named);
    require_few_alarms(&automatic);
}
END_TEST

/* The dense limit is set so low that nothing but Arnoldi's method is left. */
START_TEST(sparse_problems_are_right_or_flagged) {
    tally t = {0};
    known_problem p = {0};
    for (uint64_t seed = 0; seed < 9 * (uint64_t)soak_rounds(); seed++) {
        eig_arena_release(arena(), 0);
        p = draw_sparse(_i, seed);
        for (uint64_t k = 0; k < 4; k++) {
            eig_options o = draw_options("auto", &p, 4 * seed + k, true);
            o.max_order = 20;
            try_problem(&p, o, seed, &t);
        }
    }
    report("sparse", p.family, &t);
    require_few_alarms(&t);
}
END_TEST

/* Far from a long arc of eigenvalues it takes hundreds of restarts, over which the basis must stay orthogonal. */
START_TEST(arnoldi_keeps_its_basis_over_many_restarts) {
    known_problem p = draw_sparse(4, 39);
    tally t = {0};
    try_problem(&p, draw_options("arnoldi", &p, 157, true), 39, &t);
    ck_assert(t.well_posed == 1 && t.flagged == 0);
}
END_TEST

/* Values crowd on an arc, and a nearer one hides among them. */
START_TEST(arnoldi_misses_no_value_on_an_arc) {
    known_problem p = _i ? draw_sparse(5, 159) : draw_sparse(0, 259);
    tally t = {0};
    try_problem(&p, (eig_options){"auto", .count = 3 - _i, .which = EIG_SMALLEST_MAGNITUDE, .max_order = 20}, 0, &t);
    ck_assert(t.refused == 0 && t.flagged == 0);
}
END_TEST

/* The first is a Jordan block whose values come out on a ring; the second, a value within the noise of one. */
START_TEST(bounds_hold_near_a_jordan_block) {
    uint64_t seed = _i ? 285 : 307;
    tally t = {0};
    for (int family = 0; family < FAMILIES; family++) {
        known_problem p = draw_hard(family, seed);
        eig_options o = draw_options(_i ? "charpoly" : "lr", &p, seed * FAMILIES + (uint64_t)family + 1, false);
        o.variant = _i ? "hessenberg" : NULL;
        if (strcmp(p.family, _i ? "sparse and wild" : "Jordan blocks") == 0 && o.error_bounds)
            try_problem(&p, o, seed, &t);
    }
    ck_assert(t.problems == 1 && t.refused == 0);
}
END_TEST

SUITE(truth, LOOP(arnoldi_misses_no_value_on_an_arc, 2); LOOP(bounds_hold_near_a_jordan_block, 2);
      TEST(arnoldi_keeps_its_basis_over_many_restarts); LOOP(dense_problems_are_right_or_flagged, DENSE_FAMILIES);
      LOOP(sparse_problems_are_right_or_flagged, SPARSE_FAMILIES); TEST(hard_matrices_are_right_or_flagged))
