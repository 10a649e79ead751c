/* LDLᴴ without pivoting, looking left by panels (Ng and Peyton, SIAM J. Sci. Comput. 14, 1993). CHOLMOD has no such
 * factorization by supernodes, and its solves take two to three times as long as these on a block of vectors. */
#include "core/linalg/factor/backend.h"
#include "core/linalg/scalar.h"

/* A narrower panel is done sooner than the BLAS is entered: in the factorization, and in a solve. */
enum { BLAS_FROM_WIDTH = 6, BLAS_SOLVES_FROM_WIDTH = 16 };

/* A solve takes several vectors through the factor at once, with their components side by side in cells of 16 bytes:
 * two real numbers, or a complex one. A tile of sums fills half of the registers. */
#if EIG_COMPLEX
typedef scalar cell;
#else
typedef double cell __attribute__((vector_size(16)));
#endif
enum { LANES_A_CELL = BY_TYPE(2, 1), MOST_CELLS = 4, TILE = 8 };

typedef struct {
    eig_factors base;
    eig_elimination e;
    scalar *l; /* the panels, whose diagonals are taken as 1 */
    double *d;
    cell *work, *gathered; /* all rows of the vectors, and those of one panel */
} ldl;

/* ---- The factorization ---- */

typedef struct {
    eig_run *run;
    ldl *f;
    int *owner; /* the panel of each column */
    int *local; /* the place of each row within the panel at hand */
    /* A finished panel waits in the list of the next panel that it has rows in; those rows begin at `reached`. */
    int *waiting, *next, *reached;
    scalar *scaled, *product;
} progress;

static void load_panel(const progress *p, const eig_panel *panel, scalar *l) {
    const eig_operand *m = &p->f->base.m;
    const eig_elimination *e = &p->f->e;
    for (int i = 0; i < panel->height; i++)
        p->local[panel->rows[i]] = i;
    memset(l, 0, (size_t)panel->width * (size_t)panel->height * sizeof *l);
    for (int j = 0; j < panel->width; j++)
        for (int column = e->order[panel->first + j], k = m->column_start[column]; k < m->column_start[column + 1]; k++)
            if (e->place[m->row_index[k]] >= panel->first + j)
                AT(l, panel->height, p->local[e->place[m->row_index[k]]], j) = ((const scalar *)m->values)[k];
}

static void wait_for_next(const progress *p, int s, int reached) {
    const eig_panel *panel = &p->f->e.panels[s];
    if (reached == panel->height)
        return;
    int target = p->owner[panel->rows[reached]];
    p->reached[s] = reached;
    p->next[s] = p->waiting[target];
    p->waiting[target] = s;
}

/* Subtracts what the finished panel s contributes to the target. */
static void update(const progress *p, int s, const eig_panel *target, scalar *l) {
    const eig_panel *source = &p->f->e.panels[s];
    const int *rows = source->rows + p->reached[s];
    const scalar *below = p->f->l + source->offset + p->reached[s];
    int height = source->height - p->reached[s], width = 0;
    while (width < height && rows[width] < target->first + target->width)
        width++;
    for (int k = 0; k < source->width; k++)
        for (int j = 0; j < width; j++)
            AT(p->scaled, width, j, k) = AT(below, source->height, j, k) * p->f->d[source->first + k];

    bool same_rows = height == target->height;
    gemm("NC", height, width, source->width, -1, below, source->height, p->scaled, width, same_rows,
         same_rows ? l : p->product, height);
    for (int j = 0; !same_rows && j < width; j++) {
        scalar *column = &AT(l, target->height, 0, rows[j] - target->first);
        for (int i = j; i < height; i++)
            column[p->local[rows[i]]] += AT(p->product, height, i, j);
    }
    eig_tick(p->run, 2 * OPERATION * height * width * source->width, 0);
    wait_for_next(p, s, p->reached[s] + width);
}

/* Returns false at a pivot that is not above `least`, or that cannot be divided by. */
static bool factor_panel(const eig_panel *panel, scalar *l, double *d, double least) {
    int height = panel->height, width = panel->width, top = width < BLAS_FROM_WIDTH ? height : width;
    for (int j = 0; j < width; j++) {
        const scalar *column = &AT(l, height, 0, j);
        d[j] = real_part(column[j]);
        if (!(d[j] > least && isnormal(d[j])))
            return false;
        for (int k = j + 1; k < width; k++) {
            scalar factor = conjugate(column[k]) / d[j];
            for (int i = k; i < top; i++)
                AT(l, height, i, k) -= factor * column[i];
        }
        scale(top - j - 1, 1 / d[j], &AT(l, height, j + 1, j));
    }
    if (top == height)
        return true;
    BLAS(trsm)
    (CblasColMajor, CblasRight, CblasLower, CblasConjTrans, CblasUnit, height - top, width, BLAS_SCALAR(1), l, height,
     l + top, height);
    for (int j = 0; j < width; j++)
        scale(height - top, 1 / d[j], &AT(l, height, top, j));
    return true;
}

