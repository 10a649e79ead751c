/* Eigenvectors of a Schur form by substitution, n²/3 operations each on average; and from the right and the left one,
 * the eigenvalue's condition number ‖x‖‖y‖/|yᴴx|.
 *
 * Vectors go side by side in a strip, so that all but the divisions is products of matrices. A strip is complex, and a
 * real T acts on its real and imaginary parts alike. A left vector y is found as the right vector ȳ of Tᵀ. */
#include "core/linalg/strip.h"
#include "core/methods/general/schur.h"

enum { LANES = EIG_STRIP_DOUBLES / 2, PANEL = 24 };

/* A component past this has its vector scaled down, which leaves room for a division by the least divisor. */
static const double LARGE = 1e30, LEAST_DIVISOR = 1e-200;

typedef eig_complex strip_row[LANES];

/* A block on the diagonal of T. */
typedef struct {
    int first, size;
} block;

typedef struct {
    const eig_typed_kernels *kernels;
    eig_array t, z;
    double noise;  /* the rounding errors that T carries */
    block *blocks; /* those that have a chosen value */
    int block_count;
    int *places; /* of each row's value among the chosen, or −1 */
    eig_pairs *pairs;
} schur_form;

/* The right or the left vectors of some blocks. Of a conjugate pair, it is that of the first value. */
typedef struct {
    const schur_form *form;
    bool left;
    const block *blocks;
    int lanes;
    strip_row *x;
    int first, end; /* the rows that are not zero */
    eig_complex values[LANES];
    double largest[LANES]; /* component so far; 0 until the vector's own block is reached */
} substitution;

static scalar *entry_of(eig_array a, int i, int j) {
    return &AT((scalar *)a.values, a.rows, i, j);
}

static scalar coefficient(const substitution *s, int i, int j) {
    return s->left ? *entry_of(s->form->t, j, i) : *entry_of(s->form->t, i, j);
}

static block block_at(eig_array t, int k) {
    k -= k > 0 && *entry_of(t, k, k - 1) != 0;
    return (block){k, k + 1 < t.rows && *entry_of(t, k + 1, k) != 0 ? 2 : 1};
}

static eig_tile rows_of(strip_row *x, int first, int end) {
    return strip_part((const scalar *)x, first, end - first);
}

/* Within √2 of the modulus, and much cheaper. */
static double size_of(eig_complex z) {
    return fabs(creal(z)) + fabs(cimag(z));
}

static eig_complex divided(eig_complex dividend, eig_complex divisor) {
    if (cimag(divisor) == 0)
        return dividend / creal(divisor);
    eig_complex direction = conj(divisor) / size_of(divisor);
    return dividend * direction / creal(divisor * direction);
}

/* A repeated eigenvalue makes a divisor vanish. If the dividend is mere noise too, the eigenvalue is not defective
 * and the component is free: zero keeps the vectors independent. */
static INLINED eig_complex quotient(const substitution *s, int l, eig_complex dividend, eig_complex divisor) {
    double noise = s->form->noise, size = size_of(divisor), above = size_of(dividend);
    if (size <= noise && above <= noise * s->largest[l] && above >= size * s->largest[l])
        return 0;
    double least = EIG_EPS * EIG_MAX(size_of(s->values[l]), noise) + LEAST_DIVISOR;
    return size < least ? dividend / least : divided(dividend, divisor);
}

/* The rows j and j + 1 of a 2 × 2 block, by elimination with complete pivoting. Its diagonal entries are equal. */
static void solve_pair(const substitution *s, int l, int j) {
    eig_complex diagonal = coefficient(s, j, j) - s->values[l];
    eig_complex m[2][2] = {{diagonal, coefficient(s, j, j + 1)}, {coefficient(s, j + 1, j), diagonal}};
    int p = size_of(m[1][0]) > size_of(m[0][1]), q = size_of(diagonal) > size_of(m[p][!p]) ? p : !p;
    eig_complex multiplier = divided(m[!p][q], m[p][q]), pivot_side = s->x[j + p][l];
    eig_complex other = quotient(s, l, s->x[j + !p][l] - multiplier * pivot_side, m[!p][!q] - multiplier * m[p][!q]);
    s->x[j + q][l] = quotient(s, l, pivot_side - m[p][!q] * other, m[p][q]);
    s->x[j + !q][l] = other;
}

