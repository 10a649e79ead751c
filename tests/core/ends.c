/* A hard end is planted in an irreducible sparse matrix: the set that comes back is right, or flagged. EIGENSERVE_SOAK
 * multiplies the number of problems, and makes each test print its figures. */
#include "tests/core/support.h"

#include <stdio.h>

enum { N = 320, DENSE_LIMIT = 100 };

static double uniform(uint64_t *seed, double low, double high) {
    return low + (eig_random(seed) + 1) / 2 * (high - low);
}

/* ---- Spectra. A general one is drawn above the real axis, and has the conjugates too ---- */

static eig_complex crowded_arc(int k, uint64_t *seed) {
    return k < 3 ? 0.99 * cexp(I * (0.3 + k)) : uniform(seed, 0.95, 1) * cexp(I * uniform(seed, 1.6, 2.1));
}

/* Lightly damped modes stand out, and the one that grows does not. */
static eig_complex hidden_growth(int k, uint64_t *seed) {
    if (k < 3)
        return CMPLX(-0.01 - 0.1 * k, 150 + 50 * k);
    return CMPLX(k == 3 ? uniform(seed, 0, 0.5) : -1 - 10.0 * k / N, uniform(seed, 1, 100));
}

static eig_complex stiff_decay(int k, uint64_t *seed) {
    return CMPLX(k == 0 ? uniform(seed, 0, 2) : -pow(k, 2.5), uniform(seed, 0.5, 40));
}

static eig_complex repeated_pairs(int k, uint64_t *seed) {
    uint64_t shared = *seed;
    eig_complex value = CMPLX(uniform(&shared, -1, 1), uniform(&shared, 0.01, 1));
    *seed = k % 3 == 2 ? shared : *seed;
    return value;
}

/* One end is a crowd, and the other a few values that are nearly as far out. */
static eig_complex decoys_and_a_crowd(int k, uint64_t *seed) {
    return k < 6 ? 0.9995 - 0.1 * k : k < N / 2 ? uniform(seed, -1, -0.98) : uniform(seed, -0.9, 0.2);
}

static eig_complex high_multiplicities(int k, uint64_t *seed) {
    uint64_t shared = *seed;
    double value = k < 60 ? (k < 40 ? -1 : 1) * uniform(&shared, 1, 1.1) : uniform(&shared, -1, 1);
    *seed = (k + 1) % (k < 60 ? 20 : 6) == 0 ? shared : *seed;
    return value;
}

static eig_complex tight_clusters(int k, uint64_t *seed) {
    return k % 16 - 7.3 + pow(10, uniform(seed, -11, -2));
}

static const struct {
    const char *name;
    eig_complex (*value)(int k, uint64_t *seed);
    bool hermitian;
    double coupling; /* of neighbouring pairs, which makes the matrix not normal */
} FAMILIES[] = {
    {"crowded arc", crowded_arc, false, 0},
    {"crowded arc, not normal", crowded_arc, false, 0.01},
    {"hidden growth", hidden_growth, false, 0},
    {"hidden growth, not normal", hidden_growth, false, 1},
    {"stiff decay", stiff_decay, false, 3},
    {"repeated pairs", repeated_pairs, false, 0},
    {"decoys and a crowd", decoys_and_a_crowd, true, 0},
    {"high multiplicities", high_multiplicities, true, 0},
    {"tight clusters", tight_clusters, true, 0},
};

/* ---- The matrix: the spectrum in random order along the diagonal, and two layers of rotations of neighbours ---- */

static void rotate(wide *a, int p, double angle) {
    for (int side = 0; side < 2; side++)
        for (int i = EIG_MAX(p - 8, 0); i < EIG_MIN(p + 10, N); i++) {
            wide *x = side ? &a[p * N + i] : &a[i * N + p], *y = x + (side ? N : 1), first = *x;
            *x = cos(angle) * first + sin(angle) * *y;
            *y = cos(angle) * *y - sin(angle) * first;
        }
}

static eig_matrix plant(int family, uint64_t seed, eig_complex *spectrum) {
    int width = FAMILIES[family].hermitian ? 1 : 2, count = N / width;
    uint64_t for_values = seed << 20;
    int stride = seed % 4 ? 37 : 1; /* mostly, the unknowns are scattered so that it is no band */
    for (int k = 0; k < count; k++) {
        int other = (int)uniform(&seed, 0, k + 1);
        spectrum[k] = spectrum[other];
        spectrum[other] = FAMILIES[family].value(k, &for_values);
    }
    wide *a = zeros((size_t)N * N, sizeof *a);
    for (int k = 0; k < count; k++) {
        int i = width * k;
        a[i * N + i] = creal(spectrum[k]);
        if (width == 1)
            continue;
        spectrum[count + k] = conj(spectrum[k]);
        a[(i + 1) * N + i + 1] = creal(spectrum[k]);
        a[(i + 1) * N + i] = cimag(spectrum[k]);
        a[i * N + i + 1] = -cimag(spectrum[k]);
        if (k % 2)
            a[i * N + i - 1] = FAMILIES[family].coupling;
    }
    for (int layer = 1; layer >= 0; layer--)
        for (int p = layer; p + 1 < N; p += 2)
            rotate(a, p, uniform(&seed, 0.3, 1.2));
    for (int j = 0; width == 1 && j < N; j++)
        for (int i = 0; i < j; i++)
            a[j * N + i] = a[i * N + j];
    wide *scattered = zeros((size_t)N * N, sizeof *a);
    for (int k = 0; k < N * N; k++)
        scattered[k] = a[k / N * stride % N * N + k % N * stride % N];
    eig_matrix dense = matrix_of(N, scattered);
    return sparse_copy(&dense);
}

