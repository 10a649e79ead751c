/* A matrix that has outgrown the second cache goes in pieces of columns. Helpers share them; and a thread that is alone
 * takes them to and fro, so that it finds the first of them where the last product left them. */
#include "core/linalg/passes.h"

#include "core/linalg/cost.h"
#include "core/spread.h"

enum { PIECES = 8, DOUBLES_IN_CACHE = 1 << 16 };

typedef struct {
    eig_pass_kernel *kernel;
    eig_pass_kind kind;
    eig_tile a;
    const scalar *x;
    scalar *shares;
} product;

eig_passes GENERIC(eig_passes_new)(eig_run *run, int rows) {
    return (eig_passes){.shares = EIG_NEW(run, scalar, (size_t)rows * PIECES)};
}

/* The pieces have equal areas. */
static int first_column(const product *p, int piece) {
    double share = (double)piece / PIECES;
    int column = (int)(p->a.columns * (p->kind == EIG_PASS_HERMITIAN ? 1 - sqrt(1 - share) : share));
    return piece == PIECES ? column : column - column % EIG_DIAGONAL_BLOCK;
}

static int first_row(const product *p, int piece) {
    return p->kind == EIG_PASS_HERMITIAN ? first_column(p, piece) : 0;
}

static void multiply_piece(const void *job, int piece, void *scratch) {
    (void)scratch;
    const product *p = job;
    int first = first_column(p, piece), top = first_row(p, piece), rows = p->a.rows / PARTS;
    eig_tile part = {eig_tile_column(p->a, first) + PARTS * top, PARTS * (rows - top),
                     first_column(p, piece + 1) - first, p->a.stride};
    scalar *share = &AT(p->shares, rows, top, piece);
    set_zero(rows - top, share);
    p->kernel(p->kind, part, p->x + first, share);
}

void GENERIC(eig_passes_multiply)(eig_run *run, eig_passes *passes, eig_pass_kind kind, eig_tile a, const scalar *x,
                                  scalar *y) {
    product p = {kernels_of(run)->pass, kind, a, x, passes->shares};
    int rows = a.rows / PARTS;
    double doubles = (double)a.rows * a.columns / (kind == EIG_PASS_HERMITIAN ? 2 : 1);
    set_zero(rows, y);
    if (doubles <= DOUBLES_IN_CACHE) {
        p.kernel(kind, a, x, y);
        return;
    }
    double cost = EIG_DENSE_ENTRY_COST * doubles / PIECES;
    bool helped = eig_spread(run, (eig_pieces){multiply_piece, &p, PIECES, cost, .backwards = passes->backwards});
    passes->backwards = !passes->backwards && !helped;
    for (int piece = 0; piece < PIECES; piece++) {
        int top = first_row(&p, piece);
        axpy(rows - top, 1, &AT(p.shares, rows, top, piece), y + top);
    }
}