static void begin_vector(substitution *s, int l) {
    int k = s->blocks[l].first;
    s->values[l] = coefficient(s, k, k);
    s->x[k][l] = 1;
    if (s->blocks[l].size == 1)
        return;
    double above = sqrt(modulus(coefficient(s, k, k + 1))), below = sqrt(modulus(coefficient(s, k + 1, k)));
    s->values[l] += I * (above * below);
    s->x[k][l] = copysign(above / fmax(above, below), real_part(coefficient(s, k, k + 1)));
    s->x[k + 1][l] = I * (below / fmax(above, below));
}

static void rescale(substitution *s, int l) {
    for (int i = s->first; i < s->end; i++)
        s->x[i][l] /= s->largest[l];
    s->largest[l] = 1;
}

static void solve_block(substitution *s, block b) {
    for (int l = 0, j = b.first; l < s->lanes; l++) {
        if (j == s->blocks[l].first)
            begin_vector(s, l);
        else if (s->largest[l] == 0)
            continue;
        else if (b.size == 2)
            solve_pair(s, l, j);
        else
            s->x[j][l] = quotient(s, l, s->x[j][l], coefficient(s, j, j) - s->values[l]);
        double size = EIG_MAX(size_of(s->x[j][l]), size_of(s->x[j + b.size - 1][l]));
        s->largest[l] = EIG_MAX(s->largest[l], size);
        if (s->largest[l] > LARGE)
            rescale(s, l);
    }
}

/* Removes the share of some components from the equations of some rows. Each is given by two bounds, in any order. */
static void eliminate(const substitution *s, const int components[2], const int rows[2]) {
    eig_array t = s->form->t;
    int known = EIG_MIN(components[0], components[1]), terms = abs(components[1] - components[0]);
    int first = EIG_MIN(rows[0], rows[1]), count = abs(rows[1] - rows[0]);
    if (terms == 0 || count == 0)
        return;
    eig_tile part = s->left ? tile_at(entry_of(t, known, first), terms, count, t.rows)
                            : tile_at(entry_of(t, first, known), count, terms, t.rows);
    s->form->kernels->product(s->left ? "NN" : "NT", -1, rows_of(s->x, known, known + terms), part, 1,
                              rows_of(s->x, first, first + count));
}

/* Upwards for right vectors, and downwards for left ones. */
static substitution substitute(const schur_form *form, int piece, bool left, strip_row *x) {
    substitution s = {form, left, form->blocks + piece * LANES, EIG_MIN(LANES, form->block_count - piece * LANES),
                      .x = x};
    block last = s.blocks[s.lanes - 1];
    s.first = left ? s.blocks->first : 0;
    s.end = left ? form->t.rows : last.first + last.size;
    memset(x, 0, (size_t)form->t.rows * sizeof *x);
    for (int at = left ? s.first : s.end, stop = left ? s.end : s.first; at != stop;) {
        int panel = at;
        while (at != stop && abs(at - panel) < PANEL) {
            block b = block_at(form->t, left ? at : at - 1);
            eliminate(&s, (int[]){panel, at}, (int[]){b.first, b.first + b.size});
            solve_block(&s, b);
            at += left ? b.size : -b.size;
        }
        eliminate(&s, (int[]){panel, at}, (int[]){at, stop});
    }
    return s;
}

static void measure(const substitution *s, double lengths[LANES]) {
    double squares[2 * LANES] = {0};
    for (int i = s->first; i < s->end; i++)
        for (int k = 0; k < 2 * LANES; k++)
            squares[k] += ((const double *)s->x[i])[k] * ((const double *)s->x[i])[k];
    for (int l = 0; l < LANES; l++)
        lengths[l] = sqrt(squares[2 * l] + squares[2 * l + 1]);
}

