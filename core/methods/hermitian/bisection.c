/* Bisection on Sturm counts (Barth, Martin and Wilkinson, Numer. Math. 9, 1967).
 *
 * One iteration halves every bracket that holds a wanted eigenvalue, with a midpoint in each SIMD lane. A count costs
 * n divisions. A bracket is done when its width relative to its ends is within the tolerance: by default, when the
 * ends are neighbouring doubles.
 *
 * For auto, a bracket that holds a single eigenvalue is cut where the secant of the determinant vanishes (Anderson and
 * Björck, BIT 13, 1973). The counts still decide which part is kept, and a third as many are needed. */
#include "core/methods/hermitian/spectrum.h"

#include "core/spread.h"

/* Eigenvalues `below` up to `upto`, exclusive, lie in (lower, upper]. */
typedef struct {
    double lower, upper;
    int below, upto;
    double sizes[2]; /* log₂ |det(T − σI)| at the ends, for secants; NaN if unknown */
    int age, moved;  /* iterations since it came to hold one eigenvalue, and the end that the last of them moved */
} bracket;

/* Secants begin once the neighbours are some way off, and are given up where they are slow. */
enum { FIRST_SECANT = 1, LAST_SECANT = 16 };

/* Of a count, for each row and lane. */
static const double COUNT_COST = 10;

typedef struct {
    eig_run *run;
    const eig_sturm_matrix *t;
    bool split; /* into several unreduced blocks */
    bool secants;
    eig_index_set wanted;
    double tolerance;
    double least_scale; /* widths near zero are measured against this */
    eig_spectrum found;
    bracket *open;
    int open_count;
} search;

static int count_upto(const eig_sturm_matrix *t, double x) {
    int count = 0;
    double pivot = 1;
    for (int i = 0; i < t->n; i++) {
        pivot = eig_next_pivot(t->d[i] - x, i ? t->e2[i - 1] : 0, pivot, t->tiny);
        count += pivot < 0;
    }
    return count;
}

static bracket whole_spectrum(const eig_tridiagonal *tridiagonal) {
    const eig_sturm_matrix *t = &tridiagonal->t;
    bracket all = {INFINITY, -INFINITY, 0, t->n, {NAN, NAN}, 0, 0};
    double margin = 8 * EIG_EPS * tridiagonal->norm + 4 * t->tiny;
    for (int i = 0; i < t->n; i++) {
        double radius = fabs(t->e[i]) + (i ? fabs(t->e[i - 1]) : 0) + margin;
        all.lower = fmin(all.lower, t->d[i] - radius);
        all.upper = fmax(all.upper, t->d[i] + radius);
    }
    return all;
}

/* Narrows the first bracket to the interval, and finds indices that are sure to include the selected ones. */
static eig_index_set select_indices(const eig_sturm_matrix *t, const eig_selection *s, bracket *all) {
    if (s->has_indices)
        return eig_wanted_indices(s, s->indices[0], s->indices[1] + 1, 0);
    if (eig_has_range(s)) {
        double low, high;
        eig_real_range(s, &low, &high);
        all->lower = fmax(all->lower, low);
        all->upper = fmax(fmin(all->upper, high), all->lower);
        all->below = count_upto(t, all->lower);
        all->upto = count_upto(t, all->upper);
    }
    return eig_wanted_indices(s, all->below, all->upto, s->count ? count_upto(t, creal(s->shift)) : 0);
}

static bool holds_wanted(const eig_index_set *set, const bracket *b) {
    return eig_indices_among(set, b->below, b->upto) > 0;
}

static double relative_width(const search *s, const bracket *b) {
    double size = EIG_MAX(fabs(b->lower), fabs(b->upper));
    return (b->upper - b->lower) / EIG_MAX(size, s->least_scale);
}

