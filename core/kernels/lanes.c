/* Cyclic Jacobi on tiny symmetric matrices, one a lane. An entry that is negligible gets the identity rotation, so a
 * lane's result does not depend on how long its neighbours take. */
#include "core/kernels/kernels.h"

static void rotate_pair(double *x, double *y, double c, double s) {
    double first = *x;
    *x = c * first - s * *y;
    *y = s * first + c * *y;
}

/* Returns whether there was anything to annihilate. */
static bool annihilate(eig_lanes *m, int p, int q, int l) {
    double off = m->a[p][q][l], gap = m->a[q][q][l] - m->a[p][p][l];
    if (fabs(off) < EIG_LANES_NEGLIGIBLE)
        return false;
    double t = (gap < 0 ? -2 : 2) * off / (fabs(gap) + sqrt(gap * gap + 4 * off * off));
    double c = 1 / sqrt(1 + t * t), s = t * c;
    m->a[p][p][l] -= t * off;
    m->a[q][q][l] += t * off;
    m->a[p][q][l] = m->a[q][p][l] = 0;
    for (int i = 0; i < m->n; i++) {
        rotate_pair(&m->v[i][p][l], &m->v[i][q][l], c, s);
        if (i != p && i != q) {
            rotate_pair(&m->a[i][p][l], &m->a[i][q][l], c, s);
            m->a[p][i][l] = m->a[i][p][l];
            m->a[q][i][l] = m->a[i][q][l];
        }
    }
    return true;
}

void eig_lanes_portable(eig_lanes *lanes) {
    bool busy = true;
    for (int sweep = 0; busy && sweep < EIG_LANES_MAX_SWEEPS; sweep++) {
        busy = false;
        for (int p = 0; p < lanes->n; p++)
            for (int q = p + 1; q < lanes->n; q++)
                for (int l = 0; l < EIG_STACK_LANES; l++)
                    busy |= annihilate(lanes, p, q, l);
    }
}
