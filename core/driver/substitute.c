/* A right vector is zero in the blocks after its own. In each block I before that, P_II(λ) x_I = −Σ P_IJ(λ) x_J. Where
 * λ is an eigenvalue of block I too, with the left vector y, that has a solution only if yᴴΣ vanishes; whether it does
 * is decided beside the sum of the moduli, so in any units. Left vectors go the other way, on the adjoint. */
#include "core/driver/substitute.h"

#include "core/linalg/factor.h"
#include "core/problem/matrix_function.h"

/* Values coincide within so many of their estimated errors. */
static const double ERRORS_APART = 4;

/* A sum counts as vanishing below this share of its terms, which is what the errors of refined vectors can leave. */
static const double VANISHING = EIG_REFINED_ERROR;

/* Setting up a factorization costs about as much as so many operations, however small the block is. */
static const double FACTORIZATION_OVERHEAD = 2e4;

double eig_substitution_cost(eig_run *run, const eig_blocks *blocks, eig_part *const *parts, int b) {
    double order = eig_block_order(blocks, b), flops = pow(order, 3);
    if (parts && parts[b] && eig_is_sparse(parts[b]->terms))
        flops = fmin(flops, eig_guess_elimination(run, parts[b]->terms, 1).cost);
    return order > 1 ? FACTORIZATION_OVERHEAD + flops : 0;
}

eig_substitution eig_substitution_new(eig_run *run, const eig_model *model, const eig_blocks *blocks,
                                      eig_part *const *parts, bool left) {
    eig_substitution s = {blocks, parts, model, eig_as_pencil(run, model), left, false};
    const eig_operand *terms = s.pencil.terms;
    if (left && blocks->coupled) {
        s.pencil.terms = EIG_NEW(run, eig_operand, s.pencil.term_count);
        for (int k = 0; k < s.pencil.term_count; k++)
            s.pencil.terms[k] = eig_operand_adjoint(run, &terms[k]);
    }
    return s;
}

static bool coincide(const eig_draft *first, int i, const eig_draft *second, int j) {
    eig_complex one = first->pairs.values[i], other = second->pairs.values[j];
    if (!eig_is_finite(one) || !eig_is_finite(other))
        return !eig_is_finite(one) && !eig_is_finite(other);
    double errors = first->verdicts[i].error + second->verdicts[j].error + EIG_EPS * eig_abs(one);
    return eig_abs(one - other) <= ERRORS_APART * errors;
}

bool eig_is_shared(eig_part *const *parts, eig_origin pair, int block) {
    for (int i = 0; parts[block] && block != pair.block && i < parts[block]->draft.pairs.count; i++)
        if (coincide(&parts[block]->draft, i, &parts[pair.block]->draft, pair.index))
            return true;
    return false;
}

/* One vector on its way through the blocks. */
typedef struct {
    eig_run *run;
    eig_substitution *s;
    const int *unknowns, *equations; /* at each place */
    eig_origin pair;
    eig_complex value, *weights; /* of the terms */
    eig_complex *x, *sums;       /* sums = P(λ) x, so far */
    double *moduli;              /* |P|(λ) |x|; NULL if no other block can have this value */
    int first, end;              /* all three are zero outside this range */
} march;

static eig_array vectors_of(const eig_pairs *pairs, bool left) {
    return left && !pairs->definite ? pairs->left : pairs->right;
}

static void widen(march *m, int first, int last) {
    m->first = EIG_MIN(m->first, first);
    m->end = EIG_MAX(m->end, last + 1);
}

static void add_column(march *m, const eig_operand *a, int j, eig_complex factor) {
    size_t first = eig_column_begin(a, j), end = eig_column_begin(a, j + 1);
    if (!eig_is_sparse(a)) {
        end = first + (size_t)EIG_MIN(j + a->lower + 1, a->n);
        first += (size_t)EIG_MAX(j - a->upper, 0);
    }
    const eig_operand term = *a;
    if (first < end)
        widen(m, eig_row_of(a, j, first), eig_row_of(a, j, end - 1));
    for (size_t k = first; k < end; k++) {
        eig_complex *sum = &m->sums[eig_row_of(&term, j, k)];
        *sum += term.is_complex ? factor * eig_entry(&term, k) : factor * ((const double *)term.values)[k];
    }
    double size = eig_abs(factor);
    for (size_t k = first; m->moduli && k < end; k++)
        m->moduli[eig_row_of(&term, j, k)] += size * eig_modulus(&term, k);
    eig_tick(m->run, 4.0 * (double)(end - first), 0);
}

static bool is_idle(const march *m, int i) {
    return m->x[i] == 0 && m->sums[i] == 0 && !(m->moduli && m->moduli[i] > 0);
}

/* Along a chain this comes again and again, and what lies far back has vanished. */
static void shrink(march *m, double factor) {
    for (int i = m->first; i < m->end; i++) {
        m->x[i] *= factor;
        m->sums[i] *= factor;
        if (m->moduli)
            m->moduli[i] *= factor;
    }
    eig_tick(m->run, 6.0 * EIG_MAX(m->end - m->first, 0), 0);
    while (m->first < m->end && is_idle(m, m->first))
        m->first++;
    while (m->first < m->end && is_idle(m, m->end - 1))
        m->end--;
    if (m->first >= m->end) {
        m->first = m->s->pencil.n;
        m->end = 0;
    }
}

