/* Never wrong without a word: every method, on every family, at every SIMD level. EIGENSERVE_SOAK multiplies the
 * number of matrices, and makes each test print its worst cases. */
#include "tests/core/families.h"

#include <stdio.h>

typedef struct {
    const char *method, *variant;
    bool hermitian_only;
} route;

static const route STABLE[] = {{"auto", NULL, false},       {"qr", NULL, false},           {"qr", "wilkinson", false},
                               {"qr", "corner", false},     {"qr", "francis", false},      {"qr", "ql", true},
                               {"qr", "multishift", false}, {"jacobi", "classical", true}, {"jacobi", "cyclic", true},
                               {"jacobi", "blocked", true}, {"bisection", NULL, true}};

static const route FRAGILE[] = {
    {"power", "plain", false},         {"power", "aitken", false},     {"inverse", "fixed", false},
    {"inverse", "rayleigh", false},    {"arnoldi", NULL, false},       {"lr", "shifted", false},
    {"lr", "unshifted", false},        {"qr", "unshifted", false},     {"charpoly", "krylov", false},
    {"charpoly", "leverrier", false},  {"charpoly", "faddeev", false}, {"charpoly", "danilevsky", false},
    {"charpoly", "hessenberg", false}, {"charpoly", NULL, false}};

typedef struct {
    sample s;
    int n;
    double norm;
    eig_options options;
} trial;

/* Sets up trial number `index`, after freeing the one before. Returns false if the route cannot take its matrix. */
static bool prepare(trial *t, const route *r, int index, const int *orders, int order_count) {
    eig_arena_release(arena(), 0);
    int family = index % FAMILIES, round = index / FAMILIES;
    uint64_t seed = (uint64_t)round * 1009 + (uint64_t)family * 13 + strlen(r->method);
    if (r->hermitian_only && family >= HERMITIAN_FAMILIES)
        return false;
    t->n = orders[round % order_count] + (round >= order_count ? (int)(seed / 7 % 3) : 0);
    t->s = draw(family, t->n, seed);
    t->norm = (double)frobenius(&t->s.a);
    t->options = (eig_options){r->method, r->variant, .simd = (eig_simd)(1 + seed / 5 % 3)};
    snprintf(case_name, sizeof case_name, "%s %s on %s, order %d, seed %llu", r->method, r->variant ? r->variant : "",
             t->s.family, t->n, (unsigned long long)seed);
    return true;
}

static double distance_to_spectrum(const eig_complex *spectrum, int n, eig_complex value) {
    double least = INFINITY;
    for (int i = 0; i < n; i++)
        least = fmin(least, cabs(spectrum[i] - value));
    return least;
}

static void check_conventions(const trial *t, const eig_result *r) {
    for (int j = 0; j < r->count; j++) {
        eig_complex value = r->eigenvalues[j].value, before = r->eigenvalues[j - (j > 0)].value;
        REQUIRE(creal(before) < creal(value) || (creal(before) == creal(value) && cimag(before) <= cimag(value)),
                "%s: out of order", case_name);
        REQUIRE(!t->s.hermitian || cimag(value) == 0, "%s: a complex eigenvalue", case_name);
        bool mirrored = t->s.a.is_complex;
        long double largest = 0, leading = 0;
        for (int i = 0; i < t->n; i++) {
            wide x = element(r->vectors, i, j);
            mirrored = mirrored || r->eigenvalues[i].value == conj(value);
            largest = fmaxl(largest, cabsl(x));
            leading = cimagl(x) == 0 ? fmaxl(leading, creall(x)) : leading;
        }
        REQUIRE(mirrored, "%s: no exact conjugate", case_name);
        REQUIRE(leading >= (1 - 1e-12) * largest, "%s: the largest component is not positive", case_name);
    }
}

/* A certificate is about the matrix itself, so it is held against the exact roots where those can be had. */
static void check_certificates(const trial *t, const eig_result *r) {
    eig_result exact;
    if (t->n >= 10 || t->s.a.is_complex || t->norm < 1e-20 ||
        eig_solve(arena(), &(eig_problem){.a = &t->s.a}, &(eig_options){"charpoly", "exact", .count = 0}, &exact, NULL))
        return;
    for (const eig_eigenvalue *e = r->eigenvalues; e < r->eigenvalues + r->count; e++) {
        double error = spectrum_error(&exact, &e->value, 1);
        REQUIRE(!(error > e->radius + EIG_EPS * cabs(e->value)), "%s: the error %g exceeds the radius %g", case_name,
                error, e->radius);
    }
}

