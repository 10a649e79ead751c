/* The twisted factorization of T − σI (Parlett and Dhillon, Linear Algebra Appl. 267, 1997).
 *
 * With the pivots D⁺ from the top and D⁻ from the bottom, γᵢ = D⁺ᵢ + D⁻ᵢ − (dᵢ − σ) is the reciprocal of entry
 * (i, i) of the inverse. Where |γᵣ| is least, (T − σI) z = γᵣ eᵣ is solved by zᵣ = 1 and products of the
 * multipliers outwards. */
#include "core/kernels/kernels.h"

enum { LANES = EIG_TWIST_LANES };

static void twist(const eig_sturm_matrix *t, double shift, double *z, double *down) {
    int n = t->n, r = n - 1;
    double *up = z, least = INFINITY, pivot = 1;
    for (int i = 0; i < n; i++)
        down[i * LANES] = pivot = eig_next_pivot(t->d[i] - shift, i ? t->e2[i - 1] : 0, pivot, t->tiny);
    for (int i = n - 1; i >= 0; i--) {
        up[i * LANES] = pivot = eig_next_pivot(t->d[i] - shift, i < n - 1 ? t->e2[i] : 0, pivot, t->tiny);
        double gamma = fabs(down[i * LANES] + pivot - (t->d[i] - shift));
        if (gamma < least) {
            least = gamma;
            r = i;
        }
    }
    z[r * LANES] = 1;
    for (int i = r + 1; i < n; i++)
        z[i * LANES] = -t->e[i - 1] / up[i * LANES] * z[(i - 1) * LANES];
    for (int i = r - 1; i >= 0; i--)
        z[i * LANES] = -t->e[i] / down[i * LANES] * z[(i + 1) * LANES];
}

void eig_twist_portable(const eig_sturm_matrix *t, const double *shifts, double *z, double *work) {
    for (int l = 0; l < LANES; l++)
        twist(t, shifts[l], z + l, work + l);
}