/* ---- The check ---- */

static double rank_of(const eig_options *o, eig_complex z) {
    const double ranks[] = {creal(z), creal(z), -creal(z), cabs(z), -cabs(z), cabs(z - o->shift), cimag(z), -cimag(z)};
    return ranks[o->which];
}

/* A range ends in a gap, so that rounding cannot decide what is in it. */
static int gap_after(const double *ranks, int place) {
    while (place < N && ranks[place] - ranks[place - 1] < 1e-6)
        place++;
    return place;
}

/* Sets the ranks, ascending, and returns the options that select those from `*first` up to `*end`. */
static eig_options draw_selection(bool hermitian, const eig_complex *spectrum, uint64_t seed, double *ranks, int *first,
                                  int *end) {
    enum { WITHIN = 7, INTERVAL, INDICES };
    int way = (int)uniform(&seed, 0, hermitian ? INDICES + 1 : INTERVAL);
    way = hermitian && way >= EIG_NEAREST && way < WITHIN ? way - EIG_NEAREST : way;
    eig_options o = {.which = way < WITHIN ? (eig_which)(way + 1) : way == WITHIN ? EIG_NEAREST : EIG_WHICH_DEFAULT};
    o.has_shift = o.which == EIG_NEAREST;
    o.shift = o.has_shift ? spectrum[(int)uniform(&seed, 0, N)] * uniform(&seed, 0.9, 1.1) : 0;
    for (int k = 0; k < N; k++)
        ranks[k] = rank_of(&o, spectrum[k]);
    qsort(ranks, N, sizeof *ranks, ascending);

    *first = way > WITHIN ? (int)uniform(&seed, 1, N - 80) : 0;
    *first = way == INTERVAL ? gap_after(ranks, *first) : *first;
    *end = *first + (int)uniform(&seed, 1, hermitian ? 30 : 9);
    *end = way == WITHIN || way == INTERVAL ? gap_after(ranks, *end) : *end;
    double edge = *end < N ? (ranks[*end - 1] + ranks[*end]) / 2 : ranks[N - 1] + 1;
    o.count = way < WITHIN ? *end : 0;
    o.within = way == WITHIN ? edge : 0;
    o.has_interval = way == INTERVAL;
    o.interval[0] = *first ? (ranks[*first - 1] + ranks[*first]) / 2 : 0;
    o.interval[1] = edge;
    o.has_indices = way == INDICES;
    o.indices[0] = *first;
    o.indices[1] = *end - 1;
    return o;
}

START_TEST(a_planted_set_is_right_or_flagged) {
    int sureness[3] = {0}, problems = 5 * soak_rounds();
    for (uint64_t seed = 0; seed < (uint64_t)problems; seed++) {
        eig_arena_release(arena(), 0);
        eig_complex spectrum[N] = {0};
        double ranks[N], size = 0;
        int first, end;
        eig_matrix a = plant(_i, seed, spectrum);
        eig_options o =
            draw_selection(FAMILIES[_i].hermitian, spectrum, 977 * seed + (uint64_t)_i, ranks, &first, &end);
        o.max_order = DENSE_LIMIT;
        snprintf(case_name, sizeof case_name, "%s, seed %d", FAMILIES[_i].name, (int)seed);
        eig_result r = solve(a, o);
        sureness[r.completeness]++;
        REQUIRE(warned(&r, "incomplete") == (r.completeness == EIG_COMPLETENESS_UNKNOWN), "%s: no warning", case_name);
        if (warned(&r, "incomplete"))
            continue;

        REQUIRE(r.warning_count == warned(&r, "tie"), "%s: %s", case_name, r.warnings->message);
        REQUIRE(r.count == end - first, "%s: %d values, not %d", case_name, r.count, end - first);
        for (int k = 0; k < N; k++)
            size = fmax(size, cabs(spectrum[k]));
        double *got = zeros((size_t)r.count, sizeof *got);
        for (int j = 0; j < r.count; j++)
            got[j] = rank_of(&o, r.eigenvalues[j].value);
        qsort(got, (size_t)r.count, sizeof *got, ascending);
        for (int j = 0; j < r.count; j++)
            ASSERT_NEAR(got[j], ranks[first + j], 1e-9 * fabs(ranks[first + j]) + 1e-11 * size);
        ASSERT_BELOW(worst_residual((eig_problem){.a = &a}, &r), 1e-11);
        if (FAMILIES[_i].hermitian)
            ASSERT_BELOW(departure_from_identity(r.vectors, NULL, r.vectors), 1e-9);
    }
    if (soak_rounds() > 1)
        printf("%-26s %5d problems: %5d proven, %5d searched, %3d flagged\n", FAMILIES[_i].name, problems,
               sureness[EIG_COMPLETENESS_PROVEN], sureness[EIG_COMPLETENESS_SEARCHED],
               sureness[EIG_COMPLETENESS_UNKNOWN]);
    ck_assert_int_le(sureness[EIG_COMPLETENESS_UNKNOWN], problems / 20);
}
END_TEST

SUITE(ends, LOOP(a_planted_set_is_right_or_flagged, COUNT(FAMILIES)))
