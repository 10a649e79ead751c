#include "core/exact/spaces.h"

#include "core/exact/surds/polynomial.h"
#include "core/exact/surds/spell.h"

/* By rows. */
typedef struct {
    int rows, columns;
    eig_surd *at;
} grid;

static grid new_grid(eig_irreducible ring, int rows, int columns) {
    return (grid){rows, columns, eig_surds_new(ring.field->run, (size_t)rows * (size_t)columns)};
}

static eig_surd *row_of(grid g, int i) {
    return g.at + i * g.columns;
}

static void copy_surds(eig_surd *out, const eig_surd *x, int count) {
    for (int k = 0; k < count; k++)
        eig_surd_set(&out[k], &x[k]);
}

static void divide_by(eig_irreducible ring, eig_surd *x, int count, const eig_surd *divisor) {
    eig_surd *inverse = eig_surds_new(ring.field->run, 1);
    eig_surd_invert(ring.field, inverse, divisor, ring.polynomial);
    for (int k = 0; k < count; k++) {
        eig_surd_multiply(ring.field, &x[k], &x[k], inverse);
        eig_surd_reduce(ring.field, &x[k], ring.polynomial);
    }
    eig_surds_free(ring.field->run, inverse);
}

/* Gauss and Jordan's elimination. Returns the rank, and the column of each row's pivot. */
static int reduce_rows(eig_irreducible ring, grid g, int *pivots) {
    eig_surd *factor = eig_surds_new(ring.field->run, 1);
    int rank = 0;
    for (int j = 0; j < g.columns && rank < g.rows; j++) {
        int i = rank;
        while (i < g.rows && eig_surd_is_zero(&row_of(g, i)[j]))
            i++;
        if (i == g.rows)
            continue;
        eig_surd *pivot = row_of(g, rank);
        for (int k = j; k < g.columns; k++)
            eig_surd_swap(&pivot[k], &row_of(g, i)[k]);
        divide_by(ring, pivot + j, g.columns - j, &pivot[j]);
        for (i = 0; i < g.rows; i++) {
            eig_surd_scale(factor, &row_of(g, i)[j], -1, 1);
            for (int k = j; i != rank && k < g.columns; k++) {
                eig_surd_add_product(ring.field, &row_of(g, i)[k], factor, &pivot[k]);
                eig_surd_reduce(ring.field, &row_of(g, i)[k], ring.polynomial);
            }
        }
        pivots[rank++] = j;
    }
    eig_surds_free(ring.field->run, factor);
    return rank;
}

/* Reduces the square g, and returns a basis of its null space in rows: each free unknown in turn is 1, and the others
 * 0. */
static grid null_space(eig_irreducible ring, grid g) {
    int *pivots = EIG_NEW(ring.field->run, int, g.rows), rank = reduce_rows(ring, g, pivots);
    grid basis = new_grid(ring, g.columns - rank, g.columns);
    for (int j = 0, passed = 0; j < g.columns; j++) {
        if (passed < rank && pivots[passed] == j) {
            passed++;
            continue;
        }
        eig_surd *x = row_of(basis, j - passed);
        eig_surd_set_term(&x[j], 1, 0, 0);
        for (int i = 0; i < passed; i++)
            eig_surd_scale(&x[pivots[i]], &row_of(g, i)[j], -1, 1);
    }
    return basis;
}

static void apply(eig_irreducible ring, eig_surd *out, const eig_surd *matrix, const eig_surd *x, int n) {
    for (int i = 0; i < n; i++) {
        eig_surd_set_term(&out[i], 0, 0, 0);
        for (int j = 0; j < n; j++)
            eig_surd_add_product(ring.field, &out[i], &matrix[i * n + j], &x[j]);
        eig_surd_reduce(ring.field, &out[i], ring.polynomial);
    }
}

/* Column j of adj(tI − A) = Σ tᵏ Bₖ, where Bₖ₋₁ = A Bₖ + cₖ I. Returns its last component that is not zero, or −1. */
static int adjugate_column(const eig_exact_matrix *a, const eig_surd *polynomial, eig_irreducible ring, int j,
                           eig_surd *x) {
    int n = a->n, last = -1;
    eig_surd *column = eig_surds_new(a->field->run, 2 * (size_t)n + 1), *next = column + n, *coefficient = next + n;
    for (int k = n; k > 0; k--) {
        apply(ring, next, a->entries, column, n);
        eig_surd_coefficient(coefficient, polynomial, k);
        eig_surd_add(&next[j], &next[j], coefficient);
        for (int i = 0; i < n; i++) {
            eig_surd_swap(&column[i], &next[i]);
            eig_surd_raise(&x[i], &x[i], 1);
            eig_surd_add(&x[i], &x[i], &column[i]);
        }
    }
    for (int i = 0; i < n; i++) {
        eig_surd_reduce(ring.field, &x[i], ring.polynomial);
        last = eig_surd_is_zero(&x[i]) ? last : i;
    }
    eig_surds_free(a->field->run, column);
    return last;
}

