#include "core/spread.h"

#include <stdatomic.h>

/* Less than the first, some 30 µs, is done before a helper has woken. After the second, some 5 ms, a helper is free for
 * other work and the monitor is asked again. */
static const double LEAST_COST_TO_SHARE = 3e6, COST_OF_A_TURN = 5e8;

enum { CACHE_LINE = 64 };

/* Enough that claiming a piece costs nothing beside it, and that two threads seldom write results to one cache line. */
enum { ITEMS_IN_A_PIECE = 16 };

/* The caller takes pieces from the front and the helpers from the back, so each tends to meet its own data again. */
typedef struct {
    const eig_pieces *pieces;
    char *scratch;
    int front;
    atomic_int back, left;
} turn;

static void take_pieces(void *argument, size_t seat) {
    turn *t = argument;
    const eig_pieces *p = t->pieces;
    while (atomic_fetch_sub(&t->left, 1) > 0)
        p->work(p->job, seat == 0 ? t->front++ : atomic_fetch_sub(&t->back, 1),
                t->scratch ? t->scratch + seat * p->scratch : NULL);
}

bool eig_spread(eig_run *run, eig_pieces pieces) {
    const eig_help *help = &run->options->help;
    bool is_shared = help->spread && help->threads > 1 && pieces.count * pieces.cost >= LEAST_COST_TO_SHARE;
    int seats = is_shared ? EIG_MIN(help->threads, pieces.count) : 1;
    pieces.scratch += -pieces.scratch % CACHE_LINE;
    char *scratch = pieces.scratch ? eig_alloc(run, (size_t)seats, pieces.scratch) : NULL;

    for (int k = 0; seats == 1 && k < pieces.count; k++) {
        pieces.work(pieces.job, pieces.backwards ? pieces.count - 1 - k : k, scratch);
        eig_tick(run, pieces.cost, 0);
    }
    bool helped = false;
    for (int first = 0, count; seats > 1 && first < pieces.count; first += count) {
        count = (int)fmin(seats * ceil(COST_OF_A_TURN / pieces.cost), pieces.count - first);
        turn t = {&pieces, scratch, first, first + count - 1, count};
        help->spread(help->user, take_pieces, &t, (size_t)EIG_MIN(seats, count));
        helped = helped || t.front < first + count;
        eig_tick(run, count * pieces.cost, 0);
    }
    eig_free(run, scratch);
    return helped;
}

typedef struct {
    void (*work)(const void *job, int item);
    const void *job;
    int count;
} items;

static void do_items(const void *job, int piece, void *scratch) {
    (void)scratch;
    const items *all = job;
    for (int item = piece * ITEMS_IN_A_PIECE; item < EIG_MIN((piece + 1) * ITEMS_IN_A_PIECE, all->count); item++)
        all->work(all->job, item);
}

void eig_spread_items(eig_run *run, void (*work)(const void *job, int item), const void *job, int count, double cost) {
    eig_spread(run, (eig_pieces){do_items, &(items){work, job, count}, eig_piece_count(count, ITEMS_IN_A_PIECE),
                                 .cost = EIG_MIN(count, ITEMS_IN_A_PIECE) * cost});
}