static void check_bounds(const trial *t, const eig_result *r) {
    for (const eig_eigenvalue *e = r->eigenvalues; t->s.planted && e < r->eigenvalues + r->count; e++) {
        double error = distance_to_spectrum(t->s.planted, t->n, e->value);
        double rounding = EIG_EPS / 2 * t->norm * e->condition; /* by which the matrix misses the planted spectrum */
        REQUIRE(error <= e->error_bound + rounding, "%s: the error %g exceeds its bound %g", case_name, error,
                e->error_bound);
        REQUIRE(!t->s.hermitian || error <= e->radius, "%s: the error %g exceeds the radius %g", case_name, error,
                e->radius);
        REQUIRE(!t->s.hermitian || fmax(e->error_bound, e->radius) <= 16 * (t->n + 4) * EIG_EPS * t->norm,
                "%s: a loose bound", case_name);
    }
}

/* A named method may lose the digits of a value that is near its backward error, and must then say so. truth.c holds
 * those warnings against Arb. */
static bool has_tiny_value(const trial *t, const eig_result *r) {
    if (!t->s.planted) /* a value far below the noise may be fixed by the pattern, which only a window mixes up */
        return strcmp(r->variant, "multishift") == 0 && spectrum_error(r, &(eig_complex){0}, 1) < EIG_EPS * t->norm;
    return 1e-6 * distance_to_spectrum(t->s.planted, t->n, 0) < 16 * t->n * EIG_EPS * t->norm;
}

/* In the best units a Jordan block's coupling can be so weak that its condition stays below the 10⁶ that is warned of.
 */
static bool is_as_if_well_conditioned(const trial *t, const eig_result *r) {
    return t->s.planted && spectrum_error(r, t->s.planted, t->n) <= 4e6 * EIG_EPS * t->norm;
}

START_TEST(stable_methods_are_backward_stable) {
    static const int ORDERS[] = {2, 3, 5, 8, 14, 33, 70};
    double worst[3] = {0};
    int count = 0;
    trial t;
    for (int index = 0; index < FAMILIES * COUNT(ORDERS) * soak_rounds(); index++) {
        if (!prepare(&t, &STABLE[_i], index, ORDERS, COUNT(ORDERS)))
            continue;
        t.options.error_bounds = true;
        t.options.certify = t.s.hermitian || t.n < 10;
        t.options.reduction = index % 5 == 0 && _i > 0 && strcmp(t.options.method, "jacobi") != 0 ? EIG_GIVENS : 0;
        eig_result r = solve(t.s.a, t.options);
        bool may_lose_digits = _i > 0 && (t.s.graded || has_tiny_value(&t, &r));
        REQUIRE(r.stop_reason == EIG_CONVERGED && r.count == t.n && (may_lose_digits || !warned(&r, "inaccurate")),
                "%s: %s", case_name, r.warning_count ? r.warnings[r.warning_count - 1].message : "values are missing");
        double unit = EIG_MAX(t.n, 4) * EIG_EPS;
        double measures[] = {
            worst_residual((eig_problem){.a = &t.s.a}, &r) / unit,
            t.s.hermitian ? departure_from_identity(r.vectors, NULL, r.vectors) / unit : 0,
            t.s.hermitian && t.s.planted && t.norm > 0 ? spectrum_error(&r, t.s.planted, t.n) / t.norm / unit : 0};
        for (int k = 0; k < 3; k++) {
            REQUIRE(measures[k] <= 16, "%s: measure %d is %g nε", case_name, k, measures[k]);
            worst[k] = fmax(worst[k], measures[k]);
        }
        REQUIRE(warned(&r, "ill_conditioned") || !t.s.defective || is_as_if_well_conditioned(&t, &r),
                "%s: defective, and no warning", case_name);
        REQUIRE(!warned(&r, "ill_conditioned") ||
                    (strcmp(t.s.family, "normal") != 0 && strcmp(t.s.family, "repeated, sheared") != 0),
                "%s: a false alarm", case_name);
        check_conventions(&t, &r);
        check_bounds(&t, &r);
        if (_i == 0)
            check_certificates(&t, &r);
        count++;
    }
    if (soak_rounds() > 1)
        printf("%-9s %-10s %6d matrices; in nε: residual %.2f, orthogonality %.2f, eigenvalue %.2f\n",
               STABLE[_i].method, STABLE[_i].variant ? STABLE[_i].variant : "", count, worst[0], worst[1], worst[2]);
}
END_TEST

/* The partial methods must find not just any eigenvalues, but those that `which` ranks first. */
static double selection_error(const eig_result *r, const eig_result *reference, eig_complex shift) {
    double error = 0;
    for (int j = 0; j < r->count; j++) {
        double nearest = INFINITY;
        for (int i = 0; i < reference->count; i++)
            nearest = fmin(nearest, cabs(reference->eigenvalues[i].value - r->eigenvalues[j].value));
        double rank = cabs(r->eigenvalues[j].value - shift), wanted = cabs(reference->eigenvalues[j].value - shift);
        error = fmax(error, fmax(nearest, fabs(rank - wanted)));
    }
    return error;
}

