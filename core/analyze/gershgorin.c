/* Connected sets of discs, by a sweep from left to right with union-find. */
#include "core/analyze/gershgorin.h"

typedef struct {
    eig_complex center;
    double radius;
    int index;
} disc;

static double left_edge(const disc *d) {
    return creal(d->center) - d->radius;
}

static int by_left_edge(const void *first, const void *second) {
    const disc *x = first, *y = second;
    return left_edge(x) != left_edge(y) ? (left_edge(x) > left_edge(y) ? 1 : -1) : x->index - y->index;
}

static int find(int *parent, int i) {
    while (parent[i] != i)
        i = parent[i] = parent[parent[i]];
    return i;
}

/* Discs that miss each other by rounding alone count as touching: a larger cluster is still a true one. */
static void sweep(eig_run *run, int n, disc *discs, bool on_axis, int *parent) {
    int open = 0; /* discs[0..open) may yet meet a later one */
    for (int k = 0; k < n; k++) {
        disc next = discs[k];
        int kept = 0;
        bool covered = false;
        for (int i = 0; i < open; i++) {
            disc d = discs[i];
            double slack = 4 * EIG_EPS * (eig_abs(d.center) + eig_abs(next.center) + d.radius + next.radius);
            if (creal(d.center) + d.radius + slack < left_edge(&next))
                continue;
            double distance = eig_abs(d.center - next.center);
            if (distance <= d.radius + next.radius + slack) {
                int first = find(parent, d.index), second = find(parent, next.index);
                parent[EIG_MAX(first, second)] = EIG_MIN(first, second);
                /* A disc inside another, or on a line not reaching past it, can join nothing more. */
                bool reaches_past = creal(next.center) + next.radius > creal(d.center) + d.radius;
                if (on_axis && reaches_past)
                    continue;
                covered = covered || on_axis || distance + next.radius <= d.radius;
            }
            discs[kept++] = d;
        }
        eig_tick(run, 20.0 * open, (double)k / n);
        open = kept;
        if (!covered)
            discs[open++] = next;
    }
}

void eig_cluster_discs(eig_run *run, int n, const eig_complex *centers, eig_discs *out) {
    out->members = EIG_NEW(run, int, n);
    out->cluster_start = EIG_ZEROS(run, int, (size_t)n + 2);
    size_t mark = eig_arena_mark(run->arena);
    disc *discs = EIG_NEW(run, disc, n);
    int *parent = EIG_NEW(run, int, n), *label = EIG_NEW(run, int, n);
    bool on_axis = true;
    for (int i = 0; i < n; i++) {
        discs[i] = (disc){centers[i], out->radii[i], parent[i] = i};
        on_axis = on_axis && cimag(centers[i]) == cimag(centers[0]);
    }
    qsort(discs, (size_t)n, sizeof *discs, by_left_edge);
    sweep(run, n, discs, on_axis, parent);

    out->cluster_count = 0;
    for (int i = 0; i < n; i++) {
        label[i] = find(parent, i) == i ? out->cluster_count++ : label[find(parent, i)];
        out->cluster_start[label[i] + 2]++;
    }
    for (int c = 0; c < out->cluster_count; c++)
        out->cluster_start[c + 2] += out->cluster_start[c + 1];
    for (int i = 0; i < n; i++)
        out->members[out->cluster_start[label[i] + 1]++] = i;
    eig_arena_release(run->arena, mark);
}