static bool eliminate(eig_run *run, ldl *f, double least_pivot) {
    const eig_elimination *e = &f->e;
    int n = f->base.m.n, widest = EIG_MIN(EIG_WIDEST_PANEL, e->tallest);
    progress p = {run,
                  f,
                  .owner = EIG_NEW(run, int, n),
                  .local = EIG_NEW(run, int, n),
                  .waiting = EIG_NEW(run, int, e->panel_count),
                  .next = EIG_NEW(run, int, e->panel_count),
                  .reached = EIG_NEW(run, int, e->panel_count),
                  .scaled = new_matrix(run, widest, widest),
                  .product = new_matrix(run, e->tallest, widest)};
    for (int s = 0; s < e->panel_count; s++) {
        p.waiting[s] = -1;
        for (int j = 0; j < e->panels[s].width; j++)
            p.owner[e->panels[s].first + j] = s;
    }
    for (int s = 0; s < e->panel_count; s++) {
        const eig_panel *panel = &e->panels[s];
        scalar *l = f->l + panel->offset;
        load_panel(&p, panel, l);
        for (int source = p.waiting[s], next; source >= 0; source = next) {
            next = p.next[source];
            update(&p, source, panel, l);
        }
        if (!factor_panel(panel, l, f->d + panel->first, least_pivot))
            return false;
        wait_for_next(&p, s, panel->width);
    }
    return true;
}

/* ---- Solves ----
 *
 * Row i of the vectors is the `cells` cells from y[i · cells] on. Each function is called with constants for `cells`
 * and `group`, so that its inner loops go and its sums stay in registers. */

/* So many rows, from row i, less their products with the panel's first `width` columns. */
static INLINED void eliminate_rows(const eig_panel *p, const scalar *l, int i, int group, int width, int cells,
                                   cell *y) {
    const cell *own = y + (size_t)p->first * cells;
    cell sums[TILE] = {0};
    for (int j = 0; j < width; j++) {
        UNROLLED for (int t = 0; t < group * cells; t++) {
            sums[t] += AT(l, p->height, i + t / cells, j) * own[j * cells + t % cells];
        }
    }
    UNROLLED for (int t = 0; t < group * cells; t++) {
        y[(size_t)p->rows[i + t / cells] * cells + t % cells] -= sums[t];
    }
}

/* The unknowns of so many columns, from column j, less their products with the rows from `first` up to `end`. */
static INLINED void eliminate_columns(const eig_panel *p, const scalar *l, int j, int group, int first, int end,
                                      int cells, cell *y) {
    cell sums[TILE] = {0};
    for (int i = first; i < end; i++) {
        const cell *known = y + (size_t)p->rows[i] * cells;
        UNROLLED for (int t = 0; t < group * cells; t++) {
            sums[t] += conjugate(AT(l, p->height, i, j + t / cells)) * known[t % cells];
        }
    }
    UNROLLED for (int t = 0; t < group * cells; t++) {
        y[(size_t)(p->first + j) * cells + t] -= sums[t];
    }
}

/* Y = β Y − X op(L), where the lanes are the rows of X and Y, and L is what lies below the panel's own rows. */
static void multiply_below(const eig_panel *p, const scalar *l, bool backward, int cells, const cell *x, cell *y) {
    int lanes = cells * LANES_A_CELL, below = p->height - p->width;
    BLAS(gemm)
    (CblasColMajor, CblasNoTrans, backward ? BY_TYPE(CblasNoTrans, CblasConjNoTrans) : CblasTrans, lanes,
     backward ? p->width : below, backward ? below : p->width, BLAS_SCALAR(-1), (const scalar *)x, lanes, l + p->width,
     p->height, BLAS_SCALAR(backward), (scalar *)y, lanes);
}

