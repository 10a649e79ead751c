#include "tests/core/problems.h"

#include "tests/core/families.h"

/* Entries have few bits, so that sums and products of them are exact and a planted rank is the true one. */
typedef struct {
    int n;
    bool is_complex;
    uint64_t seed;
} maker;

typedef enum { STANDARD, PENCIL, POLYNOMIAL } form;
typedef enum { SIMILAR, CONGRUENT, EQUIVALENT } freedom;

#define AT(a, i, j) (a)[(j)*m->n + (i)]

static int whole(maker *m, int low, int high) {
    return low + (int)((eig_random(&m->seed) + 1) / 2 * (high - low + 1));
}

static wide *blank(const maker *m) {
    return zeros((size_t)m->n * (size_t)m->n, sizeof(wide));
}

static wide *general(maker *m) {
    wide *a = blank(m);
    for (int k = 0; k < m->n * m->n; k++) {
        a[k] = whole(m, -1024, 1024) / 1024.0;
        a[k] += m->is_complex ? I * whole(m, -1024, 1024) / 1024.0 : 0;
    }
    return a;
}

static wide *identity(const maker *m) {
    wide *a = blank(m);
    for (int i = 0; i < m->n; i++)
        AT(a, i, i) = 1;
    return a;
}

/* α A + β B */
static wide *sum(const maker *m, long double alpha, const wide *a, long double beta, const wide *b) {
    wide *c = blank(m);
    for (int k = 0; k < m->n * m->n; k++)
        c[k] = alpha * a[k] + beta * b[k];
    return c;
}

static wide *adjoint(const maker *m, const wide *a) {
    wide *c = blank(m);
    for (int k = 0; k < m->n * m->n; k++)
        c[k] = conjl(AT(a, k / m->n, k % m->n));
    return c;
}

/* The first `rank` columns of A times as many rows of B. */
static wide *product(const maker *m, const wide *a, const wide *b, int rank) {
    wide *c = blank(m);
    for (int k = 0; k < m->n * m->n; k++)
        for (int l = 0; l < rank; l++)
            c[k] += AT(a, k % m->n, l) * AT(b, l, k / m->n);
    return c;
}

static wide *hermitian(maker *m) {
    const wide *a = general(m);
    return sum(m, 1, a, 1, adjoint(m, a));
}

static wide *semidefinite(maker *m, int rank) {
    const wide *a = general(m);
    return product(m, a, adjoint(m, a), rank);
}

static wide *definite(maker *m) {
    return sum(m, 1, semidefinite(m, m->n), 1, identity(m));
}

static wide *deficient(maker *m, int rank) {
    const wide *a = general(m);
    return product(m, a, general(m), rank);
}

/* Clears the entries whose row and column are both from `first` on, or if `either`, at least one. */
static wide *cleared(const maker *m, wide *a, int first, bool either) {
    for (int k = 0; k < m->n * m->n; k++)
        if ((k % m->n >= first) + (k / m->n >= first) >= 2 - either)
            a[k] = 0;
    return a;
}

static wide *unimodular(maker *m) {
    wide *lower = identity(m), *upper = identity(m);
    for (int j = 0; j < m->n; j++)
        for (int i = j + 1; i < m->n; i++) {
            AT(lower, i, j) = whole(m, -1, 1);
            AT(upper, j, i) = whole(m, -1, 1);
        }
    return product(m, lower, upper, m->n);
}

static void disguise(maker *m, wide **terms) {
    const wide *u = unimodular(m), *v = unimodular(m);
    for (int k = 0; k < 2; k++)
        terms[k] = product(m, product(m, u, terms[k], m->n), v, m->n);
}

/* Whole eigenvalues, and after them a Jordan block at infinity. */
static void higher_index(maker *m, wide **terms) {
    int finite = m->n - whole(m, 2, EIG_MIN(m->n, 4));
    terms[0] = identity(m);
    terms[1] = blank(m);
    for (int i = 0; i < finite; i++) {
        AT(terms[0], i, i) = 2 * i - 3;
        AT(terms[1], i, i) = 1;
    }
    for (int i = finite; i + 1 < m->n; i++)
        AT(terms[1], i, i + 1) = 1;
}

/* Whole eigenvalues, and after them Kronecker's blocks of one row or column more than they have of the other. Returns
 * the number of eigenvalues. */
static int singular(maker *m, wide **terms) {
    int finite = m->n - (m->n > 3 && whole(m, 0, 1) ? 3 : 1);
    terms[0] = blank(m);
    terms[1] = cleared(m, identity(m), finite, true);
    for (int i = 0; i < finite; i++)
        AT(terms[0], i, i) = 2 * i - 3;
    if (finite + 3 == m->n) {
        AT(terms[0], finite, finite) = AT(terms[1], finite, finite + 1) = 1;
        AT(terms[0], finite + 1, finite + 2) = AT(terms[1], finite + 2, finite + 2) = 1;
    }
    return finite;
}

