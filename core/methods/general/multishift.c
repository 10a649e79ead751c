/* A train of small bulges goes down the subdiagonal. Within a window each is chased as far as the one before it allows;
 * then all their reflectors are applied outside of it together, while the data is in the first cache.
 *
 * They are applied one by one, at five products an entry. Multiplied out, as is usual, they would take six to eight. */
#include "core/methods/general/multishift.h"

/* A bulge keeps SPACING places behind the one before it, and moves by ADVANCE in each window. A piece is as many rows
 * as the chain kernel takes at once, and what one chain touches of it fills half of the first cache. */
enum { SPACING = 3, ADVANCE = 56, PIECE_ROWS = BY_TYPE(48, 16) };

typedef struct {
    const hessenberg *m;
    int first; /* of the window */
    int count;
    passage *passages;
} train;

static eig_tile replay(const void *what, eig_tile x, eig_tile spare) {
    (void)spare;
    const train *t = what;
    for (int b = 0; b < t->count; b++)
        GENERIC(eig_replay_passage)(t->m, &t->passages[b], x, t->first);
    return x;
}

static int place_of(const hessenberg *m, int lead, int bulge) {
    return EIG_MAX(m->low, EIG_MIN(lead - SPACING * bulge, m->high));
}

void GENERIC(eig_multishift_sweep)(const hessenberg *m, shift_pair *shifts, int bulges) {
    size_t mark = eig_arena_mark(m->run->arena);
    train t = {.m = m, .passages = EIG_NEW(m->run, passage, bulges)};
    reflector *chains = EIG_NEW(m->run, reflector, bulges * ADVANCE);
    for (int lead = m->low, last = bulges - 1; place_of(m, lead, last) < m->high; lead += ADVANCE) {
        span window = {place_of(m, lead, last), EIG_MIN(lead + ADVANCE + 2, m->high + 1)};
        int steps = t.count = 0;
        for (int b = 0; b < bulges; b++) {
            passage p = {place_of(m, lead, b), place_of(m, lead + ADVANCE, b), .chain = chains + steps};
            if (p.from == p.to)
                continue;
            GENERIC(eig_move_bulge)(m, window, shifts[b], &p);
            t.passages[t.count++] = p;
            steps += p.to - p.from;
        }
        t.first = window.first;
        GENERIC(eig_apply_outside)(m, &(similarity){window, replay, &t, PIECE_ROWS, 10 * OPERATION * steps});
    }
    eig_arena_release(m->run->arena, mark);
}