/* A simple eigenvalue's vector is any column of the adjugate that is not zero. That takes one division where
 * elimination takes n, and as the echelon form is unique, it follows from the vector. */
static void find_simple_space(const eig_exact_matrix *a, const eig_surd *polynomial, eig_space *s) {
    int n = a->n, free = -1;
    s->basis = eig_surds_new(a->field->run, (size_t)n);
    s->dimension = 1;
    for (int j = n - 1; free < 0; j--)
        free = adjugate_column(a, polynomial, s->of, j, s->basis);
    divide_by(s->of, s->basis, n, &s->basis[free]);
    for (int i = 0; i < n - 1; i++) {
        eig_surd_set_term(&s->echelon[i * n + i + (i >= free)], 1, 0, 0);
        if (i < free)
            eig_surd_scale(&s->echelon[i * n + free], &s->basis[i], -1, 1);
    }
}

eig_space eig_find_space(const eig_exact_matrix *a, const eig_surd *polynomial, eig_irreducible of, int multiplicity) {
    int n = a->n;
    eig_space s = {of, multiplicity, .value = eig_surds_new(of.field->run, 1), .shifted = new_grid(of, n, n).at,
                   .echelon = new_grid(of, n, n).at};
    eig_surd_set_term(s.value, 1, 1, 0);
    eig_surd_reduce(of.field, s.value, of.polynomial);
    copy_surds(s.shifted, a->entries, n * n);
    for (int i = 0; i < n; i++)
        eig_surd_subtract(&s.shifted[i * n + i], &s.shifted[i * n + i], s.value);
    if (multiplicity == 1) {
        find_simple_space(a, polynomial, &s);
    } else {
        copy_surds(s.echelon, s.shifted, n * n);
        grid basis = null_space(of, (grid){n, n, s.echelon});
        s.basis = basis.at;
        s.dimension = basis.rows;
    }
    for (int k = 0; k < s.dimension; k++)
        eig_clear_denominators(of.field, s.basis + k * n, (size_t)n);
    return s;
}

/* The null spaces of N, N², ..., for N = A − λI, until one is the whole generalized eigenspace. Returns that power. */
static int find_null_spaces(int n, const eig_space *s, grid *spaces) {
    grid columns = new_grid(s->of, n, n), next = new_grid(s->of, n, n), power = new_grid(s->of, n, n);
    for (int i = 0; i < n; i++)
        eig_surd_set_term(&row_of(columns, i)[i], 1, 0, 0);
    int k = 0;
    for (spaces[0] = new_grid(s->of, 0, n); spaces[k].rows < s->multiplicity; spaces[++k] = null_space(s->of, power))
        for (int j = 0; j < n; j++) {
            apply(s->of, row_of(next, j), s->shifted, row_of(columns, j), n);
            copy_surds(row_of(columns, j), row_of(next, j), n);
            for (int i = 0; i < n; i++)
                eig_surd_set(&row_of(power, i)[j], &row_of(next, j)[i]);
        }
    return k;
}

/* Vectors of the null space of Nᵏ end a chain of length k if they are independent of that of Nᵏ⁻¹, and of the kth
 * vectors of the longer chains. With all those as columns, they are the last pivots. */
static void add_chains(int n, eig_space *s, const grid *spaces, int k, int *count) {
    int known = spaces[k - 1].rows + *count, used = 0;
    grid g = new_grid(s->of, n, known + spaces[k].rows);
    for (int j = 0; j < g.columns; j++) {
        int chain = j - spaces[k - 1].rows;
        const eig_surd *x = chain < 0   ? row_of(spaces[k - 1], j)
                            : j < known ? s->chains + (used + k - 1) * n
                                        : row_of(spaces[k], j - known);
        used += chain >= 0 && j < known ? s->blocks[chain] : 0;
        for (int i = 0; i < n; i++)
            eig_surd_set(&row_of(g, i)[j], &x[i]);
    }
    int *pivots = EIG_NEW(s->of.field->run, int, n), rank = reduce_rows(s->of, g, pivots);
    for (int p = known; p < rank; p++, used += k) {
        eig_surd *chain = s->chains + used * n;
        copy_surds(chain + (k - 1) * n, row_of(spaces[k], pivots[p] - known), n);
        for (int place = k - 1; place > 0; place--)
            apply(s->of, chain + (place - 1) * n, s->shifted, chain + place * n, n);
        eig_clear_denominators(s->of.field, chain, (size_t)k * (size_t)n);
        s->blocks[(*count)++] = k;
    }
}

void eig_find_chains(int n, eig_space *s) {
    eig_run *run = s->of.field->run;
    s->blocks = EIG_NEW(run, int, s->dimension);
    s->chains = s->basis;
    for (int k = 0; k < s->dimension; k++)
        s->blocks[k] = 1;
    if (s->dimension == s->multiplicity)
        return;
    s->chains = new_grid(s->of, s->multiplicity, n).at;
    grid *spaces = EIG_NEW(run, grid, s->multiplicity + 1);
    for (int k = find_null_spaces(n, s, spaces), count = 0; k > 0; k--)
        add_chains(n, s, spaces, k, &count);
}