START_TEST(fragile_methods_are_right_or_flagged) {
    static const int ORDERS[] = {1, 3, 5, 9, 30};
    const route *way = &FRAGILE[_i];
    bool partial = _i < 5, inverse = strcmp(way->method, "inverse") == 0;
    int count = 0, flagged = 0;
    double worst = 0;
    trial t;
    for (int index = 0; index < FAMILIES * (COUNT(ORDERS) - !partial) * soak_rounds(); index++) {
        prepare(&t, way, index, ORDERS, COUNT(ORDERS) - !partial);
        t.options.vectors = index % 2 ? EIG_NO_VECTORS : EIG_ALL_VECTORS;
        t.options.count = partial ? 1 + index % 7 % EIG_MIN(t.n, 3) : 0;
        t.options.has_shift = inverse || (partial && _i == 4 && index % 3);
        t.options.shift = t.options.has_shift && index % 4 ? (eig_complex)entry(&t.s.a, 0, 0) : 0;
        t.options.deflation = _i < 2 && index % 3 == 0 ? EIG_HOUSEHOLDER_DEFLATION : 0;
        eig_result r, reference = solve(t.s.a, (eig_options){.count = partial ? t.n : 0,
                                                             .has_shift = t.options.has_shift,
                                                             .shift = t.options.shift});
        eig_error error;
        eig_status status = eig_solve(arena(), &(eig_problem){.a = &t.s.a}, &t.options, &r, &error);
        REQUIRE(status == EIG_OK || (status == EIG_OUT_OF_RANGE && t.norm > 1e20), "%s: %s", case_name, error.message);
        count++;
        if (status != EIG_OK || warned(&r, "not_converged") || warned(&r, "inaccurate") ||
            warned(&r, "ill_conditioned")) {
            flagged++;
            continue;
        }
        eig_complex *values = zeros((size_t)t.n, sizeof *values);
        for (int i = 0; i < t.n; i++)
            values[i] = t.s.planted ? t.s.planted[i] : reference.eigenvalues[i].value;
        double miss = partial ? selection_error(&r, &reference, t.options.shift) : spectrum_error(&r, values, t.n);
        bool doubtful = warned(&reference, "ill_conditioned") && (partial || !t.s.planted);
        REQUIRE(r.stop_reason == EIG_CONVERGED && (doubtful || miss <= 1e-6 * t.norm),
                "%s: off by %g of the norm, in silence", case_name, miss / t.norm);
        REQUIRE(worst_residual((eig_problem){.a = &t.s.a}, &r) <= 2e-11, "%s: a large residual, in silence", case_name);
        worst = doubtful || miss == 0 ? worst : fmax(worst, miss / t.norm);
    }
    ck_assert_msg(3 * flagged < 2 * count || _i == 6, "%s flags %d of %d", case_name, flagged, count);
    if (soak_rounds() > 1)
        printf("%-9s %-10s %6d matrices; %4.1f%% flagged, worst silent error %.0e of the norm\n", way->method,
               way->variant ? way->variant : "", count, 100.0 * flagged / count, worst);
}
END_TEST

/* A few vectors come by inverse iteration, which the whole spectrum does not exercise. */
START_TEST(selected_pairs_match_the_whole_spectrum) {
    static const int ORDERS[] = {4, 40, 130};
    static const route WAYS[] = {{"auto", NULL, true}, {"qr", NULL, true}, {"bisection", NULL, true}};
    trial t;
    for (int index = 0; index < FAMILIES * COUNT(ORDERS) * soak_rounds(); index++) {
        if (!prepare(&t, &WAYS[_i], index, ORDERS, COUNT(ORDERS)))
            continue;
        eig_result all = solve(t.s.a, (eig_options){"qr", .vectors = EIG_NO_VECTORS});
        t.options.has_indices = true;
        t.options.indices[0] = index * 7 % t.n;
        t.options.indices[1] = EIG_MIN(t.options.indices[0] + index % 9, t.n - 1);
        eig_result r = solve(t.s.a, t.options);
        double unit = 16 * t.n * EIG_EPS;
        REQUIRE(r.count == t.options.indices[1] - t.options.indices[0] + 1, "%s: %d values", case_name, r.count);
        for (int j = 0; j < r.count; j++)
            REQUIRE(cabs(r.eigenvalues[j].value - all.eigenvalues[t.options.indices[0] + j].value) <= unit * t.norm,
                    "%s: value %d", case_name, j);
        REQUIRE(worst_residual((eig_problem){.a = &t.s.a}, &r) <= unit, "%s: residual", case_name);
        REQUIRE(departure_from_identity(r.vectors, NULL, r.vectors) <= unit, "%s: orthogonality", case_name);
    }
}
END_TEST

SUITE(properties, LOOP(stable_methods_are_backward_stable, COUNT(STABLE));
      LOOP(fragile_methods_are_right_or_flagged, COUNT(FRAGILE)); LOOP(selected_pairs_match_the_whole_spectrum, 3))
