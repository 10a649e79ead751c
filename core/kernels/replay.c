/* One sweep's rotations on a panel of eigenvector rows that is small enough to stay in cache for many sweeps. */
#include "core/kernels/kernels.h"

void eig_replay_portable(double *panel, const double *rotations, int count) {
    for (int k = 0; k < count; k++, panel += EIG_PANEL_ROWS, rotations += 2) {
        double c = rotations[0], s = rotations[1];
        for (int i = 0; i < EIG_PANEL_ROWS; i++) {
            double x = panel[i], y = panel[i + EIG_PANEL_ROWS];
            panel[i] = c * x + s * y;
            panel[i + EIG_PANEL_ROWS] = c * y - s * x;
        }
    }
}
