#include "tests/core/families.h"

typedef struct {
    int n;
    bool is_complex;
    uint64_t seed;
    wide *a;
    sample *out;
} maker;

#define A(i, j) m->a[(j)*m->n + (i)]

static double uniform(maker *m) {
    return eig_random(&m->seed);
}

static wide random_entry(maker *m) {
    double re = uniform(m);
    return re + (m->is_complex ? I * uniform(m) : 0);
}

static void plant_diagonal(maker *m) {
    m->out->planted = zeros((size_t)m->n, sizeof(eig_complex));
    for (int i = 0; i < m->n; i++)
        A(i, i) = m->out->planted[i] = (eig_complex)A(i, i);
}

/* A ← Qᴴ A Q, for Q a product of random reflections. */
static void disguise(maker *m) {
    int n = m->n;
    wide *v = zeros((size_t)n, sizeof *v);
    for (int round = 0; round < 4; round++) {
        long double length = 0;
        for (int i = 0; i < n; i++) {
            v[i] = random_entry(m);
            length += creall(v[i] * conjl(v[i]));
        }
        for (int side = 0; side < 2; side++)
            for (int j = 0; j < n; j++) {
                wide weight = 0;
                for (int i = 0; i < n; i++)
                    weight += side ? A(j, i) * v[i] : conjl(v[i]) * A(i, j);
                for (int i = 0; i < n; i++)
                    *(side ? &A(j, i) : &A(i, j)) -= 2 * weight / length * (side ? conjl(v[i]) : v[i]);
            }
    }
}

static double spectrum_at(maker *m, int family, int i) {
    double place = m->n > 1 ? (double)i / (m->n - 1) : 0, sign = uniform(m) < 0 ? -1 : 1;
    const double values[] = {sign * (1 - place * (1 - EIG_EPS)),
                             sign * pow(EIG_EPS, place),
                             i ? sign * EIG_EPS : 1,
                             1 + 4 * i * EIG_EPS,
                             round(2 * uniform(m)),
                             (i % 2 ? -1 : 1) * (1 + floor(i / 2.0)),
                             i % 3 + pow(10, -8 + 7 * uniform(m))};
    return values[family];
}

static void hermitian_pattern(maker *m, int family) {
    double glue = pow(10, -9 + 7 * uniform(m)), decades = 12 + 10 * uniform(m);
    int n = m->n, width = 2 + (int)(m->seed % 3);
    for (int j = 0; j < n; j++)
        for (int i = j; i < n; i++) {
            wide random = random_entry(m);
            double grade = pow(10, -decades * (i * 7 % n + j * 7 % n) / (2.0 * n));
            const wide values[] = {
                i == j      ? abs(i % 11 - 5)
                : i > j + 1 ? 0
                : i % 11    ? 1
                            : glue,
                i == j + 1 ? random : 0,
                grade * (i == j ? 1 : random / n),
                i - j <= width ? random : 0,
                i % 3 && j % 3 ? roundl(2 * creall(random)) : 0,
                i - j <= 1 ? random * pow(10, 15 * uniform(m)) : 0,
            };
            A(i, j) = values[family];
        }
}

static void conjugate_pairs(maker *m) {
    for (int i = 0; i < m->n; i++)
        A(i, i) = random_entry(m);
    plant_diagonal(m);
    for (int i = 0; !m->is_complex && i + 1 < m->n; i += 3) {
        A(i + 1, i + 1) = A(i, i);
        A(i, i + 1) = uniform(m);
        A(i + 1, i) = -A(i, i + 1);
        m->out->planted[i] += I * (double)A(i, i + 1);
        m->out->planted[i + 1] = conj(m->out->planted[i]);
    }
}

/* A ← D A D⁻¹, exactly. */
static void change_units(maker *m) {
    for (int i = 0; i < m->n; i++) {
        long double unit = ldexpl(1, (int)(25 * uniform(m)));
        for (int j = 0; j < m->n; j++) {
            A(i, j) *= unit;
            A(j, i) /= unit;
        }
    }
}