/* Block triangular under a shuffle, with blocks of very different sizes. */
static void reducible(maker *m, wide **terms) {
    int *blocks = zeros((size_t)m->n, sizeof(int));
    for (int i = 0; i < m->n; i++)
        blocks[i] = whole(m, 0, 3);
    for (int t = 0; t < 2; t++) {
        terms[t] = general(m);
        for (int k = 0; k < m->n * m->n; k++) {
            int row = blocks[k % m->n], column = blocks[k / m->n];
            terms[t][k] = row > column ? 0 : (terms[t][k] + 0x1p-11) * ldexp(1, t ? 0 : 20 * (row - column / 2));
        }
    }
}

static const struct {
    const char *name;
    form form;
    freedom freedom;
    int degree;
    bool definite, may_be_graded;
} DENSE[DENSE_FAMILIES] = {{"general matrix", STANDARD, SIMILAR, 1, false, true},
                           {"Hermitian matrix", STANDARD, CONGRUENT, 1, false, true},
                           {"definite pencil", PENCIL, CONGRUENT, 1, true, true},
                           {"semidefinite B", PENCIL, CONGRUENT, 1, true, true},
                           {"free, massless nodes", PENCIL, CONGRUENT, 1, true, true},
                           {"multipliers", PENCIL, CONGRUENT, 1, false, false},
                           {"indefinite B", PENCIL, CONGRUENT, 1, true, true},
                           {"general pencil", PENCIL, EQUIVALENT, 1, false, true},
                           {"singular B", PENCIL, EQUIVALENT, 1, false, true},
                           {"higher index", PENCIL, EQUIVALENT, 1, false, false},
                           {"singular pencil", PENCIL, EQUIVALENT, 1, false, false},
                           {"reducible pencil", PENCIL, EQUIVALENT, 1, false, false},
                           {"quadratic", POLYNOMIAL, EQUIVALENT, 2, false, true},
                           {"heavily damped", POLYNOMIAL, CONGRUENT, 2, false, false},
                           {"quartic, singular lead", POLYNOMIAL, EQUIVALENT, 4, false, false}};

static bool is(const char *name, const char *wanted) {
    return strcmp(name, wanted) == 0;
}

/* A and B, or the coefficients from the lowest degree. */
static void draw_terms(maker *m, const char *name, int degree, wide **terms) {
    int n = m->n, rank = whole(m, 1, n - 1);
    for (int k = 0; k < MOST_TERMS; k++)
        terms[k] = k <= degree ? general(m) : blank(m);
    if (is(name, "general matrix") || is(name, "Hermitian matrix")) {
        terms[0] = is(name, "general matrix") ? terms[0] : rank % 2 ? hermitian(m) : definite(m);
        terms[1] = identity(m);
    } else if (is(name, "definite pencil")) {
        terms[0] = rank % 2 ? hermitian(m) : definite(m);
        terms[1] = definite(m);
    } else if (is(name, "semidefinite B") || is(name, "indefinite B")) {
        terms[0] = definite(m);
        terms[1] = is(name, "indefinite B") ? hermitian(m) : semidefinite(m, rank);
    } else if (is(name, "free, massless nodes")) {
        terms[0] = semidefinite(m, n - 1);
        terms[1] = cleared(m, definite(m), rank, true);
    } else if (is(name, "multipliers")) {
        terms[0] = cleared(m, definite(m), n - (rank + 1) / 2, false);
        terms[1] = cleared(m, definite(m), n - (rank + 1) / 2, true);
    } else if (is(name, "singular B")) {
        terms[1] = deficient(m, rank);
    } else if (is(name, "higher index")) {
        higher_index(m, terms);
        disguise(m, terms);
    } else if (is(name, "reducible pencil")) {
        reducible(m, terms);
    } else if (is(name, "heavily damped")) {
        for (int k = 0; k <= degree; k++)
            terms[k] = sum(m, k == 1 ? ldexpl(1, whole(m, 0, 70)) : 1, definite(m), 0, terms[k]);
    } else if (is(name, "quartic, singular lead")) {
        terms[degree] = deficient(m, rank);
        for (int k = 0; k <= degree; k++)
            terms[k] = sum(m, ldexpl(1, whole(m, -15, 15)), terms[k], 0, terms[k]);
    }
}

