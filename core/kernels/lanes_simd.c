#include "core/kernels/simd.h"

static void rotate_pair(double *x, double *y, vector c, vector s) {
    vector first = load(x), second = load(y);
    store(x, c * first - s * second);
    store(y, s * first + c * second);
}

/* Works on the lanes from l on, and returns those that had anything to annihilate. */
static mask annihilate(eig_lanes *m, int p, int q, int l) {
    const vector zero = splat(0), negligible = splat(EIG_LANES_NEGLIGIBLE);
    vector off = load(&m->a[p][q][l]), gap = load(&m->a[q][q][l]) - load(&m->a[p][p][l]);
    vector t = if_less(gap, zero, -2 * off, 2 * off) / (magnitude(gap) + square_root(gap * gap + 4 * off * off));
    t = if_less(magnitude(off), negligible, zero, t);
    vector c = 1 / square_root(1 + t * t), s = t * c;
    store(&m->a[p][p][l], load(&m->a[p][p][l]) - t * off);
    store(&m->a[q][q][l], load(&m->a[q][q][l]) + t * off);
    store(&m->a[p][q][l], if_less(magnitude(off), negligible, off, zero));
    store(&m->a[q][p][l], load(&m->a[p][q][l]));
    for (int i = 0; i < m->n; i++) {
        rotate_pair(&m->v[i][p][l], &m->v[i][q][l], c, s);
        if (i != p && i != q) {
            rotate_pair(&m->a[i][p][l], &m->a[i][q][l], c, s);
            store(&m->a[p][i][l], load(&m->a[i][p][l]));
            store(&m->a[q][i][l], load(&m->a[i][q][l]));
        }
    }
    return magnitude(off) >= negligible;
}

void SIMD(eig_lanes)(eig_lanes *lanes) {
    bool busy = true;
    for (int sweep = 0; busy && sweep < EIG_LANES_MAX_SWEEPS; sweep++) {
        mask rotated = {0};
        for (int p = 0; p < lanes->n; p++)
            for (int q = p + 1; q < lanes->n; q++)
                for (int l = 0; l < EIG_STACK_LANES; l += WIDTH)
                    rotated |= annihilate(lanes, p, q, l);
        busy = false;
        for (int l = 0; l < WIDTH; l++)
            busy |= rotated[l] != 0;
    }
}