static INLINED void forward(const ldl *f, const eig_panel *p, int cells) {
    const scalar *l = f->l + p->offset;
    cell *y = f->work;
    int group = EIG_MIN(TILE / cells, 4), i = 1;
    for (; i < p->width; i++)
        eliminate_rows(p, l, i, 1, i, cells, y);
    if (p->width >= BLAS_SOLVES_FROM_WIDTH) {
        multiply_below(p, l, false, cells, y + (size_t)p->first * cells, f->gathered);
        for (; i < p->height; i++)
            for (int c = 0; c < cells; c++)
                y[(size_t)p->rows[i] * cells + c] += f->gathered[(i - p->width) * cells + c];
    }
    for (; i + group <= p->height; i += group)
        eliminate_rows(p, l, i, group, p->width, cells, y);
    for (; i < p->height; i++)
        eliminate_rows(p, l, i, 1, p->width, cells, y);
}

static INLINED void backward(const ldl *f, const eig_panel *p, int cells) {
    const scalar *l = f->l + p->offset;
    cell *y = f->work;
    int group = EIG_MIN(TILE / cells, 4), j = p->width, end = p->height;
    for (size_t i = (size_t)p->first; i < (size_t)p->first + (size_t)p->width; i++)
        for (int c = 0; c < cells; c++)
            y[i * cells + c] *= 1 / f->d[i];
    if (p->width >= BLAS_SOLVES_FROM_WIDTH) {
        for (int i = p->width; i < p->height; i++)
            for (int c = 0; c < cells; c++)
                f->gathered[(i - p->width) * cells + c] = y[(size_t)p->rows[i] * cells + c];
        multiply_below(p, l, true, cells, f->gathered, y + (size_t)p->first * cells);
        end = p->width;
    }
    for (; j >= group; j -= group) {
        eliminate_columns(p, l, j - group, group, j, end, cells, y);
        for (int k = j - 2; k >= j - group; k--)
            eliminate_columns(p, l, k, 1, k + 1, j, cells, y);
    }
    for (; j > 0; j--)
        eliminate_columns(p, l, j - 1, 1, j, end, cells, y);
}

static INLINED void solve_in_cells(const ldl *f, int cells, eig_array x) {
    const eig_elimination *e = &f->e;
    int lanes = cells * LANES_A_CELL;
    scalar *columns = x.values, *rows = (scalar *)f->work;
    for (int i = 0; i < x.rows; i++)
        for (int lane = 0; lane < lanes; lane++)
            AT(rows, lanes, lane, e->place[i]) = lane < x.columns ? AT(columns, x.rows, i, lane) : 0;
    for (int s = 0; s < e->panel_count; s++)
        forward(f, &e->panels[s], cells);
    for (int s = e->panel_count - 1; s >= 0; s--)
        backward(f, &e->panels[s], cells);
    for (int i = 0; i < x.rows; i++)
        for (int lane = 0; lane < EIG_MIN(lanes, x.columns); lane++)
            AT(columns, x.rows, i, lane) = AT(rows, lanes, lane, e->place[i]);
}

static void solve(eig_run *run, eig_factors *base, bool adjoint, eig_array x) {
    (void)run;
    (void)adjoint;
    for (int done = 0; done < x.columns; done += MOST_CELLS * LANES_A_CELL) {
        eig_array some = eig_array_columns(x, done, EIG_MIN(x.columns - done, MOST_CELLS * LANES_A_CELL));
        if (some.columns > 2 * LANES_A_CELL)
            solve_in_cells((const ldl *)base, MOST_CELLS, some);
        else if (some.columns > LANES_A_CELL)
            solve_in_cells((const ldl *)base, 2, some);
        else
            solve_in_cells((const ldl *)base, 1, some);
    }
}

eig_factors *GENERIC(eig_factor_supernodal)(eig_run *run, const eig_elimination *e, const eig_operand *m,
                                            bool definite_only) {
    eig_plan(run, e->flops, (double)e->entries * sizeof(scalar));
    size_t start = eig_arena_mark(run->arena);
    ldl *f = EIG_NEW(run, ldl, 1);
    *f = (ldl){.base = {.m = *m, .cost = e->solve_cost, .solve = solve}, .e = *e};
    f->base.pieces[0] = f->l =
        EIG_NEW(run, scalar, e->entries + (size_t)e->tallest); /* a column to spare for the BLAS */
    f->base.pieces[1] = f->d = EIG_NEW(run, double, m->n);
    f->base.pieces[2] = f->work = EIG_NEW(run, cell, MOST_CELLS * ((size_t)m->n + (size_t)e->tallest + 1));
    f->gathered = f->work + MOST_CELLS * (size_t)m->n;

    size_t scratch = eig_arena_mark(run->arena);
    bool done = eliminate(run, f, definite_only ? 0 : -INFINITY);
    eig_arena_release(run->arena, done ? scratch : start);
    for (int i = 0; done && i < m->n; i++)
        f->base.negatives += f->d[i] < 0;
    return done ? &f->base : NULL;
}
