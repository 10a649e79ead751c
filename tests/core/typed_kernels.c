/* The kernels that come for both types, at each level, against their definitions in long double. Every tile lies in a
 * larger array, all of which is compared, and the sizes cover each kind of remainder. */
#include "core/kernels/kernels.h"
#include "tests/core/support.h"

enum { CASES = 6, BORDER = 3 };

static bool is_complex;
static uint64_t seed;

static const eig_typed_kernels *kernels_for_case(int index) {
    is_complex = index % 2;
    return &eig_kernels_for((eig_simd)(EIG_SIMD_PORTABLE + index / 2))->typed[is_complex];
}

/* An array with a border to the right of and beneath the part that a kernel gets, and what it should hold. */
typedef struct {
    eig_array all;
    eig_tile tile;
    wide *wanted;
} framed;

static wide *at(framed x, int i, int j) {
    return &x.wanted[j * x.all.rows + i];
}

static void put(framed x, int i, int j, wide z) {
    double *parts = eig_tile_column(x.tile, j) + (1 + is_complex) * i;
    parts[is_complex] = (double)cimagl(z);
    parts[0] = (double)creall(z);
    *at(x, i, j) = element(x.all, i, j);
}

static framed random_framed(int rows, int columns, int border) {
    int parts = 1 + is_complex, all_rows = rows + border;
    size_t count = (size_t)all_rows * (size_t)(columns + BORDER);
    framed x = {{all_rows, columns + BORDER, is_complex, zeros(count, sizeof(eig_complex))},
                .wanted = zeros(count, sizeof(wide))};
    x.tile = (eig_tile){x.all.values, parts * rows, columns, (size_t)(parts * all_rows)};
    for (int k = 0; k < (int)count; k++) {
        double real_part = eig_random(&seed);
        put(x, k % all_rows, k / all_rows, CMPLX(real_part, eig_random(&seed)));
    }
    return x;
}

static void compare(framed x, double roundings) {
    for (int j = 0; j < x.all.columns; j++)
        for (int i = 0; i < x.all.rows; i++)
            ASSERT_NEAR(element(x.all, i, j), *at(x, i, j), roundings * EIG_EPS);
    eig_arena_release(arena(), 0);
}

static wide entry_of(char op, framed x, int i, int j) {
    return op == 'N' ? *at(x, i, j) : op == 'T' ? *at(x, j, i) : conjl(*at(x, j, i));
}

START_TEST(products_are_right) {
    static const char *const OPS[] = {"NN", "NT", "NC", "CN", "CT", "CC"};
    const eig_typed_kernels *kernels = kernels_for_case(_i);
    for (int trial = 0; trial < 300; trial++) {
        const char *ops = OPS[trial % COUNT(OPS)];
        bool is_strip = trial % 5 == 0, is_wide = trial == 7;
        int rows = is_strip ? EIG_STRIP_DOUBLES / (1 + is_complex) : 1 + trial % 71;
        int columns = is_wide ? 600 : trial % 17, terms = is_wide || trial % 23 == 0 ? 140 : trial % 13;
        double alpha = trial % 4 - 1.5, beta = trial / 6 % 2;
        framed a =
            ops[0] == 'N' ? random_framed(rows, terms, is_strip ? 0 : BORDER) : random_framed(terms, rows, BORDER);
        framed b = ops[1] == 'N' ? random_framed(terms, columns, BORDER) : random_framed(columns, terms, BORDER);
        framed c = random_framed(rows, columns, BORDER);
        for (int k = 0; k < rows * columns; k++) {
            wide sum = beta * *at(c, k % rows, k / rows);
            for (int t = 0; t < terms; t++)
                sum += alpha * entry_of(ops[0], a, k % rows, t) * entry_of(ops[1], b, t, k / rows);
            if (beta == 0)
                put(c, k % rows, k / rows, NAN);
            *at(c, k % rows, k / rows) = sum;
        }
        kernels->product(ops, alpha, a.tile, b.tile, beta, c.tile);
        compare(c, 8 + 4 * terms);
    }
}
END_TEST

START_TEST(passes_are_right) {
    const eig_typed_kernels *kernels = kernels_for_case(_i);
    for (int trial = 0; trial < 200; trial++) {
        bool adjoint = trial % 2;
        int rows = 1 + trial % 29, columns = trial % 19, length = adjoint ? columns : rows;
        framed a = random_framed(rows, columns, BORDER), x = random_framed(rows + columns - length, 1, BORDER);
        framed y = random_framed(length, 1, BORDER);
        for (int i = 0; i < length; i++)
            for (int k = 0; k < rows + columns - length; k++)
                *at(y, i, 0) += entry_of(adjoint ? 'C' : 'N', a, i, k) * *at(x, k, 0);
        kernels->pass(adjoint ? EIG_PASS_ADJOINT : EIG_PASS_PLAIN, a.tile, x.all.values, y.all.values);
        compare(y, 128);
    }
}
END_TEST

