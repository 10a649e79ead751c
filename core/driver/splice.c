/* The whole spectrum of a pencil whose modes span many decades. The factor of A resolves the low ones and that of B
 * the high ones, so the answer takes each part from the route that has it. */
#include "core/driver/answer.h"

/* Where the worse of the two parts is best; within a cluster the parts would not be orthogonal, so a gap counts too. */
static int best_seam(eig_run *run, const eig_answer_draft *low, const eig_answer_draft *high) {
    int n = low->pairs.count, seam = 0;
    double *from = EIG_ZEROS(run, double, n + 1), before = 0;
    for (int j = n - 1; j >= 0; j--)
        from[j] = fmax(from[j + 1], high->graded[j]);
    double least = from[0];
    for (int j = 1; j < n; j++) {
        double below = creal(low->pairs.values[j - 1]), above = creal(high->pairs.values[j]);
        before = fmax(before, low->graded[j - 1]);
        double cost = fmax(before, from[j]) * (fabs(above) + fabs(below)) / (above - below);
        if (above > below && cost < least) {
            least = cost;
            seam = j;
        }
    }
    return seam;
}

bool eig_splice(eig_run *run, const eig_answer_draft *low, eig_answer_draft *high) {
    eig_pairs *pairs = &high->pairs;
    if (!low->graded || !high->graded || low->pairs.count != pairs->right.rows || pairs->count != pairs->right.rows)
        return false;
    int seam = best_seam(run, low, high);
    eig_array taken = eig_array_columns(low->pairs.right, 0, seam);
    memcpy(pairs->values, low->pairs.values, (size_t)seam * sizeof *pairs->values);
    memcpy(pairs->right.values, taken.values, eig_array_doubles(taken) * sizeof(double));
    memcpy(high->residuals, low->residuals, (size_t)seam * sizeof(double));
    memcpy(high->graded, low->graded, (size_t)seam * sizeof(double));
    high->worst = 0;
    for (int j = 0; j < pairs->count; j++)
        high->worst = fmax(high->worst, high->residuals[j]);
    pairs->iterations += low->pairs.iterations;
    pairs->algorithm = "the low modes through the factor of A, and the high ones through that of B";
    return true;
}

bool eig_is_unresolved(const eig_run *run, const eig_answer_draft *draft) {
    for (int j = 0; draft->graded && j < draft->pairs.count; j++)
        if (draft->graded[j] > fmax(1e-6, 1e3 * run->options->tolerance))
            return true;
    return false;
}
