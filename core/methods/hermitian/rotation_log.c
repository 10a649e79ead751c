#include "core/methods/hermitian/rotation_log.h"

#include "core/kernels/kernels.h"

enum { ROWS = EIG_PANEL_ROWS, MAX_SWEEPS = 32 };

struct eig_rotation_log {
    int n, panel_count;
    double *panels; /* each is ROWS × n, column-major */
    int *zeros;     /* how many of each panel's first columns are still zero; a sweep fills one more */
    double *rotations;
    size_t used;
    int sweep_count, first[MAX_SWEEPS], count[MAX_SWEEPS];
};

static double *panel_column(const eig_rotation_log *log, int panel, int column) {
    return log->panels + ((size_t)panel * (size_t)log->n + (size_t)column) * ROWS;
}

eig_rotation_log *eig_log_new(eig_run *run, int n, const int *rows) {
    eig_rotation_log *log = EIG_ZEROS(run, eig_rotation_log, 1);
    log->n = n;
    log->panel_count = (n + ROWS - 1) / ROWS;
    log->panels = EIG_ZEROS(run, double, (size_t)log->panel_count *ROWS *(size_t)n);
    log->rotations = EIG_NEW(run, double, (size_t)n * 2 * MAX_SWEEPS);
    log->zeros = EIG_NEW(run, int, log->panel_count);
    for (int j = n - 1; j >= 0; j--) {
        panel_column(log, rows[j] / ROWS, j)[rows[j] % ROWS] = 1;
        log->zeros[rows[j] / ROWS] = j;
    }
    return log;
}

static void replay(eig_run *run, eig_rotation_log *log) {
    for (int panel = 0; panel < log->panel_count; panel++) {
        const double *rotations = log->rotations;
        for (int k = 0; k < log->sweep_count; k++) {
            int first = EIG_MAX(log->first[k], log->zeros[panel] - 1), skipped = first - log->first[k];
            if (skipped < log->count[k]) {
                eig_kernels_of(run)->replay(panel_column(log, panel, first), rotations + 2 * skipped,
                                            log->count[k] - skipped);
                log->zeros[panel] = EIG_MIN(log->zeros[panel], first);
            }
            rotations += 2 * (size_t)log->count[k];
        }
        eig_tick(run, 3.0 * ROWS * (double)log->used, 0);
    }
    log->used = 0;
    log->sweep_count = 0;
}

double *eig_log_sweep(eig_run *run, eig_rotation_log *log, int first, int count) {
    if (log->sweep_count == MAX_SWEEPS)
        replay(run, log);
    log->first[log->sweep_count] = first;
    log->count[log->sweep_count++] = count;
    log->used += 2 * (size_t)count;
    return log->rotations + log->used - 2 * (size_t)count;
}

eig_array eig_log_finish(eig_run *run, eig_rotation_log *log) {
    int n = log->n;
    replay(run, log);
    eig_array product = eig_array_new(run, n, n, false);
    for (int panel = 0; panel < log->panel_count; panel++)
        for (int j = 0; j < n; j++)
            memcpy((double *)eig_array_columns(product, j, 1).values + (size_t)panel * ROWS,
                   panel_column(log, panel, j), (size_t)EIG_MIN(ROWS, n - panel * ROWS) * sizeof(double));
    eig_free(run, log->panels);
    eig_free(run, log->zeros);
    eig_free(run, log->rotations);
    eig_free(run, log);
    return product;
}