START_TEST(a_hermitian_pass_reads_one_triangle) {
    enum { BLOCK = EIG_DIAGONAL_BLOCK, ROWS = 5 * BLOCK, COLUMNS = 3 * BLOCK };
    const eig_typed_kernels *kernels = kernels_for_case(_i);
    framed a = random_framed(ROWS, COLUMNS, BORDER), x = random_framed(ROWS, 1, 0), y = random_framed(ROWS, 1, BORDER);
    for (int j = 0; j < COLUMNS; j++) {
        put(a, j, j, creall(*at(a, j, j)));
        for (int i = 0; i < j; i++)
            put(a, i, j, i / BLOCK == j / BLOCK ? conjl(*at(a, j, i)) : NAN);
        for (int i = j; i < ROWS; i++) {
            *at(y, i, 0) += *at(a, i, j) * *at(x, j, 0);
            *at(y, j, 0) += i > j ? conjl(*at(a, i, j)) * *at(x, i, 0) : 0;
        }
    }
    kernels->pass(EIG_PASS_HERMITIAN, a.tile, x.all.values, y.all.values);
    compare(y, 128);
}
END_TEST

START_TEST(adjoints_are_exact) {
    const eig_typed_kernels *kernels = kernels_for_case(_i);
    for (int trial = 0; trial < 19 * 18; trial++) {
        int rows = trial % 19, columns = trial / 19;
        framed from = random_framed(rows, columns, BORDER), to = random_framed(columns, rows, BORDER);
        for (int k = 0; k < rows * columns; k++)
            *at(to, k / rows, k % rows) = conjl(*at(from, k % rows, k / rows));
        kernels->adjoint(from.tile, to.tile.values, to.tile.stride);
        compare(to, 0);
    }
}
END_TEST

/* X ← X P for reflector k of a list, or X ← P X. */
static void reflect(framed x, bool from_left, int lines, const double *list, int k) {
    const double *r = list + k * (is_complex ? 5 : 3);
    wide v[] = {1, is_complex ? CMPLX(r[1], r[2]) : r[1], is_complex ? CMPLX(r[3], r[4]) : r[2]};
    for (int line = 0; line < lines; line++) {
        wide *entries[3], sum = 0;
        for (int t = 0; t < 3; t++) {
            entries[t] = from_left ? at(x, k + t, line) : at(x, line, k + t);
            sum += *entries[t] * (from_left ? conjl(v[t]) : v[t]);
        }
        for (int t = 0; t < 3; t++)
            *entries[t] -= r[0] * sum * (from_left ? v[t] : conjl(v[t]));
    }
}

/* The bulge is the first column of the array, and the chased tile begins at its second. */
START_TEST(a_chase_and_its_chain_are_one_similarity) {
    const eig_typed_kernels *kernels = kernels_for_case(_i);
    for (int trial = 0; trial < 110; trial++) {
        int steps = 1 + trial % 15, rows = steps + 2 + trial / 15 % 2;
        framed h = random_framed(rows, steps + 3, BORDER), far = random_framed(trial, steps + 2, BORDER);
        for (int j = 0; j <= steps + 2; j++)
            for (int i = EIG_MAX(j + 1, 3); i < rows; i++)
                put(h, i, j, 0);
        double *list = zeros((size_t)steps * 5, sizeof *list);
        kernels->chase((eig_tile){eig_tile_column(h.tile, 1), h.tile.rows, steps + 2, h.tile.stride}, h.tile.values,
                       list);
        kernels->chain(far.tile, list);
        framed chased = {h.all, .wanted = at(h, 0, 1)};
        for (int k = 0; k < steps; k++) {
            reflect(h, true, steps + 3, list, k);
            reflect(chased, false, rows, list, k);
            reflect(far, false, trial, list, k);
            ck_assert(element(h.all, k + 1, k) == 0 && element(h.all, k + 2, k) == 0);
        }
        for (int k = 0; k < far.all.rows * far.all.columns; k++)
            ASSERT_NEAR(element(far.all, k % far.all.rows, k / far.all.rows), far.wanted[k], 64 * EIG_EPS);
        compare(h, 64);
    }
}
END_TEST

SUITE(typed_kernels, LOOP(products_are_right, CASES); LOOP(passes_are_right, CASES);
      LOOP(a_hermitian_pass_reads_one_triangle, CASES); LOOP(adjoints_are_exact, CASES);
      LOOP(a_chase_and_its_chain_are_one_similarity, CASES))
