/* Most of the multishift iteration's work is outside its windows: in the rows of H above one, in the columns to its
 * right, and in Z. Each few of those rows or columns go through a buffer in the first cache, as a piece of their own.
 */
#include "core/methods/general/sweeps.h"
#include "core/spread.h"

typedef struct {
    const hessenberg *m;
    const similarity *u;
    int above, right; /* the number of pieces in each */
} update;

static void copy_tile(eig_tile from, eig_tile to) {
    for (int j = 0; j < from.columns; j++)
        memcpy(eig_tile_column(to, j), eig_tile_column(from, j), (size_t)from.rows * sizeof(double));
}

static eig_tile buffer(const similarity *u, scalar *scratch, int which, int rows) {
    int width = u->window.end - u->window.first;
    return tile_at(&AT(scratch, u->rows, 0, which * width), rows, width, u->rows);
}

/* Rows of x from `first` on, short of `end`. */
static void update_rows(const update *job, scalar *x, int first, int end, scalar *scratch) {
    const similarity *u = job->u;
    int n = job->m->n, rows = EIG_MIN(u->rows, end - first);
    eig_tile own = buffer(u, scratch, 0, rows), part = tile_at(&AT(x, n, first, u->window.first), rows, own.columns, n);
    copy_tile(part, own);
    copy_tile(u->apply(u->what, own, buffer(u, scratch, 1, rows)), part);
}

static void update_columns(const update *job, int first, scalar *scratch) {
    const similarity *u = job->u;
    eig_adjoint_kernel *adjoint = kernels_of(job->m->run)->adjoint;
    int n = job->m->n, columns = EIG_MIN(u->rows, n - first);
    eig_tile own = buffer(u, scratch, 0, columns);
    eig_tile part = tile_at(&AT(job->m->h, n, u->window.first, first), own.columns, columns, n);
    adjoint(part, own.values, own.stride);
    adjoint(u->apply(u->what, own, buffer(u, scratch, 1, columns)), part.values, part.stride);
}

static void update_piece(const void *argument, int piece, void *scratch) {
    const update *job = argument;
    const similarity *u = job->u;
    if (piece < job->right)
        update_columns(job, u->window.end + piece * u->rows, scratch);
    else if (piece < job->right + job->above)
        update_rows(job, job->m->h, (piece - job->right) * u->rows, u->window.first, scratch);
    else
        update_rows(job, job->m->z, (piece - job->right - job->above) * u->rows, job->m->n, scratch);
}

void GENERIC(eig_apply_outside)(const hessenberg *m, const similarity *u) {
    update job = {m, u, eig_piece_count(u->window.first, u->rows), eig_piece_count(m->n - u->window.end, u->rows)};
    int count = job.above + job.right + (m->z ? eig_piece_count(m->n, u->rows) : 0);
    size_t scratch = 2 * sizeof(scalar) * (size_t)u->rows * (size_t)(u->window.end - u->window.first);
    eig_spread(m->run, (eig_pieces){update_piece, &job, count, u->rows * u->cost, .scratch = scratch});
}
