#include "core/linalg/factor/elimination.h"

#include "core/linalg/factor/foreign.h"

#include <cholmod.h>

/* For each entry of a sparse factor: finding its place and filling it; and passing over it twice in a solve. */
static const double FILL_COST = 600, SUBSTITUTION_COST = 40;

/* For each row, what the small panels add to a solve. */
static const double ROW_COST = 1500;

/* A mesh that a separator of w unknowns cuts in two has a factor of about so many w² entries and w³ operations (George,
 * SIAM J. Numer. Anal. 10, 1973). */
static const double ENTRIES_OF_A_SEPARATOR = 30, FLOPS_OF_A_SEPARATOR = 10;

/* Nested dissection at best divides the work by this. */
static const double BEST_GAIN_BY_DISSECTION = 10;

/* A factorization holds about so many times its factors, with the matrix and its scratch. */
static const double ROOM_TO_WORK = 1.5;

static double bytes_of(double entries, bool is_complex) {
    return entries * (double)(is_complex ? sizeof(eig_complex) : sizeof(double));
}

void eig_set_elimination_costs(eig_elimination *e, double entries, double flops, int n, bool is_complex) {
    e->cost = eig_weight_of_type(is_complex) * (flops + FILL_COST * entries);
    e->bytes = bytes_of(entries, is_complex);
    e->solve_cost = eig_weight_of_type(is_complex) * (SUBSTITUTION_COST * entries + ROW_COST * n);
}

bool eig_can_afford(eig_run *run, const eig_elimination *e, double most) {
    if (e->cost > most || isinf(most))
        return e->cost <= most;
    void *token = eig_arena_charge(run->arena, (size_t)(ROOM_TO_WORK * e->bytes));
    eig_free(run, token);
    return token != NULL;
}

/* ---- The guess: each level of a search by breadth is a separator ---- */

typedef struct {
    const eig_operand *terms;
    int count;
    int *queue;
    char *visits;
} graph;

/* Visits what can be reached from `start` and has been visited fewer times than `visit`. Returns how many that is. */
static int sweep(const graph *g, int start, char visit, int *widest) {
    int length = 1;
    g->queue[0] = start;
    g->visits[start] = visit;
    *widest = 1;
    for (int next = 0, level_end = 1; next < length; next++) {
        for (const eig_operand *a = g->terms; a < g->terms + g->count; a++)
            for (int j = g->queue[next], k = a->column_start[j]; k < a->column_start[j + 1]; k++)
                if (g->visits[a->row_index[k]] < visit) {
                    g->visits[a->row_index[k]] = visit;
                    g->queue[length++] = a->row_index[k];
                }
        if (next + 1 == level_end) {
            *widest = EIG_MAX(*widest, length - level_end);
            level_end = length;
        }
    }
    return length;
}

static double count_edges(const eig_operand *a) {
    double count = 0;
    for (int j = 0; j < a->n; j++)
        for (int k = a->column_start[j]; k < a->column_start[j + 1]; k++)
            count += a->row_index[k] != j;
    return a->hermitian ? count / 2 : count;
}

static eig_elimination dense_elimination(double n, bool is_complex) {
    double weight = eig_weight_of_type(is_complex);
    return (eig_elimination){weight * n * n * (n / 2 + FILL_COST / 2), weight * 2 * EIG_DENSE_ENTRY_COST * n * n,
                             bytes_of(n * n, is_complex), .analyzed = true};
}

eig_elimination eig_guess_elimination(eig_run *run, const eig_operand *terms, int count) {
    bool sparse = true, is_complex = false;
    for (int k = 0; k < count; k++) {
        sparse = sparse && eig_is_sparse(&terms[k]);
        is_complex = is_complex || terms[k].is_complex;
    }
    if (!sparse)
        return dense_elimination(terms->n, is_complex);

    graph g = {terms, count, EIG_NEW(run, int, terms->n), EIG_ZEROS(run, char, terms->n)};
    double entries = (double)eig_stored(terms) + terms->n, flops = 0;
    double cycles = 1 - terms->n; /* the edges beyond those of a tree: taking out an end of each leaves a forest */
    for (int k = 0; k < count; k++)
        cycles += count_edges(&terms[k]);
    for (int j = 0, widest; j < terms->n; j++) {
        if (g.visits[j])
            continue;
        int farthest = g.queue[sweep(&g, j, 1, &widest) - 1];
        double size = sweep(&g, farthest, 2, &widest);
        double separator = fmin(widest, fmax(cycles++, 1));
        entries += fmin(ENTRIES_OF_A_SEPARATOR * pow(separator, 2), pow(size, 2) / 2);
        flops += fmin(FLOPS_OF_A_SEPARATOR * pow(separator, 3), pow(size, 3) / 3);
    }
    eig_free(run, g.queue);
    eig_free(run, g.visits);
    eig_elimination e = {0};
    eig_set_elimination_costs(&e, entries, flops, terms->n, is_complex);
    return e;
}