/* D A D, over up to 24 decades. */
static void grade(maker *m, wide *a) {
    int bits = whole(m, 4, 20);
    for (int i = 0; i < m->n; i++) {
        long double factor = ldexpl(1, whole(m, -bits, bits));
        for (int j = 0; j < m->n; j++) {
            AT(a, i, j) *= factor;
            AT(a, j, i) *= factor;
        }
    }
}

typedef enum { SAME_UNITS, POWERS_OF_TWO, OTHER_NUMBERS } change;

static double draw_unit(maker *m, change c) {
    return c == SAME_UNITS ? 1 : ldexp(c == POWERS_OF_TWO ? 1 : 1.5 + eig_random(&m->seed) / 2, whole(m, -30, 30));
}

/* Scales the rows and columns of A and B, or of the coefficients, and λ with them. */
static void change_units(maker *m, form f, freedom allowed, change c, eig_matrix *terms, int degree, known_problem *p) {
    int n = terms->order;
    double *rows = zeros(2 * (size_t)n, sizeof(double)), *columns = rows + n;
    for (int i = 0; i < n; i++) {
        rows[i] = f == STANDARD && allowed == CONGRUENT ? 1 : draw_unit(m, c);
        columns[i] = allowed == SIMILAR ? 1 / rows[i] : allowed == CONGRUENT ? rows[i] : draw_unit(m, c);
    }
    p->unit = draw_unit(m, c == SAME_UNITS ? c : POWERS_OF_TWO);
    for (int k = 0; k <= degree; k++) {
        const eig_matrix *a = &terms[k];
        bool sparse = a->layout == EIG_SPARSE;
        for (int j = 0; j < n; j++)
            for (int at = sparse ? a->column_start[j] : j * n; at < (sparse ? a->column_start[j + 1] : j * n + n); at++)
                for (int part = 0, parts = 1 + a->is_complex; part < parts; part++)
                    ((double *)a->values)[parts * at + part] *=
                        rows[sparse ? a->row_index[at] : at % n] * columns[j] * pow(p->unit, 1 - k);
    }
    for (root *r = p->roots; r < p->roots + p->count; r++)
        *r = isinf(creall(r->value)) ? *r : (root){r->value * p->unit, r->rounding * p->unit};
    p->exact = c != OTHER_NUMBERS;

    eig_matrix *descending = zeros((size_t)degree + 1, sizeof *descending);
    for (int k = 0; k <= degree; k++)
        descending[k] = terms[degree - k];
    p->problem = f == POLYNOMIAL ? (eig_problem){.polynomial = descending, .polynomial_terms = degree + 1}
                                 : (eig_problem){.a = terms, .b = f == PENCIL ? terms + 1 : NULL};
}

static bool is_well_posed(const known_problem *p) {
    for (const root *r = p->roots; r < p->roots + p->count; r++)
        if (!(r->rounding <= 1e-9 * (r->value == 0 ? p->unit : cabsl(r->value))))
            return false;
    for (const root *r = p->roots; r < p->roots + p->count; r++)
        for (const root *other = p->roots; other < r; other++)
            if (isfinite(creall(r->value)) && cabsl(r->value - other->value) <= 1e-15 * cabsl(r->value))
                return false;
    return !p->singular;
}

/* P = A − λB */
static coefficients as_polynomial(const maker *m, form f, int degree, wide **own, wide **shared) {
    coefficients c = {.n = m->n, .degree = degree};
    for (int k = 0; k <= degree; k++) {
        long double sign = f != POLYNOMIAL && k == 1 ? -1 : 1;
        c.own[k] = sum(m, sign, own[k], 0, own[k]);
        c.shared[k] = shared ? sum(m, sign, shared[k], 0, own[k]) : NULL;
    }
    return c;
}

known_problem draw_dense(int family, uint64_t seed) {
    maker made = {.is_complex = seed % 4 == 3, .seed = seed * 31 + (uint64_t)family}, *m = &made;
    int degree = DENSE[family].degree;
    m->n = whole(m, 2, degree > 2 ? 3 : seed % 10 == 9 ? 14 / degree : 7 - degree);
    known_problem p = {.family = DENSE[family].name, .definite = DENSE[family].definite, .count = m->n * degree};
    p.singular = is(p.family, "singular pencil");
    p.roots = zeros((size_t)p.count, sizeof *p.roots);

    wide *terms[MOST_TERMS] = {0};
    if (p.singular) {
        int finite = singular(m, terms);
        disguise(m, terms);
        for (int j = 0; j < p.count; j++)
            p.roots[j] = (root){j < finite ? 2.0 * j - 3 : INFINITY, 0};
    } else {
        draw_terms(m, p.family, degree, terms);
        if (DENSE[family].may_be_graded && whole(m, 0, 1))
            grade(m, terms[DENSE[family].form == STANDARD ? 0 : whole(m, 0, degree)]);
        coefficients c = as_polynomial(m, DENSE[family].form, degree, terms, NULL);
        find_roots(&c, 0, 0, p.roots);
    }
    eig_matrix *matrices = zeros((size_t)degree + 1, sizeof *matrices);
    for (int k = 0; k <= degree; k++)
        matrices[k] = matrix_of(m->n, terms[k]);
    change_units(m, DENSE[family].form, DENSE[family].freedom, (change)(seed % 3), matrices, degree, &p);
    p.well_posed = is_well_posed(&p);
    return p;
}