/* Enters a block's share of the vector, which belongs to `factor` times the shares before it. */
static void settle(march *m, int b, eig_array share, double factor) {
    double size = eig_array_norm(share);
    if (size > 0x1p100) {
        factor /= size;
        eig_column_normalize(share, 0);
    }
    if (factor != 1)
        shrink(m, factor);
    for (int i = 0; i < share.rows; i++) {
        int j = m->unknowns[m->s->blocks->start[b] + i];
        m->x[j] = eig_get(share, i, 0);
        widen(m, j, j);
        for (int k = 0; m->s->blocks->coupled && m->x[j] != 0 && k < m->s->pencil.term_count; k++)
            add_column(m, &m->s->pencil.terms[k], j, m->weights[k] * m->x[j]);
    }
}

/* The pair of block b that stands in the way, or −1. */
static int find_obstacle(const march *m, int b) {
    if (!m->s->parts[b])
        return -1;
    const eig_draft *draft = &m->s->parts[b]->draft, *own = &m->s->parts[m->pair.block]->draft;
    eig_array duals = vectors_of(&draft->pairs, !m->s->left);
    for (int j = 0; m->moduli && j < draft->pairs.count; j++) {
        if (!coincide(draft, j, own, m->pair.index))
            continue;
        eig_complex sum = 0;
        double size = 0;
        for (int i = 0; i < duals.rows; i++) {
            int equation = m->equations[m->s->blocks->start[b] + i];
            sum += conj(eig_get(duals, i, j)) * m->sums[equation];
            size += eig_abs(eig_get(duals, i, j)) * m->moduli[equation];
        }
        if (eig_abs(sum) > VANISHING * size)
            return j;
    }
    return -1;
}

/* A pivot that vanishes leaves the component free if the sum does too. Otherwise the block is an obstacle that has no
 * part, and the vector begins anew from it. */
static void solve_single(march *m, int b, eig_complex sum) {
    int place = m->s->blocks->start[b];
    eig_complex pivot = 0;
    for (int k = 0; k < m->s->pencil.term_count; k++)
        pivot += m->weights[k] * eig_entry_at(&m->s->pencil.terms[k], m->equations[place], m->unknowns[place]);
    if (pivot == 0 && !m->s->parts[b] && eig_abs(sum) > VANISHING * m->moduli[m->equations[place]]) {
        m->s->met_a_chain = true;
        settle(m, b, (eig_array){1, 1, true, &(eig_complex){1}}, 0);
    }
    if (pivot == 0 || (m->moduli && eig_is_shared(m->s->parts, m->pair, b)))
        return;
    double factor = fmin(1, 0x1p100 * eig_abs(pivot) / eig_abs(sum));
    eig_complex component = -factor * sum / pivot;
    settle(m, b, (eig_array){1, 1, true, &component}, factor);
}

static void solve_block(march *m, int b) {
    const eig_blocks *blocks = m->s->blocks;
    int order = eig_block_order(blocks, b);
    const int *equations = m->equations + blocks->start[b];
    bool reached = false;
    for (int i = 0; i < order; i++)
        reached = reached || m->sums[equations[i]] != 0;
    if (!reached)
        return;
    if (order == 1) {
        solve_single(m, b, m->sums[*equations]);
        return;
    }

    size_t mark = eig_arena_mark(m->run->arena);
    eig_model block = m->s->pencil;
    block.n = order;
    block.terms = m->s->parts[b] ? m->s->parts[b]->terms : eig_terms_of_block(m->run, m->s->model, blocks, b);
    eig_array share = eig_array_new(m->run, order, 1, true);
    for (int i = 0; i < order; i++)
        eig_set(share, i, 0, -m->sums[equations[i]]);
    eig_factored f = eig_factor_at(m->run, &block, m->value, true, true);
    settle(m, b, share, eig_factored_solve(m->run, &f, m->s->left, share));
    eig_arena_release(m->run->arena, mark);
}

eig_origin eig_substitute(eig_run *run, eig_substitution *s, eig_origin pair, eig_array x) {
    const eig_blocks *blocks = s->blocks;
    const eig_pairs *own = &s->parts[pair.block]->draft.pairs;
    size_t mark = eig_arena_mark(run->arena);
    march m = {.run = run,
               .s = s,
               .unknowns = s->left ? blocks->rows : blocks->columns,
               .equations = s->left ? blocks->columns : blocks->rows,
               .pair = pair,
               .value = own->values[pair.index],
               .weights = EIG_NEW(run, eig_complex, s->pencil.term_count),
               .x = EIG_ZEROS(run, eig_complex, x.rows),
               .sums = EIG_ZEROS(run, eig_complex, x.rows),
               .first = x.rows};
    for (int k = 0; k < s->pencil.term_count; k++) {
        eig_complex weight = eig_weight(&s->pencil, eig_point_at(m.value), k);
        m.weights[k] = s->left ? conj(weight) : weight;
    }
    for (int b = 0; blocks->coupled && !m.moduli && b < blocks->count; b++)
        if (!s->parts[b] || eig_is_shared(s->parts, pair, b))
            m.moduli = EIG_ZEROS(run, double, x.rows);

    settle(&m, pair.block, eig_array_columns(vectors_of(own, s->left), pair.index, 1), 1);
    int step = s->left ? 1 : -1;
    for (int b = pair.block + step; blocks->coupled && b >= 0 && b < blocks->count; b += step) {
        int obstacle = find_obstacle(&m, b);
        if (obstacle >= 0) {
            pair = (eig_origin){b, obstacle};
            break;
        }
        solve_block(&m, b);
    }
    eig_tick(run, 10.0 * x.rows, 0);
    eig_copy_column((eig_array){x.rows, 1, true, m.x}, 0, x, 0);
    eig_arena_release(run->arena, mark);
    return pair;
}
