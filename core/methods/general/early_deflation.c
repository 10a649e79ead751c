/* Aggressive early deflation. The Schur form of a window at the end of the block turns the one entry that couples it to
 * the rest into a column, the spike. Its last entries are often negligible long before any subdiagonal entry is, and
 * their eigenvalues are then split off. The window's other eigenvalues are the best shifts to be had.
 *
 * The window is copied with a border, whose first column takes the spike. */
#include "core/methods/general/multishift.h"
#include "core/methods/general/schur.h"
#include "core/reduce/hessenberg.h"

#define H(i, j) AT(m->h, m->n, i, j)
#define T(i, j) AT(w->t, w->order, i, j)

/* The converged eigenvalues come out nearly last. So the search ends after a run of others, one for so many rows of the
 * window, which spares most of the swaps that trying them all would take. */
enum { ROWS_A_MISS = 24 };

typedef struct {
    eig_run *run;
    int order; /* with the border */
    scalar *t, *v, *work;
    scalar link; /* the subdiagonal entry before the window */
    int end;     /* of the rows that are not deflated */
} window;

static scalar spike(const window *w, int j) {
    return w->link * conjugate(AT(w->v, w->order, 1, j));
}

static int size_of_block_before(const window *w, int end) {
    return end > 2 && T(end - 1, end - 2) != 0 ? 2 : 1;
}

/* Of the last rows that are not deflated: their share of the spike, beside their eigenvalue. */
static double coupling(const window *w, int size) {
    int first = w->end - size, last = w->end - 1;
    double value = modulus(T(last, last));
    if (size == 2)
        value += sqrt(modulus(T(last, first))) * sqrt(modulus(T(first, last)));
    double share = fmax(modulus(spike(w, first)), modulus(spike(w, last)));
    return share == 0 ? 0 : share / (value > 0 ? 2 * value : modulus(w->link));
}

/* Moves the block at row `first` behind all that are not deflated. That fails among values too close to part. */
static bool move_to_the_end(const window *w, int first) {
    int n = w->order, from = first + 1, to = w->end;
#if EIG_COMPLEX
    return LAPACK(trexc, 'V', n, w->t, n, w->v, n, from, to) == 0;
#else
    return LAPACK(trexc, 'V', n, w->t, n, w->v, n, &from, &to, w->work) == 0;
#endif
}

/* Returns the least coupling that was too large. */
static double find_converged(window *w, double tolerance) {
    double least = INFINITY;
    for (int untried = w->order, misses = 0; untried > 1 && misses <= w->order / ROWS_A_MISS;) {
        int size = size_of_block_before(w, untried);
        if (untried < w->end && !move_to_the_end(w, untried - size))
            break;
        untried -= size;
        double tie = coupling(w, size);
        if (tie <= tolerance)
            w->end -= size;
        else
            least = fmin(least, tie);
        misses = tie <= tolerance ? 0 : misses + 1;
    }
    return isfinite(least) ? least : 0;
}

/* A real value waits for the next one, to share a bulge with it. */
static int collect_shifts(const window *w, shift_pair *shifts, int most) {
    eig_pairs spectrum = {0};
    eig_schur_values(w->run, view(w->t, w->order, w->order), &spectrum);
    const eig_complex *values = spectrum.values, *waiting = NULL;
    int count = 0;
    for (int j = w->end - 1; j >= 1 && count < most; j--) {
        bool is_pair = size_of_block_before(w, j + 1) == 2;
        if (!is_pair && !waiting) {
            waiting = &values[j];
            continue;
        }
        shifts[count][0] = values[j];
        shifts[count++][1] = is_pair ? values[--j] : *waiting;
        waiting = is_pair ? waiting : NULL;
    }
    return count;
}

static void restore_hessenberg_form(window *w) {
    int n = w->order;
    for (int j = 1; j < w->end; j++)
        T(j, 0) = spike(w, j);
    if (w->end <= 2)
        return;
    eig_array t = view(w->t, n, n);
    eig_transform q = eig_hessenberg(w->run, &t, true);
    w->t = t.values;
    eig_array formed = eig_transform_apply(w->run, &q, eig_array_identity(w->run, n, EIG_COMPLEX));
    w->v = eig_array_product(w->run, view(w->v, n, n), false, formed).values;
}

static eig_tile multiply(const void *what, eig_tile x, eig_tile spare) {
    const window *w = what;
    eig_tile v = tile_at(&AT(w->v, w->order, 1, 1), w->order - 1, w->order - 1, w->order);
    kernels_of(w->run)->product("NN", 1, x, v, 0, spare);
    return spare;
}

static void put_back(const hessenberg *m, const window *w) {
    int width = w->order - 1, top = m->high + 1 - width;
    if (top > m->low)
        H(top, top - 1) = T(1, 0);
    for (int j = 0; j < width; j++)
        copy(EIG_MIN(j + 2, width), &T(1, j + 1), &H(top, top + j));
    similarity u = {{top, m->high + 1}, multiply, w, EIG_STRIP_DOUBLES / PARTS, 2 * OPERATION * width * width};
    GENERIC(eig_apply_outside)(m, &u);
}

static window copy_out(const hessenberg *m, int width) {
    int order = width + 1, top = m->high + 1 - width;
    window w = {m->run, order, .work = m->work, .link = top > m->low ? H(top, top - 1) : 0, .end = order};
    w.t = new_matrix(m->run, order, order);
    w.v = eig_array_identity(m->run, order, EIG_COMPLEX).values;
    for (int j = 0; j < width; j++)
        copy(EIG_MIN(j + 2, width), &H(top, top + j), &AT(w.t, order, 1, j + 1));
    return w;
}

window_findings GENERIC(eig_deflate_early)(const hessenberg *m, int width, double tolerance, shift_pair *shifts,
                                           int most) {
    eig_run *run = m->run;
    size_t mark = eig_arena_mark(run->arena);
    eig_trace_level level = eig_mute(run);
    window w = copy_out(m, width);
    window_findings found = {.coupling = 1};
    if (GENERIC(eig_window_schur)(run, view(w.t, w.order, w.order), view(w.v, w.order, w.order))) {
        found.coupling = find_converged(&w, tolerance);
        found.deflated = w.order - w.end;
        found.bulges = collect_shifts(&w, shifts, most);
    }
    if (found.deflated > 0) {
        restore_hessenberg_form(&w);
        put_back(m, &w);
    }
    run->trace = level;
    eig_arena_release(run->arena, mark);
    return found;
}