known_problem draw_hard(int family, uint64_t seed) {
    maker made = {.seed = seed}, *m = &made;
    m->n = whole(m, 2, 9);
    sample s = draw(family, m->n, seed);
    known_problem p = {.family = s.family, .exact = true, .count = m->n, .roots = zeros((size_t)m->n, sizeof(root))};
    p.problem.a = memcpy(zeros(1, sizeof s.a), &s.a, sizeof s.a);
    p.unit = frobenius(&s.a) > 0 ? ldexp(1, ilogbl(frobenius(&s.a))) : 1;
    wide *terms[] = {blank(m), identity(m)};
    for (int k = 0; k < m->n * m->n; k++)
        terms[0][k] = entry(&s.a, k % m->n, k / m->n) / p.unit;
    coefficients c = as_polynomial(m, STANDARD, 1, terms, NULL);
    find_roots(&c, 0, 0, p.roots);
    for (root *r = p.roots; r < p.roots + p.count; r++)
        *r = (root){r->value * p.unit, r->rounding * p.unit};
    p.well_posed = is_well_posed(&p) && !s.defective;
    return p;
}

/* I ⊗ own + T ⊗ shared, for the second difference T: a chain of `length` like cells. */
static eig_matrix chain_of(const maker *m, int length, const wide *own, const wide *shared) {
    int n = m->n * length, used = 0;
    size_t most = 3 * (size_t)n * (size_t)m->n;
    int *start = zeros((size_t)n + 1, sizeof(int)), *rows = zeros(most, sizeof(int));
    eig_complex *values = zeros(most, sizeof *values);
    for (int j = 0; j < n; start[++j] = used)
        for (int i = EIG_MAX(j / m->n - 1, 0) * m->n; i < EIG_MIN(j / m->n + 2, length) * m->n; i++) {
            wide link = AT(shared, i % m->n, j % m->n);
            values[used] = (eig_complex)(i / m->n == j / m->n ? AT(own, i % m->n, j % m->n) + 2 * link : -link);
            rows[used] = i;
            used += values[used] != 0;
        }
    return (eig_matrix){n, EIG_SPARSE, true, values, .column_start = start, .row_index = rows};
}

/* The cells are drawn as dense problems are, and joined through A or the constant term. */
known_problem draw_sparse(int family, uint64_t seed) {
    static const int CELLS[SPARSE_FAMILIES] = {0, 2, 3, 5, 7, 8, 12};
    int cell = CELLS[family], degree = DENSE[cell].degree;
    maker made = {.is_complex = seed % 4 == 3, .seed = seed * 37 + (uint64_t)family}, *m = &made;
    m->n = is(DENSE[cell].name, "multipliers") ? 3 : whole(m, 2, 3);
    int length = whole(m, 33, seed % 10 == 9 ? 600 : 60);
    known_problem p = {.family = DENSE[cell].name, .definite = DENSE[cell].definite, .count = m->n * degree * length};
    p.roots = zeros((size_t)p.count, sizeof *p.roots);

    wide *own[MOST_TERMS], *shared[MOST_TERMS] = {0};
    draw_terms(m, p.family, degree, own);
    shared[0] = definite(m);
    for (int k = 1; k <= degree; k++)
        shared[k] = blank(m);
    if (is(p.family, "multipliers"))
        cleared(m, shared[0], m->n - 1, true);
    coefficients c = as_polynomial(m, DENSE[cell].form, degree, own, shared);
    for (int mode = 1; mode <= length; mode++)
        find_roots(&c, mode, length, p.roots + (mode - 1) * m->n * degree);

    eig_matrix *matrices = zeros((size_t)degree + 1, sizeof *matrices);
    for (int k = 0; k <= degree; k++)
        matrices[k] = chain_of(m, length, own[k], shared[k]);
    change_units(m, DENSE[cell].form, DENSE[cell].freedom, (change)(seed % 3), matrices, degree, &p);
    p.well_posed = is_well_posed(&p);
    return p;
}