/* Records the eigenvalues of a finished bracket. Where T splits, counting block by block tells whose they are. */
static void record(search *s, const bracket *b) {
    double value = relative_width(s, b) <= EIG_EPS ? b->upper : (b->lower + b->upper) / 2;
    if (b->lower < 0 && b->upper >= 0 && relative_width(s, b) <= EIG_EPS)
        value = 0;
    const eig_index_set *set = &s->wanted;
    for (int row = 0, index = b->below; index < b->upto && row < s->t->n;) {
        eig_sturm_matrix block = eig_tridiagonal_block(s->t, row, s->t->n);
        if (s->split)
            block.n = eig_block_end(&block, 0);
        int end = s->split ? index + count_upto(&block, b->upper) - count_upto(&block, b->lower) : b->upto;
        for (; index < end; index++) {
            if (index >= set->end[1] || eig_next_index(set, index) != index)
                continue;
            int place =
                index < set->end[0] ? index - set->first[0] : index - set->first[1] + set->end[0] - set->first[0];
            s->found.values[place] = block.n == 1 && block.d[0] > b->lower ? block.d[0] : value;
            s->found.rows[place] = row;
        }
        row += block.n;
    }
    eig_tick(s->run, s->split ? 20.0 * s->t->n : 0, 0);
}

static void keep(search *s, bracket b) {
    if (!holds_wanted(&s->wanted, &b))
        return;
    if (relative_width(s, &b) <= s->tolerance)
        record(s, &b);
    else
        s->open[s->open_count++] = b;
}

/* All are written before the first is read, which spares the processor a wait at each. */
static void emit_halvings(const search *s, const bracket *b, int lanes, const double *midpoints, const int *counts,
                          long iteration) {
    eig_step steps[EIG_STURM_LANES];
    memset(steps, 0, sizeof steps);
    for (int l = 0; l < lanes; l++) {
        eig_step *step = &steps[l];
        step->phase = EIG_BISECT;
        step->fields = EIG_HAS_ERROR | EIG_HAS_INDEX | EIG_HAS_BRACKET;
        step->iteration = iteration;
        step->error = relative_width(s, &b[l]);
        step->index = eig_next_index(&s->wanted, b[l].below);
        step->count = counts[l];
        step->bracket.lower = b[l].lower;
        step->bracket.upper = b[l].upper;
        step->bracket.midpoint = midpoints[l];
    }
    for (int l = 0; l < lanes; l++)
        eig_emit(s->run, &steps[l]);
}

static bool takes_secant(const search *s, const bracket *b) {
    return s->secants && b->age >= FIRST_SECANT && b->age <= LAST_SECANT && isfinite(b->sizes[0] - b->sizes[1]);
}

static double cutting_point(const search *s, const bracket *b) {
    double width = b->upper - b->lower, margin = EIG_EPS * EIG_MAX(fabs(b->lower), fabs(b->upper));
    if (!takes_secant(s, b) || width <= 4 * margin)
        return (b->lower + b->upper) / 2;
    double step = width / (1 + exp2(fabs(b->sizes[1] - b->sizes[0])));
    step = EIG_MAX(step, margin);
    return b->sizes[0] < b->sizes[1] ? b->lower + step : b->upper - step;
}

/* The bracket with one of its ends, 0 or 1, moved to `point`. An end that stays twice loses weight. */
static bracket cut(const search *s, bracket b, int end, double point, int count, double size) {
    if (takes_secant(s, &b) && b.age > FIRST_SECANT && b.moved == end)
        b.sizes[!end] += size < b.sizes[end] ? log2(1 - exp2(size - b.sizes[end])) : -1;
    b.age += b.upto - b.below == 1;
    b.sizes[b.moved = end] = size;
    *(end ? &b.upper : &b.lower) = point;
    *(end ? &b.upto : &b.below) = count;
    return b;
}

/* The cuts of so many brackets as there are lanes. */
typedef struct {
    double points[EIG_STURM_LANES], sizes[EIG_STURM_LANES];
    int counts[EIG_STURM_LANES];
} cuts;

typedef struct {
    const search *s;
    const bracket *brackets;
    int count;
    cuts *cuts;
} halving;

static void count_at_cuts(const void *job, int piece, void *scratch) {
    (void)scratch;
    const halving *h = job;
    cuts *c = &h->cuts[piece];
    for (int l = 0, k = piece * EIG_STURM_LANES; l < EIG_STURM_LANES; l++, k++) {
        c->points[l] = k < h->count ? cutting_point(h->s, &h->brackets[k]) : c->points[0];
        c->sizes[l] = 0;
    }
    eig_kernels_of(h->s->run)->sturm(h->s->t, c->points, c->counts, h->s->secants ? c->sizes : NULL);
}