/* A ← E A E⁻¹ for some elementary matrices E, which keeps small integers exact. */
static void shear(maker *m) {
    for (int i = 0; i + 1 < m->n; i += 2) {
        for (int j = 0; j < m->n; j++)
            A(i, j) += A(m->n - 1 - i / 2, j) * (i != m->n - 1 - i / 2);
        for (int j = 0; j < m->n; j++)
            A(j, m->n - 1 - i / 2) -= A(j, i) * (i != m->n - 1 - i / 2);
    }
}

static void planted_general(maker *m, int family) {
    int n = m->n, block = 2 + (int)(m->seed % 4);
    if (family <= 2) {
        conjugate_pairs(m);
        for (int j = 0; family == 1 && j < n; j++)
            for (int i = 0; i < j - 1; i++)
                A(i, j) = random_entry(m) / n;
    } else {
        for (int i = 0; i < n; i++) {
            A(i, i) = family == 3 ? i % 3 : floor((double)i / block) - 1;
            if (family >= 4 && (i + 1) % block && i + 1 < n)
                A(i, i + 1) = 1;
        }
        plant_diagonal(m);
        m->out->defective = family >= 4 && n > 1;
    }
    (family == 3 || family == 5 ? shear : disguise)(m);
    if (family == 2)
        change_units(m);
}

static void general_pattern(maker *m, int family) {
    int n = m->n;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            wide random = random_entry(m);
            const wide values[] = {i == (j + 1) % n, uniform(m) > 0.3 ? random * pow(10, 8 * uniform(m)) : 0,
                                   (i ^ 1) == j       ? 1
                                   : i == (j + 1) % n ? 1e-3
                                                      : 0,
                                   uniform(m) > 0.5 ? roundl(1.5 * creall(random)) : 0};
            A(i, j) = values[family];
        }
}

static const char *const NAMES[FAMILIES] = {"arithmetic",        "geometric",      "one large",      "tight cluster",
                                            "repeated",          "opposite pairs", "clusters",       "glued Wilkinson",
                                            "zero diagonal",     "graded",         "banded",         "zero rows",
                                            "wild tridiagonal",  "normal",         "nonnormal",      "badly scaled",
                                            "repeated, sheared", "Jordan blocks",  "integer Jordan", "cyclic shift",
                                            "sparse and wild",   "coupled swaps",  "sparse integers"};

sample draw(int family, int n, uint64_t seed) {
    static const long double SCALES[] = {1, 1, 1, 0x1p-960L, 0x1p900L, 0x1p-30L, 0x1p45L};
    sample s = {.family = NAMES[family], .hermitian = family < HERMITIAN_FAMILIES};
    s.graded = strstr(s.family, "graded") || strstr(s.family, "wild");
    maker made = {n, seed % 3 == 0, seed, zeros((size_t)n * (size_t)n, sizeof(wide)), &s}, *m = &made;
    if (family < 7) {
        for (int i = 0; i < n; i++)
            A(i, i) = spectrum_at(m, family, i);
        plant_diagonal(m);
        disguise(m);
    } else if (s.hermitian) {
        hermitian_pattern(m, family - 7);
    } else if (family < HERMITIAN_FAMILIES + 6) {
        planted_general(m, family - HERMITIAN_FAMILIES);
    } else {
        general_pattern(m, family - HERMITIAN_FAMILIES - 6);
    }
    long double scale = SCALES[seed % COUNT(SCALES)];
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < n; i++)
            A(i, j) = !s.hermitian || i > j ? A(i, j) * scale : i == j ? creall(A(i, j)) * scale : conjl(A(j, i));
        if (s.planted)
            s.planted[j] *= (double)scale;
    }
    s.a = matrix_of(n, m->a);
    return s;
}

int family_named(const char *name) {
    int family = 0;
    while (family < FAMILIES - 1 && strcmp(NAMES[family], name) != 0)
        family++;
    ck_assert_str_eq(NAMES[family], name);
    return family;
}
