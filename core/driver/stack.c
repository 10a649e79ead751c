/* eig_solve_stack: tiny symmetric matrices by the lane kernel, with the driver's scaling, order, signs and check. */
#include "core/kernels/kernels.h"

enum { MOST = EIG_STACK_MAX_ORDER };

/* Puts a matrix into lane l, scaled to entries near 1. Returns the scale, or 0 if the kernel cannot take it. */
static double load_lane(eig_lanes *lanes, int l, const double *a) {
    int n = lanes->n;
    double largest = 0, least = INFINITY;
    bool usable = true;
    for (int i = 0; i < n; i++) {
        double row = 0;
        for (int j = 0; j < n; j++) {
            usable &= a[i * n + j] == a[j * n + i];
            row = EIG_MAX(row, fabs(a[i * n + j]));
        }
        largest = EIG_MAX(largest, row);
        least = row > 0 ? EIG_MIN(least, row) : least;
    }
    /* The kernel's threshold is absolute, which a strongly graded matrix deserves better than. */
    usable = usable && (largest == 0 || (largest > 1e-290 && largest < 1e290 && least > 1e-8 * largest));
    int exponent = usable && largest > 0 ? ilogb(largest) : 0;
    double shrink = eig_power_of_two(-exponent);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            lanes->a[i][j][l] = usable ? a[i * n + j] * shrink : 0;
            lanes->v[i][j][l] = i == j;
        }
    return usable ? eig_power_of_two(exponent) : 0;
}

static bool store_lane(const eig_lanes *lanes, int l, double scale, const eig_stack *stack, size_t index) {
    int n = lanes->n, order[MOST] = {0};
    const double *a = stack->matrices + index * (size_t)(n * n);
    double *vectors = stack->vectors + index * (size_t)(n * n), shrink = 1 / scale, norm = 0, worst = 0;
    for (int j = 0; j < n; j++) {
        int rank = 0;
        for (int i = 0; i < n; i++)
            rank += i < j ? lanes->a[i][i][l] <= lanes->a[j][j][l] : lanes->a[i][i][l] < lanes->a[j][j][l];
        order[rank] = j;
        norm += lanes->a[j][j][l] * lanes->a[j][j][l];
    }
    for (int j = 0; j < n; j++) {
        double x[MOST], value = lanes->a[order[j]][order[j]][l], leading = 0, misfit = 0;
        for (int i = 0; i < n; i++) {
            x[i] = lanes->v[i][order[j]][l];
            leading = (1 - 16 * EIG_EPS) * fabs(x[i]) > fabs(leading) ? x[i] : leading;
        }
        for (int i = 0; i < n; i++) {
            double r = -value * x[i];
            for (int k = 0; k < n; k++)
                r += a[i * n + k] * shrink * x[k];
            misfit += r * r;
            vectors[i * n + j] = copysign(1, leading) * x[i] + 0.0;
        }
        stack->values[index * (size_t)n + (size_t)j] = value * scale;
        double residual = misfit > 0 ? sqrt(misfit / norm) : 0;
        stack->residuals[index * (size_t)n + (size_t)j] = residual;
        worst = EIG_MAX(worst, residual);
    }
    return worst <= 16 * EIG_EPS;
}

void eig_solve_stack(const eig_stack *stack, eig_simd simd) {
    int n = stack->order;
    if (n < 1 || n > MOST) {
        memset(stack->solved, 0, stack->count * sizeof *stack->solved);
        return;
    }
    eig_lanes_kernel *kernel = eig_kernels_for(simd)->lanes;
    eig_lanes lanes = {.n = n};
    for (size_t first = 0; first < stack->count; first += EIG_STACK_LANES) {
        int count = (int)EIG_MIN(stack->count - first, EIG_STACK_LANES);
        double scales[EIG_STACK_LANES];
        for (int l = 0; l < count; l++)
            scales[l] = load_lane(&lanes, l, stack->matrices + (first + (size_t)l) * (size_t)(n * n));
        kernel(&lanes);
        for (int l = 0; l < count; l++)
            stack->solved[first + (size_t)l] =
                scales[l] > 0 && store_lane(&lanes, l, scales[l], stack, first + (size_t)l);
    }
}