static void halve(search *s, halving h, long iteration) {
    double cost = COUNT_COST * EIG_STURM_LANES * s->t->n;
    eig_spread(s->run, (eig_pieces){count_at_cuts, &h, eig_piece_count(h.count, EIG_STURM_LANES), .cost = cost});
    for (int first = 0; first < h.count; first += EIG_STURM_LANES) {
        const cuts *c = &h.cuts[first / EIG_STURM_LANES];
        int lanes = EIG_MIN(EIG_STURM_LANES, h.count - first);
        if (eig_tracing(s->run))
            emit_halvings(s, h.brackets + first, lanes, c->points, c->counts, iteration);
        for (int l = 0; l < lanes; l++) {
            const bracket *b = &h.brackets[first + l];
            if (c->counts[l] > b->below)
                keep(s, cut(s, *b, 1, c->points[l], c->counts[l], c->sizes[l]));
            if (c->counts[l] < b->upto)
                keep(s, cut(s, *b, 0, c->points[l], c->counts[l], c->sizes[l]));
        }
    }
    eig_tick(s->run, cost, 0.3 + 0.4 * (double)iteration / 60);
}

/* Sturm counts respect the grading of a matrix, so small eigenvalues are pursued far below ε‖T‖. */
static double least_scale(const eig_sturm_matrix *t) {
    double least = INFINITY;
    for (int i = 0; i < t->n; i++) {
        double size = fabs(t->d[i]) + fabs(t->e[i]);
        least = size > 0 && size < least ? size : least;
    }
    return fmax(EIG_EPS * fmin(least, 1), 16 * t->tiny / EIG_EPS);
}

eig_spectrum eig_tridiagonal_bisect(eig_run *run, const eig_task *task, const eig_tridiagonal *t, bool secants,
                                    eig_pairs *pairs) {
    search s = {.run = run, .t = &t->t, .tolerance = fmax(task->tolerance, EIG_EPS), .least_scale = least_scale(&t->t)};
    s.secants = secants;
    s.split = eig_block_end(s.t, 0) < s.t->n;
    bracket all = whole_spectrum(t);
    s.wanted = select_indices(s.t, task->inversion.on ? &(eig_selection){0} : &task->selection, &all);
    int count = eig_indices_among(&s.wanted, 0, s.t->n);
    eig_require_dense(run, s.t->n, EIG_MIN(EIG_MIN(count, task->vectors), eig_vectors_at_most(task)));
    eig_plan(run, 100.0 * count * s.t->n, 0);
    s.found = (eig_spectrum){count, EIG_ZEROS(run, double, count), EIG_ZEROS(run, int, count)};
    pairs->first_index = s.wanted.first[0];

    bracket *previous = EIG_NEW(run, bracket, count);
    s.open = EIG_NEW(run, bracket, count);
    cuts *room = EIG_NEW(run, cuts, eig_piece_count(count, EIG_STURM_LANES));
    keep(&s, all);
    long cap = eig_iteration_cap(task, 2 * (DBL_MAX_EXP + DBL_MANT_DIG));
    while (s.open_count > 0 && pairs->iterations < cap) {
        bracket *current = s.open;
        int current_count = s.open_count;
        s.open = previous;
        s.open_count = 0;
        halve(&s, (halving){&s, current, current_count, room}, ++pairs->iterations);
        previous = current;
    }
    for (int i = 0; i < s.open_count; i++)
        record(&s, &s.open[i]);
    pairs->stop = s.open_count > 0 ? EIG_MAX_ITERATIONS : EIG_CONVERGED;
    pairs->entrywise = task->a->lower <= 1; /* Barlow and Demmel, SIAM J. Numer. Anal. 27, 1990 */
    return s.found;
}

void eig_bisection(eig_run *run, const eig_task *task, eig_pairs *pairs) {
    eig_tridiagonal t = eig_tridiagonalize(run, task->a, eig_vectors_at_most(task), true);
    eig_spectrum spectrum = eig_tridiagonal_bisect(run, task, &t, false, pairs);
    eig_tridiagonal_finish(run, task, &t, &spectrum, (eig_array){0}, pairs);
}
