#include "core/linalg/tropical.h"

static const double TWO_PI = 6.283185307179586;

/* Each edge of the upper convex hull of the points (k, log |cₖ|) tells how many roots lie near one circle. */
void eig_root_guesses(int degree, const double *log_sizes, eig_complex *logarithms) {
    for (int k = 0, next; k < degree; k = next) {
        double slope = log_sizes[next = k + 1] - log_sizes[k];
        for (int j = k + 2; j <= degree; j++)
            if ((log_sizes[j] - log_sizes[k]) / (j - k) >= slope) {
                slope = (log_sizes[j] - log_sizes[k]) / (j - k);
                next = j;
            }
        for (int j = k; j < next; j++)
            logarithms[j] = CMPLX(slope, TWO_PI * ((double)(j - k) / (next - k) + (double)k / degree) + 0.7);
    }
}