static void find_conditions(const substitution *right, const substitution *left) {
    double right_lengths[LANES], left_lengths[LANES];
    measure(right, right_lengths);
    measure(left, left_lengths);
    for (int l = 0; l < right->lanes; l++) {
        block b = right->blocks[l];
        eig_complex overlap = 0;
        for (int k = b.first; k < b.first + b.size; k++)
            overlap += left->x[k][l] / left_lengths[l] * (right->x[k][l] / right_lengths[l]);
        for (int k = b.first; k < b.first + b.size; k++)
            if (right->form->places[k] >= 0)
                right->form->pairs->conditions[right->form->places[k]] = 1 / eig_abs(overlap);
    }
}

/* Puts the vectors that `out` has a column for into it. The product with Z is made when the first is met. */
static void hand_over(const substitution *s, strip_row *image, eig_array out) {
    eig_array z = s->form->z;
    strip_row *x = s->x;
    for (int l = 0; l < s->lanes; l++)
        for (int side = 0; side < s->blocks[l].size; side++) {
            int j = s->form->places[s->blocks[l].first + side];
            if (j < 0 || j >= out.columns)
                continue;
            if (z.values && x != image) {
                eig_tile columns = tile_at(entry_of(z, 0, s->first), z.rows, s->end - s->first, z.rows);
                s->form->kernels->product(s->left ? "NC" : "NT", 1, rows_of(x, s->first, s->end), columns, 0,
                                          rows_of(image, 0, z.rows));
                x = image;
            }
            double sign = side == s->left ? 1 : -1;
            for (int i = 0; i < out.rows; i++)
                eig_set(out, i, j, CMPLX(creal(x[i][l]), sign * cimag(x[i][l])));
        }
}

static void solve_strip(const void *job, int piece, void *scratch) {
    const schur_form *form = job;
    strip_row *x = scratch, *y = x + form->t.rows, *image = y + form->t.rows;
    substitution right = substitute(form, piece, false, x), left = substitute(form, piece, true, y);
    find_conditions(&right, &left);
    hand_over(&right, image, form->pairs->right);
    hand_over(&left, image, form->pairs->left);
}

static void list_blocks(eig_run *run, const int *positions, schur_form *form) {
    int n = form->t.rows;
    form->blocks = EIG_NEW(run, block, n);
    form->places = memset(EIG_NEW(run, int, n), -1, (size_t)n * sizeof(int));
    for (int j = 0; j < form->pairs->count; j++)
        form->places[positions[j]] = j;
    for (int k = 0; k < n;) {
        block b = block_at(form->t, k);
        if (form->places[k] >= 0 || form->places[k + b.size - 1] >= 0)
            form->blocks[form->block_count++] = b;
        k += b.size;
    }
}

void GENERIC(eig_schur_vectors)(eig_run *run, const eig_task *task, eig_array t, eig_array z, const int *positions,
                                eig_pairs *pairs) {
    int n = t.rows, rows = z.values ? z.rows : n, wanted = eig_vectors_wanted(task, pairs);
    bool is_complex = EIG_COMPLEX;
    for (int j = 0; j < wanted; j++)
        is_complex = is_complex || cimag(pairs->values[j]) != 0;
    pairs->conditions = EIG_NEW(run, double, pairs->count);
    pairs->right = task->vectors ? eig_array_new(run, rows, wanted, is_complex) : (eig_array){0};
    pairs->left = task->vectors && task->left ? eig_array_new(run, rows, wanted, is_complex) : (eig_array){0};

    size_t mark = eig_arena_mark(run->arena);
    schur_form form = {kernels_of(run), t, z, 4 * EIG_EPS * eig_array_norm(t), .pairs = pairs};
    list_blocks(run, positions, &form);
    double cost = OPERATION * STRIP * n * (n + (wanted ? rows : 0.0));
    eig_spread(run, (eig_pieces){solve_strip, &form, eig_piece_count(form.block_count, LANES), cost,
                                 .scratch = strip_bytes(2 * n + rows)});
    eig_arena_release(run->arena, mark);
}