/* ---- The ordering, and the supernodes ---- */

typedef struct {
    cholmod_common common;
    cholmod_factor *symbolic;
    double flops;
} analysis;

static void clear_analysis(void *memory) {
    analysis *a = memory;
    cholmod_l_free_factor(&a->symbolic, &a->common);
    cholmod_l_finish(&a->common);
}

static analysis *analyze(eig_run *run, cholmod_sparse *pattern, bool by_dissection) {
    if (by_dissection)
        eig_foreign_plan_dissection(run, pattern->nzmax);
    else
        eig_plan_stretch(run, EIG_ORDERING_COST * (double)pattern->nzmax);
    analysis *a = EIG_ZEROS(run, analysis, 1);
    cholmod_l_start(&a->common);
    eig_arena_on_free(a, clear_analysis);
    a->common.print = 0;
    a->common.nmethods = 1;
    a->common.method[0].ordering = by_dissection ? CHOLMOD_METIS : CHOLMOD_AMD;
    a->common.supernodal = CHOLMOD_SUPERNODAL;
    /* Solves outweigh the factorization, and pay for each zero that merging supernodes adds. */
    a->common.nrelax[1] = 8;
    a->common.zrelax[0] = 0.4;

    if (by_dissection)
        eig_foreign_lock();
    a->symbolic = cholmod_l_analyze(pattern, &a->common);
    if (by_dissection)
        eig_foreign_unlock();
    a->flops = a->symbolic ? a->common.fl : INFINITY;
    return a;
}

/* A wide supernode becomes several panels, so that no step of the factorization is long. */
static void take_panels(eig_run *run, eig_elimination *e, const cholmod_factor *l) {
    const SuiteSparse_long *first = l->super, *row_start = l->pi, *wide_rows = l->s;
    int *rows = e->rows = EIG_NEW(run, int, row_start[l->nsuper]);
    for (SuiteSparse_long k = 0; k < row_start[l->nsuper]; k++)
        rows[k] = (int)wide_rows[k];
    e->panels = EIG_NEW(run, eig_panel, l->nsuper + l->n / EIG_WIDEST_PANEL);
    for (size_t s = 0; s < l->nsuper; s++) {
        int width = (int)(first[s + 1] - first[s]), height = (int)(row_start[s + 1] - row_start[s]);
        for (int done = 0; done < width; done += EIG_WIDEST_PANEL) {
            eig_panel *p = &e->panels[e->panel_count++];
            *p = (eig_panel){(int)first[s] + done, EIG_MIN(width - done, EIG_WIDEST_PANEL), height - done,
                             rows + row_start[s] + done, e->entries};
            e->entries += (size_t)p->width * (size_t)p->height;
        }
        e->tallest = EIG_MAX(e->tallest, height);
    }
}

void eig_order_for_elimination(eig_run *run, eig_elimination *e, const eig_operand *m, double most) {
    if (e->order)
        return;
    size_t n = (size_t)m->n, stored = eig_stored(m);
    void *charge = NULL;
    eig_foreign_charge(run, &charge, eig_foreign_analysis_bytes((double)n, (double)stored));
    SuiteSparse_long *indices = eig_foreign_pattern(run, m);
    cholmod_sparse pattern = {n,
                              n,
                              stored,
                              indices,
                              indices + n + 1,
                              .stype = 1,
                              .itype = CHOLMOD_LONG,
                              .xtype = CHOLMOD_PATTERN,
                              .dtype = CHOLMOD_DOUBLE,
                              .sorted = true,
                              .packed = true};
    analysis *by_degree = analyze(run, &pattern, false);
    if (!by_degree->symbolic)
        eig_foreign_fail(run, true, by_degree->common.status);
    bool dissection_pays = by_degree->flops > fmax(2 * EIG_DISSECTION_COST * (double)stored, EIG_PETTY_COST);
    bool may_be_affordable = by_degree->flops < BEST_GAIN_BY_DISSECTION * most;
    analysis *by_dissection = dissection_pays && may_be_affordable ? analyze(run, &pattern, true) : NULL;
    const analysis *best = by_dissection && by_dissection->flops < by_degree->flops ? by_dissection : by_degree;

    int *order = EIG_NEW(run, int, 2 * n);
    *e = (eig_elimination){.analyzed = true, .order = order, .place = order + n, .flops = best->flops};
    for (int k = 0; k < m->n; k++) {
        order[k] = (int)((const SuiteSparse_long *)best->symbolic->Perm)[k];
        order[n + (size_t)order[k]] = k;
    }
    take_panels(run, e, best->symbolic);
    eig_set_elimination_costs(e, (double)e->entries, e->flops, m->n, m->is_complex);
    eig_free(run, by_dissection);
    eig_free(run, by_degree);
    eig_free(run, indices);
    eig_free(run, charge);
}

void eig_elimination_free(eig_run *run, const eig_elimination *e) {
    eig_free(run, e->order);
    eig_free(run, e->rows);
    eig_free(run, e->panels);
}
